package app

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"crutchlab"
	"crutchlab/processing/clinical"
	"crutchlab/storage"
)

// Group is the patients who did one test and have an EDSS score.
type Group struct {
	Test   crutchlab.Test
	visits map[string][][]crutchlab.Trial // by patient: the test's trials of each scored day, oldest first
}

// Patients counts the group's patients.
func (g Group) Patients() int { return len(g.visits) }

// Groups lists the tests on which patients can be compared, the largest group first. Simulated
// trials are in none.
func (a *App) Groups() ([]Group, error) {
	all, err := a.Library.Trials(storage.Filter{})
	if err != nil {
		return nil, err
	}
	scores := map[visitKey]*float64{} // a score holds for the whole day
	for _, t := range all {
		if t.Visit.EDSS != nil {
			scores[visitKeyOf(t)] = t.Visit.EDSS
		}
	}
	groups := map[string]Group{}
	for _, t := range all {
		t.Visit.EDSS = cmp.Or(t.Visit.EDSS, scores[visitKeyOf(t)])
		if t.Simulated || dailyLife(t) || t.Visit.EDSS == nil || t.Excluded != "" || t.Status == crutchlab.Capturing {
			continue
		}
		title := clinical.Title(t.Test)
		if _, begun := groups[title]; !begun {
			groups[title] = Group{t.Test, map[string][][]crutchlab.Trial{}}
		}
		days := groups[title].visits[t.Patient]
		if len(days) == 0 || !crutchlab.SameDay(days[len(days)-1][0].Started, t.Started) {
			days = append(days, nil)
		}
		days[len(days)-1] = append(days[len(days)-1], t)
		groups[title].visits[t.Patient] = days
	}
	return slices.SortedFunc(maps.Values(groups), func(a, b Group) int {
		return cmp.Or(b.Patients()-a.Patients(), clinical.CompareTests(a.Test, b.Test))
	}), nil
}

// Cohort returns each patient's latest scored visit in which a trial counts, for [clinical.RankIndicators].
func (a *App) Cohort(ctx context.Context, g Group, progress Progress) ([]clinical.VisitResult, error) {
	var visits []clinical.VisitResult
	waiting := maps.Clone(g.visits)
	for len(waiting) > 0 {
		var trials []crutchlab.Trial
		for code, days := range waiting {
			trials, waiting[code] = append(trials, days[len(days)-1]...), days[:len(days)-1]
		}
		results, err := a.Results(ctx, trials, progress)
		if err != nil {
			return nil, err
		}
		found := map[string]clinical.VisitResult{}
		for _, v := range clinical.AverageVisits(results) {
			if len(v.Trials) > 0 {
				found[v.Patient] = v
			}
		}
		visits = slices.AppendSeq(visits, maps.Values(found))
		maps.DeleteFunc(waiting, func(code string, days [][]crutchlab.Trial) bool {
			return len(days) == 0 || len(found[code].Trials) > 0
		})
		progress = nil // the few that go back a visit must not send the bar back
	}
	return visits, nil
}
