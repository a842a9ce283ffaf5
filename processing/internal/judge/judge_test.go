package judge

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// rocking is an IMU 0.3 m up a shaft that rocks about y on its planted tip, 100 times a second for 12 s.
func rocking() (series.IMU, []signal.Run) {
	const heightM, g = 0.3, crutchlab.StandardGravity
	random := rand.New(rand.NewPCG(1, 2))
	noise := func(sd float64) r3.Vec {
		return r3.Scale(sd, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
	}
	imu := series.IMU{PeriodS: 0.01, Doubtful: make([]bool, 1200)}
	for i := range 1200 {
		t := float64(i) / 100
		var angle, rate, push float64
		for _, wave := range [][2]float64{{0.2, 2 * math.Pi / 1.5}, {0.02, 2 * math.Pi / 0.5}} {
			sin, cos := math.Sincos(wave[1] * t)
			angle, rate, push = angle+wave[0]*sin, rate+wave[0]*wave[1]*cos, push-wave[0]*wave[1]*wave[1]*sin
		}
		acc := r3.Vec{X: heightM*push - g*math.Sin(angle), Z: g*math.Cos(angle) - heightM*rate*rate}
		imu.TimeS = append(imu.TimeS, t)
		imu.Acc = append(imu.Acc, r3.Add(acc, noise(0.02)))
		imu.Gyr = append(imu.Gyr, r3.Add(r3.Vec{X: 0.05, Y: rate - 0.08}, noise(0.002)))
	}
	var stances []signal.Run
	for from := 105; from < 1100; from += 150 {
		stances = append(stances, signal.Run{From: from, To: from + 90})
	}
	return imu, stances
}

func TestPivotsFindTheGainAndTheHeight(t *testing.T) {
	for _, gain := range []float64{1, 1.05, 1.3, 0.5, 2, -1} {
		imu, stances := rocking()
		for i := range imu.Gyr {
			imu.Gyr[i].Y *= gain
		}
		pivots := Pivots(imu, stances)
		if len(pivots) < 4 {
			t.Fatalf("gain %g: %d verdicts", gain, len(pivots))
		}
		for _, p := range pivots {
			wrong := math.Abs(gain-1) > 0.1
			share := 0.03 + 0.08*math.Abs(gain-1) // the lever's pull grows with the square of a wrong gain
			if p.Wrong != wrong || p.Sound == wrong || math.Abs(p.Gain/gain-1) > share ||
				math.Abs(p.HeightM*gain/0.3-1) > 3*share || p.ClockMayBeWrong(0.3) {
				t.Errorf("gain %g: %+v", gain, p)
			}
		}
	}
}

func TestAWrongClockIsToldFromAWrongGyroscope(t *testing.T) {
	imu, stances := rocking()
	imu.PeriodS *= 2
	for _, p := range Pivots(imu, stances) {
		if !p.ClockMayBeWrong(0.3) || !p.ClockMayBeWrong(0) {
			t.Errorf("got %+v", p)
		}
	}
}

func TestOnlyAnAxisThatShouldMoveIsFrozen(t *testing.T) {
	never := func(signal.Run) bool { return false }
	imu, _ := rocking()
	if frozen := FrozenIMU(imu, never); frozen != nil {
		t.Errorf("a sound IMU gives %v", frozen)
	}
	for i := 400; i < 600; i++ {
		imu.Acc[i].Z = imu.Acc[400].Z
	}
	if got := FrozenIMU(imu, never); len(got) != 1 || got[0] != (Frozen{signal.Run{From: 400, To: 600}, "acc_z"}) {
		t.Errorf("got %v", got)
	}
	imu, _ = rocking()
	for i := range 300 { // a coarse sensor, at rest before the walk
		imu.Acc[i], imu.Gyr[i] = r3.Vec{Z: 9.8}, r3.Vec{}
	}
	if frozen := FrozenIMU(imu, never); frozen != nil {
		t.Errorf("standing gives %v", frozen)
	}
	if swings := Swings(imu, signal.Run{To: 300}); swings != 0 {
		t.Errorf("standing has %d swings", swings)
	}
	if swings := Swings(imu, signal.Run{From: 300, To: 900}); swings != 4 {
		t.Errorf("four cycles have %d swings", swings)
	}
}
