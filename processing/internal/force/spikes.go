package force

import (
	"cmp"
	"math"
	"slices"

	"crutchlab/processing/internal/signal"
)

// Spikes says how many false spikes there were, and at which sample the first.
type Spikes struct{ Count, First int }

// Despike draws a line, in place, across each false spike or drop-out.
// A spike jumps away in one step and back in one step within a few samples, by far
// more than the signal moves beside it. A real load has flanks. The values must be finite.
func Despike(values []float64, periodS float64) (found Spikes) {
	bounds := signal.Quantiles(values, 0.02, 0.98)
	least := max(0.15*(bounds[1]-bounds[0]), 8*sampleNoise(values))
	widest := spikeWidth(periodS)
	for i := 1; i < len(values)-1; i++ {
		if math.Abs(values[i]-values[i-1]) <= least {
			continue
		}
		for end := i + 1; end <= i+widest && end < len(values); end++ {
			if isSpike(values, i, end, least) {
				for k := i; k < end; k++ {
					values[k] = values[i-1] + (values[end]-values[i-1])*float64(k-i+1)/float64(end-i+1)
				}
				found = Spikes{found.Count + 1, cmp.Or(found.First, i)}
				break
			}
		}
	}
	return found
}

// spikeWidth is the most samples that a spike lasts: three, unless that is as long as a stance.
func spikeWidth(periodS float64) int {
	return max(1, min(3, signal.Count(0.17, periodS)), min(signal.Count(0.04, periodS), 50))
}

// isSpike tests the samples from one index up to another.
func isSpike(values []float64, from, to int, least float64) bool {
	before, after, inside := values[from-1], values[to], values[from:to]
	jump := max(slices.Min(inside)-max(before, after), min(before, after)-slices.Max(inside))
	flank := min(math.Abs(before-values[max(from-2, 0)]), math.Abs(after-values[min(to+1, len(values)-1)]))
	return jump > least && jump > 3*flank && jump > math.Abs(after-before)/2
}

// sampleNoise is the standard deviation of white noise, from the median second difference.
func sampleNoise(values []float64) float64 {
	return differenceQuantile(values, 1, 0.5) / 0.6745
}

// slowNoise also sees noise that the device has smoothed. It looks at the calmest fifth of the
// differences over a tenth of a second, which in a walk fall in the swings.
func slowNoise(values []float64, periodS float64) float64 {
	return differenceQuantile(values, max(1, signal.Count(0.1, periodS)), 0.2) / 0.2533
}

// differenceQuantile is a quantile of the size of the second differences at a lag, scaled by
// 1/√6 to that of the noise in one sample.
func differenceQuantile(values []float64, lag int, fraction float64) float64 {
	if len(values) <= 2*lag {
		return 0
	}
	var sizes []float64
	for i := lag; i < len(values)-lag; i += 1 + len(values)/20000 {
		sizes = append(sizes, math.Abs(values[i-lag]-2*values[i]+values[i+lag]))
	}
	return signal.Quantiles(sizes, fraction)[0] / math.Sqrt(6)
}
