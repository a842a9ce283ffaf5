package clinical

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/processing/gait"
)

var (
	twoCrutches = crutchlab.Visit{Aid: "forearm crutch", Crutches: 2}
	cane        = crutchlab.Visit{Aid: "cane", Crutches: 1}
)

// walkAt is a comfortable 10 m walk on a day of March, whose id and number are that day.
func walkAt(day int, speed float64, aid crutchlab.Visit) TrialResult {
	r := timedResult(comfortable10m, day, 8/speed)
	r.Trial.ID, r.Trial.Number, r.Trial.Visit = int64(day), day, aid
	return r
}

func historyOf(condition crutchlab.Condition, results ...TrialResult) (History, VisitResult) {
	h := NewHistory(crutchlab.Patient{Code: "P1", Condition: condition}, results)
	return h, h.Visits[len(h.Visits)-1].Main()
}

func TestSentencesJudgeTheChangeAsShown(t *testing.T) {
	const ms = crutchlab.MultipleSclerosis
	for _, c := range []struct {
		condition crutchlab.Condition
		from, to  float64
		want      string
	}{
		{ms, 0.62, 0.70, "0.70 m/s, 13% faster than on 1 Mar: within measurement error."},
		{ms, 1.00, 1.30, "1.30 m/s, 30% faster than on 1 Mar: within measurement error."},
		{ms, 1.00, 1.31, "1.31 m/s, 31% faster than on 1 Mar: beyond measurement error."},
		{ms, 1.00, 0.78, "0.78 m/s, 22% slower than on 1 Mar: within measurement error."},
		{ms, 1.00, 0.77, "0.77 m/s, 23% slower than on 1 Mar: beyond measurement error."},
		{ms, 0.696, 0.704, "0.70 m/s, the same as on 1 Mar."},
		{crutchlab.OlderAdult, 0.50, 0.55, "0.55 m/s, 10% faster than on 1 Mar: a meaningful change."},
		{"", 0.50, 0.90, "0.90 m/s, 80% faster than on 1 Mar."},
	} {
		h, last := historyOf(c.condition, walkAt(1, c.from, cane), walkAt(2, c.to, cane))
		if got := h.Sentence(last); got != c.want {
			t.Errorf("%s: %q, want %q", c.condition, got, c.want)
		}
	}
}

func TestOneLineRunsAcrossAids(t *testing.T) {
	h, last := historyOf(crutchlab.MultipleSclerosis,
		walkAt(1, 0.48, cane), walkAt(2, 0.70, twoCrutches), walkAt(3, 0.53, cane))
	want := "0.53 m/s, 24% slower than on 2 Mar: beyond measurement error. " +
		"The aid differs: 1 cane, after 2 forearm crutches."
	if got := h.Sentence(last); got != want {
		t.Errorf("%q, want %q", got, want)
	}
	p := h.Progress(last, speedKey)
	if len(p.Visits) != 3 || !strings.HasPrefix(p.Findings[1].Text, "Up by 0.05 m/s (10%)") {
		t.Errorf("%d visits; since the first: %+v", len(p.Visits), p.Findings[1])
	}
	if earlier := h.Progress(h.Visits[1].Main(), speedKey); len(earlier.Visits) != 2 || len(earlier.Later) != 1 {
		t.Errorf("the second visit is judged on %d visits, with %d later", len(earlier.Visits), len(earlier.Later))
	}
}

func TestOfTwoAidsOnADayTheLikeOneIsCompared(t *testing.T) {
	h, last := historyOf("", walkAt(1, 0.50, cane), walkAt(1, 0.70, twoCrutches), walkAt(2, 0.55, cane))
	p := h.Progress(last, speedKey)
	if len(h.Visits) != 2 || p.Previous.amount != 0.05 || p.Previous.newAid || len(p.OtherAids) != 1 {
		t.Errorf("%d visits, change %v, %d other aids", len(h.Visits), p.Previous.amount, len(p.OtherAids))
	}
	if before, ok := h.Before(comfortable10m, last.Date, false); !ok || before.Date.Day() != 1 {
		t.Errorf("the visit before is %v", before.Date)
	}
	if _, ok := h.Before(comfortable10m, last.Date, true); ok {
		t.Error("a real visit came before a simulated one")
	}
}

func TestOwnRangeNeedsThreeStableVisits(t *testing.T) {
	for _, c := range []struct {
		speeds []float64
		want   string
	}{
		// 0.70 ± 4.303 · 0.02 · √(4/3)
		{[]float64{0.68, 0.72, 0.70, 0.59}, "Below 0.60 to 0.80 m/s, which 3 stable"},
		{[]float64{0.68, 0.72, 0.70, 0.80}, "Within 0.60 to 0.80 m/s, which 3 stable"},
		// 0.70 ± 2.776 · 0.01581 · √(6/5)
		{[]float64{0.68, 0.72, 0.69, 0.71, 0.70, 0.76}, "Above 0.65 to 0.75 m/s, which 5 stable"},
		{[]float64{0.40, 0.68, 0.72, 0.70, 0.70}, "Within 0.60 to 0.80 m/s, which 3 stable"},
		{[]float64{0.70, 0.70, 0.70, 0.71}, "Within 0.69 to 0.71 m/s"},
		{[]float64{0.40, 0.55, 0.70, 0.70}, ""},
		{[]float64{0.68, 0.72, 0.70}, ""},
	} {
		for _, condition := range []crutchlab.Condition{crutchlab.MultipleSclerosis, ""} {
			got := ""
			for _, f := range TrackProgress(visitsAt(comfortable10m, c.speeds...), speedKey, condition).Findings {
				if f.Label == ownRangeLabel {
					got = f.Text
				}
			}
			if !strings.HasPrefix(got, c.want) || (got == "") != (c.want == "") {
				t.Errorf("%v in %q: %q, want %q", c.speeds, condition, got, c.want)
			}
		}
	}
}

func TestAnInvalidTrialEntersNothing(t *testing.T) {
	slip := func(day int) TrialResult {
		r := walkAt(day, 2.9, cane)
		r.Warnings = []crutchlab.Warning{
			{Code: "a", Message: "Coarse.", Severity: crutchlab.Caution},
			{Code: "b", Message: "A mark is early.", Severity: crutchlab.Invalid},
		}
		return r
	}
	h, last := historyOf("", walkAt(1, 0.7, cane), slip(1), slip(2))
	first := h.Visits[0].Main()
	expectValue(t, "the mean beside an invalid trial", first.Outcome().Value, 0.7, 1e-9)
	expectValue(t, "the mean of an invalid trial alone", last.Outcome().Value, math.NaN(), 0)
	expectValue(t, "its own outcome", last.Results[0].Outcome().Value, math.NaN(), 0)
	if p := h.Progress(last, speedKey); len(p.Visits) != 1 || p.Indicator.Value.Known() || len(p.Findings) > 0 {
		t.Errorf("it is charted or judged: %d visits, %v", len(p.Visits), p.Findings)
	}
	if text := h.Sentence(last); strings.Contains(text, "2.9") || last.LeftOut[0].Excluded != "A mark is early" {
		t.Errorf("the sentence is %q, and the reason %q", text, last.LeftOut[0].Excluded)
	}
}

func withSides(r TrialResult, key string, left, right float64) TrialResult {
	r.Sides = map[string]gait.Indicators{}
	for site, value := range map[string]float64{"left": left, "right": right} {
		side := TrialResult{Indicators: gait.Catalogue()}
		r.Sides[site] = side.with("cycles", 8, 0).with(key, value, 0).Indicators
	}
	return r
}

func TestTwoTipsUnderOneCrutchStayApart(t *testing.T) {
	one := crutchlab.Visit{Aid: "forearm crutch", Crutches: 1}
	visits := AverageVisits([]TrialResult{walkAt(1, 0.7, one), withSides(walkAt(1, 0.5, one), loadKey, 10, 20)})
	if len(visits) != 2 || AidName(visits[1].Visit) != "2 forearm crutches" || len(visits[1].Warnings()) != 1 {
		t.Fatalf("%d means; the last has %q", len(visits), AidName(visits[len(visits)-1].Visit))
	}
	expectValue(t, "the speed on one crutch", visits[0].Outcome().Value, 0.7, 1e-9)
	var unstated crutchlab.Visit
	pair := withSides(walkAt(1, 0.5, unstated), loadKey, 10, 20)
	visits = AverageVisits([]TrialResult{walkAt(1, 0.7, unstated), pair})
	if len(visits) != 2 || len(visits[1].Warnings()) != 0 {
		t.Errorf("without a stated number there are %d means", len(visits))
	}
}

func TestTrainingShowsBothSides(t *testing.T) {
	r := withSides(walkAt(1, 0.5, twoCrutches).with(inTargetKey, 50, 0), inTargetKey, 100, 0)
	r.Trial.Test, r.Timing.Source = crutchlab.Test{TargetLowPBW: 10, TargetHighPBW: 20}, gait.TimingCycles
	h, test := historyOf("", r)
	if got := h.Sentence(test); !strings.HasPrefix(got, "Cycles in target: left 100%, right 0%") {
		t.Errorf("the sentence is %q", got)
	}
}

func TestOnlyTrialsWithTheOutcomeAreSaidToBeInItsMean(t *testing.T) {
	walked, stood := walkAt(1, 0.5, cane).with(inTargetKey, 43, 0), walkAt(1, 0.5, cane)
	stood.Indicators = gait.Indicators{{Key: standingKey, Value: crutchlab.Unknown(), Why: "Both legs share the load"}}
	for _, r := range []*TrialResult{&walked, &stood} {
		r.Trial.Test, r.Timing.Source = crutchlab.Test{TargetHighPBW: 70, TargetOn: crutchlab.OnLeg}, gait.TimingCycles
	}
	if _, test := historyOf("", walked, stood); test.Basis() != "one trial" {
		t.Errorf("a score and a trial without one are %q", test.Basis())
	}
	h, test := historyOf("", stood, stood)
	if got := h.Sentence(test); got != "No result. Both legs share the load." || test.Basis() != "2 trials" {
		t.Errorf("standing alone gives %q, of %q", got, test.Basis())
	}
}

func TestAgeCountsFromTheBirthday(t *testing.T) {
	visit := visitsAt(comfortable10m, 1)[0] // on 1 March 2026
	for born, want := range map[string]int{"1956-03-01": 70, "1956-03-02": 69, "": 70} {
		if got := ageAt(crutchlab.Patient{BirthYear: 1956, BirthDate: born}, visit); got != want {
			t.Errorf("born %q: %d years, want %d", born, got, want)
		}
	}
}

func TestIndicatorsAreRankedByFit(t *testing.T) {
	var results []TrialResult
	for i, p := range [][3]float64{{6, 0.695, 14.0}, {6, 0.646, 13.7}, {6.5, 0.523, 27.6}, {7.5, 0.147, 45.1}} {
		r := walkAt(1, p[1], crutchlab.Visit{EDSS: &p[0]}).with(loadKey, p[2], 0).with("cycles", 8, 0)
		r.Trial.Patient = fmt.Sprint("P", i)
		results = append(results, r)
	}
	var got []string
	for _, c := range RankIndicators(AverageVisits(results)) {
		got = append(got, c.Indicator.Key+" "+c.R2.Text(4))
	}
	// As scipy's linregress gives; a figure that never varies has no R², and goes last.
	if want := []string{"speed_m_s 0.9905", "peak_load_pbw 0.9873", "cycles –"}; !slices.Equal(got, want) {
		t.Errorf("%q, want %q", got, want)
	}
}

func TestAnEstimatedDistanceIsRoundedToItsUncertainty(t *testing.T) {
	walked := func(metres float64, bound crutchlab.Value, byTape bool) TrialResult {
		r := timedResult(crutchlab.Test{Protocol: "6mwt"}, 1, 360).with(distanceKey, metres, math.NaN())
		r.Timing.Source, r.Timing.ByTape, r.Uncertainty.TimedDistanceM = gait.TimingClock, byTape, bound
		return r
	}
	for want, trials := range map[string][]TrialResult{
		"158 ± 3 m":     {walked(157.3, 1.2, false), walked(159.1, 2.6, false)},
		"158.2 ± 0.7 m": {walked(158.2, 0.7, false)},
		"158.2 m":       {walked(158.2, 2.6, true)},
	} {
		v := AverageVisits(trials)[0]
		if got := v.Text(distanceKey); got != want || !strings.HasPrefix(want, v.Outcome().Text()+" ") {
			t.Errorf("%s, or alone %s; want %s", got, v.Outcome().Text(), want)
		}
	}
}

func TestOwnRangeStopsAtAnotherAid(t *testing.T) {
	h, last := historyOf("",
		walkAt(1, 0.7, twoCrutches), walkAt(2, 0.68, cane), walkAt(3, 0.72, cane), walkAt(4, 0.7, cane))
	for _, f := range h.Progress(last, speedKey).Findings {
		if f.Label == ownRangeLabel {
			t.Errorf("two visits with a cane gave %q", f.Text)
		}
	}
}

func TestTheRiskOfFallingIsForOlderAdults(t *testing.T) {
	r := timedResult(crutchlab.Test{Protocol: "tug", Pace: crutchlab.Comfortable}, 1, 12).with(timeKey, 12, math.NaN())
	for born, want := range map[int]int{1961: 1, 1962: 0} { // aged 65 and 64
		if got := Interpret(crutchlab.Patient{BirthYear: born}, AverageVisits([]TrialResult{r})[0]); len(got) != want {
			t.Errorf("born in %d: %+v", born, got)
		}
	}
}

func TestATableWithholdsAnInvalidResult(t *testing.T) {
	r := walkAt(1, 2.9, cane)
	r.Warnings = []crutchlab.Warning{{Code: "b", Message: "A mark is early.", Severity: crutchlab.Invalid}}
	sheet := Study{Trials: []TrialResult{r}}.TrialSheet()
	for column, want := range map[string]float64{speedKey: math.NaN(), "timed_s": math.NaN(), "excluded": 1} {
		expectValue(t, column, crutchlab.Value(sheet.Rows[0][slices.Index(sheet.Columns, column)].Number), want, 0)
	}
}
