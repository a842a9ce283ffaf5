package calib

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/signal"
)

const (
	leastDeadZoneN  = 5
	mostTypedBreaks = 3
	mostTriedLoads  = 40   // of more known loads, each is left out in turn only from a line: bends take too long
	oddShare        = 0.02 // of the span: a load that lies further from the curve through the others is odd
	distinctShare   = 0.03 // of the span: loads this far apart must read in order
	widestGapShare  = 0.3  // of the heaviest load
	leastAgreeing   = 6    // loads, to outvote an odd one
	bentShare       = 0.02 // of the span: load cells are sold as straight within a far smaller share
)

// ForceFit is a curve from raw readings to newtons, with what is known of its worth.
type ForceFit struct {
	Curve         crutchlab.Curve
	NonLinearityN float64 // the greatest distance of a load from the best straight line
	LeaveOneOutN  float64 // the RMS error at each known load of the curve through the others; NaN if not tried
	LeftOutN      float64 // the known load that the others contradict; NaN for none
	Warnings      []crutchlab.Warning
}

// Fit returns a continuous, piecewise-linear curve that rises or falls throughout. With onlyLine it has no bend.
func (l Loads) Fit(onlyLine bool) (ForceFit, error) {
	const again = "check the loads, keep the crutch upright and load it more slowly"
	result := ForceFit{LeaveOneOutN: math.NaN(), LeftOutN: math.NaN()}
	bends := mostBreaks
	if onlyLine {
		bends = 0
	} else if l.Typed {
		bends = mostTypedBreaks
	}
	if odd, found := l.outvoted(bends); found {
		l, result.LeftOutN = l.Without(odd.loadN), odd.loadN
		result.Warnings = append(result.Warnings, warning.OddLoad.New(inBoth(odd.loadN), inBoth(odd.readN)))
	}
	points, fit, floor := l.fitAboveFloor(bends)
	for i := 1; l.Typed && i < len(points); i++ {
		if a, b := points[i-1], points[i]; b.True-a.True > distinctShare*spanOf(points) && b.Raw <= a.Raw {
			return result, fmt.Errorf("%.0f N moves the reading no more than %.0f N does; %s", b.True, a.True, again)
		}
	}
	if math.IsInf(fit.rms, 1) {
		return result, errors.New("no steady curve fits the readings; " + again)
	}
	result.Curve, result.NonLinearityN = l.finished(fit.curve, floor), fitsByBreaks(points, 0)[0].worst
	samples := l.Samples(result.Curve)
	if rms, limit := Compare(result.Curve, samples).RMS, MostForceError*spanOf(samples); !(rms <= limit) {
		return result, fmt.Errorf("the fit is poor: its RMS error is %.1f N and %.1f N "+
			"is the limit for these loads; %s", rms, limit, again)
	}
	if fromN, toN, wide := widestGap(points); wide {
		result.Warnings = append(result.Warnings, warning.SparseLoads.New(fromN, toN))
	}
	if l.Typed {
		result.judgeLoads(points, fit, bends)
	}
	return result, nil
}

// inBoth writes a load in newtons, as the tables have it, and in kilograms, as an operator gives it.
func inBoth(loadN float64) string {
	return fmt.Sprintf("%.0f N (%.1f kg)", loadN, loadN/crutchlab.StandardGravity)
}

// unloaded returns what the tip reads without a load, or NaN when the record does not show it.
func (l Loads) unloaded() Pair {
	lightest := l.points[0]
	if !l.Typed {
		band := bands(l.steady, 50)[0]
		lightest = Pair{Raw: signal.Median(column(band, rawOf)), True: signal.Median(column(band, trueOf))}
	}
	if lightest.True >= unloadedN {
		return Pair{Raw: math.NaN(), True: math.NaN()}
	}
	return lightest
}

// fitAboveFloor fits the loads that the sensor feels. floor is its reading in the dead zone, or NaN without one.
func (l Loads) fitAboveFloor(bends int) (points []Pair, fit piecewise, floor float64) {
	points, unloaded := l.points, l.unloaded()
	if l.Typed {
		points = aboveFloor(l.points)
	}
	fit = fitCurve(points, bends)
	switch missedN := fit.curve.At(unloaded.Raw) - unloaded.True; {
	case (!l.Typed || len(points) < len(l.points)) && missedN > max(leastDeadZoneN, 3*fit.rms):
		return points, fit, unloaded.Raw
	case len(points) == len(l.points)-1: // scatter in the next two loads made the lightest look dead
		return l.points, fitCurve(l.points, bends), math.NaN()
	}
	return points, fit, math.NaN()
}

// finished extends a curve to the unloaded reading, and gives it back the sensor's own direction.
func (l Loads) finished(curve crutchlab.Curve, floor float64) crutchlab.Curve {
	curve.Points = slices.Clone(curve.Points)
	if raw := l.unloaded().Raw; raw < curve.Points[0][0] {
		curve.Points[0] = [2]float64{raw, curve.At(raw)}
	}
	for i := range curve.Points {
		curve.Points[i][0] *= l.sign
	}
	if l.sign < 0 {
		slices.Reverse(curve.Points)
	}
	if !math.IsNaN(floor) {
		floor *= l.sign
		curve.Floor = &floor
	}
	return curve
}

// widestGap returns the neighbouring loads that lie furthest apart, when they are so far apart that
// a bend between them would go unseen.
func widestGap(points []Pair) (fromN, toN float64, wide bool) {
	heaviest := points[len(points)-1].True
	if lightest := points[0].True; lightest > widestGapShare/2*heaviest { // beyond its ends a curve is less sure still
		return 0, lightest, true
	}
	for i := 1; i < len(points); i++ {
		if a, b := points[i-1].True, points[i].True; b-a > toN-fromN {
			fromN, toN = a, b
		}
	}
	return fromN, toN, toN-fromN > widestGapShare*heaviest
}

// omission is a curve fitted without one known load, and what that curve makes of its reading.
type omission struct {
	loadN, readN float64
	others       int // how many loads the curve rests on
	fit          piecewise
}

// omissions leaves out each known load in turn.
func omissions(points []Pair, bends int) []omission {
	var all []omission
	for i, p := range points {
		if i > 0 && p.True-all[len(all)-1].loadN < sameLoadN {
			continue
		}
		others := without(points, p.True)
		o := omission{loadN: p.True, readN: math.NaN(), others: levels(others, sameLoadN)}
		o.fit.rms = math.Inf(1)
		if o.others >= 2 {
			o.fit = fitCurve(others, bends)
			o.readN = o.fit.curve.At(p.Raw)
		}
		all = append(all, o)
	}
	return all
}

// oddest finds the load without which the rest lie on a simpler curve, or far closer to one as simple.
func oddest(all []omission, whole piecewise, spanN float64) (omission, bool) {
	all = slices.DeleteFunc(slices.Clone(all), func(o omission) bool {
		bends, missN := len(o.fit.breaks), math.Abs(o.readN-o.loadN)
		better := bends < len(whole.breaks) || o.fit.rms < whole.rms/4
		checked := o.others-2-2*bends >= 2
		return !better || !checked || !(missN > max(oddShare*spanN, 5*o.fit.worst))
	})
	if len(all) == 0 {
		return omission{}, false
	}
	return slices.MinFunc(all, func(a, b omission) int {
		return cmp.Or(cmp.Compare(len(a.fit.breaks), len(b.fit.breaks)), cmp.Compare(a.fit.rms, b.fit.rms))
	}), true
}

// outvoted finds one known load that enough others contradict. It is never the unloaded reading, nor
// the lightest load of a bent curve: there a sensor is more likely to bend than an operator to err.
func (l Loads) outvoted(bends int) (omission, bool) {
	if !l.Typed {
		return omission{}, false
	}
	odd, found := oddest(omissions(l.points, 0), fitCurve(l.points, 0), spanOf(l.points))
	if found && odd.others >= leastAgreeing && odd.loadN >= unloadedN {
		return odd, true
	}
	felt := aboveFloor(l.points)
	if len(felt) > mostTriedLoads {
		return omission{}, false
	}
	odd, found = oddest(omissions(felt, min(bends, 2)), fitCurve(felt, bends), spanOf(felt))
	return odd, found && odd.others >= leastAgreeing && odd.loadN > felt[0].True
}

// judgeLoads sets the leave-one-out error, and warns of a shape that a wrong load would give too.
func (f *ForceFit) judgeLoads(points []Pair, fit piecewise, bends int) {
	spanN, bent := spanOf(points), len(fit.breaks) > 0
	if !bent || len(points) <= mostTriedLoads {
		all := omissions(points, min(bends, len(fit.breaks)))
		misses := make([]float64, len(all))
		for i, o := range all {
			misses[i] = o.readN - o.loadN
		}
		f.LeaveOneOutN = RMS(misses)
		if odd, found := oddest(all, fit, spanN); found && bent {
			f.Warnings = append(f.Warnings, warning.UnsupportedBend.New(inBoth(odd.loadN), inBoth(odd.readN)))
			return
		}
	}
	switch {
	case bent && levels(points, sameLoadN) <= 2*len(fit.breaks)+3:
		f.Warnings = append(f.Warnings, warning.SparseLoads.Reworded("The curve bends to meet these few loads, "+
			"so its errors say little of the loads between them. Add more, above all light ones.").New())
	case max(fit.worst, f.NonLinearityN) > bentShare*spanN:
		kind := warning.BentCurve
		if bent && f.Curve.Floor != nil {
			kind = kind.Reworded("The loads lie up to %.0f N from a straight line, %.0f%% of their span. A cell with " +
				"a dead zone may truly bend, but wrong loads in a row look the same: check each one.")
		}
		f.Warnings = append(f.Warnings, kind.New(f.NonLinearityN, 100*f.NonLinearityN/spanN))
	}
}
