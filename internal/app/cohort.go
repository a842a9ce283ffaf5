package app

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/storage"
)

// Group is the patients who did one test and have an EDSS score.
type Group struct {
	Test     string // as [processing.TestName] writes it
	Patients int
	trials   []crutchlab.Trial // those of each patient's latest scored visit
}

// Groups lists the tests on which patients can be compared, the largest group first. Simulated
// trials are in none.
func (a *App) Groups() ([]Group, error) {
	all, err := a.Library.Trials(storage.Filter{})
	if err != nil {
		return nil, err
	}
	type member struct{ test, patient string }
	latest := map[member]crutchlab.Trial{}
	for _, t := range all {
		if !t.Simulated && t.Visit.EDSS != nil && t.Excluded == "" && t.Status != crutchlab.Capturing {
			latest[member{processing.TestName(t.Test), t.Patient}] = t
		}
	}
	groups := map[string]Group{}
	for _, t := range all {
		test := processing.TestName(t.Test)
		if scored, ok := latest[member{test, t.Patient}]; ok && processing.SameVisit(t, scored) {
			g := groups[test]
			if g.Test, g.trials = test, append(g.trials, t); t.ID == scored.ID {
				g.Patients++
			}
			groups[test] = g
		}
	}
	return slices.SortedFunc(maps.Values(groups), func(a, b Group) int {
		return cmp.Or(b.Patients-a.Patients, cmp.Compare(a.Test, b.Test))
	}), nil
}

// Cohort returns the visit of each patient in a group, for [processing.CompareCohort].
func (a *App) Cohort(ctx context.Context, g Group, progress Progress) ([]processing.VisitResult, error) {
	return a.average(ctx, g.trials, progress)
}
