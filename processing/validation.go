package processing

import (
	"context"

	"crutchlab"
	"crutchlab/processing/validation"
)

// The types of package validation, which describes them.
type (
	ValidationOptions = validation.ValidationOptions
	Validation        = validation.Validation
	AngleErrors       = validation.AngleErrors
	MethodErrors      = validation.MethodErrors
	CycleErrors       = validation.CycleErrors
)

// Validate calls [validation.Validate].
func Validate(ctx context.Context, trial, reference crutchlab.Recording, opts ValidationOptions) (*Validation, error) {
	return validation.Validate(ctx, trial, reference, opts)
}

// ReferenceMarkers calls [validation.ReferenceMarkers].
func ReferenceMarkers(reference crutchlab.Recording) []string {
	return validation.ReferenceMarkers(reference)
}
