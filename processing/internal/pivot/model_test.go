package pivot

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
)

func TestPivotVelocity(t *testing.T) {
	pitching, ahead := r3.Vec{Y: 2}, Hold{Ahead: r3.Vec{X: 1}, Creep: 1.5, Spring: -4}
	for _, test := range []struct {
		name       string
		model      Model
		rate, want r3.Vec
	}{
		{"a height", Model{Axis: geom.Up, HeightM: 0.1}, pitching, r3.Vec{X: 0.2}},
		{"an IMU ahead of the axis sinks", Model{Offset: r3.Vec{X: 0.02}}, pitching, r3.Vec{Z: -0.04}},
		{"rolling ahead", Model{RadiusM: 0.02, SideRadiusM: 0.01}, pitching, r3.Vec{X: 0.04}},
		{"rolling to the right", Model{RadiusM: 0.02, SideRadiusM: 0.01}, r3.Vec{X: 2}, r3.Vec{Y: -0.02}},
		{"creep and spring", Model{CreepM: 0.02, SpringM: 0.002}, r3.Vec{}, r3.Vec{X: 0.03, Z: -0.008}},
	} {
		wantVec(t, test.name, test.model.pivotVelocity(test.rate, geom.Up, &ahead), test.want, 1e-12)
	}
}

func TestDirectIsTheDerivativeOfThePivot(t *testing.T) {
	const nudge = 1e-6
	q, rate := geom.FromEuler(1, 0.3, -0.1), r3.Vec{X: 0.2, Y: 0.7, Z: -0.4}
	hold := Hold{Ahead: q.Inverse().Rotate(r3.Vec{X: 0.6, Y: 0.8}), Creep: 1.2, Peak: 0.7, Spring: 3}
	s := Smoother{States: []State{{Attitude: q}}, steps: []step{{rate: rate}}}
	s.Model = Model{Axis: geom.Up, HeightM: 0.5, Offset: r3.Vec{X: 0.02}}
	for axis, row := range q.Rows() {
		got := s.direct(&sensitivity{axis: axis, bias: r3.Cross(s.Arm(), row)}, 0, &hold)
		for at := range got {
			nudged, c := s.Model, s.Constants()
			c[at] += nudge
			nudged.SetConstants(&c)
			change := r3.Sub(nudged.pivotVelocity(r3.Add(rate, geom.Times(nudged.GyroGain, rate)), q.Up(), &hold),
				s.pivotVelocity(rate, q.Up(), &hold))
			wantNear(t, "derivative", got[at], -r3.Dot(row, change)/nudge, 1e-6)
		}
	}
}

// rocking returns an IMU 0.5 m up a shaft that rocks on its tip at 1 Hz and trembles at 6 Hz, and its pitch.
func rocking(rateHz float64, gyroBias r3.Vec) (imu series.IMU, pitch []float64) {
	imu.PeriodS = 1 / rateHz
	for i := range int(10 * rateHz) {
		t := float64(i) / rateHz
		var angle, rate, push float64
		for _, wave := range [...]struct{ size, omega float64 }{{0.2, 2 * math.Pi}, {0.005, 12 * math.Pi}} {
			sin, cos := math.Sincos(wave.omega * t)
			angle, rate = angle+wave.size*sin, rate+wave.size*wave.omega*cos
			push -= wave.size * wave.omega * wave.omega * sin
		}
		acc := r3.Add(geom.Exp(r3.Vec{Y: -angle}).Rotate(gravity), r3.Vec{X: 0.5 * push, Z: -0.5 * rate * rate})
		imu.TimeS, imu.Doubtful = append(imu.TimeS, t), append(imu.Doubtful, false)
		imu.Acc, imu.Gyr = append(imu.Acc, acc), append(imu.Gyr, r3.Add(r3.Vec{Y: rate}, gyroBias))
		pitch = append(pitch, angle)
	}
	return imu, pitch
}

func plantedThroughout(t *testing.T, s *Smoother) []Hold {
	t.Helper()
	holds := make([]Hold, len(s.States))
	for k := range holds {
		holds[k].Support = Planted
	}
	for range 2 {
		if err := s.Run(t.Context(), holds); err != nil {
			t.Fatal(err)
		}
	}
	return holds
}

func TestTheSmootherKnowsTheFirstSampleAsWellAsTheLast(t *testing.T) {
	bias := r3.Vec{X: 0.03, Y: -0.02}
	imu, pitch := rocking(200, bias)
	s := NewSmoother(imu, Model{Axis: geom.Up, HeightM: 0.5, FixedAccBias: true})
	plantedThroughout(t, s)
	s.Expand()
	wantVec(t, "the gyroscope's bias", s.GyroBias, bias, 0.002)
	for i, tip := range s.TipPath(nil) {
		if _, got, _ := s.Attitude[i].Euler(); math.Abs(got-pitch[i]) > 5e-4 || geom.Norm(tip) > 0.002 {
			t.Fatalf("at sample %d the pitch is %.4f for %.4f, and the tip is at %.4f", i, got, pitch[i], tip)
		}
	}
}

func TestEvidencePointsToTheTrueHeight(t *testing.T) {
	imu, _ := rocking(50, r3.Vec{})
	s := NewSmoother(imu, Model{Axis: geom.Up, HeightM: 0.47, FixedAccBias: true})
	var e Evidence
	s.Weigh(plantedThroughout(t, s), &e, false)
	const at = ArmAt + 2
	wantNear(t, "the missing height", e.Pull[at]/e.Information[at][at], 0.03, 0.001)
}
