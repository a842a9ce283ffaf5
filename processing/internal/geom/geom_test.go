package geom

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func wantVec(t *testing.T, name string, got, want r3.Vec, tolerance float64) {
	t.Helper()
	if !(Norm(r3.Sub(got, want)) <= tolerance) {
		t.Errorf("%s = %v, want %v", name, got, want)
	}
}

func TestRotationsAreRightHanded(t *testing.T) {
	const quarter = math.Pi / 2
	for _, test := range []struct {
		name     string
		q        Quat
		from, to r3.Vec
	}{
		{"about z", Exp(r3.Vec{Z: quarter}), r3.Vec{X: 1}, r3.Vec{Y: 1}},
		{"about y", Exp(r3.Vec{Y: quarter}), r3.Vec{Z: 1}, r3.Vec{X: 1}},
		{"about x", Exp(r3.Vec{X: quarter}), r3.Vec{Y: 1}, r3.Vec{Z: 1}},
		{"z after x", Exp(r3.Vec{Z: quarter}).Mul(Exp(r3.Vec{X: quarter})), r3.Vec{Z: 1}, r3.Vec{X: 1}},
		{"by the series", Exp(r3.Vec{Z: 0.09}), r3.Vec{X: 1}, r3.Vec{X: math.Cos(0.09), Y: math.Sin(0.09)}},
	} {
		wantVec(t, test.name, test.q.Rotate(test.from), test.to, 1e-10)
		wantVec(t, test.name+", back", test.q.Inverse().Rotate(test.to), test.from, 1e-10)
	}
}

func TestRowsAreTheRotationMatrix(t *testing.T) {
	q, v := Exp(r3.Vec{X: 0.3, Y: -0.7, Z: 1.1}), r3.Vec{X: 1, Y: 2, Z: 3}
	rows := q.Rows()
	wantVec(t, "R·v", r3.Vec{X: r3.Dot(rows[0], v), Y: r3.Dot(rows[1], v), Z: r3.Dot(rows[2], v)}, q.Rotate(v), 1e-12)
}

func TestEulerAnglesAreIntrinsicZYX(t *testing.T) {
	for _, want := range []r3.Vec{{X: 2.5, Y: -0.3, Z: 0.1}, {X: -1, Y: 1.2, Z: -2.8}, {}} {
		yaw, pitch, roll := Exp(r3.Vec{Z: want.X}).Mul(Exp(r3.Vec{Y: want.Y})).Mul(Exp(r3.Vec{X: want.Z})).Euler()
		wantVec(t, "yaw, pitch and roll", r3.Vec{X: yaw, Y: pitch, Z: roll}, want, 1e-9)
	}
}

// At rest an accelerometer reads g·(−sin pitch, cos pitch·sin roll, cos pitch·cos roll).
func TestLevelledReadsGravity(t *testing.T) {
	yaw, pitch, roll := Levelled(r3.Vec{X: 0.5, Y: math.Sqrt(0.375), Z: math.Sqrt(0.375)}).Euler()
	wantVec(t, "angles", r3.Scale(Degrees, r3.Vec{X: yaw, Y: pitch, Z: roll}), r3.Vec{Y: -30, Z: 45}, 1e-7)
}

func TestBetween(t *testing.T) {
	wantVec(t, "x to y", Between(r3.Vec{X: 2}, r3.Vec{Y: 3}), r3.Vec{Z: math.Pi / 2}, 1e-12)
	wantVec(t, "parallel", Between(Up, Up), r3.Vec{}, 0)
	for _, v := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		wantVec(t, "opposite", Exp(Between(v, r3.Scale(-1, v))).Rotate(v), r3.Scale(-1, v), 1e-12)
	}
}

func TestTurnToIgnoresTheMounting(t *testing.T) {
	onItsSide := Exp(r3.Vec{Y: math.Pi / 2})
	for turn, want := range map[float64]float64{0.4: 0.4, -3: -3, 4: 4 - 2*math.Pi} {
		if got := onItsSide.TurnTo(Exp(r3.Vec{Z: turn}).Mul(onItsSide)); math.Abs(got-want) > 1e-12 {
			t.Errorf("a turn of %g reads %g, want %g", turn, got, want)
		}
	}
}

func TestNearestAxis(t *testing.T) {
	for v, want := range map[r3.Vec]r3.Vec{
		{X: 1, Y: 2, Z: -3}: {Z: -1}, {X: -3, Y: 2, Z: 1}: {X: -1}, {X: 1, Y: 3, Z: 2}: {Y: 1},
	} {
		wantVec(t, "axis", NearestAxis(v), want, 0)
	}
}

func TestLogUndoesExp(t *testing.T) {
	for _, v := range []r3.Vec{{}, {X: 0.05, Y: -0.1}, {X: 1, Y: 2, Z: -1}} {
		q := Exp(v)
		wantVec(t, "the turn", q.Log(), v, 1e-9)
		wantVec(t, "that of −q", Quat{Real: -q.Real, Imag: -q.Imag, Jmag: -q.Jmag, Kmag: -q.Kmag}.Log(), v, 1e-9)
	}
}

func TestTheQuickArctangent(t *testing.T) {
	for angle := -3.1; angle < 3.1; angle += 0.01 {
		if got := atan2(3*math.Sin(angle), 3*math.Cos(angle)); math.Abs(got-angle) > 1e-12 {
			t.Fatalf("%g comes back as %g", angle, got)
		}
	}
}
