package gait

import (
	"math"

	"crutchlab"
	"crutchlab/processing/internal/tip"
)

// What makes the turn of a Timed Up and Go.
const (
	turningStepDeg = 20  // the heading's change from one landing to the next
	leastTurnDeg   = 120 // over consecutive such steps
)

// upAndGo is the phases of a Timed Up and Go as the tip sees them. They add up to the test's time.
type upAndGo struct {
	riseS        Value // to the first lift-off
	outS         Value
	turnS        Value // from the lift-off before its first step to the landing of its last
	turnContacts Value
	backS        Value // to the last landing, or to the turn in front of the chair
	sitS         Value
}

// phasesOf leaves unknown what the contacts between the marks do not show.
func phasesOf(contacts []tip.Contact, test Span) upAndGo {
	u := crutchlab.Unknown()
	phases := upAndGo{u, u, u, u, u, u}
	first, last := -1, -1 // the contacts on which the test's first and last steps land
	for k := 1; k < len(contacts); k++ {
		if contacts[k-1].EndS < test.StartS || contacts[k].StartS > test.EndS {
			continue
		}
		if !contacts[k].Follows {
			return phases
		}
		if first < 0 {
			first = k
		}
		last = k
	}
	if first < 0 {
		return phases
	}
	setOffS := contacts[first-1].EndS
	phases.riseS = Value(setOffS - test.StartS)
	from, to, found := findTurn(contacts, first, last)
	if !found {
		return phases
	}
	turn := Span{contacts[from-1].EndS, contacts[to].StartS}
	arrivedS := contacts[last].StartS
	for k := last; k > to+1 && math.Abs(contacts[k].TurnDeg) > turningStepDeg; k-- {
		arrivedS = contacts[k-1].EndS
	}
	phases.outS, phases.turnS = Value(turn.StartS-setOffS), Value(turn.lengthS())
	phases.turnContacts = Value(to - from + 1)
	phases.backS, phases.sitS = Value(arrivedS-turn.EndS), Value(test.EndS-arrivedS)
	return phases
}

// findTurn returns the first and the last step of the first half turn, with a walk on each side of it.
func findTurn(contacts []tip.Contact, first, last int) (from, to int, found bool) {
	for from = first + 1; from < last; from = max(to+1, from+1) {
		total := 0.0
		for to = from - 1; to+1 < last; to++ {
			turned := contacts[to+1].TurnDeg
			if !(math.Abs(turned) > turningStepDeg) || turned*total < 0 {
				break
			}
			total += turned
		}
		if math.Abs(total) >= leastTurnDeg {
			return from, to, true
		}
	}
	return 0, 0, false
}

// phase reads one of the phases.
func phase(value func(upAndGo) Value) func(*walk) figure {
	return func(w *walk) figure {
		if !w.timed.StartS.Known() {
			return known(crutchlab.Unknown(), w.timed.why, notTimed)
		}
		return known(value(phasesOf(w.contacts, w.timed.span())), w.MotionWhy, "No turn found")
	}
}
