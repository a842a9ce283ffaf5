package gait

import (
	"cmp"
	"encoding/csv"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files"
)

// The simulated walker's steps.
const trueStepM, trueWidthM = 0.525, 0.18

func analyzeSteps(t testing.TB, rec crutchlab.Recording) *Analysis {
	t.Helper()
	a, err := Analyze(t.Context(), rec, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func wantNear(t *testing.T, what string, got Value, want, within float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= within) {
		t.Errorf("%s is %.3f, want %.3f", what, got, want)
	}
}

func TestStepsAreMeasuredWithAndWithoutCrutches(t *testing.T) {
	t.Parallel()
	for _, o := range []sim.StepOptions{
		{}, {Crutches: 1}, {Crutches: 2}, {Rangers: true}, {Rangers: true, Crutches: 1},
	} {
		o.Seconds = 17
		rec, truth := sim.GenerateSteps(o)
		a := analyzeSteps(t, rec)
		wantNear(t, "the step length", a.Body.Steps.Get("step_length_m").Value, trueStepM, 0.02)
		wantNear(t, "the step width", a.Body.Steps.Get("step_width_m").Value, trueWidthM, 0.035)
		if len(a.Warnings) > 0 && a.Warnings[0].Severity != crutchlab.Note || len(a.Steps) < 17 {
			t.Errorf("%+v gives %d steps and %v", o, len(a.Steps), a.Warnings)
		}
		if o.Crutches == 1 {
			checkTips(t, a.Body.Floor, truth)
		}
		if o.Crutches > 0 &&
			!(a.Body.Steps.Get("crutch_hull_area_m2").Value > 1.3*a.Body.Steps.Get("hull_area_m2").Value) {
			t.Errorf("%+v: the crutch adds too little to the support", o)
		}
	}
}

// checkTips compares each tip's place beside the left foot that lands with it.
func checkTips(t *testing.T, floor *Floor, truth sim.StepTruth) {
	t.Helper()
	const centreAheadM = 0.07 // of the ankle
	landed := func(contacts []sim.Contact, timeS float64) complex128 {
		c := contacts[slices.IndexFunc(contacts, func(c sim.Contact) bool { return c.EndS > timeS })]
		return complex(c.At.X, c.At.Y)
	}
	compared := 0
	for _, p := range floor.Prints[2:] {
		if p.Side != "left" {
			continue
		}
		centre := (p.Outline[0] + p.Outline[2]) / 2
		got := slices.MinFunc(floor.Tips, func(a, b complex128) int {
			return cmp.Compare(cmplx.Abs(a-centre), cmplx.Abs(b-centre))
		}) - centre
		want := landed(truth.Crutches[""].Contacts, p.ContactS) - landed(truth.Feet["left"].Contacts, p.ContactS)
		if miss := cmplx.Abs(got - want + centreAheadM); miss > 0.07 {
			t.Errorf("at %.1f s the tip is at %.3f from the foot, want %.3f", p.ContactS, got, want-centreAheadM)
		}
		compared++
	}
	if compared < 5 {
		t.Errorf("only %d tips were placed", compared)
	}
}

func TestMarginsAndLegLoadFollowABodyThatLeansOnItsCrutch(t *testing.T) {
	rec, truth := sim.GenerateSteps(sim.StepOptions{Seconds: 17, Crutches: 1})
	rec.Facts["target_on"], rec.Facts[crutchlab.FactTargetHigh] = "leg", "90"
	a := analyzeSteps(t, rec)
	var forward, sideways, withTip, peaks []float64
	for _, s := range a.Steps {
		if !s.Counted || !s.MosAPM.Known() {
			continue
		}
		own, other, outward := truth.Feet["left"].Contacts, truth.Feet["right"].Contacts, 1.0
		if s.Side == "right" {
			own, other, outward = other, own, -1
		}
		down := func(c sim.Contact) bool { return c.EndS > s.ContactS+0.05 }
		ankle, offS := own[slices.IndexFunc(own, down)].At, other[slices.IndexFunc(other, down)].EndS
		const dt = 0.01
		ahead := math.Sqrt(sim.CoMHeightM/crutchlab.StandardGravity) / dt
		c, next := truth.Centre(offS), truth.Centre(offS+dt)
		x, y := c.X+ahead*(next.X-c.X), c.Y+ahead*(next.Y-c.Y)
		forward = append(forward, float64(s.MosAPM)-(ankle.X+0.2-x))
		sideways = append(sideways, float64(s.MosMLM)-(outward*(ankle.Y-y)+sim.ShoeWidthM/2))
		withTip = append(withTip, float64(s.CrutchMosMLM-s.MosMLM))
		if s.Side == "left" {
			peak := 0.0
			for at := offS; at < offS+0.53; at += dt {
				peak = max(peak, truth.LegsN(at))
			}
			peaks = append(peaks, 100*peak/sim.WeightKg/crutchlab.StandardGravity)
		}
	}
	mean := func(values []float64) Value { return knownMean(values, func(v float64) Value { return Value(v) }) }
	wantNear(t, "the forward margin's error", mean(forward), 0, 0.05)
	wantNear(t, "the sideways margin's error", mean(sideways), 0, 0.02)
	if slices.Min(withTip) < 0 || slices.Max(withTip) < 0.1 {
		t.Errorf("the tip adds %.2f to the sideways margins", withTip)
	}
	wantNear(t, "the left leg's load", a.Body.Legs[0].Indicators.Get("leg_load_pbw").Value, float64(mean(peaks)), 4)
	wantNear(t, "the load that the target judges", a.Indicators.Get("leg_load_pbw").Value, float64(mean(peaks)), 4)
}

func TestTheLegsCarryWhatTheCrutchesDoNot(t *testing.T) {
	rec, truth := sim.GenerateSteps(sim.StepOptions{Seconds: 12, Crutches: 2})
	series := analyzeSteps(t, rec).Series
	for i := 500; i < 1100; i += 7 {
		timeS := series.Column(crutchlab.Time)[i]
		wantNear(t, "the legs' load", Value(series.Column("legs_z")[i]), truth.LegsN(timeS), 20)
	}
}

func TestWhatStepsLackIsWithheldWithItsReason(t *testing.T) {
	t.Parallel()
	pelvis, _ := sim.GenerateSteps(sim.StepOptions{Seconds: 12, Crutches: 1})
	rangers, _ := sim.GenerateSteps(sim.StepOptions{Seconds: 12, Rangers: true})
	alone, _ := sim.GenerateSteps(sim.StepOptions{Seconds: 12})
	for _, c := range []struct {
		rec        crutchlab.Recording
		fact, text string
		warning    warning.Kind
		kept, lost string
	}{
		{pelvis, "tip_aside_m", "", warning.CrutchLoaded, "step_length_m", "step_width_m"},
		{pelvis, "tip_aside_m", "", warning.NoTipPlace, "step_length_m", "crutch_hull_area_m2"},
		{pelvis, "crutches", "2", warning.CrutchLoaded, "step_length_m", "mos_ml_m"},
		{alone, "crutches", "1", warning.CrutchLoaded, "step_length_m", "step_width_m"},
		{alone, "com_height_m", "", warning.NoCoMHeight, "step_length_m", "mos_ap_m"},
		{alone, "com_height_m", "93", warning.ImpossibleMeasure, "step_length_m", "step_width_m"},
		{alone, "foot_length_m", "", warning.NoFootSize, "step_width_m", "mos_ap_m"},
		{alone, "weight_kg", "", warning.NoGroundForce, "mos_ap_m", "crutch_mos_ap_m"},
		{rangers, "foot_width_m", "", warning.NoFootSize, "", "step_length_m"},
	} {
		rec := c.rec
		rec.Streams, rec.Facts = slices.Clone(rec.Streams), crutchlab.Trial{}.Facts(rec.Facts)
		rec.Streams[0].Facts, rec.Facts[c.fact] = nil, c.text
		a := analyzeSteps(t, rec)
		kept, lost := a.Body.Steps.Get(c.kept), a.Body.Steps.Get(c.lost)
		if !c.warning.In(a.Warnings) || c.kept != "" && !kept.Value.Known() || lost.Value.Known() || lost.Why == "" {
			t.Errorf(
				"%s %q: %s is %v and %s is %v, with %v",
				c.fact,
				c.text,
				c.kept,
				kept.Value,
				c.lost,
				lost.Value,
				a.Warnings,
			)
		}
	}
}

func TestFeetOutOfRangeLoseOnlyTheirOwnSteps(t *testing.T) {
	rec, _ := sim.GenerateSteps(sim.StepOptions{Seconds: 15, Rangers: true})
	for _, name := range []string{crutchlab.RangeFront, crutchlab.RangeRear} {
		clear(rec.Streams[0].Column("right_foot." + name)[800:945]) // one swing
	}
	a := analyzeSteps(t, rec)
	var unseen []Step
	for _, s := range a.Steps {
		if slices.Contains(s.Flags, flagUnseen) && s.ContactS > 7 {
			unseen = append(unseen, s)
		}
	}
	// Two steps end or begin on that footprint, and a third takes its direction from it.
	if len(unseen) != 3 || unseen[0].LengthM.Known() || !warning.FeetOutOfRange.In(a.Warnings) {
		t.Errorf("unseen: %+v, with %v", unseen, a.Warnings)
	}
	wantNear(t, "the step length", a.Body.Steps.Get("step_length_m").Value, trueStepM, 0.03)
}

func TestStepsInATurnHaveNoSize(t *testing.T) {
	rec, _ := sim.GenerateSteps(sim.StepOptions{Seconds: 24})
	turning := 0
	for _, s := range analyzeSteps(t, rec).Steps {
		if slices.Contains(s.Flags, FlagTurn) {
			turning++
			if s.Counted || s.WidthM.Known() {
				t.Errorf("got %+v", s)
			}
		}
	}
	if turning < 2 {
		t.Errorf("%d steps turn", turning)
	}
}

func TestCrutchesThatLandWithTheFeetAreTwoPoint(t *testing.T) {
	rec, _ := sim.GenerateSteps(sim.StepOptions{Seconds: 14, Crutches: 2})
	if got := analyzeSteps(t, rec).Body.Pattern; got != "two-point" {
		t.Errorf("the gait is %q", got)
	}
	const earlySamples = 25 // a sixth of a cycle
	stream := rec.Streams[0]
	for i, channel := range stream.Channels {
		if site := channel.Site(); site == "left" || site == "right" {
			stream.Columns[i] = append(stream.Columns[i][earlySamples:], stream.Columns[i][:earlySamples]...)
		}
	}
	if got := analyzeSteps(t, rec).Body.Pattern; got != "four-point" {
		t.Errorf("with the crutches early, the gait is %q", got)
	}
}

func TestTheStillCheckNamesTheUnitThatDisagrees(t *testing.T) {
	for channel, c := range map[string]struct {
		add  float64
		want string
	}{
		"":                 {},
		"pelvis.acc_x":     {0.25, "The pelvis unit reads gravity as 10.0"},
		"left_foot.acc_z":  {-0.6, "The left foot unit reads gravity as 9.2"},
		"right_foot.gyr_y": {0.3, "The right foot unit reads 17.2 °/s"},
	} {
		rec, _ := sim.Generate(sim.Options{Seconds: 4, Body: true})
		stream := rec.Streams[0]
		for i := range stream.Column(channel) {
			stream.Column(channel)[i] += c.add
		}
		var s Standing
		s.Add(stream.TimeS, stream.Table)
		problems, done := s.Check()
		got := strings.Join(problems, " ")
		if !done || len(problems) > 1 || !strings.HasPrefix(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: got %q, want %q", channel, got, c.want)
		}
	}
}

func TestTheStillCheckSeesAnAttitudeDrift(t *testing.T) {
	table := crutchlab.Table{Columns: make([][]float64, 4)}
	for _, name := range crutchlab.Axes(crutchlab.Quat) {
		table.Channels = append(table.Channels, crutchlab.Channel{Name: name}.At("pelvis"))
	}
	var timeS []float64
	for i := range 80 {
		timeS = append(timeS, float64(i)/20)
		sin, cos := math.Sincos(timeS[i] * math.Pi / 180) // 2 °/s
		for k, part := range []float64{cos, 0, 0, sin} {
			table.Columns[k] = append(table.Columns[k], part)
		}
	}
	var s Standing
	s.Add(timeS, table)
	if problems, _ := s.Check(); len(problems) != 1 || !strings.Contains(problems[0], "drifts by 2.0 °/s") {
		t.Errorf("got %q", problems)
	}
}

func TestRealStepsAreNearTheMarkers(t *testing.T) {
	for name, limits := range map[string][2]float64{
		"range-corridor-out": {0.05, 0.015}, "range-treadmill-1-wide": {0.04, 0.015},
		"pelvis-treadmill-2": {0.05, 0.045}, "pelvis-turns": {0.05, 0.03},
	} {
		rec, err := files.ReadRecording(t.Context(), fixture.Shared(t, "data/steps/"+name+".csv"), crutchlab.Profile{})
		if err != nil {
			t.Fatal(err)
		}
		steps, rows := analyzeSteps(t, rec).Steps, countedRows(t, fixture.Shared(t, "data/steps/"+name+".steps.csv"))
		var lengths, widths []Value
		for _, row := range rows {
			i := slices.IndexFunc(steps, func(s Step) bool { return math.Abs(s.ContactS-row["contact_s"]) < 0.1 })
			if i < 0 {
				t.Fatalf("%s has no step at %g s", name, row["contact_s"])
			}
			lengths = append(lengths, Value(math.Abs(float64(steps[i].LengthM)-row["length_m"])))
			widths = append(widths, Value(math.Abs(float64(steps[i].WidthM)-row["width_m"])))
		}
		wantNear(t, name+": the lengths' mean error", Indicator{}.withMeanOf(lengths, "").Value, 0, limits[0])
		wantNear(t, name+": the widths' mean error", Indicator{}.withMeanOf(widths, "").Value, 0, limits[1])
	}
}

// countedRows reads the numbers of the true steps that count.
func countedRows(t *testing.T, path string) (rows []map[string]float64) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	lines, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines[1:] {
		row := map[string]float64{}
		for i, name := range lines[0] {
			row[name], _ = strconv.ParseFloat(line[i], 64) // words are not needed
		}
		if row["counted"] == 1 {
			rows = append(rows, row)
		}
	}
	return rows
}

func BenchmarkHourOfThreeUnits(b *testing.B) {
	rec, _ := sim.GenerateSteps(sim.StepOptions{Seconds: 3600})
	for b.Loop() {
		analyzeSteps(b, rec)
	}
}
