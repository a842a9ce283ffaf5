package joint

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

// FromWalk takes each unit's vertical from standing, and all else from the walk: the headings
// between neighbours, and each segment's axis of flexion. Any mounting will do. It changes the body.
func FromWalk(b *Body) Result {
	var r Result
	if !b.stand(&r) {
		return r
	}
	var headings [2][3][]float64
	var pelvisLeft r3.Vec
	for side, leg := range b.Legs {
		for joint := range headings[side] {
			if upper, lower := leg[joint], leg[joint+1]; upper != nil && lower != nil {
				var fault FaultKind
				headings[side][joint], fault = b.relativeHeading(upper, lower)
				if headings[side][joint] == nil {
					r.fault(fault, lower)
				}
			}
		}
		pelvisLeft = r3.Add(pelvisLeft, mountLeg(leg, headings[side]))
	}
	if pelvis := b.Legs[0][Pelvis]; pelvis != nil {
		pelvis.mount(pelvisLeft)
	}
	for side, leg := range b.Legs {
		for joint, heading := range headings[side] {
			if heading != nil {
				squareUp(leg[joint], leg[joint+1], heading, r.Standing)
				r.Legs[side][joint] = measure(side, leg[joint], leg[joint+1], heading)
			}
		}
	}
	return r
}

// mountLeg works up from the foot, each unit telling the next which way is left. It returns the
// thigh's word on the pelvis, which turns too little to show an axis of its own.
func mountLeg(leg [4]*Unit, headings [3][]float64) (left r3.Vec) {
	for segment := Foot; segment > Pelvis; segment-- {
		u := leg[segment]
		if u == nil {
			continue
		}
		axis := u.flexionAxis()
		if left == (r3.Vec{}) {
			left = u.roughLeft(axis)
		}
		axis = r3.Scale(math.Copysign(1, r3.Dot(axis, left)), axis)
		u.mount(axis)
		left = carry(axis, u, leg[segment-1], headings[segment-1])
	}
	return left
}

// flexionAxis returns the level axis about which the unit turns most in walking, with either sign.
func (u *Unit) flexionAxis() r3.Vec {
	standing := geom.Levelled(u.up)
	var doubled complex128 // squaring doubles the angles, so that opposite directions add up
	for i := range u.pace {
		if u.pace[i] > walkingRate {
			z := level(standing.Rotate(u.rate[i]))
			doubled += z * z
		}
	}
	sin, cos := math.Sincos(cmplx.Phase(doubled) / 2)
	return standing.Inverse().Rotate(r3.Vec{X: cos, Y: sin})
}

// roughLeft serves a unit with none below it. Without the foot's path to go by, it uses that a
// shank and a foot tip further at push-off than at landing, and a thigh swings forward faster than back.
func (u *Unit) roughLeft(axis r3.Vec) r3.Vec {
	if u.Left != (r3.Vec{}) {
		return u.Left
	}
	skew := 0.0
	for i, rate := range u.rate {
		x := r3.Dot(r3.Cross(u.upAt(i), u.up), axis)
		if u.Segment == Thigh {
			x = -r3.Dot(rate, axis)
		}
		if u.pace[i] > walkingRate {
			skew += x * x * x
		}
	}
	return r3.Scale(math.Copysign(1, skew), axis)
}

// carry returns the mean direction, in the upper unit's frame, of an axis of the lower unit
// while walking. It is zero when the two are not linked.
func carry(axis r3.Vec, lower, upper *Unit, heading []float64) (sum r3.Vec) {
	for i, turn := range heading {
		if lower.pace[i] > walkingRate && upper.Piece[i] != 0 && !math.IsNaN(turn) {
			sum = r3.Add(sum, upper.Attitude[i].Inverse().Mul(aboutUp(turn)).Mul(lower.Attitude[i]).Rotate(axis))
		}
	}
	return sum
}

// mount fixes the segment's frame from the standing vertical and the direction of left.
func (u *Unit) mount(left r3.Vec) {
	standing := geom.Levelled(u.up)
	facing := aboutUp(cmplx.Phase(level(standing.Rotate(left))) - math.Pi/2)
	pelvis := facing.Mul(geom.Exp(r3.Vec{Y: -math.Pi / 2}))
	u.mounting = standing.Inverse().Mul(standingFrame(u.Segment, pelvis))
}

// squareUp shifts the headings so that the joint has no rotation in standing, whatever the toe-out.
func squareUp(upper, lower *Unit, heading []float64, standing signal.Run) {
	var sum complex128
	for i := standing.From; i < standing.To; i++ {
		sum += level(upper.leftAt(i)) * cmplx.Conj(level(aboutUp(heading[i]).Rotate(lower.leftAt(i))))
	}
	if shift := cmplx.Phase(sum); !math.IsNaN(shift) {
		for i := range heading {
			heading[i] += shift
		}
	}
}

// leftAt is the segment's axis of flexion, in the world.
func (u *Unit) leftAt(i int) r3.Vec {
	return u.segmentAt(i).Rotate([...]r3.Vec{Pelvis: {Y: 1}, Thigh: {Z: -1}, Shank: {Z: -1}, Foot: {X: -1}}[u.Segment])
}
