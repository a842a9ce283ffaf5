package gait

import (
	"cmp"
	"math"
	"slices"

	"crutchlab"
)

// Why a figure is unknown. Those for the sensors are in package tip.
const (
	notKnown         = "Not known"
	noCrutchWhy      = "No crutch"
	notEnoughSteps   = "Not enough steps"
	tooFewCycles     = "Too few cycles"
	needsWeight      = "Needs the weight"
	notByMethod      = "Not by this method"
	partlyMeasured   = "Only partly measured"
	crutchUnmeasured = "Needs every crutch measured"
	wrongMounting    = "Wrong mounting"
	peaksCutOff      = "Peaks cut off"
	clockWrong       = "Clock is wrong"
	marksInDoubt     = "Marks in doubt"
	notTimed         = "Not timed"
	notFinished      = "Test not finished"
	onlyStairs       = "Only stairs"
	noDirection      = "No straight walking"
)

// This share of the cycles must have a value for its mean to stand for the walk.
const leastKnownShare = 0.75

// figure is a value with its spread, or the reason why there is none.
type figure struct {
	value, sd Value
	why       string
}

func unknown(why string) figure { return figure{crutchlab.Unknown(), crutchlab.Unknown(), why} }

// known is a figure with no spread. If the value is unknown after all, it takes the first reason given.
func known(value Value, reasons ...string) figure {
	return figure{value: value, sd: crutchlab.Unknown()}.because(cmp.Or(reasons...))
}

// because gives a figure that is unknown a reason, if there is one, in place of its own.
func (f figure) because(why string) figure {
	if f.value.Known() {
		return f
	}
	return unknown(cmp.Or(why, f.why))
}

// lowerOrUnknown orders figures by value, the unknown ones first.
func lowerOrUnknown(a, b figure) int { return cmp.Compare(a.value, b.value) }

// meanOver is the mean over some cycles, strides or steps, if a share of them has the value.
func meanOver[T any](cycles []T, value func(T) Value, leastShare float64) figure {
	var sum spread
	for _, c := range cycles {
		sum.add(value(c))
	}
	switch {
	case len(cycles) == 0:
		return unknown(notEnoughSteps)
	case sum.count < leastShare*float64(len(cycles)) || sum.count == 0:
		return unknown(partlyMeasured)
	}
	return figure{value: Value(sum.mean), sd: Value(sum.sd())}
}

func itself(v Value) Value { return v }

// spread gathers a mean and a deviation by Welford's sums, which need no list of a day's many cycles.
type spread struct{ count, mean, squares float64 }

// add passes over a value that is unknown.
func (s *spread) add(v Value) {
	if v.Known() {
		off := float64(v) - s.mean
		s.count++
		s.mean += off / s.count
		s.squares += off * (float64(v) - s.mean)
	}
}

// sd is NaN for a single value.
func (s *spread) sd() float64 { return math.Sqrt(s.squares / (s.count - 1)) }

// knownMean is the mean of the values that are known.
func knownMean[T any](items []T, value func(T) Value) Value {
	return meanOver(items, value, 0).value
}

// meanOf is the mean over the counted cycles.
func meanOf(value func(Cycle) Value) func(*walk) figure {
	return func(w *walk) figure { return meanOver(w.counted, value, leastKnownShare) }
}

// variabilityOf is the standard deviation over the counted cycles, in percent of the mean.
func variabilityOf(value func(Cycle) Value) func(*walk) figure {
	return func(w *walk) figure {
		f := meanOf(value)(w)
		if count(w.counted, func(c Cycle) bool { return value(c).Known() }) < fewCycles || !(f.value > 0) {
			return unknown(cmp.Or(f.why, tooFewCycles))
		}
		return known(100 * f.sd / f.value)
	}
}

func figuresOf(sides []*walk, value func(*walk) figure) []figure {
	figures := make([]figure, len(sides))
	for i, side := range sides {
		figures[i] = value(side)
	}
	return figures
}

// meanOfSides is the mean of the crutches that have the figure.
func meanOfSides(sides []*walk, value func(*walk) figure) figure {
	figures := figuresOf(sides, value)
	return figure{
		value: knownMean(figures, func(f figure) Value { return f.value }),
		sd:    knownMean(figures, func(f figure) Value { return f.sd }),
	}.because(figures[0].why)
}

// eachSide is the mean of all crutches, and unknown unless each has the figure. A walk's speed can
// be told from either crutch, but one side's load is not that of both.
func eachSide(value func(*walk) figure) func(*walk) figure {
	return func(w *walk) figure {
		switch {
		case w.pair == nil:
			return value(w)
		case len(w.pair.lost) > 0:
			return unknown(crutchUnmeasured)
		}
		if worst := slices.MinFunc(figuresOf(w.pair.walking, value), lowerOrUnknown); !worst.value.Known() {
			return worst
		}
		return meanOfSides(w.pair.walking, value)
	}
}
