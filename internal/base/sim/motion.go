package sim

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

const degree = math.Pi / 180

// pose places a rigid body in the world: x north, y west, z up, in metres.
type pose struct {
	at       r3.Vec
	attitude r3.Rotation // body to world
}

// point returns the world position of a point fixed in the body.
func (p pose) point(offset r3.Vec) r3.Vec { return r3.Add(p.at, p.attitude.Rotate(offset)) }

// euler turns by yaw, pitch and roll in radians (intrinsic z, y, x).
func euler(yaw, pitch, roll float64) r3.Rotation {
	sy, cy := math.Sincos(yaw / 2)
	sp, cp := math.Sincos(pitch / 2)
	sr, cr := math.Sincos(roll / 2)
	return r3.Rotation{
		Real: cy*cp*cr + sy*sp*sr, Imag: cy*cp*sr - sy*sp*cr, Jmag: cy*sp*cr + sy*cp*sr, Kmag: sy*cp*cr - cy*sp*sr,
	}
}

func compose(a, b r3.Rotation) r3.Rotation {
	return r3.Rotation(quat.Mul(quat.Number(a), quat.Number(b)))
}

func inverse(a r3.Rotation) r3.Rotation { return r3.Rotation(quat.Conj(quat.Number(a))) }

func mix(a, b, share float64) float64 { return a + (b-a)*share }

// ease rises from 0 to 1 with minimum jerk as t goes from start to end, and is level outside.
func ease(t, start, end float64) float64 {
	u := min(max((t-start)/(end-start), 0), 1)
	return u * u * u * (10 - 15*u + 6*u*u)
}

// hump rises from 0 at start to 1 at top and is back to 0 at end.
func hump(t, start, top, end float64) float64 { return ease(t, start, top) - ease(t, top, end) }

// cruise goes from 0 at start to 1 at end at a steady speed, which it takes rampS to gain and to lose.
func cruise(t, start, end, rampS float64) float64 {
	covered := func(s float64) float64 { // the integral of a raised-cosine step of speed
		if s >= rampS {
			return s - rampS/2
		}
		s = max(s, 0)
		return (s - rampS/math.Pi*math.Sin(math.Pi*s/rampS)) / 2
	}
	return (covered(t-start) - covered(t-end+rampS)) / (end - start - rampS)
}

// The course is two straights joined by half circles, walked anticlockwise.
const (
	straightM   = 12.0
	turnRadiusM = 1.0
)

// course returns the point leftM beside the centre line, alongM from the start, and the heading there.
func course(alongM, leftM float64) (at r3.Vec, heading float64) {
	const lengthM = straightM + math.Pi*turnRadiusM
	lengths := max(math.Floor(alongM/lengthM), 0)
	alongM -= lengths * lengthM
	turned := max(alongM-straightM, 0) / turnRadiusM
	sin, cos := math.Sincos(turned)
	at = r3.Vec{X: min(alongM, straightM) + (turnRadiusM-leftM)*sin, Y: turnRadiusM - (turnRadiusM-leftM)*cos}
	if math.Mod(lengths, 2) == 1 {
		at = r3.Vec{X: straightM - at.X, Y: 2*turnRadiusM - at.Y}
	}
	return at, lengths*math.Pi + turned
}
