package storage

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"crutchlab"
	"crutchlab/internal/base/atomicfile"
	"crutchlab/storage/internal/fhir"
)

// HealthResult is what one test, or the mean of its trials, contributes to a health record.
type HealthResult struct {
	Trial   crutchlab.Trial // gives the patient, the time, the test and whether it counts
	Outcome crutchlab.Outcome
	TimeS   float64 // of a Timed Up and Go; 0 for none
	Name    string  // the same in every export of this result, and in no other
}

// HealthSubject is how a health record knows a patient. The system is a URI, and may be empty.
type HealthSubject struct{ System, Identifier string }

// ExportFHIR writes one walk's gait speed and distance as [ExportHealthResults] does.
func ExportFHIR(path string, trial crutchlab.Trial, outcome crutchlab.Outcome) error {
	name := fmt.Sprintf("walk %q %d %q", trial.Patient, trial.Started.Unix(), trial.Source)
	if trial.ID == 0 { // nothing else tells two undated files of one name apart
		name += fmt.Sprintf(" %.3f %.3f", outcome.SpeedMS, outcome.DistanceM)
	}
	result := HealthResult{Trial: trial, Outcome: outcome, Name: name}
	return ExportHealthResults(path, HealthSubject{Identifier: trial.Patient}, result)
}

// ExportHealthResults writes a FHIR R4 Bundle of Observations, whose identifiers are the same in every
// export. An unknown figure gets no Observation. A result that is invalid or left out is never final,
// and a simulated one is labelled as test data.
func ExportHealthResults(path string, subject HealthSubject, results ...HealthResult) error {
	converted := make([]fhir.Result, len(results))
	for i, r := range results {
		converted[i] = fhir.Result(r)
	}
	bundle := fhir.NewBundle(subject.System, subject.Identifier, converted...)
	if len(bundle.Entry) == 0 {
		return errors.New("this walk gives neither a speed nor a distance to put in a health record; " +
			"choose one with steps and an IMU or timing marks")
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(bundle)
	})
}
