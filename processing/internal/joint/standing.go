package joint

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

// StandingS is how long the calibration asks a person to stand.
const StandingS = 5.0

const (
	shortestStandingS = 1.0
	strideRate        = 1.0 // rad/s: more than shifting the weight
	// uprightDeg is how far a unit's standing tilt may be from its mean tilt in walking. Beyond
	// it the person was sitting, or the unit has slipped.
	uprightDeg = 40
)

// stand finds the standing and each unit's vertical in it, and drops the units that took no part.
func (b *Body) stand(r *Result) bool {
	units := b.units()
	still := make([]uint8, len(b.TimeS)) // a bit for each unit that is still and upright
	faults := make([]FaultKind, len(units))
	for k, u := range units {
		faults[k] = b.markStill(u, still, 1<<k)
	}
	r.Standing = b.bestStanding(still)
	if r.Standing.Len() == 0 || 2*bits.OnesCount8(still[r.Standing.From]) < len(units) {
		r.Standing = signal.Run{}
		r.fault(NoStanding, nil)
		return false
	}
	for k, u := range units {
		if still[r.Standing.From]&(1<<k) == 0 {
			r.fault(faults[k], u)
			b.drop(u)
		}
		u.up = u.meanUp(r.Standing, func(int) bool { return true })
	}
	return true
}

// markStill sets a unit's bit, and returns what to blame should the unit miss the standing.
func (b *Body) markStill(u *Unit, still []uint8, bit uint8) FaultKind {
	b.differentiate(u)
	walking := u.meanUp(signal.Run{To: len(still)}, func(i int) bool { return u.pace[i] > walkingRate })
	askew := 0
	for i := range still {
		switch {
		case u.Piece[i] == 0 || u.pace[i] > StillRate:
		case walking == r3.Vec{} || r3.Dot(walking, u.upAt(i)) > math.Cos(uprightDeg/geom.Degrees):
			still[i] |= bit
		default:
			askew++
		}
	}
	if askew > signal.Count(shortestStandingS, b.PeriodS) {
		return Slipped
	}
	return NeverStill
}

// bestStanding prefers the stretch with the most units; then one before the walk, which is the one
// that was asked for; then the first of full length, or else the longest.
func (b *Body) bestStanding(still []uint8) (best signal.Run) {
	count := func(seconds float64) int { return max(signal.Count(seconds, b.PeriodS), 2) }
	walkFrom := len(still)
	for _, u := range b.units() {
		if i := slices.IndexFunc(u.pace, func(pace float64) bool { return pace > strideRate }); i >= 0 {
			walkFrom = min(walkFrom, i)
		}
	}
	var bestMerit []int
	from := 0
	for i := range still {
		if i+1 < len(still) && still[i+1] == still[i] {
			continue
		}
		run := signal.Run{From: from, To: i + 1}
		merit := []int{bits.OnesCount8(still[i]), 0, min(run.Len(), count(StandingS-paceWindowS))}
		if run.From < walkFrom && run.Len() >= count(2*shortestStandingS) {
			merit[1] = 1
		}
		if run.Len() >= count(shortestStandingS) && slices.Compare(merit, bestMerit) > 0 {
			best, bestMerit = run, merit
		}
		from = i + 1
	}
	return best
}
