package calib

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/processing/internal/signal"
)

const (
	leastSweepSamples = 30
	leastThickness    = 0.05 // the sweep's narrowest extent over its widest
	// leastSweepHold is how firmly the directions must hold the ellipsoid (see leastSingular), for each
	// patch seen. All directions give 0.36, and two great circles nothing.
	leastSweepHold = 0.06
	// MostSpread is the greatest accepted SD of the corrected field's strength, over its mean.
	MostSpread = 0.05
)

// Coverage divides all directions into patches of equal area, and says which have been seen.
// Rows run from −z to +z, and columns from −180° to 180° about z.
type Coverage [6][12]bool

// Share is the fraction of the patches that have been seen.
func (c Coverage) Share() float64 {
	seen := 0
	for _, row := range c {
		for _, patch := range row {
			if patch {
				seen++
			}
		}
	}
	return float64(seen) / float64(len(c)*len(c[0]))
}

// CoverageOf marks the patch that each vector points at.
func CoverageOf(vectors []r3.Vec) Coverage {
	c, _ := cover(vectors)
	return c
}

// cover also returns the first direction in each patch.
func cover(vectors []r3.Vec) (c Coverage, firsts []r3.Vec) {
	for _, u := range directions(vectors) {
		if !math.IsNaN(u.Z) {
			row := min(int((u.Z+1)/2*float64(len(c))), len(c)-1)
			column := min(int((math.Atan2(u.Y, u.X)/math.Pi+1)/2*float64(len(c[0]))), len(c[0])-1)
			if !c[row][column] {
				c[row][column], firsts = true, append(firsts, u)
			}
		}
	}
	return c, firsts
}

// Spread is the standard deviation of lengths over their mean.
func Spread(lengths []float64) float64 {
	mean, sd := stat.PopMeanStdDev(lengths, nil)
	return sd / mean
}

// FitMagnetometer returns the symmetric correction that takes a sweep to the unit sphere.
func FitMagnetometer(sweep []r3.Vec) (*crutchlab.Fit, error) {
	const again = "turn the crutch slowly every way, upside down too, a metre from any metal"
	if len(sweep) < leastSweepSamples {
		return nil, fmt.Errorf("the sweep has %d samples and a fit needs %d; %s", len(sweep), leastSweepSamples, again)
	}
	if findRails(sweep).hit(sweep) {
		return nil, errors.New("the magnetometer is saturated: its readings stop at the end of its range; " +
			"move away from magnets and steel, or choose a wider range, and sweep again")
	}
	sweep = withoutSpikes(sweep)
	if !(thickness(sweep) >= leastThickness) {
		return nil, errors.New("the sweep is flat: the crutch was turned about one axis at most; " + again)
	}
	fit, ok := fitEllipsoid(sweep)
	if !ok {
		return nil, errors.New("the readings do not outline an ellipsoid: too few directions were covered; " + again)
	}
	if kept := nearSphere(sweep, fit); len(kept) < len(sweep) {
		if better, ok := fitEllipsoid(kept); ok {
			fit, sweep = better, kept
		}
	}
	corrected := fit.applyAll(sweep)
	coverage, firsts := cover(corrected)
	if leastSingular(quadric(firsts)) < leastSweepHold*math.Sqrt(float64(len(firsts))) {
		return nil, fmt.Errorf("the sweep covers %.0f%% of all directions, which leaves the fit uncertain; %s",
			100*coverage.Share(), again)
	}
	if spread := Spread(norms(corrected)); !(spread <= MostSpread) {
		return nil, fmt.Errorf("the fit is poor: the corrected field varies by %.1f%% and %.0f%% is the limit; %s",
			100*spread, 100*MostSpread, again)
	}
	return fit.fit(), nil
}

func thickness(points []r3.Vec) float64 {
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance(points), false) {
		return 0
	}
	values := eigen.Values(nil)
	return math.Sqrt(values[0] / values[2])
}

// withoutSpikes drops stray readings so far out that they would capture a least-squares fit.
func withoutSpikes(points []r3.Vec) []r3.Vec {
	centre, half := box(points, 0.01)
	if r3.Norm(half) == 0 {
		return points
	}
	return slices.DeleteFunc(slices.Clone(points), func(p r3.Vec) bool {
		return r3.Norm(r3.Sub(p, centre)) > 2*r3.Norm(half)
	})
}

// box returns the centre and half size of the box that leaves out a share of the points on each side.
func box(points []r3.Vec, outside float64) (centre, half r3.Vec) {
	var low, high [3]float64
	for axis := range low {
		values := component(points, axis)
		low[axis], high[axis] = signal.Quantiles(values, outside)[0], signal.Quantiles(values, 1-outside)[0]
	}
	half = r3.Scale(0.5, r3.Sub(vector(high[:]), vector(low[:])))
	return r3.Add(vector(low[:]), half), half
}

// nearSphere drops the few readings that a passing disturbance threw off. When there are more
// than a few it keeps all, so that the sweep is judged as poor.
func nearSphere(points []r3.Vec, fit affine) []r3.Vec {
	miss := func(p r3.Vec) float64 { return math.Abs(r3.Norm(fit.apply(p)) - 1) }
	misses := make([]float64, len(points))
	for i, p := range points {
		misses[i] = miss(p)
	}
	limit := max(0.1, 8*signal.Median(misses))
	kept := slices.DeleteFunc(slices.Clone(points), func(p r3.Vec) bool { return miss(p) > limit })
	if len(kept) < len(points)*95/100 {
		return points
	}
	return kept
}

// Bearings returns the field's directions in a sweep that may be far from finished, about the
// best centre known so far. It is nil while the readings show no more than noise or one circle.
func Bearings(sweep []r3.Vec) []r3.Vec {
	if len(sweep) < leastSweepSamples {
		return nil
	}
	for _, fitter := range []func([]r3.Vec) (affine, bool){fitEllipsoid, fitSphere} {
		if fit, ok := fitter(sweep); ok && thickness(sweep) >= leastThickness {
			if corrected := fit.applyAll(sweep); Spread(norms(corrected)) < 3*MostSpread {
				return directions(corrected)
			}
		}
	}
	return nil
}
