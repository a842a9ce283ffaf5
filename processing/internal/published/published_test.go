package published

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// upright returns the readings of a crutch that stands still.
func upright(seconds, rateHz float64) series.IMU {
	n := int(seconds*rateHz) + 1
	imu := series.IMU{
		TimeS: make([]float64, n), PeriodS: 1 / rateHz, Gyr: make([]r3.Vec, n), Doubtful: make([]bool, n),
		Acc: slices.Repeat([]r3.Vec{{Z: crutchlab.StandardGravity}}, n),
	}
	for i := range n {
		imu.TimeS[i] = float64(i) / rateHz
	}
	return imu
}

func fill[T float64 | r3.Vec](values []T, from, to int, value T) {
	for i := from; i < to; i++ {
		values[i] = value
	}
}

func wantNear(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g", name, got, want)
	}
}

func TestRoughStancesNeedForceAndTime(t *testing.T) {
	load := []float64{0, 9, 9, 0, 9, 9, 9, 5, 5, 5, 0}
	if got := Rough(load, 0.1, 5, 0.25); !slices.Equal(got, []signal.Run{{From: 4, To: 7}}) {
		t.Errorf("stances = %v, want samples 4 to 7", got)
	}
}

func TestPhasesFindTheImpactAndTheLift(t *testing.T) {
	const g = crutchlab.StandardGravity
	imu := upright(3, 100)
	load := make([]float64, len(imu.TimeS))
	fill(load, 0, 95, 100)
	fill(imu.Acc, 100, 110, r3.Vec{Z: g + 3})
	imu.Acc[170].Z = g + 20
	fill(load, 178, len(load), 100)
	got := Phases(imu, load, PhaseParameters{FMin: 15, HMin: 3, TMinS: 0.2, TMaxS: 0.5, AMin: 10})
	want := []contact.Stance{{EndS: 0.98, OpenStart: true}, {StartS: 1.69, EndS: 3, OpenEnd: true}}
	if !slices.Equal(got, want) {
		t.Errorf("stances = %v, want %v", got, want)
	}
}

// In a second, µ = 0.06 at 50 Hz leaves 0.94⁵⁰ of an error in tilt, at any rate.
func TestTheWeightHoldsAtAnyRate(t *testing.T) {
	for _, rateHz := range []float64{25, 50, 100} {
		imu := upright(2, rateHz)
		fill(imu.Acc, int(rateHz)+1, len(imu.Acc), r3.Vec{X: -math.Sin(0.1), Z: math.Cos(0.1)})
		standing := []contact.Stance{{EndS: 2, OpenStart: true, OpenEnd: true}}
		attitude := CAHRS{MuStance: 0.06, Lambda: 0.6}.attitude(imu, nil, standing, Rest{})
		_, pitch, _ := attitude[len(attitude)-1].Euler()
		wantNear(t, "pitch", pitch, 0.1*(1-math.Pow(0.94, 50)), 1e-6)
	}
}

// Of a stance from 1 s to 2.2 s, the trimming leaves 1 s, and λ = 0.6 that from 1.3 s to 1.9 s.
func TestTheCentralFraction(t *testing.T) {
	times := []float64{1.29, 1.31, 1.89, 1.91}
	got := CAHRS{Lambda: 0.6}.central(times, []contact.Stance{{StartS: 1, EndS: 2.2}})
	if !slices.Equal(got, []bool{false, true, true, false}) {
		t.Errorf("central at %v = %v", times, got)
	}
}

// A swing of one second at 2π·sin(2πt) m/s² covers one metre.
func TestDistanceOfOneSwing(t *testing.T) {
	imu := upright(4, 200)
	for i := 400; i < 600; i++ {
		imu.Acc[i].X = 2 * math.Pi * math.Sin(2*math.Pi*imu.TimeS[i])
	}
	stances := []contact.Stance{{EndS: 2, OpenStart: true}, {StartS: 3, EndS: 4, OpenEnd: true}}
	poses := contact.NewPoses(len(imu.TimeS))
	track := CAHRS{HeightM: 0.1}.Track(imu, nil, stances, &poses)
	wantNear(t, "travel", track.Travel[800], 1, 1e-3)
	wantNear(t, "advance", poses.X[800], 1, 1e-3)
}

// An IMU 0.1 m above a planted tip that leans by 0.3 rad moves 0.1·sin 0.3, and the tip not at all.
func TestTheShaftPivotsInStance(t *testing.T) {
	imu := upright(4, 100)
	for i := 200; i < len(imu.TimeS); i++ {
		imu.Acc[i] = geom.Exp(r3.Vec{Y: -0.3 * min(imu.TimeS[i]-2, 1)}).Rotate(imu.Acc[i])
	}
	fill(imu.Gyr, 201, 301, r3.Vec{Y: 0.3})
	poses := contact.NewPoses(len(imu.TimeS))
	track := CAHRS{HeightM: 0.1}.Track(imu, nil, []contact.Stance{{EndS: 4, OpenStart: true, OpenEnd: true}}, &poses)
	wantNear(t, "travel", track.Travel[400], 0.1*math.Sin(0.3), 1e-4)
	wantNear(t, "the tip's movement", geom.Norm(poses.Tip(400)), 0, 1e-4)
}

func TestTheInclinometerResetsTheDriftAfterAStance(t *testing.T) {
	times := upright(8, 100).TimeS
	rate, inclination, load := make([]float64, len(times)), make([]float64, len(times)), make([]float64, len(times))
	fill(rate, 0, 500, 2) // the bias at rest
	fill(rate, 500, len(rate), 3)
	fill(inclination, 450, 500, 30) // a swing, which ends the rest
	fill(load, 600, 700, 100)
	method := Inclinometer{WindowS: 4, FMin: 25, TMinS: 0.45, TrimS: 0.2}
	pitch, rested := method.Pitch(times, 0.01, rate, inclination, load)
	if !rested {
		t.Error("the rest was not found")
	}
	wantNear(t, "pitch in the swing", pitch[480], 0, 1e-9)
	wantNear(t, "pitch before the reset", pitch[699], 1.995, 1e-9)
	wantNear(t, "pitch after it", pitch[700], 0.5, 1e-9) // 1 °/s since the stance's middle
}

func TestTheRestMayFollowAKnock(t *testing.T) {
	imu := upright(8, 100)
	fill(imu.Gyr, 0, len(imu.Gyr), r3.Vec{Y: 0.03})
	fill(imu.Gyr, 40, 90, r3.Vec{Y: 1})
	fill(imu.Acc, 40, 90, r3.Vec{Z: 6})
	imu.Acc[90].Z = 60
	rest, ok := FirstRest(imu)
	if !ok {
		t.Fatal("no rest was found")
	}
	wantNear(t, "bias", rest.Rate.Y, 0.03, 1e-9)
	wantNear(t, "gravity", rest.Gravity, crutchlab.StandardGravity, 1e-9)

	for i := range imu.Acc {
		imu.Acc[i].X = math.Sin(imu.TimeS[i] * 4)
	}
	if _, ok := FirstRest(imu); ok {
		t.Error("a crutch that never stops has a rest")
	}
}

func TestTheHighPassStopsAndPassesAsPublished(t *testing.T) {
	for frequencyHz, want := range map[float64]float64{0.02: 0.01, 0.2: 0.99} {
		imu := upright(425, 20)
		for i, timeS := range imu.TimeS {
			imu.Acc[i].Y = math.Cos(2 * math.Pi * frequencyHz * (timeS - 200))
		}
		level := slices.Repeat([]geom.Quat{geom.Identity}, len(imu.Acc))
		wantNear(t, "gain", CAHRS{PassHz: 0.2}.accelerations(imu, level, Rest{})[4000].Y, want, 0.001)
	}
}

func TestTheThesisContactsAreTheForcesCrossings(t *testing.T) {
	times := upright(1, 10).TimeS
	load := []float64{30, 30, 25, 0, 90, 0, 26, 90, 26, 0, 0}
	got := Inclinometer{FMin: 25.2, TMinS: 0.15}.Stances(times, 0.1, load)
	if want := []contact.Stance{{EndS: 0.2, OpenStart: true}, {StartS: 0.6, EndS: 0.9}}; !slices.Equal(got, want) {
		t.Errorf("stances = %v, want %v", got, want)
	}
}
