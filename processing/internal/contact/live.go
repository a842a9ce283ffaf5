package contact

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
)

// Live follows a tip sample by sample: the forward filter alone, with the tests of [Follow] made
// on the past. The zero Live is not ready: see [NewLive].
type Live struct {
	filter  pivot.Filter
	prior   pivot.Model
	started bool

	// Swinging is true from a lift-off to the next landing, and Planted from then to the lift-off.
	// Neither is before the first contact, or while the crutch is carried.
	Swinging, Planted bool

	velocity, acc r3.Vec // of the tip; the latter averaged
	travel        r3.Vec // since the last pivot
	stillS        float64

	ageS, steadyS float64 // since the start, and since the two means below parted
	quick, slow   r3.Vec  // running means of the accelerometer, turned along with the sensor
}

// NewLive prepares for a tip in the crutch frame.
func NewLive(heightM float64) Live {
	l := Live{prior: pivot.Model{Axis: geom.Up, HeightM: heightM}}
	if heightM == 0 {
		l.prior.HeightM, l.prior.HeightSDM = guessedHeightSD, guessedHeightSD
	}
	return l
}

// Restart forgets the motion, as after a gap, and keeps the gyroscope's bias.
func (l *Live) Restart() {
	if bias := l.filter.GyroBias; geom.Norm(bias) < 1 {
		l.prior.GyroBias = bias
	}
	*l = Live{prior: l.prior}
}

// Attitude is the estimate after the last sample.
func (l *Live) Attitude() geom.Quat { return l.filter.Attitude }

// Update takes a sample that came dt after the last. When it ends a swing, landed is true and
// stepM is the level distance from the contact before, or NaN if that was not measured.
func (l *Live) Update(dt float64, acc, gyr r3.Vec, loaded bool) (landed bool, stepM float64) {
	f := &l.filter
	if !l.started {
		*f, l.started, dt = pivot.NewFilter(l.prior, geom.Levelled(acc)), true, 0
		l.quick, l.slow = acc, acc
	}
	if l.relevel(dt, acc, gyr, loaded) {
		dt = 0
	}
	f.Advance(dt, acc, gyr, false)
	velocity, awayS := f.TipVelocity(), f.SincePivotS()
	if dt > 0 {
		l.acc = geom.Lerp(l.acc, r3.Scale(1/dt, r3.Sub(velocity, l.velocity)), 1-math.Exp(-2*dt/averageS))
	}
	l.travel = geom.AddScaled(l.travel, dt, geom.Lerp(l.velocity, velocity, 0.5))
	planted := f.Observe(l.support(dt, loaded))
	l.velocity = f.TipVelocity()
	if !planted {
		moving := geom.Norm(velocity) > swingSpeed
		l.Swinging, l.Planted = (l.Swinging || moving) && awayS <= pivot.LongestSwingS, l.Planted && !moving
		return false, 0
	}
	// What is left of the velocity is error, which grew through the swing.
	step := geom.AddScaled(l.travel, -min(awayS, pivot.LongestSwingS)/2, r3.Sub(velocity, l.velocity))
	landed = !l.Planted && (l.Swinging && awayS >= swingS && geom.Norm(step) >= swingM || !l.Swinging && loaded)
	stepM = geom.Level(step)
	if !l.Swinging {
		stepM = math.NaN()
	}
	l.Swinging, l.Planted, l.travel = false, true, r3.Vec{}
	return landed, stepM
}

func (l *Live) support(dt float64, loaded bool) pivot.Support {
	size, lost := geom.Norm(l.acc), l.filter.SincePivotS() > pivot.LongestSwingS
	l.stillS += dt
	if size > stillAcc {
		l.stillS = 0
	}
	switch {
	case l.stillS >= stillS:
		return pivot.Planted
	case loaded && size < loadedAcc && (size < quietAcc || !lost):
		return pivot.Loaded
	case size < quietAcc && !lost:
		return pivot.Likely
	}
	return pivot.Free
}

// relevel starts afresh when a steady reading of the size of gravity shows the tilt to be far off
// while there are no pivots. The first sample may have come in mid-swing, with more error than the
// filter can mend quickly.
func (l *Live) relevel(dt float64, acc, gyr r3.Vec, loaded bool) (restarted bool) {
	back := geom.Exp(r3.Scale(-dt, r3.Sub(gyr, l.prior.GyroBias)))
	l.quick = geom.Lerp(back.Rotate(l.quick), acc, 1-math.Exp(-2*dt/averageS))
	l.slow = geom.Lerp(back.Rotate(l.slow), acc, 1-math.Exp(-dt/averageS))
	l.ageS, l.steadyS = l.ageS+dt, l.steadyS+dt
	if geom.Norm(r3.Sub(l.quick, l.slow)) > stillAcc ||
		math.Abs(geom.Norm(l.quick)-crutchlab.StandardGravity) > stillAcc {
		l.steadyS = 0
	}
	lost := l.filter.SincePivotS() > pivot.LongestSwingS && (loaded || l.ageS < 2*pivot.LongestSwingS)
	if !lost || l.steadyS < stillS/2 || geom.Level(l.filter.Attitude.Rotate(l.quick)) < stillAcc {
		return false
	}
	l.filter = pivot.NewFilter(l.prior, geom.Levelled(l.quick))
	l.velocity, l.acc, l.stillS = r3.Vec{}, r3.Vec{}, stillS
	return true
}
