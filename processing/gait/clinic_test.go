package gait_test

import (
	"math"
	"slices"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
)

func withTest(rec crutchlab.Recording, test crutchlab.Test, crutches int) crutchlab.Recording {
	rec.Facts = crutchlab.Trial{Test: test, Visit: crutchlab.Visit{Crutches: crutches}}.Facts(rec.Facts)
	return rec
}

func keyMarks(timesS ...float64) []crutchlab.Marker {
	marks := make([]crutchlab.Marker, len(timesS))
	for i, timeS := range timesS {
		marks[i] = crutchlab.Marker{Number: i + 1, TimeS: timeS, Source: crutchlab.MarkKey}
	}
	return marks
}

func wantWithheld(t *testing.T, a *gait.Analysis, key, why string) {
	t.Helper()
	if got := a.Indicators.Get(key); got.Value.Known() || got.Why != why {
		t.Errorf("%s = %v (%s), want it withheld for %q", key, got.Value, got.Why, why)
	}
}

func wantInvalid(t *testing.T, a *gait.Analysis, code string) {
	t.Helper()
	if len(a.Warnings) == 0 || a.Warnings[0].Code != code || a.Warnings[0].Severity != crutchlab.Invalid {
		t.Errorf("the warnings are %v, want an invalid %s first", a.Warnings, code)
	}
}

func TestOfSeveralMarksThePairThatFitsTimesTheWalk(t *testing.T) {
	rec, _ := simWalk(sim.Options{Seconds: 18, TimedM: 8})
	first, second := rec.Marks[0].TimeS, rec.Marks[1].TimeS
	for name, marks := range map[string][]float64{
		"a double press": {first, first + 0.16, second},
		"an early press": {first, first + 2.8, second},
		"one at the end": {first, second, second + 2.5},
	} {
		rec.Marks = keyMarks(marks...)
		a := mustAnalyze(t, rec, gait.Options{})
		within(t, name, float64(a.Indicators.Get("speed_m_s").Value), 8/(second-first), 1e-9)
		wantWarning(t, a, "extra_marks")
	}

	rec.Marks = keyMarks(first, first+2.8)
	a := mustAnalyze(t, rec, gait.Options{})
	wantInvalid(t, a, "marks_disagree")
	wantWithheld(t, a, "speed_m_s", "Marks in doubt")
	if !a.Indicators.Get("peak_load_pbw").Value.Known() || !a.DistanceM.Known() {
		t.Error("a wrong mark took the load or the distance with it")
	}

	// Without an IMU nothing tells the pairs apart, until the clinician does.
	dropChannels(&rec, "acc", "gyr")
	rec.Marks = keyMarks(first, second-2, second)
	a = mustAnalyze(t, rec, gait.Options{})
	wantInvalid(t, a, "marks_unclear")
	if len(a.MarkPairs) != 3 {
		t.Fatalf("the pairs are %+v", a.MarkPairs)
	}
	for i, seconds := range []float64{second - 2 - first, second - first} {
		rec.Marks = gait.ChooseMarks(rec.Marks, a.MarkPairs[i])
		chosen := mustAnalyze(t, rec, gait.Options{})
		wantIndicator(t, chosen, "test_time_s", seconds, 1e-9)
		if len(rec.Marks) != 3 || !chosen.MarkPairs[i].Chosen {
			t.Errorf("after choosing pair %d: %+v", i, chosen.MarkPairs)
		}
	}
}

func TestResultsWithoutATip(t *testing.T) {
	byHand := func(test crutchlab.Test, marks ...float64) *gait.Analysis {
		return mustAnalyze(t, withTest(crutchlab.Recording{Marks: keyMarks(marks...)}, test, 0), gait.Options{})
	}
	a := byHand(crutchlab.Test{Protocol: "10mwt"}, 0, 10)
	wantIndicator(t, a, "speed_m_s", 0.8, 1e-9)
	wantWithheld(t, a, "peak_load_pbw", "No crutch")
	if a.Timing.Source != gait.TimingStopwatch {
		t.Errorf("the timing is %+v", a.Timing)
	}
	a = byHand(crutchlab.Test{Protocol: "tug"}, 2, 16.5)
	wantIndicator(t, a, "test_time_s", 14.5, 1e-9)
	wantUnknown(t, a, "speed_m_s", "tug_turn_s")

	own := crutchlab.Test{Protocol: crutchlab.OwnProtocol, Name: "Ward", DurationS: 60, TapeDistanceM: 42}
	a = byHand(own)
	wantIndicator(t, a, "test_distance_m", 42, 0)
	wantIndicator(t, a, "speed_m_s", 0.7, 1e-9)
	if !a.Outcome(own).WholeTest {
		t.Errorf("the outcome is %+v", a.Outcome(own))
	}

	wantInvalid(t, byHand(crutchlab.Test{Protocol: "t25fw"}, 0, 200), "over_limit")
	a = byHand(crutchlab.Test{Protocol: "t25fw"}, 50, 220)
	if hasWarning(a, "over_limit") {
		t.Errorf("170 s in a longer recording give %v", a.Warnings)
	}
	wantInvalid(t, byHand(crutchlab.Test{Protocol: "10mwt"}, 0, 1), "marks_disagree")
}

const percentN = 0.5 * crutchlab.StandardGravity // 1% of 50 kg

// bothCrutches joins two forces, the right one later by a delay.
func bothCrutches(left, right crutchlab.Recording, delayS float64) crutchlab.Recording {
	left.Streams[0].Channels[0].Name, right.Streams[0].Channels[0].Name = "left.force", "right.force"
	force := right.Streams[0].Columns[0]
	copy(force, slices.Concat(make([]float64, int(100*delayS)), force))
	left.Streams = append(left.Streams, right.Streams[0])
	return left
}

func sixSteps(peakPBW float64) crutchlab.Recording {
	return halfSines(1.6, 0.9, slices.Repeat([]float64{peakPBW * percentN}, 6)...)
}

func TestTargetsOnEachCrutchTheirSumAndTheLeg(t *testing.T) {
	analyze := func(test crutchlab.Test, delayS float64) *gait.Analysis {
		rec := bothCrutches(sixSteps(30), sixSteps(50), delayS)
		return mustAnalyze(t, withTest(rec, test, 2), gait.Options{WeightKg: 50})
	}
	a := analyze(crutchlab.Test{TargetLowPBW: 25, TargetHighPBW: 35}, 0)
	for key, want := range map[string]float64{
		"in_target_left_percent": 100, "in_target_right_percent": 0, "in_target_percent": 0, "over_target_percent": 100,
	} {
		wantIndicator(t, a, key, want, 0)
	}
	onSum := crutchlab.Test{TargetLowPBW: 75, TargetOn: crutchlab.OnBothCrutches}
	wantIndicator(t, analyze(onSum, 0), "in_target_percent", 100, 0)
	wantIndicator(t, analyze(onSum, 0.8), "under_target_percent", 100, 0)

	// The crutches peak at 80%, but a quarter of the way in they carry only 80·sin 45°.
	onLeg := crutchlab.Test{TargetHighPBW: 30, TargetOn: crutchlab.OnLeg}
	a = analyze(onLeg, 0)
	wantIndicator(t, a, "leg_load_pbw", 100-80*math.Sqrt2/2, 2)
	wantIndicator(t, a, "over_target_percent", 100, 0)
	if a.Symmetry.Pattern != gait.PatternTogether || a.Bouts[0].Pattern != gait.PatternTogether {
		t.Errorf("the pattern is %q", a.Symmetry.Pattern)
	}
	a = analyze(onLeg, 0.8)
	wantWithheld(t, a, "leg_load_pbw", "Crutches not together")
	if a.Symmetry.Pattern != gait.PatternAlternating {
		t.Errorf("the pattern is %q", a.Symmetry.Pattern)
	}
	a = mustAnalyze(t, withTest(sixSteps(40), onLeg, 2), gait.Options{WeightKg: 50})
	wantWithheld(t, a, "leg_load_pbw", "Needs every crutch measured")
	wantWithheld(t, a, "in_target_percent", "Needs every crutch measured")
}

func TestACarriedCrutchIsNotInTarget(t *testing.T) {
	peaks := slices.Concat(slices.Repeat([]float64{30 * percentN}, 4), make([]float64, 14))
	rec := withTest(halfSines(1.5, 0.9, peaks...), crutchlab.Test{TargetLowPBW: 25, TargetHighPBW: 35}, 1)
	a := mustAnalyze(t, rec, gait.Options{WeightKg: 50})
	wantWarning(t, a, "unsupported")
	wantWithheld(t, a, "in_target_percent", "Crutch not used throughout")
	wantIndicator(t, a, "unsupported_s", 21.6-5, 0.1)
}

func TestStandingPracticeGetsAVerdict(t *testing.T) {
	rec, _ := simWalk(sim.Options{Seconds: 22, StandS: 30})
	editChannels(&rec, "force", func(t, _ float64) float64 {
		if t > 16 {
			return 20*percentN + math.Sin(9*t)
		}
		return 30*percentN + math.Sin(9*t)
	})
	rec = withTest(rec, crutchlab.Test{TargetLowPBW: 25, TargetHighPBW: 35}, 1)
	a := mustAnalyze(t, rec, gait.Options{WeightKg: 50})
	wantIndicator(t, a, "standing_in_target_percent", 75, 3)
	if hasWarning(a, "no_cycles") {
		t.Errorf("nobody was meant to walk, yet %v", a.Warnings)
	}
	rec.Facts.SetNumber(crutchlab.FactTimedDistance, 10)
	wantWarning(t, mustAnalyze(t, rec, gait.Options{WeightKg: 50}), "no_cycles")
}

func TestATurnedHandleChangesThePitchButNotTheLeanAlongThePath(t *testing.T) {
	rec, _ := simWalk(sim.Options{Seconds: 11})
	straight := mustAnalyze(t, rec, gait.Options{})
	sin, cos := math.Sincos(30 * math.Pi / 180)
	for _, sensor := range []string{crutchlab.Acc, crutchlab.Gyr} {
		axes := rec.Streams[0].Vector(sensor)
		for i, x := range axes[0] {
			axes[0][i], axes[1][i] = cos*x+sin*axes[1][i], cos*axes[1][i]-sin*x
		}
	}
	turned := mustAnalyze(t, rec, gait.Options{})
	was := func(key string) float64 { return float64(straight.Indicators.Get(key).Value) }
	for _, key := range []string{"ap_amplitude_deg", "ap_at_peak_deg", "ml_at_peak_deg"} {
		wantIndicator(t, turned, key, was(key), 0.3)
	}
	wantIndicator(t, turned, "handle_turn_deg", was("handle_turn_deg")+30, 1)
	wantIndicator(t, straight, "ap_amplitude_deg", was("pitch_amplitude_deg"), 1)
	wantIndicator(t, straight, "ml_at_peak_deg", -was("roll_at_peak_deg"), 1)
	wantWarning(t, turned, "handle_turned")
}

func TestOneOfTwoCrutchesEndsEarly(t *testing.T) {
	t.Parallel()
	rec, _ := sim.Generate(sim.Options{Seconds: 12, TwoCrutches: true})
	whole := mustAnalyze(t, rec, gait.Options{})
	for _, side := range []string{"left", "right"} {
		rec, _ = sim.Generate(sim.Options{Seconds: 12, TwoCrutches: true})
		editChannels(&rec, side+".", func(t, v float64) float64 {
			if t > 6 {
				return math.NaN()
			}
			return v
		})
		a := mustAnalyze(t, rec, gait.Options{})
		wantWarning(t, a, "crutch_lost")
		within(t, "distance", float64(a.DistanceM), float64(whole.DistanceM), 0.6)
		wantWithheld(t, a, "peak_load_pbw", "Needs every crutch measured")
		if a.Sides[side].DistanceM.Known() {
			t.Errorf("the %s crutch is said to have gone %v m", side, a.Sides[side].DistanceM)
		}
	}
}

func TestEveryUnknownIndicatorSaysWhy(t *testing.T) {
	for why, c := range map[string]struct {
		key  string
		drop []string
		opts gait.Options
	}{
		"No force sensor":    {key: "peak_to_peak_s", drop: []string{"force"}},
		"No motion sensor":   {key: "speed_m_s", drop: []string{"gyr"}},
		"Needs the weight":   {key: "mean_load_pbw", opts: gait.Options{WeightKg: 778}},
		"Not by this method": {key: "stride_m", opts: gait.Options{Method: gait.Inclinometer}},
		"Too few cycles":     {key: "cycle_cv_percent", opts: gait.Options{ToS: 5.5}},
		"Not enough steps":   {key: "cycle_s", opts: gait.Options{ToS: 1}},
	} {
		rec, _ := simWalk(sim.Options{Seconds: 9})
		dropChannels(&rec, c.drop...)
		a := mustAnalyze(t, rec, c.opts)
		wantWithheld(t, a, c.key, why)
		for _, i := range a.Indicators {
			if i.Value.Known() != (i.Why == "") || i.Why == "Not known" {
				t.Errorf("%s: %s is %v, because %q", why, i.Key, i.Value, i.Why)
			}
		}
	}
}
