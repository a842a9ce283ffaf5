package joint

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

const (
	// Accelerations are second differences over differenceS, which passes the gait and not the flesh.
	differenceS    = 0.15
	shortestWalkS  = 1.5
	leastAgreement = 0.8
	linkRounds     = 12
	armStiffness   = 0.1 // s⁻⁴: holds the arms near their first guess in directions that the walk does not show
)

// swing says how a point fixed to a unit accelerates: origin + Σ arm[k]·axes[k].
type swing struct {
	origin r3.Vec
	axes   [3]r3.Vec
}

func (u *Unit) swing(i, step int, stepS float64) swing {
	second := func(a, b, c r3.Vec) r3.Vec { return r3.Scale(1/(stepS*stepS), geom.AddScaled(r3.Add(a, c), -2, b)) }
	s := swing{origin: second(u.Position[i-step], u.Position[i], u.Position[i+step])}
	a, b, c := u.Attitude[i-step].Inverse().Rows(), u.Attitude[i].Inverse().Rows(), u.Attitude[i+step].Inverse().Rows()
	for k := range s.axes {
		s.axes[k] = second(a[k], b[k], c[k])
	}
	return s
}

func (s swing) at(arm r3.Vec) r3.Vec {
	sum := geom.AddScaled(s.origin, arm.X, s.axes[0])
	sum = geom.AddScaled(sum, arm.Y, s.axes[1])
	return geom.AddScaled(sum, arm.Z, s.axes[2])
}

// link finds the heading between two units without a magnetic field. The centre of their joint
// is fixed to both, so both must see it accelerate in the same direction.
type link struct {
	compass
	swings [][2]swing // of the upper and the lower unit at each sighting
	arms   [2]r3.Vec  // from each unit to the joint, in the unit's frame
}

// relativeHeading returns the turn from the lower unit's world to the upper one's at each sample.
// It returns nil and the reason when the walk does not show it.
func (b *Body) relativeHeading(upper, lower *Unit) ([]float64, FaultKind) {
	if !b.walks(lower) || upper.Segment != Pelvis && !b.walks(upper) {
		return nil, NoWalking
	}
	if upper.Position == nil && lower.Position == nil {
		return make([]float64, len(b.TimeS)), 0
	} else if upper.Position == nil || lower.Position == nil {
		return nil, Unlinked
	}
	piece := func(i int) int64 { return int64(upper.Piece[i])<<32 | int64(lower.Piece[i]) }
	var l link
	step := max(signal.Count(differenceS, b.PeriodS), 1)
	stepS := float64(step) * b.PeriodS
	for i := step; i+step < len(b.TimeS); i += b.stride() {
		unbroken := upper.Piece[i] != 0 && lower.Piece[i] != 0 && piece(i-step) == piece(i+step)
		if unbroken && max(upper.pace[i], lower.pace[i]) > walkingRate {
			l.add(i, piece(i), 0)
			l.swings = append(l.swings, [2]swing{upper.swing(i, step, stepS), lower.swing(i, step, stepS)})
		}
	}
	if len(l.samples)*b.stride() <= signal.Count(shortestWalkS, b.PeriodS) {
		return nil, NoWalking
	}
	// The first guess has each unit in the middle of its segment.
	halfM := [...]float64{Pelvis: 0.1, Thigh: 0.2, Shank: 0.2, Foot: 0.02}
	guess := [2]r3.Vec{r3.Scale(-halfM[upper.Segment], upper.up), r3.Scale(halfM[lower.Segment], lower.up)}
	l.arms = guess
	for range linkRounds {
		l.fitArms(l.fitHeadings(), guess)
	}
	headings := l.fitHeadings()
	if !(l.agreement(headings) >= leastAgreement) {
		return nil, Unlinked
	}
	return l.atSamples(b.TimeS, headings, piece), 0
}

// walks reports whether a unit moves for long enough to show its axis.
func (b *Body) walks(u *Unit) bool {
	moving := floats.Count(func(pace float64) bool { return pace > walkingRate }, u.pace)
	return moving > signal.Count(shortestWalkS, b.PeriodS)
}

// seen returns the joint's level acceleration as each unit has it.
func (l *link) seen(k int) (upper, lower complex128) {
	return level(l.swings[k][0].at(l.arms[0])), level(l.swings[k][1].at(l.arms[1]))
}

func (l *link) fitHeadings() []float64 {
	for k := range l.sightings {
		upper, lower := l.seen(k)
		l.sightings[k] = upper * cmplx.Conj(lower)
	}
	return l.follow()
}

// fitArms solves the linear least squares for both arms, given the headings.
func (l *link) fitArms(headings []float64, guess [2]r3.Vec) {
	var normal [36]float64
	var target [6]float64
	for k, pair := range l.swings {
		turn := aboutUp(headings[k])
		var columns [6]r3.Vec
		for j := range 3 {
			columns[j], columns[3+j] = pair[0].axes[j], r3.Scale(-1, turn.Rotate(pair[1].axes[j]))
		}
		miss := r3.Sub(turn.Rotate(pair[1].at(guess[1])), pair[0].at(guess[0]))
		for i, column := range columns {
			target[i] += r3.Dot(column, miss)
			normal[7*i] += armStiffness
			for j := i; j < len(columns); j++ {
				normal[6*i+j] += r3.Dot(column, columns[j])
			}
		}
	}
	var factor mat.Cholesky
	var shift mat.VecDense
	if !factor.Factorize(mat.NewSymDense(6, normal[:])) ||
		factor.SolveVecTo(&shift, mat.NewVecDense(6, target[:])) != nil {
		return
	}
	for i := range l.arms {
		l.arms[i] = r3.Add(guess[i], r3.Vec{X: shift.AtVec(3 * i), Y: shift.AtVec(3*i + 1), Z: shift.AtVec(3*i + 2)})
	}
}

// agreement is 1 when both units see the same acceleration, and near 0 when they are unrelated.
func (l *link) agreement(headings []float64) float64 {
	shared, total := 0.0, 0.0
	for k, heading := range headings {
		upper, lower := l.seen(k)
		shared += 2 * real(upper*cmplx.Conj(lower)*cmplx.Rect(1, -heading))
		total += math.Pow(cmplx.Abs(upper), 2) + math.Pow(cmplx.Abs(lower), 2)
	}
	return shared / total
}
