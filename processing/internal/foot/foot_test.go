package foot

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// strides returns a shoe that stands for 2 s and then, once a second, swings 1.2 m in 0.6 s. Its
// toes go down, up, and down again, at their highest three quarters of the way through.
func strides(count int, mounting geom.Quat) series.IMU {
	const rateHz, swingS, lengthM, tiltRad = 200, 0.6, 1.2, 0.5
	imu := series.IMU{PeriodS: 1.0 / rateHz}
	for i := range (count + 4) * rateHz {
		t := float64(i) / rateHz
		acc, pitch, rate := r3.Vec{Z: crutchlab.StandardGravity}, 0.0, 0.0
		if since := math.Mod(t, 1); t >= 2 && t < 2+float64(count) && since < swingS {
			sin, cos := math.Sincos(2 * math.Pi * since / swingS)
			acc.X = 2 * math.Pi * lengthM / (swingS * swingS) * sin
			pitch, rate = tiltRad*sin*sin*sin, 3*tiltRad*sin*sin*cos*2*math.Pi/swingS
		}
		imu.TimeS, imu.Doubtful = append(imu.TimeS, t), append(imu.Doubtful, false)
		imu.Acc = append(imu.Acc, mounting.Rotate(geom.Exp(r3.Vec{Y: -pitch}).Rotate(acc)))
		imu.Gyr = append(imu.Gyr, mounting.Rotate(r3.Vec{Y: rate}))
	}
	return imu
}

func TestStridesInAnyMounting(t *testing.T) {
	for _, mounting := range []geom.Quat{geom.Identity, geom.Exp(r3.Vec{X: 1, Y: -2, Z: 0.5})} {
		walk, err := Track(t.Context(), strides(4, mounting))
		if err != nil || len(walk.Strides) != 4 {
			t.Fatalf("%d strides and error %v, want 4", len(walk.Strides), err)
		}
		for k, s := range walk.Strides {
			if math.Abs(geom.Level(s.Advance)-1.2) > 0.02 || math.Abs(geom.Level(s.DRIAdvance)-1.2) > 0.02 {
				t.Errorf("stride %d goes %v, and %v by the published method; want 1.2 m", k, s.Advance, s.DRIAdvance)
			}
			if want := 2.45 + float64(k); !(math.Abs(s.ContactS-want) < 0.01) {
				t.Errorf("stride %d lands at %.3f s, want %.3f", k, s.ContactS, want)
			}
			if s.BesideRest != (k == 0 || k == 3) {
				t.Errorf("stride %d: beside a rest is %t", k, s.BesideRest)
			}
		}
		if left := mounting.Inverse().Rotate(r3.Unit(walk.Left)); left.Y < 0.99 {
			t.Errorf("left is %v, want y", left)
		}
	}
}

func TestADipDoesNotEndTheSwing(t *testing.T) {
	if end := swingEnd([]float64{-1, 5, 2, -1, 3, 1, -4, -2, 1}, 1); end != 5 {
		t.Errorf("the swing ends at sample %d, want 5", end)
	}
}

func TestTheLimitFollowsTheGait(t *testing.T) {
	for peak, want := range map[float64]float64{0.5: 0.2, 4: 0.6, 10: 1} {
		if got := limits([]float64{0, peak, 0}, 5)[0]; math.Abs(got-want) > 1e-12 {
			t.Errorf("swings of %g give a limit of %g, want %g", peak, got, want)
		}
	}
}

func TestARestIsMuchLongerThanTheUsualFlat(t *testing.T) {
	for usual, want := range map[int]int{20: 80, 100: 250, 400: 600} {
		flats := []signal.Run{{To: 1000}, {To: usual}, {To: usual}, {To: usual}, {To: 1000}}
		if got := longestFlat(series.IMU{PeriodS: 0.01}, flats); got != want {
			t.Errorf("flats of %d samples make a rest of %d, want %d", usual, got, want)
		}
	}
}
