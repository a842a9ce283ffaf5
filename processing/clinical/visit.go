package clinical

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/processing/gait"
)

// VisitResult is the average of a patient's comparable trials on one day: one test with one aid.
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

	Sides     map[string]gait.Indicators // each crutch's own means, by site, when there are two
	DistanceM crutchlab.Value            // the mean estimated length of the whole walks
	Results   []TrialResult              // every trial in order; those left out have their reason in Excluded
}

// Outcome returns the mean of the test's main outcome.
func (v VisitResult) Outcome() gait.Indicator { return outcomeOf(v.Test, v.Indicators) }

// Has reports whether a stored trial belongs to the test, whether or not it is averaged.
func (v VisitResult) Has(trialID int64) bool {
	return slices.ContainsFunc(v.Results, func(r TrialResult) bool { return r.Trial.ID == trialID })
}

// ByHand reports whether the mean holds a result that no tip measured: a stopwatch's, or one from paper.
func (v VisitResult) ByHand() bool { return slices.ContainsFunc(v.Trials, byHand) }

func byHand(t crutchlab.Trial) bool { return t.Entered != "" }

// Comparable reports whether two trials are like with like: of the same patient, test, pace, aid
// and number of crutches, and both real or both simulated.
func Comparable(a, b crutchlab.Trial) bool { return likenessOf(a) == likenessOf(b) }

type likeness struct {
	patient, test, aid string
	crutches           int
	simulated          bool
}

func likenessOf(t crutchlab.Trial) likeness {
	return likeness{t.Patient, Title(t.Test), plainAid(t.Visit), t.Visit.Crutches, t.Simulated}
}

func plainAid(v crutchlab.Visit) string { return strings.ToLower(strings.TrimSpace(v.Aid)) }

// SameVisit reports whether two trials are averaged together: comparable, and of one day.
func SameVisit(a, b crutchlab.Trial) bool {
	return crutchlab.SameDay(a.Started, b.Started) && Comparable(a, b)
}

// AverageVisits groups trials by [SameVisit] and averages each group, oldest first. It leaves out the
// trials that are excluded, invalid, still being recorded, or interrupted before their test was over.
func AverageVisits(results []TrialResult) []VisitResult {
	results = slices.SortedStableFunc(slices.Values(results), func(a, b TrialResult) int {
		return a.Trial.Started.Compare(b.Trial.Started)
	})
	type visitKey struct {
		likeness
		day string
	}
	var order []visitKey
	groups := map[visitKey][]TrialResult{}
	for _, r := range results {
		r = r.withCrutchesCounted()
		key := visitKey{likenessOf(r.Trial), r.Trial.Day()}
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
	v := VisitResult{
		Patient: first.Patient, Date: first.Started, Visit: first.Visit, Test: first.Test, Simulated: first.Simulated,
	}
	anyFinished := slices.ContainsFunc(group, func(r TrialResult) bool {
		return r.Trial.Excluded == "" && r.Finished()
	})
	var kept []TrialResult
	for _, r := range group {
		r.Trial.Excluded = cmp.Or(r.Trial.Excluded, r.flaw(anyFinished))
		v.Results = append(v.Results, r)
		if r.Trial.Excluded != "" {
			v.LeftOut = append(v.LeftOut, r.Trial)
			continue
		}
		kept, v.Trials = append(kept, r), append(v.Trials, r.Trial)
		v.Visit, v.Test = laterDetails(v.Visit, r.Trial.Visit), r.Trial.Test
	}
	v.average(kept)
	i := indexOf(v.Indicators, distanceKey)
	if i >= 0 {
		v.Indicators[i].Decimals = supportedDecimals(v.bound(TrialResult.testDistanceBound), v.Indicators[i].Decimals)
	}
	if i >= 0 && !anyFinished {
		// That of a test cut short must not meet a norm or a full test.
		v.Indicators[i].Value, v.Indicators[i].Why = crutchlab.Unknown(), "Stopped before the time was up"
	}
	return v
}

// laterDetails is the later of two descriptions of one day, with what only the earlier one gave.
func laterDetails(earlier, later crutchlab.Visit) crutchlab.Visit {
	later.EDSS = cmp.Or(later.EDSS, earlier.EDSS)
	later.WeightKg = cmp.Or(later.WeightKg, earlier.WeightKg)
	later.AffectedLeg = cmp.Or(later.AffectedLeg, earlier.AffectedLeg)
	later.Pain = cmp.Or(later.Pain, earlier.Pain)
	later.Borg = cmp.Or(later.Borg, earlier.Borg)
	later.Examiner = cmp.Or(later.Examiner, earlier.Examiner)
	later.Notes = cmp.Or(later.Notes, earlier.Notes)
	return later
}

func (v *VisitResult) average(kept []TrialResult) {
	var whole []gait.Indicators
	sides := map[string][]gait.Indicators{}
	var timedM, timeS float64
	var walkedM []float64
	for _, r := range kept {
		whole = append(whole, r.Indicators)
		for site, side := range r.Sides {
			sides[site] = append(sides[site], side)
		}
		timedM += float64(r.Timing.DistanceM)
		timeS += float64(r.TimeS())
		if r.DistanceM > 0 {
			walkedM = append(walkedM, float64(r.DistanceM))
		}
	}
	v.Indicators, v.TimeS, v.DistanceM = averageIndicators(whole), crutchlab.Unknown(), crutchlab.Unknown()
	if timeS > 0 { // false for NaN
		v.TimeS = crutchlab.Value(timeS / float64(len(kept)))
		if speed := indexOf(v.Indicators, speedKey); speed >= 0 && v.Indicators[speed].Value.Known() && timedM > 0 {
			v.Indicators[speed].Value = crutchlab.Value(timedM / timeS)
		}
	}
	if len(walkedM) > 0 {
		v.DistanceM = crutchlab.Value(stat.Mean(walkedM, nil))
	}
	if len(sides) > 0 {
		v.Sides = map[string]gait.Indicators{}
	}
	for site, lists := range sides {
		v.Sides[site] = averageIndicators(lists)
	}
}

// sites lists the crutches that have means of their own, the left first.
func (v VisitResult) sites() []string { return slices.Sorted(maps.Keys(v.Sides)) }

// averageIndicators gives each trial the same weight. By the law of total variance, the variance
// over all cycles is the mean of the trials' variances plus the variance of their means.
func averageIndicators(trials []gait.Indicators) gait.Indicators {
	var averages gait.Indicators
	for _, indicator := range gait.Catalogue() {
		var means, variances []float64
		listed := indicator.Published
		for _, list := range trials {
			i := indexOf(list, indicator.Key)
			listed = listed || i >= 0
			if i >= 0 && list[i].Why != "" {
				indicator.Why = list[i].Why
			}
			if i >= 0 && list[i].Value.Known() {
				means = append(means, float64(list[i].Value))
				variances = append(variances, float64(list[i].SD*list[i].SD))
			}
		}
		if len(means) > 0 {
			mean, between := stat.PopMeanVariance(means, nil)
			indicator.Value, indicator.Why = crutchlab.Value(mean), ""
			indicator.SD = crutchlab.Value(math.Sqrt(stat.Mean(variances, nil) + max(between, 0)))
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
	for i := range list {
		if list[i].Key == key {
			return i
		}
	}
	return -1
}
