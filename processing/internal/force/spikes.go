package force

import (
	"cmp"
	"math"
	"slices"

	"crutchlab/processing/internal/signal"
)

// What makes a jump a spike.
const (
	spikeShare  = 0.15 // of the signal's range, at least
	spikeNoises = 8
	spikeFlanks = 3    // times the step beside it
	wideSpikeS  = 0.12 // one bad reading of a 10 Hz amplifier, held until the next
	grossSpikeS = 0.45 // several such readings, if they lie further out than the whole range
)

// Spikes says how many false spikes there were, and at which sample the first.
type Spikes struct{ Count, First int }

// Despike bridges, in place, each false spike or drop-out. A spike jumps away in one step and
// back in one step soon after, by far more than the signal moves beside it. A real load has
// flanks. The values must be finite.
func Despike(values []float64, periodS float64) Spikes {
	found := despikeOnce(values, periodS)
	if found.Count == 0 {
		return found
	}
	// The greatest spikes widen the range, and so hide the lesser ones.
	lesser := despikeOnce(values, periodS)
	return Spikes{found.Count + lesser.Count, min(found.First, cmp.Or(lesser.First, found.First))}
}

func despikeOnce(values []float64, periodS float64) (found Spikes) {
	bounds := signal.Quantiles(values, 0.1, 0.9, 0.02, 0.98)
	span := min(bounds[3]-bounds[2], 2*(bounds[1]-bounds[0])) // many glitches must not widen it
	span = max(span, (bounds[3]-bounds[2])/10)
	least := max(spikeShare*span, spikeNoises*Noise(values))
	for i := 1; i < len(values)-1; i++ {
		if math.Abs(values[i]-values[i-1]) <= least {
			continue
		}
		if end, ok := spikeEnd(values, i, periodS, least, span); ok {
			bridge(values, i, end, periodS)
			found = Spikes{found.Count + 1, cmp.Or(found.First, i)}
		}
	}
	return found
}

// spikeWidth is the most samples that any spike lasts: three, unless that is as long as a stance.
func spikeWidth(periodS float64) int {
	return max(1, min(3, signal.Count(0.17, periodS)), min(signal.Count(0.04, periodS), 50))
}

// spikeEnd returns the sample after a spike that starts at another. Of several that could be, it
// is the one at which the signal goes on most nearly from where it was.
func spikeEnd(values []float64, from int, periodS, least, span float64) (end int, found bool) {
	narrow, wide := spikeWidth(periodS), signal.Count(wideSpikeS, periodS)
	before, best := values[from-1], math.Inf(1)
	rise := math.Abs(before - values[max(from-2, 0)])
	for to := from + 1; to <= from+max(narrow, signal.Count(grossSpikeS, periodS)) && to < len(values); to++ {
		after := values[to]
		miss := math.Abs(after - before)
		if miss >= best || math.Abs(after-values[to-1]) <= least {
			continue
		}
		jump := math.Inf(1)
		for _, v := range values[from:to] {
			jump = min(jump, max(v-max(before, after), min(before, after)-v))
		}
		fall := math.Abs(after - values[min(to+1, len(values)-1)])
		flank := min(rise, fall)
		if to-from > narrow {
			flank = max(rise, fall)
		}
		brief := to-from <= max(narrow, wide) || jump > 1.5*span
		if brief && jump > least && jump > spikeFlanks*flank && jump > miss/2 {
			end, found, best = to, true, miss
		}
	}
	return end, found
}

// bridge draws a line across the samples from one index up to another. A long bridge bends as the
// slopes beside it do, or it would cut off the peak that the spike hid.
func bridge(values []float64, from, to int, periodS float64) {
	const leastBentS = 0.075
	before, after, steps := values[from-1], values[to], float64(to-from+1)
	bulge := 0.0
	if reach := (to - from + 1) / 2; steps*periodS > leastBentS && from > reach && to+reach < len(values) {
		slopeIn := (before - values[from-1-reach]) / float64(reach)
		slopeOut := (values[to+reach] - after) / float64(reach)
		bulge = (slopeIn - slopeOut) / (2 * (steps + float64(reach))) * steps * steps
		if inside := slices.Min(values[from:to]); !(bulge > 0) || bulge > math.Abs(inside-before) {
			bulge = 0 // a valley's floor is flat, and a flank that steep is another spike
		}
	}
	for k := from; k < to; k++ {
		share := float64(k-from+1) / steps
		values[k] = before + (after-before)*share + bulge*share*(1-share)
	}
}

// Noise is the standard deviation of white noise, from the median second difference.
func Noise(values []float64) float64 {
	return differenceQuantile(values, 1, 0.5) / 0.6745
}

// SlowNoise also sees noise that the device has smoothed. It looks at the calmest fifth of the
// differences over a tenth of a second, which in a walk fall in the swings.
func SlowNoise(values []float64, periodS float64) float64 {
	return differenceQuantile(values, max(1, signal.Count(0.1, periodS)), 0.2) / 0.2533
}

// differenceQuantile is a quantile of the size of the second differences at a lag, scaled by
// 1/√6 to that of the noise in one sample.
func differenceQuantile(values []float64, lag int, fraction float64) float64 {
	if len(values) <= 2*lag {
		return 0
	}
	const most = 5000
	sizes := make([]float64, 0, min(len(values), most+1))
	for i := lag; i < len(values)-lag; i += 1 + len(values)/most {
		sizes = append(sizes, math.Abs(values[i-lag]-2*values[i]+values[i+lag]))
	}
	return signal.Quantiles(sizes, fraction)[0] / math.Sqrt(6)
}
