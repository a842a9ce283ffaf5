package calib

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"crutchlab"
)

// Agreement says how well a curve reproduces a reference. Errors are the curve less the reference.
type Agreement struct {
	R2, RMS, Worst, Bias, SD float64
	// Hysteresis is the greatest difference between the mean errors while falling and while
	// rising, over ten bands of the reference; NaN when no band was passed both ways.
	Hysteresis float64
}

// Compare applies a curve to pairs.
func Compare(curve crutchlab.Curve, pairs []Pair) Agreement {
	miss := func(p Pair) float64 { return curve.At(p.Raw) - p.True }
	misses, truths := column(pairs, miss), column(pairs, trueOf)
	a := Agreement{RMS: RMS(misses), Worst: floats.Norm(misses, math.Inf(1)), Hysteresis: math.NaN()}
	a.Bias, a.SD = stat.MeanStdDev(misses, nil)
	a.R2 = 1 - a.RMS*a.RMS/stat.PopVariance(truths, nil)
	_, span := extent(truths)
	for _, group := range bands(pairs, 10) {
		rising := where(group, func(p Pair) bool { return p.Rate > 0.02*span })
		falling := where(group, func(p Pair) bool { return p.Rate < -0.02*span })
		if len(rising) >= 5 && len(falling) >= 5 {
			loop := math.Abs(stat.Mean(column(falling, miss), nil) - stat.Mean(column(rising, miss), nil))
			if !(loop <= a.Hysteresis) {
				a.Hysteresis = loop
			}
		}
	}
	return a
}
