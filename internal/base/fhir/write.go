package fhir

import (
	"encoding/json"
	"errors"
	"io"

	"crutchlab/internal/base/atomicfile"
)

// Write saves the bundle as a JSON file. It refuses one without Observations.
func (b Bundle) Write(path string) error {
	if len(b.Entry) == 0 {
		return errors.New("this walk gives neither a speed nor a distance to put in a health record; " +
			"choose one with steps and an IMU or timing marks")
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(b)
	})
}
