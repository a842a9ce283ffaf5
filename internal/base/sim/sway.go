package sim

import (
	"math"
	"math/cmplx"

	"crutchlab"
)

// sway is the pelvis's offset from its steady progress, ahead + i·left, as the harmonics of the gait
// cycle from −swayHarmonics up. It makes the body an inverted pendulum over its feet and crutches:
//
//	c̈ = (c − p)·g/h
//
// where p is the centre of pressure. So each harmonic of c is that of p over 1 + ω²·h/g.
type sway []complex128

const swayHarmonics = 4

func newSway(l legs, crutches []tip) sway {
	const samples, steadyStride = 64, 3
	s := make(sway, 2*swayHarmonics+1)
	for i := range samples {
		t := l.standS + (steadyStride+float64(i)/samples)*cycleS
		alongM, _ := l.progress(t)
		pressure := centreOfPressure(l, crutches, t) - complex(alongM, 0)
		for k := range s {
			harmonic := float64(k - swayHarmonics)
			omega := 2 * math.Pi * harmonic / cycleS
			gain := 1 / (1 + omega*omega*CoMHeightM/crutchlab.StandardGravity)
			s[k] += pressure * cmplx.Rect(gain/samples, -harmonic*l.phase(t))
		}
	}
	s[swayHarmonics] = complex(0, imag(s[swayHarmonics])) // the progress along the course is given
	return s
}

func (s sway) at(phase float64) (offset complex128) {
	for k, amplitude := range s {
		offset += amplitude * cmplx.Rect(1, float64(k-swayHarmonics)*phase)
	}
	return offset
}

// centreOfPressure is the mean of the ankles and the tips, each weighted by its load, on the first straight.
func centreOfPressure(l legs, crutches []tip, t float64) complex128 {
	const handOverS = 0.19 // the weight passes to a foot in this time after its landing
	var feet complex128
	shares := 0.0
	for _, f := range l.feet {
		k := f.nearest(t)
		lift, land := f.swing(k)
		at, _ := f.between(k, ease(t, lift, land))
		share := 1 - ease(t, lift-handOverS, lift) + ease(t, land, land+handOverS)
		feet, shares = feet+complex(share*at.X, share*at.Y), shares+share
	}
	feet /= complex(shares, 0)
	centre := feet
	for _, c := range crutches {
		at := c.tip(t).at
		centre += (complex(at.X, at.Y) - feet) * complex(c.forceN(t)/(WeightKg*crutchlab.StandardGravity), 0)
	}
	return centre
}
