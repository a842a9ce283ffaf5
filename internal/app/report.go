package app

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/storage"
)

// AnalyzeAlike returns stored trials as walks, all analysed by the options' method, parameters and leg
// method, so that they can be averaged. The open walk, if it is among them and analysed, is taken as it
// is. A trial that cannot be analysed comes without an analysis, and must not hold up the others.
func (a *App) AnalyzeAlike(
	ctx context.Context, trials []crutchlab.Trial, open Walk, options gait.Options,
) ([]Walk, error) {
	alike := gait.Options{Method: options.Method, Parameters: options.Parameters, Legs: options.Legs}
	walks, failures := make([]Walk, len(trials)), make([]error, len(trials))
	err := forTrials(ctx, trials, options.Progress, func(i int) {
		if open.Analysis != nil && open.Trial.ID == trials[i].ID {
			walks[i], walks[i].Trial = open, trials[i]
			return
		}
		walks[i], failures[i] = a.OpenTrial(trials[i].ID)
		if failures[i] == nil {
			walks[i].Analysis, _ = analyze(ctx, walks[i].Recording, alike)
		}
	})
	return walks, errors.Join(err, errors.Join(failures...))
}

var errNoAnalysis = errors.New("it holds no walk that this method can read")

func resultsOf(walks []Walk) []clinical.TrialResult {
	results := make([]clinical.TrialResult, len(walks))
	for i, w := range walks {
		if w.Analysis == nil {
			results[i] = clinical.Unanalysed(w.Trial, errNoAnalysis)
		} else {
			results[i] = clinical.ResultOf(w.Trial, w.Analysis)
		}
	}
	return results
}

// Report is all that the report of one visit says.
type Report struct {
	Clinic  crutchlab.Clinic
	Visit   clinical.Visit
	History clinical.History // ends in this visit, as it is reported
	Walks   []Walk
	Omitted int // how many of the visit's trials were not chosen for it

	Calibrations map[string][]crutchlab.CalibrationRecord // the histories of the walks' tips
}

// WalkOf returns the walk that one of the visit's results came from.
func (r Report) WalkOf(result clinical.TrialResult) Walk {
	return r.Walks[slices.IndexFunc(r.Walks, func(w Walk) bool {
		t := result.Trial
		return w.Trial.ID == t.ID && (w.Stored() || w.Analysis != nil && sameFile(w, result))
	})]
}

// sameFile goes by the figures too, since files of one name may come from several folders.
func sameFile(w Walk, r clinical.TrialResult) bool {
	return w.Trial.Source == r.Trial.Source && w.Trial.Started.Equal(r.Trial.Started) &&
		fmt.Sprint(w.Analysis.Timing, w.Analysis.DistanceM) == fmt.Sprint(r.Timing, r.DistanceM)
}

// Reports sorts one patient's walks into a report for each visit, oldest first. The App gives the
// patient, the earlier visits and the tips' calibrations; it may be nil.
func Reports(ctx context.Context, a *App, walks []Walk) ([]Report, error) {
	walks, err := reportable(ctx, walks)
	if err != nil {
		return nil, err
	}
	var reports []Report
	patient := crutchlab.Patient{Code: walks[0].Trial.Patient}
	for _, visit := range clinical.NewHistory(patient, resultsOf(walks)).Visits {
		r := Report{Visit: visit, History: clinical.History{Patient: patient, Visits: []clinical.Visit{visit}}}
		r.Walks = slices.DeleteFunc(slices.Clone(walks), func(w Walk) bool {
			return w.Trial.Simulated != visit.Simulated || !crutchlab.SameDay(w.Trial.Started, visit.Date)
		})
		if a != nil && walks[0].Stored() {
			if err := a.complete(ctx, &r); err != nil {
				return nil, err
			}
		}
		reports = append(reports, r)
	}
	return reports, nil
}

// OfOnePatient returns an error if some trials or files cannot share a report.
func OfOnePatient(trials []crutchlab.Trial) error {
	for _, t := range trials {
		switch first := trials[0]; {
		case (t.ID == 0) != (first.ID == 0):
			return errors.New("a file belongs to no patient, so it cannot share a report with stored trials; " +
				"import it first")
		case t.ID != 0 && t.Patient != first.Patient:
			return fmt.Errorf("these trials belong to both %s and %s; make a report for each patient",
				first.Patient, t.Patient)
		}
	}
	return nil
}

// reportable drops a trial that is named twice, and analyses the walks that are not yet, as the others
// were. A stored trial that cannot be analysed stays without.
func reportable(ctx context.Context, walks []Walk) ([]Walk, error) {
	if len(walks) == 0 {
		return nil, errors.New("there is no walk to report; choose a trial")
	}
	var distinct []Walk
	var trials []crutchlab.Trial
	var options gait.Options
	for _, w := range walks {
		if !w.Stored() || !slices.ContainsFunc(trials, func(t crutchlab.Trial) bool { return t.ID == w.Trial.ID }) {
			distinct, trials = append(distinct, w), append(trials, w.Trial)
		}
		if a := w.Analysis; a != nil && w.Trial.Entered == "" {
			options.Method, options.Parameters = a.Method, a.Parameters
			if a.Body != nil {
				options.Legs = a.Body.Method
			}
		}
	}
	if err := OfOnePatient(trials); err != nil {
		return nil, err
	}
	for i, w := range distinct {
		if w.Analysis != nil {
			continue
		}
		var err error
		if distinct[i], err = w.Analyzed(ctx, options); err != nil && !w.Stored() {
			return nil, fmt.Errorf("%s: %w", w.Trial.Source, err)
		}
	}
	return distinct, ctx.Err()
}

// complete adds what the library knows to a report of stored trials.
func (a *App) complete(ctx context.Context, r *Report) error {
	first := r.Walks[0].Trial
	patient, err := a.Library.Patient(first.Patient)
	if err != nil {
		return err
	}
	trials, err := a.Library.Trials(storage.Filter{Patient: patient.Code})
	if err != nil {
		return err
	}
	if r.Clinic, err = a.Library.Clinic(); err != nil {
		return err
	}
	var earlier []crutchlab.Trial
	for _, t := range trials {
		chosen := slices.ContainsFunc(r.Walks, func(w Walk) bool { return w.Trial.ID == t.ID })
		alike := t.Simulated == first.Simulated && !dailyLife(t)
		if visitKeyOf(t) == visitKeyOf(first) && !chosen {
			r.Omitted++
		} else if alike && clinical.DaysBetween(t.Started, first.Started) > 0 {
			earlier = append(earlier, t)
		}
	}
	results, err := a.Results(ctx, earlier, nil)
	if err != nil {
		return err
	}
	r.History = clinical.NewHistory(patient, results)
	r.History.Visits = append(r.History.Visits, r.Visit)
	r.Calibrations = map[string][]crutchlab.CalibrationRecord{}
	for _, w := range r.Walks {
		for _, stream := range w.Recording.Streams {
			tip := stream.Facts[crutchlab.FactDevice]
			if r.Calibrations[tip], err = a.Library.Calibrations(tip); err != nil {
				return err
			}
		}
	}
	return nil
}
