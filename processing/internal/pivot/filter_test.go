package pivot

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
)

var gravity = r3.Vec{Z: crutchlab.StandardGravity}

func wantVec(t *testing.T, name string, got, want r3.Vec, tolerance float64) {
	t.Helper()
	if !(geom.Norm(r3.Sub(got, want)) <= tolerance) {
		t.Errorf("%s = %v, want %v", name, got, want)
	}
}

// A shaft that sweeps a cone of half-angle α at Ω rad/s turns at Ω·(−sin α·sin Ωt, sin α·cos Ωt, cos α − 1),
// and is back where it began after each round. Without the coning term it drifts by 0.02 rad here.
func TestConingLeavesNoDrift(t *testing.T) {
	const alpha, omega, dt = 0.2, 4 * math.Pi, 0.02
	start := geom.Exp(r3.Vec{X: alpha})
	f := NewFilter(Model{}, start)
	for i := range 501 {
		sin, cos := math.Sincos(omega * dt * float64(i))
		rate := r3.Vec{X: -math.Sin(alpha) * sin, Y: math.Sin(alpha) * cos, Z: math.Cos(alpha) - 1}
		f.Advance(dt, gravity, r3.Scale(omega, rate), false)
	}
	if drift := start.TurnTo(f.Attitude); math.Abs(drift) > 0.002 {
		t.Errorf("the heading drifted by %.4f rad in 20 rounds", drift)
	}
}

func TestAdvanceTakesOffGravityAndBias(t *testing.T) {
	f := NewFilter(Model{AccBias: r3.Vec{X: 0.5}, GyroBias: r3.Vec{Y: 0.1}}, geom.Exp(r3.Vec{Z: math.Pi / 2}))
	for range 101 {
		f.Advance(0.01, r3.Add(gravity, r3.Vec{X: 2.5, Z: 1}), r3.Vec{Y: 0.1}, false)
	}
	wantVec(t, "velocity after 1 s", f.Velocity, r3.Vec{Y: 2, Z: 1}, 1e-5)
}
