package app

import (
	"context"
	"slices"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/storage"
)

// History is a patient's visits that can be compared with one trial.
type History struct {
	Patient crutchlab.Patient
	Visits  []processing.VisitResult // oldest first
	Current int                      // the position of the trial's own visit
	Unlike  int                      // how many of the patient's trials are of another kind
}

// Visit returns the trial's own visit.
func (h History) Visit() processing.VisitResult { return h.Visits[h.Current] }

// Previous returns the latest visit before the trial's own that has a trial to average.
func (h History) Previous() (processing.VisitResult, bool) {
	for _, v := range slices.Backward(h.Visits[:h.Current]) {
		if len(v.Trials) > 0 {
			return v, true
		}
	}
	return processing.VisitResult{}, false
}

// SoFar returns the history as it was on the trial's day, as a report of that visit should show it.
func (h History) SoFar() History {
	h.Visits = h.Visits[:h.Current+1]
	return h
}

// Progress follows an indicator across the visits.
func (h History) Progress(key string) processing.Progress {
	return processing.TrackProgress(h.Visits, key, h.Patient.Condition)
}

// History returns the history of a stored trial.
func (a *App) History(ctx context.Context, id int64, progress Progress) (History, error) {
	var h History
	trial, err := a.Library.Trial(id)
	if err != nil {
		return h, err
	}
	if h.Patient, err = a.Library.Patient(trial.Patient); err != nil {
		return h, err
	}
	all, err := a.Library.Trials(storage.Filter{Patient: trial.Patient})
	if err != nil {
		return h, err
	}
	like := []crutchlab.Trial{trial}
	for _, other := range all {
		if !processing.Comparable(trial, other) {
			h.Unlike++
		} else if other.ID != id {
			like = append(like, other)
		}
	}
	if h.Visits, err = a.average(ctx, like, progress); err != nil {
		return h, err
	}
	h.Current = slices.IndexFunc(h.Visits, func(v processing.VisitResult) bool {
		return processing.SameVisit(trial, slices.Concat(v.Trials, v.LeftOut)[0])
	})
	return h, nil
}

func (a *App) average(ctx context.Context, trials []crutchlab.Trial, progress Progress) ([]processing.VisitResult, error) {
	results := make([]processing.TrialResult, len(trials))
	for i, t := range trials {
		var err error
		if results[i], err = a.result(ctx, t); ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			results[i].Trial.Excluded = "could not be analysed: " + err.Error()
		}
		tell(progress, i+1, len(trials))
	}
	return processing.AverageVisits(results), nil
}

func (a *App) result(ctx context.Context, t crutchlab.Trial) (processing.TrialResult, error) {
	result := processing.TrialResult{Trial: t}
	if t.Excluded != "" || t.Status == crutchlab.Capturing {
		return result, nil // never averaged
	}
	analysis, err := a.Figures(ctx, t)
	if err != nil {
		return result, err
	}
	result.Indicators, result.Timing = analysis.Indicators, analysis.Timing
	return result, nil
}
