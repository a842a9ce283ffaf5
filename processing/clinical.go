package processing

import (
	"crutchlab"
	"crutchlab/processing/clinical"
)

// The types of package clinical, which describes them.
type (
	Finding     = clinical.Finding
	Progress    = clinical.Progress
	ChangeBand  = clinical.ChangeBand
	Cohort      = clinical.Cohort
	CohortPoint = clinical.CohortPoint
	TrialResult = clinical.TrialResult
	VisitResult = clinical.VisitResult
	TrialRow    = clinical.TrialRow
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
