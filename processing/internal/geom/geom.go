// Package geom adds to gonum's vectors the few rotation formulas that run once a sample.
// Angles are radians, and the world's z axis is up.
package geom

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Degrees is the number of degrees in a radian.
const Degrees = 180 / math.Pi

// Up is the world's vertical, and the shaft's axis in the crutch frame.
var Up = r3.Vec{Z: 1}

// Norm is |v|. It is several times faster than r3.Norm, which guards against overflow.
func Norm(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

// Level is the length of v's horizontal part.
func Level(v r3.Vec) float64 { return math.Sqrt(v.X*v.X + v.Y*v.Y) }

// AddScaled is a + k·b.
func AddScaled(a r3.Vec, k float64, b r3.Vec) r3.Vec {
	return r3.Vec{X: a.X + k*b.X, Y: a.Y + k*b.Y, Z: a.Z + k*b.Z}
}

// Lerp goes from a at 0 to b at 1.
func Lerp(a, b r3.Vec, fraction float64) r3.Vec { return AddScaled(a, fraction, r3.Sub(b, a)) }

// Mean is the average of one or more vectors.
func Mean(vectors []r3.Vec) r3.Vec {
	var sum r3.Vec
	for _, v := range vectors {
		sum = r3.Add(sum, v)
	}
	return r3.Scale(1/float64(len(vectors)), sum)
}

// NearestAxis returns the one of ±x, ±y and ±z that is closest to v.
func NearestAxis(v r3.Vec) r3.Vec {
	switch x, y, z := math.Abs(v.X), math.Abs(v.Y), math.Abs(v.Z); {
	case z >= x && z >= y:
		return r3.Vec{Z: math.Copysign(1, v.Z)}
	case x >= y:
		return r3.Vec{X: math.Copysign(1, v.X)}
	default:
		return r3.Vec{Y: math.Copysign(1, v.Y)}
	}
}

// Quat is a unit quaternion. As an attitude it takes the sensor's frame to the world's.
type Quat quat.Number

// Identity is no rotation.
var Identity = Quat{Real: 1}

// Exp is the rotation by |v| about v.
func Exp(v r3.Vec) Quat {
	square := r3.Norm2(v)
	cos, scale := 1-square*(1.0/8-square*(1.0/384)), 0.5-square*(1.0/48-square*(1.0/3840))
	if square > 0.01 { // below this the series are good to 1e-10
		angle := math.Sqrt(square)
		cos, scale = math.Cos(angle/2), math.Sin(angle/2)/angle
	}
	return Quat{Real: cos, Imag: scale * v.X, Jmag: scale * v.Y, Kmag: scale * v.Z}
}

// Between returns the shortest turn from one direction to another, as axis times angle.
func Between(from, to r3.Vec) r3.Vec {
	axis := r3.Cross(from, to)
	sin := Norm(axis)
	angle := math.Atan2(sin, r3.Dot(from, to))
	if sin == 0 { // parallel or opposite: any square axis will do
		axis = r3.Cross(from, r3.Vec{X: from.Y + from.Z, Y: -from.X, Z: -from.X})
		sin = max(Norm(axis), math.SmallestNonzeroFloat32)
	}
	return r3.Scale(angle/sin, axis)
}

// Levelled returns the attitude with no yaw in which an accelerometer at rest reads acc.
func Levelled(acc r3.Vec) Quat {
	pitch, roll := math.Atan2(-acc.X, math.Hypot(acc.Y, acc.Z)), math.Atan2(acc.Y, acc.Z)
	return Exp(r3.Vec{Y: pitch}).Mul(Exp(r3.Vec{X: roll}))
}

// Mul is the rotation p followed by q.
func (q Quat) Mul(p Quat) Quat { return Quat(quat.Mul(quat.Number(q), quat.Number(p))) }

// Inverse is the opposite rotation.
func (q Quat) Inverse() Quat { return Quat(quat.Conj(quat.Number(q))) }

// Unit removes the rounding error that products gather.
func (q Quat) Unit() Quat {
	return Quat(quat.Scale(1/math.Sqrt(q.Real*q.Real+q.Imag*q.Imag+q.Jmag*q.Jmag+q.Kmag*q.Kmag), quat.Number(q)))
}

// Rotate returns q·v·q⁻¹.
func (q Quat) Rotate(v r3.Vec) r3.Vec {
	// With u the vector part and t = 2·u × v, it is v + w·t + u × t.
	x, y, z := 2*(q.Jmag*v.Z-q.Kmag*v.Y), 2*(q.Kmag*v.X-q.Imag*v.Z), 2*(q.Imag*v.Y-q.Jmag*v.X)
	return r3.Vec{
		X: v.X + q.Real*x + q.Jmag*z - q.Kmag*y,
		Y: v.Y + q.Real*y + q.Kmag*x - q.Imag*z,
		Z: v.Z + q.Real*z + q.Imag*y - q.Jmag*x,
	}
}

// Rows returns the rows of the rotation matrix: the world's axes as the sensor sees them.
func (q Quat) Rows() [3]r3.Vec {
	w, x, y, z := q.Real, q.Imag, q.Jmag, q.Kmag
	return [3]r3.Vec{
		{X: 1 - 2*(y*y+z*z), Y: 2 * (x*y - w*z), Z: 2 * (x*z + w*y)},
		{X: 2 * (x*y + w*z), Y: 1 - 2*(x*x+z*z), Z: 2 * (y*z - w*x)},
		{X: 2 * (x*z - w*y), Y: 2 * (y*z + w*x), Z: 1 - 2*(x*x+y*y)},
	}
}

// Up is the world's vertical as the sensor sees it: the last of the [Quat.Rows].
func (q Quat) Up() r3.Vec {
	w, x, y, z := q.Real, q.Imag, q.Jmag, q.Kmag
	return r3.Vec{X: 2 * (x*z - w*y), Y: 2 * (y*z + w*x), Z: 1 - 2*(x*x+y*y)}
}

// Euler returns the intrinsic z, y, x angles.
func (q Quat) Euler() (yaw, pitch, roll float64) {
	w, x, y, z := q.Real, q.Imag, q.Jmag, q.Kmag
	up := q.Up()
	return atan2(2*(x*y+w*z), 1-2*(y*y+z*z)), atan2(-up.X, math.Sqrt(up.Y*up.Y+up.Z*up.Z)), atan2(up.Y, up.Z)
}

// atan2 is [math.Atan2], and quicker for the small angles that a crutch leans by. Under 27° it halves the
// angle, with tan(θ/2) = y/(x + r), and then the series is good to 1e-12.
func atan2(y, x float64) float64 {
	if !(2*math.Abs(y) < x) {
		return math.Atan2(y, x)
	}
	t := y / (x + math.Sqrt(x*x+y*y))
	s := t * t
	s2 := s * s
	low, high := 1-s*(1.0/3)+s2*(1.0/5-s*(1.0/7)), 1.0/9-s*(1.0/11)+s2*(1.0/13-s*(1.0/15))
	return 2 * t * (low + s2*s2*(high+s2*s2*(1.0/17)))
}

// TurnTo is the rotation about the vertical from attitude q to p, within ±π. Unlike a
// difference of yaws it holds for any mounting.
func (q Quat) TurnTo(p Quat) float64 {
	turn := p.Mul(q.Inverse())
	return math.Remainder(2*math.Atan2(turn.Kmag, turn.Real), 2*math.Pi)
}

// Log is the inverse of [Exp]: the shorter turn that gives q, as axis times angle.
func (q Quat) Log() r3.Vec {
	v := r3.Vec{X: q.Imag, Y: q.Jmag, Z: q.Kmag}
	square := r3.Norm2(v)
	scale := 2 + square*(1.0/3+square*(3.0/20+square*5/56))
	if square > 0.005 { // below this the series is good to 1e-10
		sin := math.Sqrt(square)
		scale = 2 * math.Atan2(sin, math.Abs(q.Real)) / sin
	}
	return r3.Scale(math.Copysign(scale, q.Real), v)
}

// FromEuler is the inverse of [Quat.Euler].
func FromEuler(yaw, pitch, roll float64) Quat {
	return Exp(r3.Vec{Z: yaw}).Mul(Exp(r3.Vec{Y: pitch})).Mul(Exp(r3.Vec{X: roll}))
}

// Times multiplies two vectors axis by axis.
func Times(a, b r3.Vec) r3.Vec { return r3.Vec{X: a.X * b.X, Y: a.Y * b.Y, Z: a.Z * b.Z} }

// Parts returns x, y and z.
func Parts(v r3.Vec) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }
