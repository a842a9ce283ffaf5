package calib

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/signal"
)

const (
	leastForceSpanN = 40
	leastLoads      = 3
	knockHeight     = 0.08 // of the span
	slowLoading     = 0.3  // spans a second
	// MostForceError is the greatest accepted RMS error, as a share of the span of the loads.
	MostForceError = 0.035
)

// Loads is the part of a force record that a curve is fitted to and judged on.
type Loads struct {
	Kept   []Pair
	Typed  bool   // known loads were held, rather than measured by a plate
	points []Pair // Kept, reduced to one pair for each load
}

// SelectLoads leaves out the knock, fast loading and the dead zone, and refuses a record that
// cannot calibrate or check a force sensor.
func SelectLoads(p Pairs) (Loads, error) {
	var loads Loads
	holds := p.holds()
	loads.Typed = holds != nil
	if loads.Typed {
		loads.Kept, loads.points = slices.Concat(holds...), centres(holds)
	} else {
		loads.Kept = p.slow()
	}
	if err := checkLoads(loads.Kept); err != nil {
		return loads, err
	}
	if loads.Typed {
		count := levels(loads.points, 2)
		if count < leastLoads {
			return loads, fmt.Errorf("too few different loads: %d found and a curve needs %d; use five or more, from light to the heaviest in use", count, leastLoads)
		}
		loads.points = alive(loads.points)
		loads.Kept = where(loads.Kept, func(p Pair) bool { return p.True >= loads.points[0].True-1e-6 })
	} else {
		loads.Kept = aboveDeadZone(loads.Kept)
		loads.points = centres(populous(bands(loads.Kept, 100)))
	}
	if _, span := extent(column(loads.points, trueOf)); len(loads.points) < 2 || span < leastForceSpanN/2 ||
		!loads.Typed && levels(loads.points, 0.05*span) < leastLoads {
		return loads, errors.New("too few loads lie above the sensor's dead zone; use five or more, from light to the heaviest in use")
	}
	return loads, nil
}

func checkLoads(pairs []Pair) error {
	raws, truths := column(pairs, rawOf), column(pairs, trueOf)
	if _, span := extent(truths); !(span >= leastForceSpanN) {
		return fmt.Errorf("the load hardly changes: it spans %.0f N and a curve needs %d N; "+
			"load the crutch slowly from nothing to the heaviest load in use", max(0, span), leastForceSpanN)
	}
	switch correlation := stat.Correlation(raws, truths, nil); {
	case correlation < -0.5:
		return errors.New("the reading falls as the load rises; swap the load cell's signal wires, or check the sign of the reference")
	case !(correlation > 0.5):
		return errors.New("the force reading does not follow the load; check the load cell's cable, and that the reference belongs to this recording")
	case stuck(pairs, 1, 0.07):
		return errors.New("the force sensor is saturated: its reading stops rising under the heaviest loads; lower the amplifier's gain, or use lighter loads")
	}
	return nil
}

// pulses returns how far a signal stands above its surroundings of 0.3 s, in spans.
func pulses(s match.Signal) match.Signal {
	negate := func(v float64) float64 { return -v }
	floor := s.Map(negate).Highest(0.3).Map(negate).Highest(0.3) // a morphological opening
	_, span := extent(s.V)
	for i, v := range s.V {
		floor.V[i] = (v - floor.V[i]) / span
	}
	return floor
}

// slow keeps the pairs away from knocks and fast loading, where a small lag makes a large error.
// When the load never pauses, each band of load keeps at least its slowest part.
func (p Pairs) slow() []Pair {
	if !p.Timed {
		return p.All
	}
	const count = 20
	raw, truth := overTime(p.All, rawOf), overTime(p.All, trueOf)
	low, span := extent(truth.V)
	_, rawSpan := extent(raw.V)
	rawPulse, truePulse := pulses(raw).Highest(0.8).V, pulses(truth).Highest(0.8).V
	rawLimit, trueLimit := max(knockHeight, 10*noise(raw.V)/rawSpan), max(knockHeight, 10*noise(truth.V)/span)
	speeds := p.speeds()
	var calm []int
	var loaded []float64
	var byBand [count][]float64
	for i, pair := range p.All {
		if rawPulse[i] > rawLimit || truePulse[i] > trueLimit {
			continue
		}
		b := band(pair.True, low, span, count)
		calm, byBand[b] = append(calm, i), append(byBand[b], speeds[i])
		if b > 0 {
			loaded = append(loaded, speeds[i])
		}
	}
	var limits [count]float64
	restless := signal.Median(loaded) > slowLoading/8
	for b := range limits {
		limits[b] = slowLoading
		if restless {
			limits[b] = max(slowLoading, min(1.3*signal.Quantiles(byBand[b], 0.25)[0], 6*slowLoading))
		}
	}
	var kept []Pair
	for _, i := range calm {
		if speeds[i] <= limits[band(p.All[i].True, low, span, count)] {
			kept = append(kept, p.All[i])
		}
	}
	if len(kept) < len(p.All)/20 { // not a record in time after all; the fit's error will judge it
		return p.All
	}
	return kept
}

// aboveDeadZone drops the loads under which the reading does not leave its floor.
func aboveDeadZone(pairs []Pair) []Pair {
	raws := column(pairs, rawOf)
	_, rawSpan := extent(raws)
	unloaded := column(bands(pairs, 50)[0], rawOf)
	floor := signal.Median(unloaded) + min(0.02*rawSpan, max(0.001*rawSpan, 3*noise(unloaded), 3*noise(raws)))
	edge := signal.Quantiles(column(where(pairs, func(p Pair) bool { return p.Raw <= floor }), trueOf), 0.995)[0]
	return where(pairs, func(p Pair) bool { return p.True > edge && p.Raw > floor })
}

// alive drops the known loads that lie in the dead zone: those that read the same as the
// lightest, and the lightest itself when the next two show that it should have read less.
func alive(points []Pair) []Pair {
	_, rawSpan := extent(column(points, rawOf))
	first := points[0]
	above := where(points, func(p Pair) bool { return p.Raw > first.Raw+0.004*rawSpan })
	if len(above) == 0 || slices.ContainsFunc(points, func(p Pair) bool { return p.True > first.True+2 && p.True < above[0].True }) {
		return above
	}
	next := slices.IndexFunc(above, func(p Pair) bool { return p.True > above[0].True+2 && p.Raw > above[0].Raw })
	if next > 0 && levels(above, 2) >= leastLoads {
		line := crutchlab.Curve{Points: [][2]float64{{above[0].Raw, above[0].True}, {above[next].Raw, above[next].True}}}
		if line.At(first.Raw)-first.True > max(5, 0.1*(above[0].True-first.True)) {
			return above
		}
	}
	return points
}

// populous drops the bands that hold only a stray pair or two.
func populous(groups [][]Pair) [][]Pair {
	sizes := make([]float64, len(groups))
	for i, group := range groups {
		sizes[i] = float64(len(group))
	}
	least := int(math.Min(3, signal.Median(sizes)/2))
	return slices.DeleteFunc(groups, func(group []Pair) bool { return len(group) < least })
}

// WidestGap returns the neighbouring loads that lie furthest apart, when they are so far apart that
// a bend between them would go unseen.
func (l Loads) WidestGap() (fromN, toN float64, wide bool) {
	heaviest := l.points[len(l.points)-1].True
	if lightest := l.points[0].True; lightest > 0.15*heaviest { // beyond its ends a curve is less sure still
		return 0, lightest, true
	}
	for i := 1; i < len(l.points); i++ {
		if a, b := l.points[i-1].True, l.points[i].True; b-a > toN-fromN {
			fromN, toN = a, b
		}
	}
	return fromN, toN, toN-fromN > 0.3*heaviest
}

// Unchecked reports whether a bent curve has as many unknowns as there are loads, so that it meets
// them all whether or not it is right between them.
func (l Loads) Unchecked(curve crutchlab.Curve) bool {
	return len(curve.Points) > 2 && levels(l.points, 2) <= 2*len(curve.Points)-2
}

// Fit returns a continuous, rising, piecewise-linear curve from raw readings to newtons.
func (l Loads) Fit() (*crutchlab.Curve, error) {
	const again = "check the loads, keep the crutch upright and load it more slowly"
	for i := 1; l.Typed && i < len(l.points); i++ {
		_, span := extent(column(l.points, trueOf))
		if a, b := l.points[i-1], l.points[i]; b.True-a.True > 0.03*span && b.Raw <= a.Raw {
			return nil, fmt.Errorf("%.0f N reads no more than %.0f N does; %s", b.True, a.True, again)
		}
	}
	curve, ok := fitPiecewise(l.points)
	if !ok {
		return nil, errors.New("no rising curve fits the readings; " + again)
	}
	_, span := extent(column(l.Kept, trueOf))
	if a := Compare(curve, l.Kept); !(a.RMS <= MostForceError*span) {
		return nil, fmt.Errorf("the fit is poor: its RMS error is %.1f N and %.1f N is the limit for these loads; %s", a.RMS, MostForceError*span, again)
	}
	return &curve, nil
}
