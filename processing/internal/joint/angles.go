// Package joint finds hip, knee and ankle angles from units on the pelvis, thighs, shanks and feet.
//
// Standing defines zero. [Published] is Vargas Valencia's calibration, which needs an aligned
// pelvis unit and a clean magnetic field. [FromWalk] needs neither.
package joint

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
)

// Segment is a part of the body, counted down from the pelvis. Standing, the axes are
//
//	              X      Y        Z
//	pelvis        up     left     back
//	thigh, shank  up     back     right
//	foot          right  forward  up
type Segment int

// The segments. The joint below a segment has the segment's number: hip, knee, ankle.
const (
	Pelvis Segment = iota
	Thigh
	Shank
	Foot
)

// levelPelvis returns the pelvis's standing frame: the unit's, turned until its x axis is up.
func levelPelvis(unit geom.Quat) geom.Quat {
	return geom.Exp(geom.Between(unit.Rotate(r3.Vec{X: 1}), geom.Up)).Mul(unit)
}

// standingFrame returns a segment's frame when the pelvis stands in a given one.
func standingFrame(s Segment, pelvis geom.Quat) geom.Quat {
	if s == Pelvis {
		return pelvis
	}
	leg := pelvis.Mul(geom.Exp(r3.Vec{X: math.Pi / 2}))
	if s == Foot {
		return leg.Mul(geom.Exp(r3.Scale(math.Pi/math.Sqrt2, r3.Vec{X: 1, Z: 1})))
	}
	return leg
}

// groodSuntay returns, in radians, the flexion, abduction and internal rotation of the right-hand
// joint below a segment. At the ankle they are dorsiflexion, eversion and, in place of a third, NaN.
// Flexion comes from atan2 rather than the published asin, which folds at 90°.
func groodSuntay(upper Segment, above, below geom.Quat) (flexion, abduction, rotation float64) {
	a, b := above.Inverse().Rows(), below.Inverse().Rows() // each frame's X, Y and Z in the world
	right, back, long := a[2], a[1], b[0]
	switch upper {
	case Pelvis:
		right, back = r3.Scale(-1, a[1]), a[2]
	case Shank:
		long = b[2]
	}
	floating := r3.Unit(r3.Cross(long, right)) // forward, when standing
	flexion = math.Atan2(r3.Dot(floating, a[0]), -r3.Dot(floating, back))
	abduction = -asin(r3.Dot(right, long))
	switch upper {
	case Thigh:
		flexion = -flexion
	case Shank:
		return flexion, abduction, math.NaN()
	}
	return flexion, abduction, asin(r3.Dot(floating, b[2]))
}

func asin(x float64) float64 { return math.Asin(max(-1, min(1, x))) }
