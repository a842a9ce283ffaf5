package storage

import (
	"fmt"

	"crutchlab"
	"crutchlab/internal/base/fhir"
)

// ExportFHIR writes one walk's gait speed and distance as a FHIR R4 Bundle of Observations, whose
// identifiers are the same in every export. An unknown figure gets no Observation. A result that is
// invalid or left out is never final, and a simulated one is labelled as test data.
func ExportFHIR(path string, trial crutchlab.Trial, outcome crutchlab.Outcome) error {
	name := fmt.Sprintf("walk %q %d %q", trial.Patient, trial.Started.Unix(), trial.Source)
	if trial.ID == 0 { // nothing else tells two undated files of one name apart
		name += fmt.Sprintf(" %.3f %.3f", outcome.SpeedMS, outcome.DistanceM)
	}
	return fhir.NewBundle("", trial.Patient, fhir.Result{Trial: trial, Outcome: outcome, Name: name}).Write(path)
}
