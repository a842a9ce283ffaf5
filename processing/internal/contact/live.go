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

	ageS, steadyS float64 // since the start, and since the acceleration last changed
	steadyAcc     r3.Vec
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
	}
	if l.relevel(dt) {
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
	if stepM = geom.Level(step); !l.Swinging {
		stepM = math.NaN()
	}
	l.Swinging, l.Planted, l.travel = false, true, r3.Vec{}
	return landed, stepM
}

func (l *Live) support(dt float64, loaded bool) pivot.Support {
	size := geom.Norm(l.acc)
	if l.stillS += dt; size > stillAcc {
		l.stillS = 0
	}
	switch {
	case l.stillS >= stillS:
		return pivot.Planted
	case loaded && size < loadedAcc:
		return pivot.Loaded
	case size < quietAcc && l.filter.SincePivotS() <= pivot.LongestSwingS:
		return pivot.Likely
	}
	return pivot.Free
}

// relevel starts afresh at the first steady acceleration of the size of gravity. The first sample
// may have come in mid-swing, and be too far from level for the filter to mend quickly.
func (l *Live) relevel(dt float64) (restarted bool) {
	if l.ageS += dt; l.ageS > pivot.LongestSwingS || !math.IsInf(l.filter.SincePivotS(), 1) {
		return false
	}
	if l.steadyS += dt; geom.Norm(r3.Sub(l.acc, l.steadyAcc)) > stillAcc {
		l.steadyS, l.steadyAcc = 0, l.acc
	}
	gravity := geom.AddScaled(l.acc, crutchlab.StandardGravity, geom.Up)
	if l.steadyS >= stillS/2 && geom.Norm(l.acc) > stillAcc && math.Abs(geom.Norm(gravity)-crutchlab.StandardGravity) < stillAcc {
		l.filter = pivot.NewFilter(l.prior, geom.Exp(geom.Between(gravity, geom.Up)).Mul(l.filter.Attitude))
		l.velocity, l.acc, l.stillS = r3.Vec{}, r3.Vec{}, stillS
		return true
	}
	return false
}
