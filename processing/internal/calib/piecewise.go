package calib

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"crutchlab"
)

const (
	mostBreaks     = 6
	mostSlopeRatio = 8 // a sharper bend is a wrong load or a failing sensor, not a response

	// Shares of the span of the loads.
	straightShare = 0.005  // a line that misses no load by more needs no bend
	exactShare    = 0.0003 // an error too small to matter
)

// piecewise is a least-squares curve through points, for one choice of breakpoints.
type piecewise struct {
	breaks []float64
	curve  crutchlab.Curve
	rms    float64 // infinite when the curve is not acceptable
	worst  float64
}

// fitsByBreaks returns the best curve with no breakpoint, with one, and so on up to a number. It adds
// them one by one where they help most, moving the earlier ones each time.
func fitsByBreaks(points []Pair, most int) []piecewise {
	points = slices.SortedFunc(slices.Values(points), func(a, b Pair) int { return cmp.Compare(a.Raw, b.Raw) })
	places := breakPlaces(points)
	fits := []piecewise{through(points, nil)}
	for len(fits) <= most && fits[0].worst > straightShare*spanOf(points) {
		best := withBreak(points, fits[len(fits)-1].breaks, places)
		if math.IsInf(best.rms, 1) {
			break
		}
		fits = append(fits, settle(points, best, places))
	}
	return fits
}

// fitCurve returns a straight line, unless bends fit plainly better. A bend has two unknowns, and
// the fewer loads are left over to check the curve, the more it must gain: it could be chance.
func fitCurve(points []Pair, mostBends int) piecewise {
	loads, span := levels(points, sameLoadN), spanOf(points)
	fits := fitsByBreaks(points, min(mostBends, (loads-3)/2))
	good := math.Inf(1)
	scatter := func(bends int) (sd, spare float64) {
		spare = float64(max(1, len(points)-2-2*bends))
		return fits[bends].rms * math.Sqrt(float64(len(points))/spare), spare
	}
	for bends := range fits {
		sd, spare := scatter(bends)
		good = min(good, (1.25+5/spare)*sd+exactShare*span)
	}
	for bends, fit := range fits {
		if sd, _ := scatter(bends); sd <= good {
			return fit
		}
	}
	return fits[0]
}

func spanOf(pairs []Pair) float64 {
	_, span := extent(column(pairs, trueOf))
	return span
}

// breakPlaces lists where a breakpoint may lie: at the points and, if they are few, between them.
func breakPlaces(points []Pair) []float64 {
	var places []float64
	divisions := max(1, 100/len(points))
	for i := 1; i < len(points); i++ {
		for k := range divisions {
			places = append(places, points[i-1].Raw+(points[i].Raw-points[i-1].Raw)*float64(k)/float64(divisions))
		}
	}
	return places
}

func withBreak(points []Pair, breaks, places []float64) piecewise {
	best := piecewise{rms: math.Inf(1)}
	for _, place := range places {
		if fit := through(points, append(slices.Clone(breaks), place)); fit.rms < best.rms {
			best = fit
		}
	}
	return best
}

// settle takes out each breakpoint in turn and puts it back in the best place, and at last lets
// all of them slide together.
func settle(points []Pair, fit piecewise, places []float64) piecewise {
	for range 3 {
		before := fit.rms
		for i := range fit.breaks {
			others := slices.Delete(slices.Clone(fit.breaks), i, i+1)
			if moved := withBreak(points, others, places); moved.rms < fit.rms {
				fit = moved
			}
		}
		if fit.rms > 0.99*before {
			break
		}
	}
	span, start := points[len(points)-1].Raw-points[0].Raw, fit
	slid := func(x []float64) piecewise {
		breaks := slices.Clone(start.breaks)
		for i := range breaks {
			breaks[i] += x[i] * span
		}
		return through(points, breaks)
	}
	problem := squares{len(points), func(out, x []float64) {
		curve := slid(x).curve
		for i, p := range points {
			out[i] = 1e3
			if curve.Points != nil {
				out[i] = curve.At(p.Raw) - p.True
			}
		}
	}}
	if moved := slid(problem.minimise(make([]float64, len(fit.breaks)))); moved.rms < fit.rms {
		return moved
	}
	return fit
}

// through solves for the curve's value at its ends and at each breakpoint. Each piece must hold
// enough points of its own, and the curve must rise throughout.
func through(points []Pair, breaks []float64) piecewise {
	slices.Sort(breaks)
	fit := piecewise{breaks: breaks, rms: math.Inf(1), worst: math.Inf(1)}
	knots := slices.Concat([]float64{points[0].Raw}, breaks, []float64{points[len(points)-1].Raw})
	for i := 1; i < len(knots); i++ {
		inside := 0
		for _, p := range points {
			if knots[i-1] <= p.Raw && p.Raw <= knots[i] {
				inside++
			}
		}
		if inside < max(2, len(points)/20) || knots[i]-knots[i-1] <= 0.02*(knots[len(knots)-1]-knots[0]) {
			return fit
		}
	}
	values, ok := valuesAt(knots, points)
	if !ok {
		return fit
	}
	slopes := make([]float64, len(knots)-1)
	for i := range slopes {
		slopes[i] = (values[i+1] - values[i]) / (knots[i+1] - knots[i])
	}
	if slices.Min(slopes) <= 0 || slices.Max(slopes) > mostSlopeRatio*slices.Min(slopes) {
		return fit
	}
	for i, knot := range knots {
		fit.curve.Points = append(fit.curve.Points, [2]float64{knot, values[i]})
	}
	misses := column(points, func(p Pair) float64 { return fit.curve.At(p.Raw) - p.True })
	fit.rms, fit.worst = RMS(misses), floats.Norm(misses, math.Inf(1))
	return fit
}

// valuesAt returns the least-squares values at the knots, for points in the order of their readings. A point
// weighs on the two knots beside it only, so the normal equations are tridiagonal.
func valuesAt(knots []float64, points []Pair) ([]float64, bool) {
	const singular = 1e-12
	n := len(knots)
	diagonal, beside, values := make([]float64, n), make([]float64, n), make([]float64, n)
	piece := 0
	for _, p := range points {
		for p.Raw > knots[piece+1] {
			piece++
		}
		share := (p.Raw - knots[piece]) / (knots[piece+1] - knots[piece])
		diagonal[piece] += (1 - share) * (1 - share)
		diagonal[piece+1] += share * share
		beside[piece] += share * (1 - share)
		values[piece] += (1 - share) * p.True
		values[piece+1] += share * p.True
	}
	for i := 1; i < n; i++ {
		factor := beside[i-1] / diagonal[i-1]
		diagonal[i] -= factor * beside[i-1]
		values[i] -= factor * values[i-1]
		if !(diagonal[i] > singular) {
			return nil, false
		}
	}
	values[n-1] /= diagonal[n-1]
	for i := n - 2; i >= 0; i-- {
		values[i] = (values[i] - beside[i]*values[i+1]) / diagonal[i]
	}
	return values, true
}
