package gait

import (
	"cmp"

	"crutchlab"
)

// definition is one entry of the table of indicators.
type definition struct {
	key, label, unit string
	decimals         int
	group            Group
	published        bool
	meaning          string

	of    func(*walk) figure
	needs []need           // the first that is unmet is why the figure is unknown
	sides sidesRule        // how two crutches give one figure
	when  func(*walk) bool // which walks list it; nil for all
}

type sidesRule int

const (
	eitherSide sidesRule = iota // the mean of the crutches that have the figure
	everySide                   // the mean of both, or nothing
	together                    // the function is given the walk of both
	apart                       // the sides mirror each other, so their mean says nothing
)

// What several indicators need.
var (
	timeNeeds      = []need{needSteps, needClock}
	stanceNeeds    = []need{needSteps, needClock, needSharpContacts, needPhases}
	loadNeeds      = []need{needSteps, needNewtons, needWeight, needWholeForce}
	pitchNeeds     = []need{needSteps, needClock, needPitch, needPhases}
	strideNeeds    = []need{needSteps, needClock, needStrides}
	directionNeeds = []need{needSteps, needClock, needDirection, needPhases}
)

// Catalogue lists every indicator, with unknown values: the 13 published ones, then the rest.
// An analysis has them all, except those that belong to a test, a target, a second crutch or a
// terrain that it does not have.
func Catalogue() Indicators {
	list := make(Indicators, len(indicatorTable))
	for i, d := range indicatorTable {
		list[i] = d.indicator(unknown(""))
	}
	return list
}

func (d definition) indicator(f figure) Indicator {
	return Indicator{
		Key: d.key, Label: d.label, Unit: d.unit, Decimals: d.decimals, Explanation: d.meaning,
		Published: d.published, Group: d.group, Value: f.value, SD: f.sd, Why: f.why,
	}
}

// indicatorsOf computes the indicators that a walk lists.
func indicatorsOf(w *walk) Indicators {
	var list Indicators
	for _, d := range indicatorTable {
		if d.when == nil || d.when(w) {
			f := d.figure(w)
			list = append(list, d.indicator(f.because(cmp.Or(f.why, notKnown))))
		}
	}
	return list
}

func (d definition) figure(w *walk) figure {
	switch {
	case w.pair == nil || d.sides == together:
		if why := firstUnmet(w, d.needs...); why != "" {
			return unknown(why)
		}
		return d.of(w)
	case d.sides == everySide:
		return eachSide(d.figure)(w)
	case d.sides == apart:
		return unknown("See each crutch")
	}
	return meanOfSides(w.pair.measured, d.figure)
}

func hasTarget(w *walk) bool    { return w.test.HasTarget() }
func hasLegTarget(w *walk) bool { return hasTarget(w) && w.test.TargetOn != crutchlab.OnEachCrutch }
func hasBothSides(w *walk) bool { return w.pair != nil && w.pair.symmetry != nil }
func againstClock(w *walk) bool { return w.protocol.DurationS > 0 }
func isSixMinutes(w *walk) bool { return w.protocol.DurationS == indexMinutes*minuteS }
func isUpAndGo(w *walk) bool    { return w.protocol.TurnAtM > 0 }
func isTimed(w *walk) bool      { return !againstClock(w) && (w.test.TimedDistanceM > 0 || isUpAndGo(w)) }
func hasLaps(w *walk) bool      { return againstClock(w) && len(lapMarks(w)) > 0 }
func hasLapLength(w *walk) bool { return hasLaps(w) && w.test.LapM > 0 }
func hasStairs(w *walk) bool    { return len(onStairs(w)) > 0 }

func hasTargetOnEachSide(w *walk) bool { return hasTarget(w) && !hasLegTarget(w) && hasBothSides(w) }

// isStandingPractice is true of a trial with a target in which the patient hardly stepped.
func isStandingPractice(w *walk) bool { return hasTarget(w) && len(w.counted) < fewCycles }

func needSpeed(w *walk) string {
	if isUpAndGo(w) {
		return "Not in this test"
	}
	return ""
}

func peakLoad(c Cycle) Value  { return c.PeakLoadPBW }
func cycleTime(c Cycle) Value { return Value(c.DurationS()) }

// cycleCount takes every cycle of the timed section, flagged or not.
func cycleCount(w *walk) figure {
	switch n := len(w.steps); {
	case n == 0:
		return unknown(notEnoughSteps)
	case overlapS(w.unwatched(w.durationS), w.span()) > 0 && !w.daily:
		return unknown(partlyMeasured)
	default:
		return known(Value(n))
	}
}

// peakToPeak uses only pairs of cycles that both count.
func peakToPeak(w *walk) figure {
	var seconds []Value
	for k := 1; k < len(w.cycles); k++ {
		if w.cycles[k-1].Counted && w.cycles[k].Counted {
			seconds = append(seconds, w.cycles[k-1].PeakToPeakS)
		}
	}
	return meanOver(seconds, itself, 0)
}
