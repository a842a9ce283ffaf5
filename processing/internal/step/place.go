package step

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/foot"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

// The doubts with which footprints are tied to each other and to the centre of mass.
const (
	strideSDM = 0.02
	pivotSDM  = 0.02
)

const (
	// ankleBehind is the ankle's place behind the shoe's centre, in shoe lengths. In the middle of
	// single stance the pelvis is above the ankle.
	ankleBehind = 0.25
	// edgeShare of a single stance is left out at each end, where the filters mix in the other foot's force.
	edgeShare     = 0.2
	marginWindowS = 0.03 // before the other foot's toe-off
	// furthestStrides is how many strides a footprint may be from one that has a pivot.
	// By then the strides' errors have added up to 5 cm.
	furthestStrides = 6
)

// stance is one footprint of a chain, with what ties it.
type stance struct {
	Footprint
	follows    bool        // a measured stride leads to it from the one before
	arrival    foot.Stride // zero for the first of a chain
	advance    complex128  // from the footprint before
	fromS, toS float64     // from contact to toe-off; infinite at a chain's ends
	pivot      complex128
}

// placings is how often the feet and the tips are placed in turn. Each round leaves of the
// error about the share of the weight that the crutches bear.
const placings = 3

// Place returns a step for each landing of either foot, in order of time, and places the crutches' contacts.
//
// A crutch that bears weight draws the pivot towards its tip. That does not change a step's length.
// Widths come from the stances in which no crutch was loaded, or its load and place are known.
func Place(w Walker, c Centre, crutches []Crutch) []Step {
	rough := w.place(c, nil)
	if len(crutches) == 0 {
		return rough
	}
	steps := rough
	for range placings {
		PlaceTips(steps, crutches)
		steps = w.place(c, crutches)
		for i, s := range steps {
			if !s.Known() {
				steps[i] = rough[i]
				steps[i].Leaned = true
			}
		}
	}
	PlaceTips(steps, crutches)
	return steps
}

func (w Walker) place(c Centre, crutches []Crutch) []Step {
	var stances [2][]stance
	for side := range stances {
		stances[side] = w.stances(Side(side), c)
	}
	for side, own := range stances {
		for i := range own {
			own[i].pivot = c.pivot(own[i], stances[Side(side).Other()], crutches)
			if i == 0 && w.StanceWidthM > 0 && len(own) > 1 && own[1].arrival.BesideRest {
				own[i].pivot = c.beside(own[i], Side(side).outward()*w.StanceWidthM/2)
			}
			own[i].pivot += scaled(own[i].Heading, ankleBehind*w.Shoe.LengthM)
		}
		settleAll(own)
	}
	var steps []Step
	for side, own := range stances {
		for i, s := range own {
			other, found := standingAt(stances[Side(side).Other()], s.fromS)
			if !s.follows || !found {
				continue
			}
			steps = append(steps, Step{
				Side: Side(side), ContactS: s.fromS, Last: own[i-1].Footprint, Other: other.Footprint,
				Landed: s.Footprint, BesideRest: s.arrival.BesideRest, TurnRad: greaterTurn(s.arrival, other.arrival),
				Advance: s.arrival.Advance, GapM: math.NaN(),
				OtherOffS: other.toS, Extrapolated: c.extrapolated(other.toS, w.HeightM),
			})
		}
	}
	sortByContact(steps)
	return steps
}

// readyS is how long before a foot's first toe-off the walker is taken to stand evenly on both.
const readyS = 1.5

// beside returns the point to the left of the centre of mass in the standing before a foot's first stride.
func (c Centre) beside(first stance, leftM float64) complex128 {
	i, _ := signal.Locate(c.TimeS, first.toS-readyS)
	return c.Position[i] + first.Heading*complex(0, leftM)
}

// stances lists a foot's stances within the centre's times, not yet placed.
func (w Walker) stances(side Side, c Centre) []stance {
	f := w.Feet[side]
	var all []stance
	open := stance{Footprint: unknownPrint, fromS: math.Inf(-1), toS: math.Inf(1)}
	lastTo := -1
	for _, stride := range f.Strides {
		if !(stride.ToeOffS >= c.TimeS[0] && stride.ContactS <= c.TimeS[len(c.TimeS)-1]) {
			continue
		}
		middle, _ := signal.Locate(c.TimeS, (stride.ToeOffS+stride.ContactS)/2)
		turn := c.turns[side][middle]
		if lastTo < 0 || geom.Level(r3.Sub(f.Path[stride.From], f.Path[lastTo])) > strideSDM {
			first := open
			first.Heading = f.heading(stride.From) * turn
			if len(all) > 0 {
				first.fromS = f.TimeS[stride.From]
				all[len(all)-1].toS = f.TimeS[lastTo]
			}
			all = append(all, first)
		}
		all[len(all)-1].toS = stride.ToeOffS
		next := open
		next.arrival, next.advance, next.fromS = stride, floor(stride.Advance)*turn, stride.ContactS
		next.Heading, next.follows = f.heading(stride.To)*turn, true
		all, lastTo = append(all, next), stride.To
	}
	return all
}

// heading is where a flat foot points, in any mounting, but for its toe-out: square to its axis of flexion.
func (f Foot) heading(sample int) complex128 {
	return directionOr1(floor(f.Attitude[sample].Rotate(f.Left)) * -1i)
}

// standingAt returns the last stance that began before a time, if the foot is still in it.
func standingAt(stances []stance, timeS float64) (stance, bool) {
	i := firstAfter(stances, timeS) - 1
	if i < 0 {
		return stance{}, false
	}
	return stances[i], timeS <= stances[i].toS+lateContactS
}

// lateContactS allows for a contact that is timed just after the other foot's toe-off.
const lateContactS = 0.1

func firstAfter(stances []stance, timeS float64) int {
	i, _ := slices.BinarySearchFunc(stances, timeS, func(s stance, t float64) int {
		if s.fromS <= t {
			return -1
		}
		return 1
	})
	return i
}

// pivot is the mean centroidal moment pivot over the other foot's swing: where the force's line through
// the centre of mass meets the floor, c − height·f_y/f_z. The force's forward part is left out, since
// the trunk turns about the centre of mass and with it the pivot lands too far back.
func (c Centre) pivot(s stance, others []stance, crutches []Crutch) complex128 {
	landing := max(firstAfter(others, s.fromS), 1)
	if landing >= len(others) || !others[landing].follows {
		return nowhere
	}
	swing := others[landing].arrival
	if swing.ContactS > s.toS+lateContactS {
		return nowhere
	}
	edgeS := edgeShare * (swing.ContactS - swing.ToeOffS)
	swing.ToeOffS, swing.ContactS = swing.ToeOffS+edgeS, swing.ContactS-edgeS
	run := signal.Within(c.TimeS, swing.ToeOffS, swing.ContactS)
	var sum, way complex128
	for i := run.From; i < run.To; i++ {
		sum += c.Position[i] - c.Way(i)*complex(0, c.HeightM[i]*c.Force[i].Y/c.Force[i].Z)
		way += c.Way(i)
	}
	return underFoot(scaled(sum, 1/float64(run.Len())), direction(way), swing, crutches)
}

// Shares of the body's weight on the crutches.
const (
	unloadedShare = 0.02
	mostShare     = 0.5 // beyond this the foot has too little say in the pivot
)

// underFoot takes the crutches out of a pivot, sideways. The pivot is the mean of the foot and the tips,
// each weighted by its load, so foot = pivot + Σ share·(pivot − tip) / (1 − Σ share).
func underFoot(pivot, way complex128, swing foot.Stride, crutches []Crutch) complex128 {
	shares, leftM := 0.0, 0.0
	for _, crutch := range crutches {
		share := crutch.Share(swing.ToeOffS, swing.ContactS)
		if share < unloadedShare {
			continue
		}
		tip, _ := crutch.Longest(swing.ToeOffS, swing.ContactS)
		shares, leftM = shares+share, leftM+share*imag((pivot-tip)*cmplx.Conj(way))
	}
	if !(shares <= mostShare) {
		return nowhere
	}
	return pivot + way*complex(0, leftM/(1-shares))
}

// settleAll settles each unbroken chain of stances.
func settleAll(stances []stance) {
	for from := 0; from < len(stances); {
		to := from + 1
		for to < len(stances) && stances[to].follows {
			to++
		}
		settle(stances[from:to])
		from = to
	}
}

// settle places one foot's chain of footprints by least squares. The system is tridiagonal:
// each stride ties two neighbours, and each pivot ties one footprint to the floor.
func settle(chain []stance) {
	const stride, pivot = 1 / (strideSDM * strideSDM), 1 / (pivotSDM * pivotSDM)
	diagonal, right := make([]float64, len(chain)), make([]complex128, len(chain))
	for i, s := range chain {
		if s.hasPivot() {
			diagonal[i] += pivot
			right[i] += pivot * s.pivot
		}
		if i+1 < len(chain) {
			diagonal[i] += stride
			right[i] -= stride * chain[i+1].advance
		}
		if i > 0 {
			share := stride / diagonal[i-1]
			diagonal[i] += stride - share*stride
			right[i] += stride*s.advance + scaled(right[i-1], share)
		}
	}
	var next complex128
	for i := len(chain) - 1; i >= 0; i-- {
		next = scaled(right[i]+stride*next, 1/diagonal[i])
		if slices.ContainsFunc(chain[max(i-furthestStrides, 0):min(i+furthestStrides+1, len(chain))], stance.hasPivot) {
			chain[i].Centre = next
		}
	}
}

func (s stance) hasPivot() bool { return !cmplx.IsNaN(s.pivot) }

// extrapolated is the mean extrapolated centre of mass just before a time.
func (c Centre) extrapolated(timeS, heightM float64) complex128 {
	if timeS > c.TimeS[len(c.TimeS)-1] {
		return nowhere
	}
	run := signal.Within(c.TimeS, timeS-marginWindowS, timeS)
	var sum complex128
	for i := run.From; i < run.To; i++ {
		sum += extrapolated(c.Position[i], c.Velocity[i], heightM)
	}
	return scaled(sum, 1/float64(run.Len()))
}
