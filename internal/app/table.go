package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/storage"
	"crutchlab/storage/files"
)

// TableKind says what a table for statistics has a row for.
type TableKind string

// The kinds of table.
const (
	TableOfTrials   TableKind = "trials"
	TableOfVisits   TableKind = "visits"
	TableOfCycles   TableKind = "cycles"
	TableOfDays     TableKind = "days"
	TableDictionary TableKind = "dictionary" // a row for each column of the others
)

// TableRequest describes a table for statistics.
type TableRequest struct {
	Kind      TableKind // empty is [TableOfTrials]
	Trials    []crutchlab.Trial
	Anonymous bool
	Options   gait.Options       // the method and its parameters
	Profile   *crutchlab.Profile // stands in for each trial's own, unless nil
	Progress  Progress
}

// WriteTable writes a table as a workbook if the path ends in .xlsx, and otherwise as CSV. A trial that
// cannot be analysed keeps its row, with empty figures. If one is damaged the table is still written,
// and the error names the trial. Days of daily life are only in the tables of days and of cycles.
func (a *App) WriteTable(ctx context.Context, path string, request TableRequest) error {
	if request.Kind == TableDictionary {
		return files.WriteSheet(ctx, path, clinical.Dictionary())
	}
	if len(request.Trials) == 0 {
		return errors.New("there are no trials to put in a table; see crutch list")
	}
	study := clinical.Study{Patients: map[string]crutchlab.Patient{}, Anonymous: request.Anonymous}
	patients, err := a.Library.Patients()
	if err != nil {
		return err
	}
	for _, p := range patients {
		study.Patients[p.Code] = p
	}
	if request.Kind == TableOfDays {
		return a.writeDays(ctx, path, study, request)
	}
	request.Trials = slices.DeleteFunc(slices.Clone(request.Trials), func(t crutchlab.Trial) bool {
		return dailyLife(t) && request.Kind != TableOfCycles
	})
	if len(request.Trials) == 0 {
		return errors.New("these are days of daily life, which are no tests; choose the table of days")
	}
	peers, err := a.peers(request.Trials)
	if err != nil {
		return err
	}
	results, cycles, err := a.tableResults(ctx, slices.Concat(request.Trials, peers), request)
	if err != nil {
		return err
	}
	rows := len(request.Trials)
	study.Trials, study.Peers = results[:rows], results[rows:]
	var sheet crutchlab.Sheet
	switch cmp.Or(request.Kind, TableOfTrials) {
	case TableOfVisits:
		sheet = study.VisitSheet()
	case TableOfCycles:
		sheet = study.CycleSheet(cycles[:rows])
	default:
		sheet = study.TrialSheet()
	}
	if err := files.WriteSheet(ctx, path, sheet); err != nil {
		return err
	}
	return damageIn(path, results)
}

// writeDays takes the days as the library keeps them, which is by the default method.
func (a *App) writeDays(ctx context.Context, path string, study clinical.Study, request TableRequest) error {
	if request.Profile != nil || cmp.Or(request.Options.Method, gait.Smoother) != gait.Smoother {
		return errors.New("days are summarised by the default method and their own profile; leave out the others")
	}
	days, err := a.daysOf(ctx, request.Trials, request.Progress)
	if err != nil {
		return err
	}
	if len(days) == 0 {
		return errors.New("none of these trials is a recording of daily life; import a logger's files as daily life")
	}
	for _, t := range request.Trials {
		result := clinical.TrialResult{Trial: t}
		if i := slices.IndexFunc(days, func(d clinical.Day) bool { return slices.Contains(d.TrialIDs, t.ID) }); i >= 0 {
			result.Warnings = days[i].Warnings
		}
		study.Trials = append(study.Trials, result)
	}
	if err := files.WriteSheet(ctx, path, study.DaySheet(days)); err != nil {
		return err
	}
	return damageIn(path, study.Trials)
}

// peers lists the other trials of some trials' visits, without which their means would not be the report's.
func (a *App) peers(trials []crutchlab.Trial) ([]crutchlab.Trial, error) {
	chosen, visits := map[int64]bool{}, map[visitKey]bool{}
	for _, t := range trials {
		chosen[t.ID], visits[visitKeyOf(t)] = true, true
	}
	all, err := a.Library.Trials(storage.Filter{})
	return slices.DeleteFunc(all, func(t crutchlab.Trial) bool { return chosen[t.ID] || !visits[visitKeyOf(t)] }), err
}

// tableResults reads every trial's samples, whatever is remembered, so that damage is always found.
func (a *App) tableResults(ctx context.Context, trials []crutchlab.Trial, request TableRequest) (
	[]clinical.TrialResult, []crutchlab.Sheet, error,
) {
	results, cycles := make([]clinical.TrialResult, len(trials)), make([]crutchlab.Sheet, len(trials))
	err := forTrials(ctx, trials, request.Progress, func(i int) {
		rec, err := a.Library.Recording(trials[i].ID)
		if err != nil {
			results[i] = unreadable(trials[i], err)
			return
		}
		if request.Profile != nil {
			for k := range rec.Streams {
				rec.Streams[k].Profile = *request.Profile
			}
		}
		analysis, err := analyze(ctx, rec, request.Options)
		if err != nil {
			results[i] = clinical.Unanalysed(trials[i], err)
			results[i].Warnings = append(results[i].Warnings, rec.Warnings...)
			return
		}
		results[i] = clinical.ResultOf(trials[i], analysis)
		if request.Kind == TableOfCycles {
			cycles[i] = gait.CycleSheet(analysis)
		}
	})
	return results, cycles, err
}

func unreadable(t crutchlab.Trial, cause error) clinical.TrialResult {
	r := clinical.Unanalysed(t, cause)
	r.Warnings = append(r.Warnings, warning.Damaged.New(t.Samples))
	return r
}

func damageIn(path string, results []clinical.TrialResult) error {
	const mostNamed = 5
	var names []string
	for _, r := range results {
		if warning.Damaged.In(r.Warnings) {
			names = append(names, fmt.Sprintf("%s trial %d (id %d)", r.Trial.Patient, r.Trial.Number, r.Trial.ID))
		}
	}
	if len(names) == 0 {
		return nil
	}
	if len(names) > mostNamed {
		names = append(names[:mostNamed], fmt.Sprint(len(names)-mostNamed, " more"))
	}
	return fmt.Errorf("%s is written but incomplete, since the library holds damaged samples of %s; "+
		"check the library and restore a backup", path, words.List(names))
}
