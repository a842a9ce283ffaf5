package gait

import (
	"math"
	"slices"

	"crutchlab/processing/internal/signal"
)

// band stretches a signal's cycles to one length and averages them.
func band(times, values []float64, cycles []Cycle) Band {
	var at [101]struct{ count, mean, squares float64 } // Welford's sums, since a day has many cycles
	for k := range cycles {
		startS, seconds := cycles[k].ICS, cycles[k].DurationS()
		for percent := range at {
			if value := signal.At(times, values, startS+seconds*float64(percent)/100); !math.IsNaN(value) {
				sums, off := &at[percent], value-at[percent].mean
				sums.count++
				sums.mean += off / sums.count
				sums.squares += off * (value - sums.mean)
			}
		}
	}
	var b Band
	for _, sums := range at {
		if sums.count == 0 {
			return Band{}
		}
		b.Mean, b.SD = append(b.Mean, sums.mean), append(b.SD, math.Sqrt(sums.squares/(sums.count-1)))
	}
	if slices.ContainsFunc(b.SD, math.IsNaN) {
		b.SD = nil
	}
	return b
}
