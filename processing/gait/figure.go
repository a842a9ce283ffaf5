package gait

import (
	"cmp"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/tip"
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

// meanOver is the mean over some cycles, if a share of them has the value.
func meanOver(cycles []Cycle, value func(Cycle) Value, leastShare float64) figure {
	values := make([]float64, 0, len(cycles))
	for _, c := range cycles {
		if v := value(c); v.Known() {
			values = append(values, float64(v))
		}
	}
	switch {
	case len(cycles) == 0:
		return unknown(notEnoughSteps)
	case float64(len(values)) < leastShare*float64(len(cycles)) || len(values) == 0:
		return unknown(partlyMeasured)
	}
	mean, sd := signal.MeanSD(values)
	return figure{value: Value(mean), sd: Value(sd)}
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

// need says what a walk lacks for a figure, or nothing.
type need func(*walk) string

func firstUnmet(w *walk, needs ...need) string {
	for _, n := range needs {
		if why := n(w); why != "" {
			return why
		}
	}
	return ""
}

// needing is a figure that is known when the needs are met.
func needing(needs ...need) func(*walk) figure {
	return func(w *walk) figure {
		if why := firstUnmet(w, needs...); why != "" {
			return unknown(why)
		}
		return known(0)
	}
}

func needCrutch(w *walk) string {
	if w.absent {
		return noCrutchWhy
	}
	return ""
}

func needSteps(w *walk) string {
	const mostUnwatchedShare = 1 - leastKnownShare
	switch span := w.span(); {
	case !w.daily && len(w.counted) > 0 && overlapS(w.unwatched(w.durationS), span) > mostUnwatchedShare*span.lengthS():
		return partlyMeasured
	case len(w.counted) > 0:
		return ""
	case len(onStairs(w)) > 0:
		return onlyStairs
	}
	return cmp.Or(needCrutch(w), notEnoughSteps)
}

func needClock(w *walk) string {
	if w.ClockWrong {
		return clockWrong
	}
	return ""
}

// needSharpContacts is unmet when the contacts come from a force that is too slow to time them.
func needSharpContacts(w *walk) string {
	if w.ForceHeld && (!w.hasRate || w.MotionWhy != "") {
		return tip.RateTooLow
	}
	return ""
}

func needForce(w *walk) string {
	if w.load == nil {
		return cmp.Or(needCrutch(w), w.LoadWhy, tip.NoForceSensor)
	}
	return ""
}

func needNewtons(w *walk) string {
	clipped := len(w.ClippedS) > 0 && len(w.cycles) > 0 &&
		!slices.ContainsFunc(w.cycles, func(c Cycle) bool { return c.PeakForceN.Known() })
	switch {
	case w.load == nil:
		return needForce(w)
	case w.loadUnit != "N":
		return tip.ForceNotCalibrated
	case clipped:
		return peaksCutOff
	}
	return ""
}

func needWeight(w *walk) string {
	if !w.weightKg.Known() {
		return needsWeight
	}
	return ""
}

// needWholeForce is unmet when the force failed in too many of the counted cycles.
func needWholeForce(w *walk) string {
	return meanOf(func(c Cycle) Value { return c.PeakS })(w).because(w.LoadWhy).why
}

func needPitch(w *walk) string {
	if w.misMounted {
		return wrongMounting
	}
	why := w.MotionWhy
	if w.options.method() == Inclinometer {
		why = "No inclinometer"
	}
	return meanOf(func(c Cycle) Value { return c.PitchAtICDeg })(w).because(why).why
}

func needStrides(w *walk) string {
	if w.options.method() == Inclinometer {
		return notByMethod
	}
	return meanOf(func(c Cycle) Value { return c.StrideM })(w).because(w.MotionWhy).why
}

func needDirection(w *walk) string {
	why := noDirection
	if w.misMounted {
		why = wrongMounting
	}
	return cmp.Or(needStrides(w), meanOf(func(c Cycle) Value { return c.APAtICDeg })(w).because(why).why)
}

func needRate(w *walk) string {
	if !w.hasRate || !(1/w.periodS >= sparcRateHz) {
		return cmp.Or(w.MotionWhy, tip.RateTooLow)
	}
	return ""
}
