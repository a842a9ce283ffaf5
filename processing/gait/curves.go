package gait

import (
	"math"
	"slices"

	"crutchlab/processing/internal/signal"
)

// band stretches a signal's cycles to one length and averages them.
func band(times, values []float64, cycles []Cycle) Band {
	var at [101]spread
	for k := range cycles {
		startS, seconds := cycles[k].ICS, cycles[k].DurationS()
		for percent := range at {
			at[percent].add(Value(signal.At(times, values, startS+seconds*float64(percent)/100)))
		}
	}
	var b Band
	for _, sums := range at {
		if sums.count == 0 {
			return Band{}
		}
		b.Mean, b.SD = append(b.Mean, sums.mean), append(b.SD, sums.sd())
	}
	if slices.ContainsFunc(b.SD, math.IsNaN) {
		b.SD = nil
	}
	return b
}
