package gait_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
)

// roughWalk is a simulated walk of about 11 m that ends in a stance, with its analysis and its errors.
type roughWalk struct {
	*gait.Analysis
	distanceShare, pitchDeg, rollDeg float64
}

func walkRoughly(t *testing.T, o sim.Options, r sim.Rough, change func(*crutchlab.Recording)) roughWalk {
	t.Helper()
	if o.Seconds == 0 {
		o.StandS, o.Seconds = 3, 18.7*max(r.Slowness, 1)
	}
	rec, truth := sim.GenerateRough(o, r)
	reference := trueSeries(rec, truth)
	if change != nil {
		change(&rec)
	}
	a := mustAnalyze(t, rec, gait.Options{})
	if len(a.Stances) != len(truth.Contacts) {
		t.Fatalf("%d stances, want %d; warnings %v", len(a.Stances), len(truth.Contacts), a.Warnings)
	}
	walking := gait.Span{StartS: truth.Contacts[0].EndS, EndS: o.Seconds}
	return roughWalk{
		a, float64(a.DistanceM)/truth.DistanceM() - 1,
		seriesError(a.Series, reference, "pitch", walking), seriesError(a.Series, reference, "roll", walking),
	}
}

func TestWithoutACycleNoBuildIsShown(t *testing.T) {
	rec, truth := simWalk(sim.Options{})
	a := mustAnalyze(t, rec, gait.Options{ToS: truth.Contacts[1].EndS})
	if len(a.Cycles) > 0 || a.Build != nil {
		t.Errorf("%d cycles showed the build %+v", len(a.Cycles), a.Build)
	}
}

func TestTheWalkShowsTheCrutchsBuild(t *testing.T) {
	high := r3.Vec{X: 0.03, Y: -0.02, Z: 0.7}
	for name, r := range map[string]sim.Rough{
		"a rolling ferrule": {RadiusM: 0.022, SpringM: 0.002, TapM: 0.003, RattleAcc: 8},
		"a creeping tip":    {RadiusM: 0.01, CreepM: 0.02},
		"an IMU high up":    {Arm: high},
	} {
		t.Run(name, func(t *testing.T) {
			r.TremorDeg = 0.2
			w := walkRoughly(t, sim.Options{}, r, nil)
			within(t, "distance", w.distanceShare, 0, 0.005)
			within(t, "climb", float64(w.ClimbM), 0, 0.06)
			within(t, "radius", float64(w.Build.FerruleRadiusM), r.RadiusM, 0.006)
			within(t, "offset ahead", float64(w.Build.IMUForwardM), r.Arm.X, 0.005)
			within(t, "offset to the left", float64(w.Build.IMULeftM), r.Arm.Y, 0.005)
			if hasWarning(w.Analysis, "imu_out_of_calibration") || hasWarning(w.Analysis, "wrong_imu_height") {
				t.Errorf("a false alarm: %v", w.Warnings)
			}
		})
	}
}

func TestAHeightThatIsMissingOrWrongIsFound(t *testing.T) {
	r := sim.Rough{Arm: r3.Vec{Z: 0.55}, TremorDeg: 0.1, Unstated: true}
	const wrong = "wrong_imu_height"
	for stated, code := range map[float64]string{0: "no_imu_height", 0.1: wrong, 0.65: wrong} {
		state := func(rec *crutchlab.Recording) { rec.Streams[0].Profile.IMUHeightM = stated }
		w := walkRoughly(t, sim.Options{}, r, state)
		wantWarning(t, w.Analysis, code)
		within(t, "height", float64(w.Build.IMUHeightM), 0.55, 0.015)
		within(t, "distance", w.distanceShare, 0, 0.005)
	}
}

func TestAProfileStatesTheBuild(t *testing.T) {
	r := sim.Rough{RadiusM: 0.03, Arm: r3.Vec{X: 0.04, Y: 0.01, Z: 0.2}}
	w := walkRoughly(t, sim.Options{}, r, func(rec *crutchlab.Recording) {
		p := &rec.Streams[0].Profile
		p.FerruleRadiusM, p.IMUForwardM, p.IMULeftM = 0.03, 0.04, 0.01
	})
	within(t, "radius", float64(w.Build.FerruleRadiusM), 0.03, 0)
	within(t, "offset to the left", float64(w.Build.IMULeftM), 0.01, 0.001)
	within(t, "distance", w.distanceShare, 0, 0.003)
}

func TestSpoiltImpactsKeepTheDistanceAndWithholdTheClimb(t *testing.T) {
	for name, test := range map[string]struct {
		rateHz float64
		rough  sim.Rough
	}{"aliased": {50, sim.Rough{Aliased: true, RattleAcc: 15}}, "clipped": {100, sim.Rough{RangeG: 2, RattleAcc: 25}}} {
		t.Run(name, func(t *testing.T) {
			w := walkRoughly(t, sim.Options{RateHz: test.rateHz}, test.rough, nil)
			within(t, "distance", w.distanceShare, 0, 0.01)
			wantWarning(t, w.Analysis, "no_climb")
			if w.ClimbM.Known() || w.Uncertainty.ClimbM.Known() {
				t.Errorf("climb = %v ± %v, want unknown", w.ClimbM, w.Uncertainty.ClimbM)
			}
		})
	}
}

func TestAnIMUOutOfCalibrationIsCorrectedAndRemarked(t *testing.T) {
	for name, test := range map[string]struct {
		rough    sim.Rough
		distance float64
	}{
		"biased":             {sim.Rough{AccBias: r3.Vec{X: 0.5, Y: 0.2, Z: -0.4}, GyrBias: r3.Vec{Y: 0.08}}, 0.015},
		"a gain 2% too high": {sim.Rough{AccGain: r3.Vec{X: 0.02, Y: 0.02, Z: 0.02}}, 0.015}, // a walk shows half
	} {
		t.Run(name, func(t *testing.T) {
			r := test.rough
			w := walkRoughly(t, sim.Options{}, r, nil)
			wantWarning(t, w.Analysis, "imu_out_of_calibration")
			within(t, "distance", w.distanceShare, 0, test.distance)
			within(t, "pitch error", w.pitchDeg, 0, 0.5) // the bias alone is 2.9°
			gravity := crutchlab.StandardGravity*(1+r.AccGain.Z) + r.AccBias.Z
			var said float64
			_, after, _ := strings.Cut(fmt.Sprint(w.Warnings), "reads gravity as ")
			if _, err := fmt.Sscan(after, &said); err != nil {
				t.Fatal(w.Warnings)
			}
			within(t, "gravity", said, gravity, 0.04)
		})
	}
}

func TestSlowSwingsDoNotDrift(t *testing.T) {
	t.Parallel()
	for _, slowness := range []float64{2.5, 4, 5.5} { // swings of 1.6 s, 2.5 s and 3.4 s
		w := walkRoughly(t, sim.Options{RateHz: 50}, sim.Rough{Slowness: slowness, TremorDeg: 0.1}, nil)
		within(t, "distance", w.distanceShare, 0, 0.01)
	}
}

func TestJitterIsNoLoss(t *testing.T) {
	for _, jitterS := range []float64{0.001, 0.002, 0.003} {
		w := walkRoughly(t, sim.Options{}, sim.Rough{JitterS: jitterS}, nil)
		within(t, "distance", w.distanceShare, 0, 0.01)
		if w.MissingSamples > 0 || hasWarning(w.Analysis, "gap") {
			t.Errorf("a jitter of %g s loses %d samples", jitterS, w.MissingSamples)
		}
	}
}

func TestAWalkWithoutForceMayStartAnywhere(t *testing.T) {
	for fromS := 6.0; fromS < 7.45; fromS += 0.15 {
		rec, truth := sim.GenerateRough(sim.Options{FromS: fromS, Seconds: 10}, sim.Rough{TremorDeg: 0.2})
		dropChannels(&rec, "force")
		wantCycles(t, mustAnalyze(t, rec, gait.Options{}), truth, 0.04, 0.02)
	}
}

// TestTheUncertaintyHoldsTheTruth draws crutches and sensors at random. One sensor in four is a raw one.
func TestTheUncertaintyHoldsTheTruth(t *testing.T) {
	t.Parallel()
	walks := 40 * *draws
	random := rand.New(rand.NewPCG(16, 3))
	scatter := func(sd float64) r3.Vec {
		return r3.Scale(sd, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
	}
	var held [3]int
	var widths, misses []float64
	for k := range walks {
		r := sim.Rough{
			RadiusM: 0.025 * random.Float64(), SpringM: 0.003 * random.Float64(),
			CreepM:    max(0.01*random.NormFloat64(), 0),
			TremorDeg: 0.25 * random.Float64(), RattleAcc: 10 * random.Float64(), Aliased: k%5 == 0,
			Arm: r3.Add(scatter(0.015), r3.Vec{Z: 0.15 + 0.6*random.Float64()}), Unstated: k%3 == 0,
			AccBias: scatter(0.02), AccGain: scatter(0.002), GyrBias: scatter(0.02), GyrGain: scatter(0.003),
		}
		if k%4 == 3 {
			r.AccBias, r.AccGain, r.GyrGain = scatter(0.35), scatter(0.015), scatter(0.015)
		}
		w := walkRoughly(t, sim.Options{Seed: uint64(k), RateHz: float64(50 + 50*random.IntN(2))}, r, nil)
		width := float64(w.Uncertainty.DistanceM / w.DistanceM)
		for i, ok := range [...]bool{
			math.Abs(w.distanceShare) <= width,
			w.pitchDeg <= float64(w.Uncertainty.PitchDeg), w.rollDeg <= float64(w.Uncertainty.RollDeg),
		} {
			if ok {
				held[i]++
			}
		}
		widths, misses = append(widths, width), append(misses, math.Abs(w.distanceShare))
	}
	slices.Sort(widths)
	slices.Sort(misses)
	t.Logf("of %d walks, the bounds hold %d distances, %d pitches and %d rolls", walks, held[0], held[1], held[2])
	t.Logf("the median bound on the distance is %.2f%%, and the median error %.2f%%",
		100*widths[walks/2], 100*misses[walks/2])
	if slices.Min(held[:]) < walks*9/10 || widths[walks/2] > 0.012 {
		t.Error("the bounds are too narrow to be true, or too wide to be of use")
	}
}

func TestOnlyTheSmootherStatesAnUncertainty(t *testing.T) {
	rec, _ := simWalk(sim.Options{TimedM: 8})
	a := mustAnalyze(t, rec, gait.Options{})
	if u := a.Uncertainty; !(u.StrideM < u.TimedDistanceM && u.TimedDistanceM < u.DistanceM) {
		t.Errorf("the bounds do not grow with the distance: %+v", u)
	}
	a = mustAnalyze(t, rec, gait.Options{Method: gait.CAHRS})
	if u := a.Uncertainty; u.DistanceM.Known() || u.PitchDeg.Known() || a.Build != nil {
		t.Errorf("cahrs has %+v and %+v", u, a.Build)
	}
}

func TestALongWalkIsWholeAndTheSameOnAnyNumberOfCores(t *testing.T) {
	rec, truth := simWalk(sim.Options{Seconds: 485, RateHz: 50})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := mustAnalyze(t, rec, gait.Options{})
	runtime.GOMAXPROCS(3)
	a := mustAnalyze(t, rec, gait.Options{})
	if !reflect.DeepEqual(a.Stances, alone.Stances) ||
		!slices.Equal(a.Series.Column("yaw"), alone.Series.Column("yaw")) {
		t.Error("one core and three disagree")
	}
	wantCycles(t, a, truth, 0.03, 0.01)
	yaw, x := a.Series.Column("yaw"), a.Series.Column("x")
	for i := 1; i < len(yaw); i++ {
		if math.Abs(math.Remainder(yaw[i]-yaw[i-1], 360)) > 5 || math.Abs(x[i]-x[i-1]) > 0.08 {
			t.Fatalf("the path jumps at sample %d", i)
		}
	}
}

func TestTheThesisThresholdSetsTheContacts(t *testing.T) {
	rec, _ := simWalk(sim.Options{StandS: 5})
	usual := mustAnalyze(t, rec, gait.Options{Method: gait.Inclinometer})
	a := mustAnalyze(t, rec, gait.Options{Method: gait.Inclinometer, Parameters: map[string]float64{"fmin_n": 25.2}})
	times := a.Series.Column("time")
	for _, c := range a.Cycles {
		if i := slices.Index(times, c.TCS); a.Load[i] > 25.2 || a.Load[i-1] <= 25.2 {
			t.Errorf("a stance ends between %.1f N and %.1f N", a.Load[i-1], a.Load[i])
		}
	}
	if len(a.Cycles) < len(usual.Cycles)-1 || !a.Cycles[0].PitchAtICDeg.Known() {
		t.Errorf("%d cycles, want %d with their pitch", len(a.Cycles), len(usual.Cycles))
	}
}
