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
	sameLoadN       = 2     // loads nearer to each other count as one
	unloadedN       = 10    // a lighter load shows what the unloaded tip reads
	knockHeight     = 0.08  // of the span
	sameReading     = 0.004 // of the span
	slowLoading     = 0.3   // spans a second
	// MostForceError is the greatest accepted RMS error, as a share of the span of the loads.
	MostForceError = 0.035
)

// Loads is the part of a force record that a curve is fitted to and judged on.
type Loads struct {
	Typed bool // known loads were held, rather than measured by a plate

	sign   float64 // −1 for a reading that falls under load. The readings below are multiplied by it.
	steady []Pair  // every sample that is fit to be used, the dead zone's included
	points []Pair  // one pair for each known load, or for each band of measured ones above the dead zone
}

// SelectLoads leaves out the knock and fast loading, and refuses a record that cannot calibrate or
// check a force sensor.
func SelectLoads(p Pairs) (Loads, error) {
	loads := Loads{sign: 1}
	if stat.Correlation(column(p.All, rawOf), column(p.All, trueOf), nil) < 0 {
		loads.sign = -1
		p.All = loads.signed(p.All)
	}
	holds := p.holds()
	loads.Typed = holds != nil
	if loads.Typed {
		loads.steady, loads.points = slices.Concat(holds...), centres(holds)
	} else {
		loads.steady = p.slow()
	}
	if err := checkLoads(loads.steady); err != nil {
		return loads, err
	}
	const more = "use five or more, from light to the heaviest in use"
	felt := loads.points
	if !loads.Typed {
		loads.points = centres(populous(bands(aboveDeadZone(loads.steady), 100)))
		felt = loads.points
	} else if count := levels(felt, sameLoadN); count < leastLoads {
		return loads, fmt.Errorf("too few different loads: %d found and a curve needs %d; %s", count, leastLoads, more)
	} else {
		felt = aboveFloor(felt)
	}
	if span := spanOf(felt); len(felt) < 2 || span < leastForceSpanN/2 ||
		!loads.Typed && levels(felt, 0.05*span) < leastLoads {
		return loads, errors.New("too few loads lie above the sensor's dead zone; " + more)
	}
	return loads, nil
}

// signed turns the readings of a falling sensor over, or back.
func (l Loads) signed(pairs []Pair) []Pair {
	pairs = slices.Clone(pairs)
	for i := range pairs {
		pairs[i].Raw *= l.sign
	}
	return pairs
}

// Samples returns the samples by which a curve is judged: those above its dead zone.
func (l Loads) Samples(curve crutchlab.Curve) []Pair {
	if !l.Typed {
		return l.signed(aboveDeadZone(l.steady))
	}
	lightest := l.points[0].True
	// A curve that begins above the lightest loads left them out as dead, whether or not it states a floor.
	first := min(curve.Points[0][1], curve.Points[len(curve.Points)-1][1])
	if felt := aboveFloor(l.points); first > lightest+leastDeadZoneN {
		lightest = felt[0].True
	}
	return l.signed(where(l.steady, func(p Pair) bool { return p.True >= lightest-1e-6 }))
}

// Table returns one pair for each known load, or for each tenth of the measured ones.
func (l Loads) Table() []Pair {
	if l.Typed {
		return l.signed(byValue(l.steady))
	}
	return l.signed(centres(bands(aboveDeadZone(l.steady), 10)))
}

// Without returns the record less one known load.
func (l Loads) Without(loadN float64) Loads {
	l.steady, l.points = without(l.steady, loadN), without(l.points, loadN)
	return l
}

func without(pairs []Pair, loadN float64) []Pair {
	return where(pairs, func(p Pair) bool { return math.Abs(p.True-loadN) >= sameLoadN })
}

func checkLoads(pairs []Pair) error {
	if len(pairs) == 0 {
		return errors.New("no row has both a reading and a load; check the recording's columns")
	}
	if span := spanOf(pairs); !(span >= leastForceSpanN) {
		return fmt.Errorf("the load hardly changes: it spans %.0f N and a curve needs %d N; "+
			"load the crutch slowly from nothing to the heaviest load in use", span, leastForceSpanN)
	}
	if !(stat.Correlation(column(pairs, rawOf), column(pairs, trueOf), nil) > leastCorrelation) {
		return errors.New("the force reading does not follow the load; " +
			"check the load cell's cable, and that the reference belongs to this recording")
	}
	if stuck(pairs, 1) {
		return errors.New("the force sensor is saturated: its reading stops changing under the heaviest loads; " +
			"lower the amplifier's gain, or use lighter loads")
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

// aboveFloor drops the known loads that lie in the dead zone: those that read the same as the
// lightest, and the lightest itself when the next two show that it should have read less.
func aboveFloor(points []Pair) []Pair {
	_, rawSpan := extent(column(points, rawOf))
	first := points[0]
	above := where(points, func(p Pair) bool { return p.Raw > first.Raw+sameReading*rawSpan })
	unfelt := func(p Pair) bool { return p.True > first.True+sameLoadN && p.True < above[0].True }
	if len(above) == 0 || slices.ContainsFunc(points, unfelt) {
		return above
	}
	next := slices.IndexFunc(above, func(p Pair) bool {
		return p.True > above[0].True+sameLoadN && p.Raw > above[0].Raw
	})
	if next > 0 && levels(above, sameLoadN) >= leastLoads {
		line := crutchlab.Curve{Points: [][2]float64{
			{above[0].Raw, above[0].True},
			{above[next].Raw, above[next].True},
		}}
		if line.At(first.Raw)-first.True > max(leastDeadZoneN, 0.1*(above[0].True-first.True)) {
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
