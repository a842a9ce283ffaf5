package calib

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"crutchlab/internal/base/timing"
	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/signal"
)

const (
	leastCorrelation  = 0.5 // of a reading that follows its reference
	saturatedShare    = 0.07
	mostListedRows    = 50   // a table this short has a row for each load or pose
	longestTimedStepS = 0.25 // samples further apart do not show how fast a load changes
)

// Pair is a raw reading and the true value at the same instant.
type Pair struct {
	TimeS, Raw, True float64
	Rate             float64 // how fast the true value changes, a second; 0 when unknown
}

// Pairs is a record of one channel against a reference, without missing values.
type Pairs struct {
	All   []Pair
	Timed bool // the pairs follow each other closely enough to show how fast things change
}

// NewPairs keeps the rows that have both values. times may be nil.
func NewPairs(times, raw, truth []float64) Pairs {
	period, _ := timing.Period(times)
	p := Pairs{Timed: period < longestTimedStepS}
	for i := range raw {
		if pair := (Pair{TimeS: float64(i), Raw: raw[i], True: truth[i]}); !math.IsNaN(0*pair.Raw + 0*pair.True) {
			if times != nil {
				pair.TimeS = times[i]
			}
			p.All = append(p.All, pair)
		}
	}
	p.Timed = p.Timed && len(p.All) > mostListedRows
	if p.Timed {
		for i, rate := range rateOf(overTime(p.All, trueOf)).V {
			if !math.IsNaN(rate) {
				p.All[i].Rate = rate
			}
		}
	}
	return p
}

func rawOf(p Pair) float64  { return p.Raw }
func trueOf(p Pair) float64 { return p.True }

func column(pairs []Pair, get func(Pair) float64) []float64 {
	values := make([]float64, len(pairs))
	for i, pair := range pairs {
		values[i] = get(pair)
	}
	return values
}

func overTime(pairs []Pair, get func(Pair) float64) match.Signal {
	return match.Signal{T: column(pairs, func(p Pair) float64 { return p.TimeS }), V: column(pairs, get)}
}

func rateOf(s match.Signal) match.Signal { return s.Smoothed(0.2).Slope(0.2) }

func where(pairs []Pair, keep func(Pair) bool) []Pair {
	return slices.DeleteFunc(slices.Clone(pairs), func(p Pair) bool { return !keep(p) })
}

// extent is the range of some values without the outermost few, which may be a knock.
func extent(values []float64) (low, span float64) {
	outside := 0.005
	if len(values) < 200 {
		outside = 0
	}
	low = signal.Quantiles(values, outside)[0]
	return low, signal.Quantiles(values, 1-outside)[0] - low
}

// noise estimates the SD of white noise from second differences, which a steady slope does not enter.
func noise(values []float64) float64 {
	var bends []float64
	for i := 2; i < len(values); i++ {
		bends = append(bends, math.Abs(values[i]-2*values[i-1]+values[i-2]))
	}
	if len(bends) < 30 {
		return 0
	}
	return signal.Median(bends) / (0.6745 * math.Sqrt(6))
}

// speeds returns, for each pair, the fastest nearby change of either signal, in spans a second.
func (p Pairs) speeds() []float64 {
	speeds := make([]float64, len(p.All))
	for _, get := range []func(Pair) float64{rawOf, trueOf} {
		s := overTime(p.All, get)
		_, span := extent(s.V)
		for i, rate := range rateOf(s).Map(math.Abs).Highest(0.2).V {
			if rate/span > speeds[i] {
				speeds[i] = rate / span
			}
		}
	}
	return speeds
}

// holds splits a record whose reference was typed, and so is constant for each load or pose,
// into the settled part of each hold. It gives nil for a measured reference.
func (p Pairs) holds() [][]Pair {
	var all [][]Pair
	for from, to := 0, 0; from < len(p.All); from = to {
		for to < len(p.All) && p.All[to].True == p.All[from].True {
			to++
		}
		all = append(all, p.All[from:to])
	}
	if len(p.All) <= mostListedRows {
		return all
	}
	least := 3
	if p.Timed {
		least = max(least, int(0.5/overTime(p.All, trueOf).Period()))
	}
	low, _ := extent(column(p.All, trueOf))
	var holds [][]Pair
	held, changing := 0, 0
	for _, hold := range all {
		if len(hold) < least {
			changing += len(hold)
			continue
		}
		holds = append(holds, settled(hold))
		if hold[0].True != low {
			held += len(hold)
		}
	}
	if held < changing || len(holds) < 3 && changing > 0 {
		return nil
	}
	return holds
}

// settled drops the readings of a hold that were still on their way.
func settled(hold []Pair) []Pair {
	level := signal.Median(column(hold[len(hold)/3:], rawOf))
	distance := func(p Pair) float64 { return math.Abs(p.Raw - level) }
	limit := 6 * signal.Median(column(hold[len(hold)/3:], distance))
	return where(hold, func(p Pair) bool { return distance(p) <= limit })
}

// centre reduces pairs to one, by means that leave out the outermost tenths.
func centre(pairs []Pair) Pair {
	trimmed := func(get func(Pair) float64) float64 {
		values := column(pairs, get)
		slices.Sort(values)
		return stat.Mean(values[len(values)/10:len(values)-len(values)/10], nil)
	}
	return Pair{Raw: trimmed(rawOf), True: trimmed(trueOf)}
}

// bands groups pairs into equal bands of the true value, and leaves out empty ones.
func bands(pairs []Pair, count int) [][]Pair {
	low, span := extent(column(pairs, trueOf))
	groups := make([][]Pair, count)
	for _, pair := range pairs {
		i := band(pair.True, low, span, count)
		groups[i] = append(groups[i], pair)
	}
	return slices.DeleteFunc(groups, func(group []Pair) bool { return group == nil })
}

func band(value, low, span float64, count int) int {
	if !(span > 0) {
		return 0
	}
	return int(max(0, min(float64(count-1), (value-low)/span*float64(count))))
}

// centres returns the centre of each group, in rising order of the true value.
func centres(groups [][]Pair) []Pair {
	points := make([]Pair, len(groups))
	for i, group := range groups {
		points[i] = centre(group)
	}
	slices.SortStableFunc(points, func(a, b Pair) int { return cmp.Compare(a.True, b.True) })
	return points
}

// levels counts the true values, in rising order, that are at least a step apart.
func levels(points []Pair, step float64) int {
	count, last := 0, math.Inf(-1)
	for _, point := range points {
		if point.True-last >= step {
			count, last = count+1, point.True
		}
	}
	return count
}

// stuck reports whether the raw reading stays at its highest (sign 1) or lowest (sign −1) while
// the true value goes on by more than saturatedShare of its span.
func stuck(pairs []Pair, sign float64) bool {
	raws := column(pairs, func(p Pair) float64 { return sign * p.Raw })
	low, rawSpan := extent(raws)
	limit := low + rawSpan - min(0.03*rawSpan, max(0.002*rawSpan, 4*noise(raws)))
	_, span := extent(column(pairs, trueOf))
	_, moved := extent(column(where(pairs, func(p Pair) bool { return sign*p.Raw >= limit }), trueOf))
	return moved > saturatedShare*span
}

// byValue returns one pair for each true value, in rising order.
func byValue(pairs []Pair) []Pair {
	groups := map[float64][]Pair{}
	for _, pair := range pairs {
		groups[pair.True] = append(groups[pair.True], pair)
	}
	var points []Pair
	for _, value := range slices.Sorted(maps.Keys(groups)) {
		points = append(points, Pair{Raw: centre(groups[value]).Raw, True: value})
	}
	return points
}

// Held returns one pair for each known load or angle, or nil when the reference was measured.
func (p Pairs) Held() []Pair { return byValue(slices.Concat(p.holds()...)) }
