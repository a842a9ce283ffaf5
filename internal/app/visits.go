package app

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/storage"
)

// History returns a patient with all their visits, each trial analysed whole by the default method.
// Recordings of daily life are no visits.
func (a *App) History(ctx context.Context, code string, progress Progress) (clinical.History, error) {
	patient, err := a.Library.Patient(code)
	if err != nil {
		return clinical.History{}, err
	}
	trials, err := a.Library.Trials(storage.Filter{Patient: patient.Code})
	if err != nil {
		return clinical.History{}, err
	}
	results, err := a.Results(ctx, slices.DeleteFunc(trials, dailyLife), progress)
	return clinical.NewHistory(patient, results), err
}

var errDailyLife = errors.New("a recording of daily life belongs to no visit; choose a test")

// HistoryOf returns the history of a stored trial's patient, and in it the trial's visit.
func (a *App) HistoryOf(ctx context.Context, id int64, progress Progress) (clinical.History, clinical.Visit, error) {
	trial, err := a.Library.Trial(id)
	if err != nil {
		return clinical.History{}, clinical.Visit{}, err
	}
	if dailyLife(trial) {
		return clinical.History{}, clinical.Visit{}, errDailyLife
	}
	h, err := a.History(ctx, trial.Patient, progress)
	if err != nil {
		return h, clinical.Visit{}, err
	}
	visit, err := visitIn(h, id)
	return h, visit, err
}

// VisitOf returns the visit of a stored trial, without analysing any other day.
func (a *App) VisitOf(ctx context.Context, id int64) (clinical.Visit, error) {
	trials, err := a.VisitTrials(id)
	if err != nil {
		return clinical.Visit{}, err
	}
	results, err := a.Results(ctx, trials, nil)
	if err != nil {
		return clinical.Visit{}, err
	}
	return visitIn(clinical.NewHistory(crutchlab.Patient{}, results), id)
}

func visitIn(h clinical.History, id int64) (clinical.Visit, error) {
	visit, found := h.VisitOf(id)
	if !found {
		return visit, fmt.Errorf("trial %d is %w; it was moved or deleted just now", id, storage.ErrNotFound)
	}
	return visit, nil
}

// VisitTrials lists the trials of the visit that a stored trial belongs to, oldest first.
func (a *App) VisitTrials(id int64) ([]crutchlab.Trial, error) {
	trial, err := a.Library.Trial(id)
	if err != nil {
		return nil, err
	}
	trials, err := a.Library.Trials(storage.Filter{Patient: trial.Patient})
	return slices.DeleteFunc(trials, func(t crutchlab.Trial) bool { return visitKeyOf(t) != visitKeyOf(trial) }), err
}

// visitKey is the same for the trials of one [clinical.Visit].
type visitKey struct {
	patient, day     string
	simulated, daily bool
}

func visitKeyOf(t crutchlab.Trial) visitKey {
	return visitKey{t.Patient, t.Day(), t.Simulated, dailyLife(t)}
}

func dailyLife(t crutchlab.Trial) bool { return t.Test.Protocol == crutchlab.DayProtocol }

// TrialsOn lists the trials of a patient's visit on a day, such as "2026-12-21", or of their latest
// visit if the day is empty. A real visit goes before a simulated one.
func (a *App) TrialsOn(code, day string) ([]crutchlab.Trial, error) {
	if _, err := a.Library.Patient(code); err != nil {
		return nil, err
	}
	trials, err := a.Library.Trials(storage.Filter{Patient: code})
	if err != nil {
		return nil, err
	}
	if t, found := latestOf(trials, func(t crutchlab.Trial) bool {
		return !dailyLife(t) && (day == "" || t.Day() == day)
	}); found {
		return a.VisitTrials(t.ID)
	}
	if day == "" {
		return nil, fmt.Errorf("%s has no visit yet; record or enter a trial first", code)
	}
	return nil, fmt.Errorf("%s has no visit on %s; see crutch visits, and write the date as 2026-12-21", code, day)
}

// latestOf returns the last trial that suits, a real one if there is any.
func latestOf(trials []crutchlab.Trial, suits func(crutchlab.Trial) bool) (crutchlab.Trial, bool) {
	for _, simulated := range []bool{false, true} {
		for _, t := range slices.Backward(trials) {
			if t.Simulated == simulated && suits(t) {
				return t, true
			}
		}
	}
	return crutchlab.Trial{}, false
}

// Summary returns the visit of a stored trial as plain text for a health record.
func (a *App) Summary(ctx context.Context, id int64, progress Progress) (string, error) {
	h, visit, err := a.HistoryOf(ctx, id, progress)
	if err != nil {
		return "", err
	}
	return wording.Summary(h, visit), nil
}
