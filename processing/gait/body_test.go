package gait_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
)

func ExampleBody() {
	rec, _ := sim.Generate(sim.Options{Seconds: 22, Body: true})
	a, _ := gait.Analyze(context.Background(), rec, gait.Options{})
	fmt.Println(a.Body.Legs[0].Side, "stride:", a.Body.Legs[0].Indicators.Get("stride_m").Text(), "m")
	fmt.Println("the crutch moves with the", a.Body.Coordination[0].Foot, "foot")
	// Output:
	// left stride: 1.05 m
	// the crutch moves with the left foot
}

// flexionError is the RMS error of a flexion over the samples that have one; NaN without any.
func flexionError(a *gait.Analysis, truth sim.Truth, rateHz float64, side, joint string) float64 {
	want, times := truth.Feet[side].Series().Column(joint+"_flexion"), a.Series.Column(crutchlab.Time)
	sum, count := 0.0, 0.0
	for i, got := range a.Series.Column(side + "_" + joint + "_flexion") {
		if !math.IsNaN(got) {
			sum, count = sum+math.Pow(got-want[int(math.Round(times[i]*rateHz))], 2), count+1
		}
	}
	return math.Sqrt(sum / count)
}

func checkStrides(t *testing.T, strides []gait.Stride, contacts []sim.Contact, toleranceM, toleranceS float64) {
	t.Helper()
	if len(strides) != len(contacts)-1 {
		t.Fatalf("got %d strides, want %d", len(strides), len(contacts)-1)
	}
	for i, s := range strides {
		errors := []float64{
			float64(s.LengthM) - contacts[i].StrideM,
			float64(s.ToeOffS) - contacts[i].EndS,
			float64(s.ContactS) - contacts[i+1].StartS,
		}
		if !(math.Abs(errors[0]) < toleranceM && math.Abs(errors[1]) < toleranceS && math.Abs(errors[2]) < toleranceS) {
			t.Errorf("stride %d errs in length, toe-off and contact by %.3f", i, errors)
		}
		if turns := math.Abs(contacts[i].TurnDeg) > 25; turns != slices.Contains(s.Flags, gait.FlagTurn) {
			t.Errorf("stride %d turns by %.0f° and has the flags %v", i, contacts[i].TurnDeg, s.Flags)
		}
	}
}

func TestLegsFollowTheSimulator(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		method                    gait.LegMethod
		rateHz, lengthM, angleDeg float64
	}{{gait.LegsSmoother, 100, 0.01, 0.5}, {gait.LegsPublished, 100, 0.02, 0.5}, {gait.LegsSmoother, 25, 0.04, 1.5}} {
		rec, truth := sim.Generate(sim.Options{Seconds: 30, RateHz: c.rateHz, Body: true, Seed: 3})
		a := analyzeLegs(t, rec, c.method)
		for side, foot := range truth.Feet {
			checkStrides(t, a.Feet[side], foot.Contacts, c.lengthM, 0.02+1/c.rateHz)
			for _, joint := range []string{"hip", "knee", "ankle"} {
				if rms := flexionError(a, truth, c.rateHz, side, joint); !(rms < c.angleDeg) {
					t.Errorf("%v: the %s %s errs by %.2f° RMS", c, side, joint, rms)
				}
			}
			if hinge := a.Series.Column(side + "_knee_abduction"); !(floats.Norm(hinge, math.Inf(1)) < 3) {
				t.Errorf("%v: the %s knee is a hinge, yet abducts by %.1f°", c, side, floats.Norm(hinge, math.Inf(1)))
			}
		}
	}
}

func TestGaitCycleAndCoordination(t *testing.T) {
	rec, truth := sim.Generate(sim.Options{Seconds: 22, Body: true, TwoCrutches: true})
	a := analyzeLegs(t, rec, "")
	for i, foot := range []string{"right", "left"} { // each simulated crutch lands 0.03 s before the other side's foot
		if c := a.Body.Coordination[i]; c.Foot != foot || !(math.Abs(float64(c.DelayS)+0.03) < 0.02) {
			t.Errorf("%s Want the %s foot and 0.03 s earlier.", c, foot)
		}
	}
	left := a.Body.Legs[0]
	if len(left.Angles) != 8 || len(left.Parameters) != 33 || left.Cycles < 7 {
		t.Fatalf("got %d curves and %d parameters from %d cycles", len(left.Angles), len(left.Parameters), left.Cycles)
	}
	peak := floats.Max(truth.Feet["left"].Series().Column("knee_flexion")[1000:2000])
	if k5, curve := left.Parameters[16], left.Angles[3].Curve.Mean; k5.Code != "K5" ||
		math.Abs(float64(k5.MeanDeg)-peak) > 4 ||
		math.Abs(floats.Max(curve)-peak) > 4 ||
		floats.MaxIdx(curve) < 65 {
		t.Errorf("got %+v and a curve that peaks at %d%%; want %.0f° in swing", k5, floats.MaxIdx(curve), peak)
	}
	if with, against := left.Loads["right"].Mean, left.Loads["left"].Mean; with[25] < 120 || against[25] > 5 {
		t.Errorf("in the left mid-stance the right crutch bears %.0f N and the left %.0f N", with[25], against[25])
	}
	if _, err := json.Marshal(a); err != nil {
		t.Error(err)
	}
}

func TestACrutchAloneSaysNothingOfLegs(t *testing.T) {
	rec, _ := sim.Generate(sim.Options{Seconds: 10})
	a := analyzeLegs(t, rec, "")
	text, _ := json.Marshal(a)
	if strings.Contains(string(text), `"feet"`) || a.Body != nil ||
		len(a.Series.Channels) != 7 {
		t.Errorf("got %s", text)
	}
}

func TestATremorMakesTheSwingLessSmooth(t *testing.T) {
	rec, _ := sim.Generate(sim.Options{Seconds: 10})
	smooth := analyzeLegs(t, rec, "").Indicators.Get("swing_sparc").Value
	for i, rate := range rec.Streams[0].Column("gyr_y") {
		rec.Streams[0].Column("gyr_y")[i] = rate * (1 + 0.5*math.Sin(2*math.Pi*6*float64(i)/100))
	}
	if shaky := analyzeLegs(t, rec, "").Indicators.Get("swing_sparc").Value; !(smooth > -1.7 && shaky < smooth-0.2) {
		t.Errorf("SPARC is %.2f without the tremor and %.2f with it", smooth, shaky)
	}
}

func TestJointAnglesNeedStandingAndWalking(t *testing.T) {
	for code, o := range map[string]sim.Options{"no_standing": {FromS: 9, Seconds: 10}, "no_walking": {Seconds: 6}} {
		o.Body = true
		rec, _ := sim.Generate(o)
		a := analyzeLegs(t, rec, "")
		if !strings.Contains(fmt.Sprint(a.Warnings), code) || a.Series.Column("left_knee_flexion") != nil {
			t.Errorf("want %s and no angles, got %v", code, a.Warnings)
		}
		if code == "no_standing" && !(math.Abs(float64(a.Body.Legs[0].Indicators.Get("stride_m").Value)-1.05) < 0.02) {
			t.Errorf("strides need no standing, but got %v", a.Feet["left"])
		}
	}
}

// A bias that appears after the standing turns the unit's heading by 50° a minute.
func TestHeadingsDoNotDriftInALongWalk(t *testing.T) {
	t.Parallel()
	rec, truth := sim.Generate(sim.Options{Seconds: 130, RateHz: 50, Body: true, FromS: 12})
	takeUnits(&rec, "", "left_thigh", "left_shank", "left_foot")
	editChannels(&rec, "right_thigh.gyr_x", func(t, v float64) float64 { return v + 0.015*min(t/60, 1) })
	a := analyzeLegs(t, rec, "")
	rotation := a.Series.Column("right_knee_rotation")
	if rms, most := flexionError(
		a,
		truth,
		50,
		"right",
		"knee",
	), floats.Norm(
		rotation,
		math.Inf(1),
	); !(rms < 1 && most < 8) {
		t.Errorf("the knee errs by %.2f° RMS, and rotates by up to %.1f°", rms, most)
	}
}

func BenchmarkAnalyzeBody(b *testing.B) {
	rec, _ := sim.Generate(sim.Options{Seconds: 360, Body: true})
	b.ReportAllocs()
	for b.Loop() {
		analyzeLegs(b, rec, "")
	}
}

// The published units send nothing but their fused attitude.
func TestUnitsThatSendOnlyTheirAttitude(t *testing.T) {
	const rows, rateHz = 600, 50
	knee := func(row int) float64 { return 30 * (1 - math.Cos(2*math.Pi*max(float64(row)/rateHz-6, 0))) }
	stream := crutchlab.Stream{TimeS: floats.Span(make([]float64, rows), 0, (rows-1.0)/rateHz)}
	for site, share := range map[string]float64{"pelvis": 0, "right_thigh": -0.4, "right_shank": 0.6} {
		columns := [][]float64{nil, nil, nil, nil}
		for row := range rows {
			q := r3.NewRotation((share*knee(row)-85)*math.Pi/180, r3.Vec{Y: 1})
			for k, part := range []float64{q.Real, q.Imag, q.Jmag, q.Kmag} {
				columns[k] = append(columns[k], part)
			}
		}
		stream.Channels = append(stream.Channels, crutchlab.Profile{}.Channels(crutchlab.Axes(crutchlab.Quat))...)
		for k := len(stream.Columns); k < len(stream.Channels); k++ {
			stream.Channels[k] = stream.Channels[k].At(site)
		}
		stream.Columns = append(stream.Columns, columns...)
	}
	for _, method := range []gait.LegMethod{gait.LegsPublished, gait.LegsSmoother} {
		a := analyzeLegs(t, crutchlab.Recording{Streams: []crutchlab.Stream{stream}}, method)
		if got := a.Series.Column("right_knee_flexion"); got == nil || math.Abs(got[375]-knee(375)) > 0.1 {
			t.Errorf(
				"%s: want %.0f° of knee flexion, got %.1f: %v",
				method,
				knee(375),
				got[min(375, len(got)):min(376, len(got))],
				a.Warnings,
			)
		}
	}
}
