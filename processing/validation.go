package processing

import (
	"context"

	"crutchlab"
	"crutchlab/processing/validation"
)

// The types of package validation, which describes them.
type (
	ValidationOptions = validation.Options
	Validation        = validation.Result
	AngleErrors       = validation.AngleErrors
	MethodErrors      = validation.MethodErrors
	CycleErrors       = validation.CycleErrors
)

// Validate calls [validation.Validate].
func Validate(ctx context.Context, trial, reference crutchlab.Recording, opts ValidationOptions) (*Validation, error) {
	return validation.Validate(ctx, trial, reference, opts)
}

// ReferenceMarkers calls [validation.Markers].
func ReferenceMarkers(reference crutchlab.Recording) []string {
	return validation.Markers(reference)
}
