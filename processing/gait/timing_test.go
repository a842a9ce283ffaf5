package gait_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
)

func TestTimingSaysWhereItCameFrom(t *testing.T) {
	rec, _ := simWalk(sim.Options{Seconds: 18, TimedM: 8})
	rec.Facts[crutchlab.FactProtocol] = "10mwt"
	marks := slices.Clone(rec.Marks)
	speed := 8 / (marks[1].TimeS - marks[0].TimeS)
	for source, want := range map[crutchlab.MarkSource]gait.TimingSource{
		crutchlab.MarkDevice: gait.TimingPhotocells, crutchlab.MarkKey: gait.TimingKey,
		crutchlab.MarkEdited: gait.TimingEdited,
	} {
		rec.Marks[1].Source = source
		a := mustAnalyze(t, rec, gait.Options{})
		if a.Timing.Source != want || hasWarning(a, "marks_disagree") {
			t.Errorf("%s marks: %+v, %v", source, a.Timing, a.Warnings)
		}
		wantIndicator(t, a, "speed_m_s", speed, 1e-9)
		for _, c := range a.Cycles {
			if inside := c.ICS >= marks[0].TimeS &&
				c.ICS <= marks[1].TimeS; c.Counted != (inside && len(c.Flags) == 0) {
				t.Errorf("the cycle at %.2f s: counted = %v", c.ICS, c.Counted)
			}
		}
	}

	rec.Marks[1].TimeS -= 2.5
	wantWarning(t, mustAnalyze(t, rec, gait.Options{}), "marks_disagree")

	rec.Marks = rec.Marks[:1]
	a := mustAnalyze(t, rec, gait.Options{})
	wantWarning(t, a, "one_mark")
	if a.Timing.Source != gait.TimingDistance {
		t.Errorf("without marks: %+v", a.Timing)
	}
	wantIndicator(t, a, "speed_m_s", speed, 0.03)
	within(t, "start", float64(a.Timing.StartS), marks[0].TimeS, 0.5)

	loseSpan(&rec, 9, math.Inf(1))
	a = mustAnalyze(t, rec, gait.Options{})
	wantWarning(t, a, "not_timed")
	if a.Timing.Source != gait.TimingCycles {
		t.Errorf("a walk that is too short: %+v", a.Timing)
	}
}

func TestWalkAgainstTheClock(t *testing.T) {
	t.Parallel()
	rec, truth := simWalk(sim.Options{Seconds: 130, RateHz: 50})
	rec.Facts[crutchlab.FactProtocol] = "2mwt"
	want := 0.0
	for _, c := range truth.Contacts {
		if c.EndS < 120 {
			want += c.StrideM
		}
	}
	a := mustAnalyze(t, rec, gait.Options{})
	wantIndicator(t, a, "test_distance_m", want, 1.2)
	wantIndicator(t, a, "speed_m_s", want/120, 0.01)
	if a.Timing.Source != gait.TimingClock || hasWarning(a, "short_test") {
		t.Errorf("%+v, %v", a.Timing, a.Warnings)
	}
	loseSpan(&rec, 20, math.Inf(1))
	short, test := mustAnalyze(t, rec, gait.Options{}), crutchlab.Test{Protocol: "2mwt"}
	wantWarning(t, short, "short_test")
	if !a.Outcome(test).WholeTest || short.Outcome(test).WholeTest {
		t.Errorf("the whole test gives %+v, and the short one %+v", a.Outcome(test), short.Outcome(test))
	}
	loseSpan(&rec, 10, 13)
	wantUnknown(t, mustAnalyze(t, rec, gait.Options{}), "test_distance_m", "speed_m_s")
}

// halfSines is a force alone: after a second of nothing, a loading of each peak in every cycle.
func halfSines(cycleS, stanceS float64, peaks ...float64) crutchlab.Recording {
	s := crutchlab.Stream{Table: crutchlab.Table{
		Channels: []crutchlab.Channel{{Name: "force", Unit: "N"}},
		Columns:  make([][]float64, 1),
	}}
	for row := range int(100 * (1 + cycleS*float64(len(peaks)))) {
		t, force := float64(row)/100, 0.0
		if phase := math.Mod(t-1, cycleS) / stanceS; t > 1 && phase < 1 {
			force = peaks[int((t-1)/cycleS)] * math.Sin(math.Pi*phase)
		}
		s.TimeS, s.Columns[0] = append(s.TimeS, t), append(s.Columns[0], force)
	}
	return crutchlab.Recording{Facts: crutchlab.Facts{}, Streams: []crutchlab.Stream{s}}
}

func TestIndicatorsOfAKnownForce(t *testing.T) {
	const percent = 0.5 * crutchlab.StandardGravity // newtons in 1% of 50 kg
	for _, cycleS := range []float64{0.8, 2, 8} {
		rec := halfSines(cycleS, 0.6*cycleS, 18*percent, 20*percent, 22*percent, 30*percent, 20*percent)
		rec.Facts[crutchlab.FactTargetLow], rec.Facts[crutchlab.FactTargetHigh] = "19", "25"
		a := mustAnalyze(t, rec, gait.Options{WeightKg: 50})
		wantIndicator(t, a, "cycles", 4, 0)
		wantIndicator(t, a, "peak_load_pbw", 22.5, 0.1)
		wantIndicator(t, a, "mean_load_pbw", 22.5*2/math.Pi, 0.3)
		wantIndicator(t, a, "peak_to_peak_s", cycleS, 0.01)
		wantIndicator(t, a, "stance_percent", 60, 2)
		wantIndicator(t, a, "cadence_per_min", 60/cycleS, 0.3)
		wantIndicator(t, a, "load_cv_percent", 23.4, 0.2)
		wantIndicator(t, a, "cycle_cv_percent", 0, 0.5)
		wantIndicator(t, a, "in_target_percent", 50, 0)
		within(t, "the curve's peak", a.Curves.Load.Mean[30], 22.5*percent, 1)
	}
}

func TestLightLoadsAreFoundBesideHeavyOnes(t *testing.T) {
	peaks := slices.Concat(slices.Repeat([]float64{250}, 8), slices.Repeat([]float64{25}, 8))
	wantIndicator(t, mustAnalyze(t, halfSines(1.5, 0.9, peaks...), gait.Options{}), "cycles", 15, 0)
}

func TestTwoCrutches(t *testing.T) {
	rec, truth := sim.Generate(sim.Options{Seconds: 12, TwoCrutches: true})
	even := mustAnalyze(t, rec, gait.Options{})
	for _, side := range []string{"left", "right"} {
		wantCycles(t, even.Sides[side], truth.Crutches[side], 0.04, 0.02)
		if len(even.Series.Column(side+".pitch")) != even.Series.Rows() {
			t.Errorf("the series has no %s.pitch", side)
		}
	}
	editChannels(&rec, "right.force", func(_, n float64) float64 { return n / 2 })
	a := mustAnalyze(t, rec, gait.Options{})
	left := float64(a.Sides["left"].Indicators.Get("peak_load_pbw").Value)
	right := float64(even.Sides["right"].Indicators.Get("peak_load_pbw").Value) / 2
	wantIndicator(t, a, "load_asymmetry_percent", 200*(left-right)/(left+right), 0.5)
	wantIndicator(t, a, "peak_load_pbw", (left+right)/2, 0.1)
	within(t, "left share", float64(a.Symmetry.LeftSharePercent), 100*left/(left+right), 4)
	within(t, "stride symmetry", float64(a.Symmetry.StridePercent), 0, 6)
	l, r := truth.Crutches["left"].Contacts, truth.Crutches["right"].Contacts
	phase := 100 * (r[3].StartS - l[3].StartS) / (l[4].StartS - l[3].StartS)
	within(t, "phase", math.Remainder(float64(a.Symmetry.PhasePercent)-phase, 100), 0, 4)
	if peak := float64(a.Symmetry.CombinedPeakPBW); peak < left-0.5 || peak > left+right+0.5 ||
		len(a.CombinedLoad) != a.Series.Rows() {
		t.Errorf("the combined peak is %g for %g and %g", peak, left, right)
	}

	inVolts := fixture.Altered(rec, "right.force", "V", func(n float64) float64 { return n / 250 })
	a = mustAnalyze(t, inVolts, gait.Options{})
	wantUnknown(t, a, "combined_peak_load_pbw", "load_asymmetry_percent", "peak_load_pbw")
	if !slices.ContainsFunc(a.Warnings,
		func(w crutchlab.Warning) bool { return strings.HasPrefix(w.Message, "Right: The force is in V") }) {
		t.Errorf("warnings = %v", a.Warnings)
	}
}

func TestADeadForceOnOneSideGivesNoLoadOfBoth(t *testing.T) {
	rec, _ := simWalk(sim.Options{Seconds: 10, TwoCrutches: true})
	a := mustAnalyze(t, fixture.Altered(rec, "left.force", "N", func(float64) float64 { return 2 }), gait.Options{})
	wantWarning(t, a, "flat_force")
	wantUnknown(t, a, "peak_load_pbw", "combined_peak_load_pbw", "load_asymmetry_percent")
	if !a.Sides["right"].Indicators.Get("peak_load_pbw").Value.Known() {
		t.Error("the sound side has no load")
	}
}

func TestTwoCrutchesShareTheDistanceOfATurn(t *testing.T) {
	rec, _ := simWalk(sim.Options{Seconds: 24, TwoCrutches: true})
	rec.Facts[crutchlab.FactProtocol] = "2mwt"
	a := mustAnalyze(t, rec, gait.Options{})
	left, right := float64(a.Sides["left"].Timing.DistanceM), float64(a.Sides["right"].Timing.DistanceM)
	if !(math.Abs(left-right) > 0.3) {
		t.Fatalf("the crutches went %g and %g m, so the walk has no turn", left, right)
	}
	wantIndicator(t, a, "test_distance_m", (left+right)/2, 1e-9)
	wantIndicator(t, a, "speed_m_s", (left+right)/2/a.DurationS, 1e-3)
}

func TestACrutchThatIsLeftStandingDoesNotShortenTheWalk(t *testing.T) {
	rec, truth := sim.Generate(sim.Options{RateHz: 50, StandS: 3, TimedM: 8, TwoCrutches: true})
	want := mustAnalyze(t, rec, gait.Options{})
	s, from := rec.Streams[0], int(50*(truth.Crutches["left"].Contacts[3].StartS+0.4))
	for i, channel := range s.Channels {
		for row := from; channel.Site() == "left" && row < s.Rows(); row++ {
			s.Columns[i][row] = s.Columns[i][row%100]
		}
	}
	a := mustAnalyze(t, rec, gait.Options{})
	wantWarning(t, a, "crutch_lost")
	within(t, "distance", float64(a.DistanceM), float64(want.Sides["right"].DistanceM), 0.01)
	wantIndicator(t, a, "speed_m_s", float64(want.Indicators.Get("speed_m_s").Value), 0.001)
}
