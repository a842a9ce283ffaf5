package mocap

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/interp"

	"crutchlab/internal/base/timing"
	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/signal"
)

const (
	// LongestFillS is the longest gap that is filled. Longer ones are left out of the comparison.
	LongestFillS = 0.35
	cutoffHz     = 10
	mostFrames   = 5_000_000
)

// Fill puts columns on even times, and fills short gaps by Akima's cubic spline.
func Fill(times []float64, columns [][]float64) (grid []float64, even [][]float64, err error) {
	period, _ := timing.Period(times)
	if len(times) < 10 || !(period > 0) {
		return nil, nil, errors.New("the reference has too few timed rows to compare; " +
			"give one with times that covers some seconds of the walk")
	}
	if (times[len(times)-1]-times[0])/period > mostFrames {
		return nil, nil, errors.New("the reference is too long, or its time jumps; cut it to the walk")
	}
	grid = match.Grid(times[0], times[len(times)-1], period)
	for _, column := range columns {
		var xs, ys []float64
		for i, t := range times {
			if !math.IsNaN(0*column[i]) && (xs == nil || t > xs[len(xs)-1]) {
				xs, ys = append(xs, t), append(ys, column[i])
			}
		}
		filled := match.Signal{T: xs, V: ys}.Sample(grid, match.Clock{}, max(LongestFillS, 2.5*period))
		var spline interp.AkimaSpline
		if len(xs) > 4 && spline.Fit(xs, ys) == nil {
			for i, t := range grid {
				filled[i] = spline.Predict(t) + 0*filled[i]
			}
		}
		even = append(even, filled)
	}
	return grid, even, nil
}

// lowPass runs a second-order Butterworth filter forwards and backwards, so without lag, over each
// unbroken stretch, in place.
func lowPass(values []float64, period float64) {
	if cutoffHz*period > 0.4 {
		return
	}
	for _, r := range signal.Runs(len(values), func(i int) bool { return !math.IsNaN(values[i]) }) {
		if r.Len() < 3 {
			continue
		}
		// With the chord taken out and the ends mirrored, the filter does not ring there.
		run := values[r.From:r.To]
		start, slope := run[0], (run[len(run)-1]-run[0])/float64(len(run)-1)
		pad := min(len(run)-1, int(2/(cutoffHz*period)))
		work := make([]float64, len(run)+2*pad)
		for i, v := range run {
			work[pad+i] = v - start - slope*float64(i)
		}
		for i := 1; i <= pad; i++ {
			work[pad-i], work[pad+len(run)-1+i] = -work[pad+i], -work[pad+len(run)-1-i]
		}
		signal.LowPassFromZero(work, cutoffHz*period)
		for i := range run {
			run[i] = work[pad+i] + start + slope*float64(i)
		}
	}
}
