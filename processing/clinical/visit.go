package clinical

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/processing/gait"
)

// TrialResult is a stored trial with the part of its [Analysis] that comparisons need.
type TrialResult struct {
	Trial      crutchlab.Trial
	Indicators gait.Indicators
	Timing     gait.Timing
}

// VisitResult is the average of a patient's comparable trials on one day.
type VisitResult struct {
	Patient   string
	Date      time.Time       // the start of the first trial
	Visit     crutchlab.Visit // that of the last trial averaged
	Test      crutchlab.Test
	Simulated bool
	Trials    []crutchlab.Trial // those averaged
	LeftOut   []crutchlab.Trial // the others, each with its reason in Excluded

	// Indicators holds means over the trials; each SD is over the cycles of all of them. Over a
	// set distance, speed is that distance over TimeS, which is not the mean of the speeds.
	Indicators gait.Indicators
	TimeS      crutchlab.Value // the mean time over the set distance; unknown if nothing was timed
}

// Comparable reports whether two trials are like with like: of the same patient, test, pace, aid
// and number of crutches, and both real or both simulated.
func Comparable(a, b crutchlab.Trial) bool { return likenessOf(a) == likenessOf(b) }

type likeness struct {
	patient, test, aid string
	crutches           int
	simulated          bool
}

func likenessOf(t crutchlab.Trial) likeness {
	return likeness{t.Patient, t.Test.Title(), strings.ToLower(strings.TrimSpace(t.Visit.Aid)), t.Visit.Crutches, t.Simulated}
}

// SameVisit reports whether two trials are averaged together: comparable, and of one day.
func SameVisit(a, b crutchlab.Trial) bool { return dayOf(a) == dayOf(b) && Comparable(a, b) }

func dayOf(t crutchlab.Trial) string { return t.Started.Format(time.DateOnly) }

// AverageVisits groups trials by [SameVisit] and averages each group, oldest first. It leaves out
// the trials that are excluded, still being recorded, or interrupted before their test was over.
func AverageVisits(results []TrialResult) []VisitResult {
	results = slices.SortedStableFunc(slices.Values(results), func(a, b TrialResult) int { return a.Trial.Started.Compare(b.Trial.Started) })
	type visitKey struct {
		likeness
		day string
	}
	var order []visitKey
	groups := map[visitKey][]TrialResult{}
	for _, r := range results {
		key := visitKey{likenessOf(r.Trial), dayOf(r.Trial)}
		if groups[key] == nil {
			order = append(order, key)
		}
		groups[key] = append(groups[key], r)
	}
	visits := make([]VisitResult, len(order))
	for i, key := range order {
		visits[i] = averageVisit(groups[key])
	}
	return visits
}

func averageVisit(group []TrialResult) VisitResult {
	first := group[0].Trial
	v := VisitResult{Patient: first.Patient, Date: first.Started, Visit: first.Visit, Test: first.Test, Simulated: first.Simulated}
	anyFinished := slices.ContainsFunc(group, func(r TrialResult) bool { return r.Trial.Excluded == "" && r.finished() })
	var kept []TrialResult
	for _, r := range group {
		if r.Trial.Excluded = cmp.Or(r.Trial.Excluded, r.flaw(anyFinished)); r.Trial.Excluded != "" {
			v.LeftOut = append(v.LeftOut, r.Trial)
			continue
		}
		kept, v.Trials = append(kept, r), append(v.Trials, r.Trial)
		edss := cmp.Or(r.Trial.Visit.EDSS, v.Visit.EDSS)
		v.Visit = r.Trial.Visit
		v.Visit.EDSS = edss
	}
	v.Indicators, v.TimeS = averageIndicators(kept), crutchlab.Unknown()
	if i := indexOf(v.Indicators, "test_distance_m"); i >= 0 && !anyFinished {
		v.Indicators[i].Value = crutchlab.Unknown() // that of a test cut short must not meet a norm or a full test
	}
	var distanceM, timeS float64
	for _, r := range kept {
		distanceM, timeS = distanceM+float64(r.Timing.DistanceM), timeS+float64(r.timeS())
	}
	if speed := indexOf(v.Indicators, "speed_m_s"); speed >= 0 && timeS > 0 { // false for NaN
		v.Indicators[speed].Value, v.TimeS = crutchlab.Value(distanceM/timeS), crutchlab.Value(timeS/float64(len(kept)))
	}
	return v
}

// timeS is the time over a set distance, or unknown.
func (r TrialResult) timeS() crutchlab.Value {
	timeS := r.Timing.EndS - r.Timing.StartS
	if r.Timing.Source == gait.TimingClock || r.Timing.Source == gait.TimingCycles || !r.Timing.DistanceM.Known() || timeS <= 0 {
		return crutchlab.Unknown()
	}
	return timeS
}

// finished reports whether the test's distance was timed, or its time walked to the end.
func (r TrialResult) finished() bool {
	if _, protocol := r.Trial.Test.Completed(); protocol.DurationS > 0 {
		return protocol.Lasted(float64(r.Timing.EndS - r.Timing.StartS))
	}
	return r.timeS().Known()
}

// flaw says why a trial cannot stand for its test, or nothing.
func (r TrialResult) flaw(othersFinished bool) string {
	test, protocol := r.Trial.Test.Completed()
	finished := r.finished()
	switch {
	case r.Trial.Status == crutchlab.Capturing:
		return "still being recorded"
	case r.Trial.Status == crutchlab.Interrupted && !finished && test.Protocol != "":
		return "interrupted before the test was over"
	case othersFinished && !finished && protocol.DurationS > 0:
		return "stopped before the time was up"
	case othersFinished && !finished:
		return "could not be timed"
	}
	return ""
}

// averageIndicators gives each trial the same weight. By the law of total variance, the variance
// over all cycles is the mean of the trials' variances plus the variance of their means.
func averageIndicators(results []TrialResult) gait.Indicators {
	var averages gait.Indicators
	for _, indicator := range gait.Catalogue() {
		var means, variances []float64
		listed := indicator.Published
		for _, r := range results {
			listed = listed || indexOf(r.Indicators, indicator.Key) >= 0
			if own := r.Indicators.Get(indicator.Key); own.Value.Known() {
				means, variances = append(means, float64(own.Value)), append(variances, float64(own.SD*own.SD))
			}
		}
		if len(means) > 0 {
			mean, between := stat.PopMeanVariance(means, nil)
			indicator.Value, indicator.SD = crutchlab.Value(mean), crutchlab.Value(math.Sqrt(stat.Mean(variances, nil)+max(between, 0)))
			if indicator.Key == "cycles" && mean != math.Round(mean) {
				indicator.Decimals = 1
			}
		}
		if listed {
			averages = append(averages, indicator)
		}
	}
	return averages
}

func indexOf(list gait.Indicators, key string) int {
	return slices.IndexFunc(list, func(i gait.Indicator) bool { return i.Key == key })
}
