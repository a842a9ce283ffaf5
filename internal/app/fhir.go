package app

import (
	"context"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/fhir"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
)

// ExportFHIR writes the mean of the test that a stored trial belongs to, as the visit's report prints
// it, so that every trial of the test gives the same Observations. A trial that is not in that mean
// gives its own, which are never final. The options' section and weight apply to this trial alone.
func (a *App) ExportFHIR(ctx context.Context, path string, id int64, options gait.Options) error {
	trials, err := a.VisitTrials(id)
	if err != nil {
		return err
	}
	own, err := a.OpenTrial(id)
	if err != nil {
		return err
	}
	if own, err = own.Analyzed(ctx, options); err != nil {
		return fmt.Errorf("%s: %w", own.Name(), err)
	}
	walks, err := a.AnalyzeAlike(ctx, trials, own, options)
	if err != nil {
		return err
	}
	visit, err := visitIn(clinical.NewHistory(own.Patient, resultsOf(walks)), id)
	if err != nil {
		return err
	}
	test, _ := visit.TestOf(id)
	r := test.Results[slices.IndexFunc(test.Results, func(r clinical.TrialResult) bool { return r.Trial.ID == id })]
	switch {
	case r.Trial.Excluded == "":
		return a.exportHealthResults(path, meanResult(test))
	case len(test.Trials) == 0: // it withdraws the mean that an earlier export may have given
		return a.exportHealthResults(path, leftOutResult(r, meanName(test)))
	}
	return a.exportHealthResults(path, leftOutResult(r, "trial "+r.Trial.UID))
}

// ExportVisitFHIR writes the mean of every test of a stored trial's visit.
func (a *App) ExportVisitFHIR(ctx context.Context, path string, id int64) error {
	visit, err := a.VisitOf(ctx, id)
	if err != nil {
		return err
	}
	var results []fhir.Result
	for _, test := range visit.Tests {
		if len(test.Trials) > 0 {
			results = append(results, meanResult(test))
		} else {
			results = append(results, leftOutResult(test.Results[0], meanName(test)))
		}
	}
	return a.exportHealthResults(path, results...)
}

// exportHealthResults names the patient by their record number, where the clinic has given both that
// and its system. A bare code is never put under the system, in which it could be someone else's.
func (a *App) exportHealthResults(path string, results ...fhir.Result) error {
	clinic, err := a.Library.Clinic()
	if err != nil {
		return err
	}
	patient, err := a.Library.Patient(results[0].Trial.Patient)
	if err != nil {
		return err
	}
	if patient.Identifier == "" {
		return fhir.NewBundle("", patient.Code, results...).Write(path)
	}
	return fhir.NewBundle(clinic.IdentifierSystem, patient.Identifier, results...).Write(path)
}

// meanName names a test's mean after the trial that was stored first, so that it outlasts further
// trials, corrections and a hand-over.
func meanName(test clinical.VisitResult) string {
	first := slices.MinFunc(test.Results, func(a, b clinical.TrialResult) int {
		return a.Trial.Number - b.Trial.Number
	})
	return "mean " + first.Trial.UID
}

func printed(i gait.Indicator) float64 { return i.Value.Rounded(i.Decimals) }

func meanResult(test clinical.VisitResult) fhir.Result {
	counts := func(r clinical.TrialResult) bool { return r.Trial.Excluded == "" }
	kept := test.Results[slices.IndexFunc(test.Results, counts)]
	method := words.Join("; ", clinical.Title(test.Test), clinical.AidName(test.Visit), test.Basis()) + "."
	if slices.ContainsFunc(test.Trials, func(t crutchlab.Trial) bool { return t.Entered == "" }) {
		method += fmt.Sprintf(" Instrumented crutch, method %s version %s.", kept.Method, gait.MethodVersion)
	}
	wholeWalkM, _ := test.WholeWalk()
	outcome := crutchlab.Outcome{
		SpeedMS: printed(test.Indicators.Get(crutchlab.OutcomeSpeed)), DistanceM: wholeWalkM,
		Method: method, Warnings: test.Warnings(),
	}
	if distance := test.Indicators.Get(crutchlab.OutcomeDistance); distance.Value.Known() {
		outcome.DistanceM, outcome.WholeTest = printed(distance), true
	}
	timeS := printed(test.Indicators.Get(crutchlab.OutcomeTime))
	return fhir.Result{Trial: kept.Trial, Outcome: outcome, TimeS: timeS, Name: meanName(test)}
}

func leftOutResult(r clinical.TrialResult, name string) fhir.Result {
	outcome := crutchlab.Outcome{
		SpeedMS: printed(r.Indicators.Get(crutchlab.OutcomeSpeed)), DistanceM: r.DistanceM.Rounded(1),
		Method: clinical.Title(r.Trial.Test) + "; one trial.", Warnings: r.Warnings,
	}
	timeS := printed(r.Indicators.Get(crutchlab.OutcomeTime))
	return fhir.Result{Trial: r.Trial, Outcome: outcome, TimeS: timeS, Name: name}
}
