package gait

import "slices"

// A crutch is out of use while the other takes so many steps in a row, and goes so far.
// A turn on the spot takes less.
const (
	unusedSteps = 4
	unusedM     = 1.5
)

// markUnused finds where one crutch stood or was carried while the walker went on with another. It did not
// measure that way, so it must not halve the distance.
func markUnused(tracks []*track) {
	for _, t := range tracks {
		for _, other := range tracks {
			if t == other {
				continue
			}
			if spans := walkedWithout(t, other); spans != nil {
				t.unused, t.odometer.unseen = true, slices.Concat(t.odometer.unseen, spans)
			}
		}
	}
}

// walkedWithout lists the runs of the other crutch's steps in which one did not land.
func walkedWithout(t, other *track) (spans []Span) {
	landings := t.contacts
	for from, to := 1, 1; from < len(other.contacts); from = to {
		startS := other.contacts[from].StartS
		for len(landings) > 0 && landings[0].StartS <= startS {
			landings = landings[1:]
		}
		metres := 0.0
		for ; to < len(other.contacts) && (len(landings) == 0 || other.contacts[to].StartS < landings[0].StartS); to++ {
			metres += other.contacts[to].TravelM
		}
		if to-from >= unusedSteps && !(metres <= unusedM) { // an unknown way counts as far
			spans = append(spans, Span{startS, other.contacts[to-1].StartS})
		}
	}
	return spans
}
