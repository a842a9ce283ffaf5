package app

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"runtime/debug"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/storage"
)

// Days returns a patient's days of daily life, oldest first, each judged against the prescription then in
// force. The library keeps each summary. Those that it lacks are worked out one at a time, so that a week
// takes the memory of a day, and each is kept at once, so that cancelling loses only the one under way.
func (a *App) Days(ctx context.Context, code string, progress Progress) ([]clinical.Day, error) {
	trials, err := a.Library.Trials(storage.Filter{Patient: code})
	if err != nil {
		return nil, err
	}
	return a.daysOf(ctx, trials, progress)
}

// HasDays reports whether a patient has a recording of daily life.
func (a *App) HasDays(code string) (bool, error) {
	trials, err := a.Library.Trials(storage.Filter{Patient: code})
	return slices.ContainsFunc(trials, dailyLife), err
}

// daysOf passes over the trials that are tests, left out or still being recorded.
func (a *App) daysOf(ctx context.Context, trials []crutchlab.Trial, progress Progress) ([]clinical.Day, error) {
	trials = slices.DeleteFunc(slices.Clone(trials), func(t crutchlab.Trial) bool {
		return !dailyLife(t) || t.Excluded != "" || t.Status == crutchlab.Capturing
	})
	parts := make([]clinical.Day, len(trials))
	for i, t := range trials {
		patient, err := a.Library.Patient(t.Patient)
		if err != nil {
			return nil, err
		}
		parts[i] = a.day(ctx, t, patient.Prescription, func(fraction float64) {
			if progress != nil {
				progress((float64(i) + fraction) / float64(len(trials)))
			}
		})
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return clinical.JoinDays(parts), nil
}

func (a *App) day(
	ctx context.Context, t crutchlab.Trial, plan *crutchlab.Prescription, progress Progress,
) clinical.Day {
	judged, prescribed := t, ""
	judged.Test = crutchlab.Test{Protocol: crutchlab.DayProtocol}
	if stage, inForce := plan.StageOn(t.Started); inForce {
		var known bool
		judged.Test, known = stage.Target(judged.Test, t.Visit.WeightKg)
		stage.UntilWeek = 0
		if !known || judged.Test.HasTarget() {
			prescribed = stage.String()
		}
	}
	version := resultsVersion() + " day " + prescribed
	var day clinical.Day
	kept, _ := a.Library.Summaries(version, []crutchlab.Trial{t}) // without it, it only takes longer
	if gob.NewDecoder(bytes.NewReader(kept[t.ID])).Decode(&day) == nil {
		return day.Of(t)
	}
	day, err := a.analyzeDay(ctx, judged, progress)
	debug.FreeOSMemory() // before the next day's samples are read
	if err != nil {
		return clinical.Day{Warnings: clinical.Unanalysed(t, err).Warnings}.Of(t)
	}
	day.Prescribed = prescribed
	var data bytes.Buffer
	if !warning.Damaged.In(day.Warnings) && gob.NewEncoder(&data).Encode(day.Of(crutchlab.Trial{})) == nil {
		_ = a.Library.KeepSummaries(version, storage.KeptSummary{Trial: t, Data: data.Bytes()}) // it only saves time
	}
	return day
}

func (a *App) analyzeDay(ctx context.Context, t crutchlab.Trial, progress Progress) (clinical.Day, error) {
	rec, err := a.Library.Recording(t.ID)
	if err != nil {
		return clinical.Day{}, err
	}
	delete(rec.Facts, crutchlab.FactTargetLow) // only the prescription sets a day's target
	delete(rec.Facts, crutchlab.FactTargetHigh)
	rec.Facts = t.Facts(rec.Facts)
	analysis, err := analyze(ctx, rec, gait.Options{Progress: progress})
	if err != nil {
		return clinical.Day{}, err
	}
	return clinical.DayOf(t, analysis), nil
}

// WeekReport is all that the report of a week of daily life says.
type WeekReport struct {
	Clinic  crutchlab.Clinic
	History clinical.History
	Week    clinical.Week
}

// Week gathers the week of a patient's daily life that ends on a recorded day, such as "2026-12-21", or on
// the latest if that is empty. A real day goes before a simulated one.
func (a *App) Week(ctx context.Context, code, lastDay string, progress Progress) (r WeekReport, err error) {
	if r.History, err = a.History(ctx, code, nil); err != nil {
		return r, err
	}
	if r.Clinic, err = a.Library.Clinic(); err != nil {
		return r, err
	}
	trials, err := a.Library.Trials(storage.Filter{Patient: code})
	if err != nil {
		return r, err
	}
	last, found := latestOf(trials, func(t crutchlab.Trial) bool {
		usable := dailyLife(t) && t.Excluded == "" && t.Status != crutchlab.Capturing
		return usable && (lastDay == "" || t.Day() == lastDay)
	})
	if !found {
		return r, fmt.Errorf("%s has no such day of daily life; see crutch days, or import a logger's files", code)
	}
	r.Week = clinical.WeekTo(nil, clinical.Day{}.Of(last))
	r.Week.Days, err = a.daysOf(ctx, slices.DeleteFunc(trials, func(t crutchlab.Trial) bool {
		outside := clinical.DaysBetween(r.Week.First, t.Started) < 0 || clinical.DaysBetween(t.Started, r.Week.Last) < 0
		return outside || t.Simulated != last.Simulated
	}), progress)
	return r, err
}
