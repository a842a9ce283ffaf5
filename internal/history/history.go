// Package history loads and analyses the stored trials that a comparison needs, so that the window
// and the report show the same figures.
package history

import (
	"context"
	"slices"
	"sync"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/storage"
)

// Loader analyses a library's trials with the default method, and remembers each result until its
// trial changes. It may be used from any goroutine.
type Loader struct {
	library *storage.Library

	mu      sync.Mutex
	results map[version]processing.TrialResult
}

// version tells one state of a trial from every other: each edit adds to the trial's log.
type version struct {
	id, started, lastChange int64 // a restore can bring another library's trial with the same id
	samples                 int
	status                  crutchlab.Status
}

// New returns a loader that has analysed nothing yet.
func New(library *storage.Library) *Loader {
	return &Loader{library: library, results: map[version]processing.TrialResult{}}
}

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

// Of returns the history of a stored trial. If progress is not nil, it is told the fraction done.
func (l *Loader) Of(ctx context.Context, id int64, progress func(fraction float64)) (History, error) {
	var h History
	trial, err := l.library.Trial(id)
	if err != nil {
		return h, err
	}
	if h.Patient, err = l.library.Patient(trial.Patient); err != nil {
		return h, err
	}
	all, err := l.library.Trials(storage.Filter{Patient: trial.Patient})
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
	if h.Visits, err = l.average(ctx, like, progress); err != nil {
		return h, err
	}
	h.Current = slices.IndexFunc(h.Visits, func(v processing.VisitResult) bool {
		return processing.SameVisit(trial, slices.Concat(v.Trials, v.LeftOut)[0])
	})
	return h, nil
}

func (l *Loader) average(ctx context.Context, trials []crutchlab.Trial, progress func(float64)) ([]processing.VisitResult, error) {
	results := make([]processing.TrialResult, len(trials))
	for i, t := range trials {
		var err error
		if results[i], err = l.result(ctx, t); ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			results[i].Trial.Excluded = "could not be analysed: " + err.Error()
		}
		if progress != nil {
			progress(float64(i+1) / float64(len(trials)))
		}
	}
	return processing.AverageVisits(results), nil
}

func (l *Loader) result(ctx context.Context, t crutchlab.Trial) (processing.TrialResult, error) {
	result := processing.TrialResult{Trial: t}
	if t.Excluded != "" || t.Status == crutchlab.Capturing {
		return result, nil // never averaged
	}
	changes, err := l.library.Changes(t.ID)
	if err != nil {
		return result, err
	}
	key := version{id: t.ID, started: t.Started.UnixNano(), samples: t.Samples, status: t.Status}
	if len(changes) > 0 {
		key.lastChange = changes[len(changes)-1].Time.UnixNano() + int64(len(changes)) // clocks can be coarse
	}
	l.mu.Lock()
	known, ok := l.results[key]
	l.mu.Unlock()
	if ok {
		known.Trial = t
		return known, nil
	}
	analysis, err := l.Analyze(ctx, t.ID)
	if err != nil {
		return result, err
	}
	result.Indicators, result.Timing = analysis.Indicators, analysis.Timing
	if slices.ContainsFunc(analysis.Warnings, func(w crutchlab.Warning) bool { return w.Code == "damaged" }) {
		return result, nil // a restore may mend it
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.results[key] = result
	return result, nil
}

// Analyze returns the whole analysis of a stored trial, which is too large to be remembered.
func (l *Loader) Analyze(ctx context.Context, id int64) (*processing.Analysis, error) {
	rec, err := l.library.Recording(id)
	if err != nil {
		return nil, err
	}
	return processing.Analyze(ctx, rec, processing.Options{})
}
