package clinical

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/processing/gait"
)

var comfortable10m = crutchlab.Test{Protocol: "10mwt", Pace: crutchlab.Comfortable}

// timedResult is a trial of P1 on a day of March 2026, timed by photocells.
func timedResult(test crutchlab.Test, day int, timeS float64) TrialResult {
	complete, _ := test.Completed()
	r := TrialResult{
		Trial: crutchlab.Trial{
			Patient: "P1", Status: crutchlab.Complete, Test: test,
			Started: time.Date(2026, 3, day, 10, 0, 0, 0, time.UTC),
		},
		Timing: gait.Timing{
			Source: gait.TimingPhotocells, StartS: 2, EndS: crutchlab.Value(2 + timeS),
			DistanceM: crutchlab.Value(complete.TimedDistanceM),
		},
		Indicators: gait.Catalogue(),
	}
	return r.with("speed_m_s", complete.TimedDistanceM/timeS, math.NaN())
}

func (r TrialResult) with(key string, value, sd float64) TrialResult {
	i := indexOf(r.Indicators, key)
	r.Indicators[i].Value, r.Indicators[i].SD = crutchlab.Value(value), crutchlab.Value(sd)
	return r
}

// visitsAt returns a visit a day at these speeds.
func visitsAt(test crutchlab.Test, speeds ...float64) []VisitResult {
	complete, _ := test.Completed()
	var results []TrialResult
	for i, speed := range speeds {
		results = append(results, timedResult(test, i+1, complete.TimedDistanceM/speed))
	}
	return AverageVisits(results)
}

func expectValue(t *testing.T, what string, got crutchlab.Value, want, tolerance float64) {
	t.Helper()
	if got.Known() != crutchlab.Value(want).Known() || math.Abs(float64(got)-want) > tolerance {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestVisitAveragesTimesAndLeavesOutSpoiltTrials(t *testing.T) {
	spoilt := timedResult(comfortable10m, 1, 40)
	cut, untimed := timedResult(comfortable10m, 1, 3), timedResult(comfortable10m, 1, 4)
	spoilt.Trial.Excluded = "stumbled"
	cut.Trial.Status = crutchlab.Interrupted
	cut.Timing.Source, untimed.Timing.Source = gait.TimingCycles, gait.TimingCycles
	late := timedResult(comfortable10m, 1, 16).with("peak_load_pbw", 18, 4)
	late.Trial.Status = crutchlab.Interrupted // after the finish line
	good := timedResult(comfortable10m, 1, 8).with("peak_load_pbw", 12, 4)
	visits := AverageVisits([]TrialResult{good, spoilt, cut, untimed, late})
	if len(visits) != 1 {
		t.Fatalf("%d visits", len(visits))
	}
	v := visits[0]
	expectValue(t, "time", v.TimeS, 12, 1e-9)
	expectValue(t, "speed", v.Indicators.Get("speed_m_s").Value, 8.0/12, 1e-9) // the mean of the speeds is 0.75
	expectValue(t, "load", v.Indicators.Get("peak_load_pbw").Value, 15, 1e-9)
	expectValue(t, "its SD", v.Indicators.Get("peak_load_pbw").SD, 5, 1e-9)
	expectValue(t, "pitch", v.Indicators.Get("pitch_at_ic_deg").Value, math.NaN(), 0)
	var reasons []string
	for _, trial := range v.LeftOut {
		reasons = append(reasons, trial.Excluded)
	}
	want := []string{"stumbled", "interrupted before the test was over", "could not be timed"}
	if !slices.Equal(reasons, want) {
		t.Errorf("left out for %q", reasons)
	}
	expectValue(t, "a spoilt trial alone", AverageVisits([]TrialResult{spoilt})[0].Outcome().Value, math.NaN(), 0)
}

func TestVisitsKeepUnlikeTrialsApart(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*crutchlab.Trial)
		visits int
	}{
		"weight":          {func(t *crutchlab.Trial) { t.Visit.WeightKg = 80 }, 1},
		"stated distance": {func(t *crutchlab.Trial) { t.Test.TimedDistanceM = 8 }, 1},
		"other distance":  {func(t *crutchlab.Trial) { t.Test.TimedDistanceM = 6 }, 2},
		"test":            {func(t *crutchlab.Trial) { t.Test.Protocol = "10mwt-6" }, 2},
		"pace":            {func(t *crutchlab.Trial) { t.Test.Pace = crutchlab.Fast }, 2},
		"aid":             {func(t *crutchlab.Trial) { t.Visit.Aid = "cane" }, 2},
		"crutches":        {func(t *crutchlab.Trial) { t.Visit.Crutches = 2 }, 2},
		"simulated":       {func(t *crutchlab.Trial) { t.Simulated = true }, 2},
		"patient":         {func(t *crutchlab.Trial) { t.Patient = "P2" }, 2},
		"day":             {func(t *crutchlab.Trial) { t.Started = t.Started.AddDate(0, 0, 1) }, 2},
	} {
		other := timedResult(comfortable10m, 1, 9)
		c.change(&other.Trial)
		if got := len(AverageVisits([]TrialResult{timedResult(comfortable10m, 1, 8), other})); got != c.visits {
			t.Errorf("%s: %d visits, want %d", name, got, c.visits)
		}
	}
}

func TestChangeBandsAndVerdicts(t *testing.T) {
	const (
		chronic, subacute = crutchlab.ChronicStroke, crutchlab.SubacuteStroke
		ms, hip           = crutchlab.MultipleSclerosis, crutchlab.HipFracture
		reaches           = ": reaches the minimal detectable change of "
		under             = ": less than the minimal detectable change of "
	)
	usual, feet, none := comfortable10m, crutchlab.Test{Protocol: "t25fw"}, math.NaN()
	fast := crutchlab.Test{Protocol: "10mwt", Pace: crutchlab.Fast}
	for _, c := range []struct {
		condition           crutchlab.Condition
		test                crutchlab.Test
		from, to, low, high float64
		text                string
	}{
		{chronic, usual, 0.39, 0.49, 0.29, 0.49, "Up by 0.10 m/s (26%)" + reaches + "0.10 m/s"},
		{chronic, usual, 0.40, 0.50, 0.25, 0.55, "Up by 0.10 m/s (25%)" + under + "0.15 m/s"},
		{chronic, usual, 0.90, 0.70, 0.72, 1.08, "Down by 0.20 m/s (22%)" + reaches + "0.18 m/s"},
		{subacute, fast, 0.80, 0.80, 0.68, 0.92, "No change"},
		{crutchlab.Parkinsons, fast, 1.00, 1.20, 0.75, 1.25, "Up by 0.20 m/s (20%)" + under + "0.25 m/s"},
		{ms, feet, 1.00, 1.20, none, 1.20, "Up by 0.20 m/s (20%): reaches the minimal important change of 20%"},
		{ms, feet, 1.00, 0.50, none, 1.20, "Down by 0.50 m/s (50%)"},
		{ms, usual, 0.50, 0.90, 0.385, 0.655, "Up by 0.40 m/s (80%)" + reaches + "31%"},
		{ms, usual, 0.50, 0.40, 0.385, 0.655, "Down by 0.10 m/s (20%)" + under + "23%"},
		{ms, fast, 0.50, 0.90, none, none, "Up by 0.40 m/s (80%)"},
		{hip, usual, 0.50, 0.58, 0.418, 0.582, "Up by 0.08 m/s (16%)" + under + "0.082 m/s"},
		{hip, fast, 0.50, 0.90, none, none, "Up by 0.40 m/s (80%)"},
		{"spinal cord injury", usual, 0.50, 0.90, none, none, "Up by 0.40 m/s (80%)"},
	} {
		visits := visitsAt(c.test, c.from, c.to)
		p := TrackProgress(visits, "speed_m_s", c.condition)
		band := ChangeBand{Low: crutchlab.Unknown(), High: crutchlab.Unknown()}
		if p.Band != nil {
			band = *p.Band
		}
		expectValue(t, string(c.condition)+" low", band.Low, c.low, 1e-9)
		expectValue(t, string(c.condition)+" high", band.High, c.high, 1e-9)
		if p.Findings[0].Text != c.text || strings.Contains(c.text, ":") && p.Findings[0].Source == "" {
			t.Errorf("%s: %+v, want %q with its source", c.condition, p.Findings[0], c.text)
		}
	}
	loads := AverageVisits([]TrialResult{
		timedResult(comfortable10m, 1, 8).with("peak_load_pbw", 12, 1), timedResult(comfortable10m, 2, 8),
	})
	if p := TrackProgress(loads, "peak_load_pbw", crutchlab.ChronicStroke); p.Band != nil || len(p.Visits) != 1 {
		t.Errorf("a speed's threshold or an unknown load was used: %+v", p)
	}
}

func TestInterpretQuotesOnlyWhatSuitsTheTest(t *testing.T) {
	oldMan, nobody := crutchlab.Patient{Sex: "male", BirthYear: 1935}, crutchlab.Patient{}
	fromStanding := crutchlab.Test{Protocol: "10mwt-static", Pace: crutchlab.Comfortable}
	woman := crutchlab.Patient{Sex: "female", BirthYear: 1961, Condition: crutchlab.MultipleSclerosis}
	for _, c := range []struct {
		patient crutchlab.Patient
		test    crutchlab.Test
		speed   float64
		want    string
	}{
		{woman, comfortable10m, 0.8, "Limited community (0.4 to 0.8 m/s); 1.24 m/s for women aged 60 to 69"},
		{oldMan, comfortable10m, 0.81, "Community (over 0.8 m/s); 0.97 m/s for men aged 80 to 99"},
		{crutchlab.Patient{Sex: "male"}, comfortable10m, 0.39, "Household (under 0.4 m/s)"},
		{woman, fromStanding, 0.398, "Limited community (0.4 to 0.8 m/s)"},
		{nobody, crutchlab.Test{TimedDistanceM: 8}, 1, "Community (over 0.8 m/s), if the pace was comfortable"},
		{woman, crutchlab.Test{Protocol: "10mwt", Pace: crutchlab.Fast}, 1, ""},
		{woman, crutchlab.Test{TimedDistanceM: 100}, 1, ""},
		{woman, crutchlab.Test{Protocol: "t25fw"}, 7.62 / 6, "6.00 s, in the band 6 to 7.99 s"},
		{woman, crutchlab.Test{Protocol: "t25fw"}, 7.62 / 8, "8.00 s, in the band 8 s or more"},
		{crutchlab.Patient{}, crutchlab.Test{Protocol: "t25fw"}, 1, ""},
	} {
		var texts []string
		for _, f := range Interpret(c.patient, visitsAt(c.test, c.speed)[0]) {
			texts = append(texts, f.Text)
			if f.Source == "" {
				t.Errorf("%q has no source", f.Text)
			}
		}
		if got := strings.Join(texts, "; "); got != c.want {
			t.Errorf("%s at %g m/s: %q, want %q", c.test.Title(), c.speed, got, c.want)
		}
	}
}

// The four published patients; the expected figures are those of scipy.stats.linregress.
func TestCohortRegression(t *testing.T) {
	var visits []VisitResult
	for i, speed := range []float64{0.695, 0.646, 0.523, 0.147} {
		for _, v := range visitsAt(comfortable10m, 2, speed) { // only the later visit counts
			v.Patient, v.Visit.EDSS = string(rune('A'+i)), new([]float64{6, 6, 6.5, 7.5}[i])
			visits = append(visits, v)
		}
	}
	simulated := visitsAt(comfortable10m, 1)[0]
	simulated.Simulated, simulated.Visit.EDSS = true, new(1.0)
	c := CompareCohort(append(visits, simulated, visitsAt(comfortable10m, 1)[0]), "speed_m_s")
	if len(c.Points) != 4 || !strings.Contains(c.Caution, "Only 4 patients") {
		t.Errorf("%d points, %q", len(c.Points), c.Caution)
	}
	expectValue(t, "slope", c.Slope, -0.3490000, 1e-6)
	expectValue(t, "intercept", c.Intercept, 2.7712500, 1e-6)
	expectValue(t, "R²", c.R2, 0.9905272, 1e-6)
	expectValue(t, "p", c.P, 0.0047477, 1e-6)

	expectValue(t, "slope of two patients", CompareCohort(visits[2:6], "speed_m_s").Slope, math.NaN(), 0)
	for i := range visits {
		visits[i].Visit.EDSS = new(6.0)
	}
	expectValue(t, "R² at one score", CompareCohort(visits, "speed_m_s").R2, math.NaN(), 0)
}

func TestWalkStoppedEarlyIsNeverComparedWithAFullOne(t *testing.T) {
	walked := func(day int, timeS, distanceM float64) TrialResult {
		r := timedResult(crutchlab.Test{Protocol: "6mwt"}, day, timeS)
		r.Timing.Source = gait.TimingClock
		return r.with("test_distance_m", distanceM, math.NaN()).with("speed_m_s", distanceM/timeS, math.NaN())
	}
	cut := walked(3, 100, 70)
	cut.Trial.Status = crutchlab.Interrupted
	visits := AverageVisits([]TrialResult{walked(1, 5, 3), walked(1, 360, 250), walked(2, 200, 140), cut})
	expectValue(t, "distance after a false start", visits[0].Indicators.Get("test_distance_m").Value, 250, 0)
	expectValue(t, "speed of a walk given up", visits[1].Indicators.Get("speed_m_s").Value, 0.7, 1e-9)
	p := TrackProgress(visits, "test_distance_m", crutchlab.Parkinsons)
	if len(p.Visits) != 1 || len(visits[2].Trials) != 0 {
		t.Errorf("%d visits are compared; the interrupted one has %d trials", len(p.Visits), len(visits[2].Trials))
	}
}

func TestTypedConditionFindsItsThreshold(t *testing.T) {
	for typed, want := range map[crutchlab.Condition]bool{
		"Chronic stroke": true, "parkinson’s disease ": true, "stroke": false, "": false,
	} {
		if got := TrackProgress(visitsAt(comfortable10m, 0.6), "speed_m_s", typed).Band != nil; got != want {
			t.Errorf("%q has a band: %t", typed, got)
		}
	}
}
