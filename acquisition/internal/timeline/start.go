package timeline

import (
	"cmp"
	"math"
	"slices"
)

// burstRows ends the wait at the start when rows pour in far faster than any device's.
const burstRows = 4096

// start places the first row of a run, once enough have come to judge it and their spacing.
func (t *Timeline) start(waitedS float64) bool {
	waitS := holdS
	if math.IsNaN(t.held[0].TimeS) && t.rateInDoubt() {
		waitS += measureS
	}
	if waitedS < waitS && len(t.held) < burstRows {
		return false
	}
	t.seedSpacing()
	if t.firstIsCut() {
		t.dropStray()
	}
	first := 0
	for i := 1; i < min(len(t.held), 16) && !t.held[i].AfterBreak; i++ {
		if t.precedes(i, first) {
			first = i
		}
	}
	s := step{samples: 1, rebased: true}
	if t.begun {
		s.seconds = max(t.PeriodS(), t.held[first].ArrivalS-t.last.ArrivalS)
	}
	t.place(first, s)
	t.running, t.begun = true, true
	return true
}

// firstIsCut reports whether the first line on a link lacks the first digits of its counter or
// its time: the rows after it agree with each other, and not with it.
func (t *Timeline) firstIsCut() bool {
	if !t.held[0].Doubtful || len(t.held) < 3 || !t.leads(1) || t.precedes(1, 0) {
		return false
	}
	return !t.leads(0) || t.step(t.held[0], t.held[1]).byClock && !t.step(t.held[1], t.held[2]).byClock
}

// precedes reports whether one held row was taken just before another.
func (t *Timeline) precedes(a, b int) bool {
	early, late := t.held[a], t.held[b]
	if math.IsNaN(early.TimeS) && math.IsNaN(early.Seq) {
		return false
	}
	s := t.step(early, late)
	return s.forward() && s.seconds > 0 && s.seconds <= 16*t.PeriodS()
}

// seedSpacing takes the first estimate of the period from the rows held.
func (t *Timeline) seedSpacing() {
	if math.IsNaN(t.held[0].TimeS) {
		return
	}
	rows := slices.Clone(t.candidates())
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(a.TimeS, b.TimeS) })
	for i := 1; i < len(rows); i++ {
		a, b := rows[i-1], rows[i]
		seconds := b.TimeS - a.TimeS
		if samples := b.Seq - a.Seq; samples > 1 {
			seconds /= samples
		}
		if seconds <= maxGapS && fingerprint(a) != fingerprint(b) {
			t.spacing.seed(seconds)
		}
	}
	t.spacing.refresh()
}
