package storage

import (
	"encoding/json"
	"errors"
	"io"

	"crutchlab"
	"crutchlab/internal/base/atomicfile"
	"crutchlab/storage/internal/fhir"
)

// ExportFHIR writes a walk's gait speed and distance as a FHIR R4 Bundle of Observations. An
// unknown figure gets no Observation, and those of a simulated trial are labelled as test data.
func ExportFHIR(path string, trial crutchlab.Trial, outcome crutchlab.Outcome) error {
	bundle := fhir.NewBundle(trial, outcome)
	if len(bundle.Entry) == 0 {
		return errors.New("this walk gives neither a speed nor a distance to put in a health record; choose one with steps and an IMU or timing marks")
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(bundle)
	})
}
