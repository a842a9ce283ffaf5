package gait_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
)

func ExampleAnalyze() {
	rec, _ := sim.Generate(sim.Options{Seconds: 16, TimedM: 8})
	a, err := gait.Analyze(context.Background(), rec, gait.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(a.Timing.Source.Label())
	speed := a.Indicators.Get("speed_m_s")
	fmt.Println(speed.Label, speed.Value.Text(1), speed.Unit)
	// Output:
	// Timed by photocells
	// Speed 0.7 m/s
}

func TestSmootherFollowsASimulatedWalk(t *testing.T) {
	for name, test := range map[string]struct {
		options         sim.Options
		eventS, strideM float64
	}{
		"100 Hz":           {sim.Options{Seed: 1}, 0.04, 0.015},
		"50 Hz":            {sim.Options{Seed: 2, RateHz: 50}, 0.05, 0.03},
		"25 Hz":            {sim.Options{Seed: 3, RateHz: 25}, 0.07, 0.1},
		"begun in mid-way": {sim.Options{Seed: 4, FromS: 5.3}, 0.04, 0.02},
	} {
		t.Run(name, func(t *testing.T) {
			rec, truth := simWalk(test.options)
			a := mustAnalyze(t, rec, gait.Options{})
			wantCycles(t, a, truth, test.eventS, test.strideM)
			within(t, "pitch error", seriesError(a.Series, trueSeries(rec, truth), "pitch", a.Section), 0, 0.4)
			within(t, "roll error", seriesError(a.Series, trueSeries(rec, truth), "roll", a.Section), 0, 0.4)
			for i, c := range trueCycles(truth, a.DurationS) {
				within(t, "peak force", float64(a.Cycles[i].PeakForceN), c.PeakForceN, 0.03*c.PeakForceN)
				if turn := slices.Contains(a.Cycles[i].Flags, gait.FlagTurn); math.Abs(math.Abs(c.TurnDeg)-25) > 8 &&
					turn != (math.Abs(c.TurnDeg) > 25) {
					t.Errorf("a cycle that turns %.0f° has the flags %v", c.TurnDeg, a.Cycles[i].Flags)
				}
			}
			if !a.Simulated || len(a.Curves.Load.Mean) != 101 || len(a.Curves.Pitch.SD) != 101 {
				t.Errorf("simulated = %v, curves = %v", a.Simulated, a.Curves)
			}
		})
	}
}

func TestPublishedMethodsFollowASimulatedWalk(t *testing.T) {
	rec, truth := simWalk(sim.Options{Seconds: 16, StandS: 5})
	walk := gait.Span{StartS: 5, EndS: 16}
	a := mustAnalyze(t, rec, gait.Options{Method: gait.CAHRS})
	wantCycles(t, a, truth, 0.08, 0.12)
	within(t, "cahrs pitch error", seriesError(a.Series, trueSeries(rec, truth), "pitch", walk), 0, 0.84)

	blind := mustAnalyze(t, rec, gait.Options{Method: gait.CAHRS, Parameters: map[string]float64{"tmin": 3}})
	if len(blind.Cycles) != 0 || blind.Parameters["tmin"] != 3 || blind.Parameters["lambda"] != 0.6 {
		t.Errorf("with tmin 3 s: %d cycles, parameters %v", len(blind.Cycles), blind.Parameters)
	}

	a = mustAnalyze(t, rec, gait.Options{Method: gait.Inclinometer})
	wantCycles(t, a, truth, 0.08, 0)
	within(t, "inclinometer pitch error", seriesError(a.Series, trueSeries(rec, truth), "pitch", walk), 0, 2.75)

	dropChannels(&rec, "incl")
	a = mustAnalyze(t, rec, gait.Options{Method: gait.Inclinometer})
	wantWarning(t, a, "no_inclinometer")
	wantUnknown(t, a, "pitch_at_ic_deg")
}

func TestInclinometerGoesOnFromTheRestWhenItsWindowFillsInASwing(t *testing.T) {
	rec, truth := simWalk(sim.Options{Seconds: 10, StandS: 3})
	swingS := truth.Contacts[1].EndS + 0.1
	a := mustAnalyze(t, rec, gait.Options{
		Method:     gait.Inclinometer,
		Parameters: map[string]float64{"window": swingS, "tmin": 3},
	})
	within(t, "pitch error", seriesError(a.Series, trueSeries(rec, truth), "pitch",
		gait.Span{StartS: swingS + 0.02, EndS: 10}), 0, 2.75)
	wantWarning(t, mustAnalyze(t, rec,
		gait.Options{Method: gait.Inclinometer, Parameters: map[string]float64{"window": 6}}), "no_still_start")
}

func TestCuttingOffTheEndLeavesEarlierStrides(t *testing.T) {
	rec, _ := simWalk(sim.Options{})
	whole := mustAnalyze(t, rec, gait.Options{})
	for _, endS := range []float64{14.1, 9.9, 9.5, 9.1} {
		loseSpan(&rec, endS, math.Inf(1))
		cut := mustAnalyze(t, rec, gait.Options{})
		if last := cut.Cycles[len(cut.Cycles)-1]; last.EndS < endS-last.DurationS()-0.4 {
			t.Errorf("cut at %g s, the cycles end at %.2f s", endS, last.EndS)
		}
		for i, c := range cut.Cycles {
			within(t, "stride", float64(c.StrideM), float64(whole.Cycles[i].StrideM), 0.005)
			within(t, "IC", c.ICS, whole.Cycles[i].ICS, 0.011)
		}
	}
}

func TestTooFewStepsGiveNoFigures(t *testing.T) {
	_, truth := simWalk(sim.Options{StandS: 5})
	for name, endS := range map[string]float64{
		"one row": 0.005, "three rows": 0.025, "standing": 4.5,
		"one contact": truth.Contacts[1].EndS,
	} {
		for _, method := range gait.Methods() {
			t.Run(name+" "+string(method), func(t *testing.T) {
				rec, _ := simWalk(sim.Options{StandS: 5, Seconds: 8})
				loseSpan(&rec, endS, math.Inf(1))
				a := mustAnalyze(t, rec, gait.Options{Method: method})
				wantWarning(t, a, "no_cycles")
				for _, indicator := range a.Indicators {
					wantUnknown(t, a, indicator.Key)
				}
				text, err := json.Marshal(a)
				if err != nil || !strings.Contains(string(text), `"cycles":[]`) ||
					!strings.Contains(string(text), `"distance_m":null`) {
					t.Errorf("JSON = %s, %v", text, err)
				}
			})
		}
	}
}

func TestSectionChoosesCyclesAndDistance(t *testing.T) {
	rec, _ := simWalk(sim.Options{})
	whole, part := mustAnalyze(t, rec, gait.Options{}), mustAnalyze(t, rec, gait.Options{FromS: 5, ToS: 11})
	strides := 0.0
	for _, c := range part.Cycles {
		strides += float64(c.StrideM)
		if c.ICS < 5 || c.EndS > 11 {
			t.Errorf("the cycle from %g to %g s is outside the section", c.ICS, c.EndS)
		}
	}
	if d := float64(part.DistanceM); len(part.Cycles) < 3 || d < strides-1e-9 || d > strides+1.3 ||
		part.Series.Rows() != whole.Series.Rows() {
		t.Errorf("%d cycles, %g m for strides of %g m, %d rows", len(part.Cycles), d, strides, part.Series.Rows())
	}
}

func TestAnalysisSurvivesJSON(t *testing.T) {
	rec, _ := simWalk(sim.Options{Seconds: 10})
	delete(rec.Facts, crutchlab.FactWeight)
	first, err := json.Marshal(mustAnalyze(t, rec, gait.Options{}))
	var back gait.Analysis
	if err = errors.Join(err, json.Unmarshal(first, &back)); err != nil {
		t.Fatal(err)
	}
	if second, _ := json.Marshal(back); string(second) != string(first) {
		t.Errorf("JSON changed:\n%s\n%s", first, second)
	}
	wantWarning(t, &back, "no_weight")
	wantUnknown(t, &back, "peak_load_pbw")
}

func TestAnalyzeRefusesWhatCannotBeRight(t *testing.T) {
	rec, _ := simWalk(sim.Options{Seconds: 3})
	for want, opts := range map[string]gait.Options{
		`no method "kalman"`:    {Method: "kalman"},
		"weight is -3":          {WeightKg: -3},
		"from 2 s to 1 s":       {FromS: 2, ToS: 1},
		"starts at 9 s":         {FromS: 9},
		"has no parameters":     {Parameters: map[string]float64{"lambda": 1}},
		`no parameter "lamda"`:  {Method: gait.CAHRS, Parameters: map[string]float64{"lamda": 1}},
		"parameter lambda is 2": {Method: gait.CAHRS, Parameters: map[string]float64{"lambda": 2}},
	} {
		if _, err := gait.Analyze(t.Context(), rec, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
	if _, err := gait.Analyze(t.Context(), crutchlab.Recording{}, gait.Options{}); err == nil {
		t.Error("an empty recording was analysed")
	}
}

func TestAnalyzeReportsProgressAndCanBeCancelled(t *testing.T) {
	rec, _ := simWalk(sim.Options{Seconds: 5, TwoCrutches: true})
	var fractions []float64
	mustAnalyze(t, rec, gait.Options{Progress: func(f float64) { fractions = append(fractions, f) }})
	if len(fractions) < 4 || !slices.IsSorted(fractions) || fractions[len(fractions)-1] != 1 {
		t.Errorf("progress = %v", fractions)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := gait.Analyze(ctx, rec, gait.Options{Progress: func(float64) { cancel() }}); !errors.Is(err,
		context.Canceled) {
		t.Errorf("error = %v, want cancellation", err)
	}
}

func TestMountingIsFoundAndAWrongOneIsNamed(t *testing.T) {
	for _, mounting := range []crutchlab.Mounting{
		"+x,+y,+z", "-y,-z,+x", "+x,-y,-z", "-x,-y,+z", "+y,-x,+z",
		"-z,-y,-x",
	} {
		rec, truth := simWalk(sim.Options{Seconds: 9})
		matrix, _ := mounting.Matrix()
		for _, sensor := range []string{crutchlab.Acc, crutchlab.Gyr} {
			axes := rec.Streams[0].Vector(sensor)
			for row := range axes[0] {
				v := [3]float64{axes[0][row], axes[1][row], axes[2][row]}
				for i := range axes {
					axes[i][row] = matrix[0][i]*v[0] + matrix[1][i]*v[1] + matrix[2][i]*v[2]
				}
			}
		}
		rec.Streams[0].Profile.Mounting = "+y,+z,+x" // wrong for all
		if got, err := gait.DetectMounting(t.Context(), rec, ""); got != mounting {
			t.Errorf("found %q, %v; want %q", got, err, mounting)
		}
		a := mustAnalyze(t, rec, gait.Options{})
		wantCycles(t, a, truth, 0.04, 0.02)
		if !strings.Contains(fmt.Sprint(a.Warnings), string(mounting)) {
			t.Errorf("%q is not named in %v", mounting, a.Warnings)
		}
		rec.Streams[0].Profile.Mounting = mounting
		a = mustAnalyze(t, rec, gait.Options{})
		if hasWarning(a, "mounting") {
			t.Errorf("the right profile gives %v", a.Warnings)
		}
	}
	standing, _ := simWalk(sim.Options{Seconds: 4, StandS: 5})
	if got, err := gait.DetectMounting(t.Context(), standing, ""); err == nil {
		t.Errorf("standing still gives the mounting %q", got)
	}
}
