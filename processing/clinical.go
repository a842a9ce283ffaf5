package processing

import (
	"crutchlab"
	"crutchlab/processing/clinical"
)

type (
	// Finding is [clinical.Finding].
	Finding = clinical.Finding
	// Progress is [clinical.Progress].
	Progress = clinical.Progress
	// ChangeBand is [clinical.ChangeBand].
	ChangeBand = clinical.ChangeBand
	// Cohort is [clinical.Cohort].
	Cohort = clinical.Cohort
	// CohortPoint is [clinical.CohortPoint].
	CohortPoint = clinical.CohortPoint
	// TrialResult is [clinical.TrialResult].
	TrialResult = clinical.TrialResult
	// VisitResult is [clinical.VisitResult].
	VisitResult = clinical.VisitResult
	// TrialRow is [clinical.TrialRow].
	TrialRow = clinical.TrialRow
)

// TrackProgress calls [clinical.TrackProgress].
func TrackProgress(visits []VisitResult, key string, condition crutchlab.Condition) Progress {
	return clinical.TrackProgress(visits, key, condition)
}

// Interpret calls [clinical.Interpret].
func Interpret(patient crutchlab.Patient, v VisitResult) []Finding {
	return clinical.Interpret(patient, v)
}

// CompareCohort calls [clinical.CompareCohort].
func CompareCohort(visits []VisitResult, key string) Cohort {
	return clinical.CompareCohort(visits, key)
}

// TestName calls [crutchlab.Test.Title].
func TestName(test crutchlab.Test) string { return test.Title() }

// Comparable calls [clinical.Comparable].
func Comparable(a, b crutchlab.Trial) bool {
	return clinical.Comparable(a, b)
}

// SameVisit calls [clinical.SameVisit].
func SameVisit(a, b crutchlab.Trial) bool {
	return clinical.SameVisit(a, b)
}

// AverageVisits calls [clinical.AverageVisits].
func AverageVisits(results []TrialResult) []VisitResult {
	return clinical.AverageVisits(results)
}

// TrialSheet calls [clinical.TrialSheet].
func TrialSheet(trials []TrialRow, anonymous bool) crutchlab.Sheet {
	return clinical.TrialSheet(trials, anonymous)
}
