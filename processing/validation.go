package processing

import (
	"context"

	"crutchlab"
	"crutchlab/processing/validation"
)

type (
	// ValidationOptions is [validation.Options].
	ValidationOptions = validation.Options
	// Validation is [validation.Result].
	Validation = validation.Result
	// AngleErrors is [validation.AngleErrors].
	AngleErrors = validation.AngleErrors
	// MethodErrors is [validation.MethodErrors].
	MethodErrors = validation.MethodErrors
	// CycleErrors is [validation.CycleErrors].
	CycleErrors = validation.CycleErrors
)

// Validate calls [validation.Validate].
func Validate(ctx context.Context, trial, reference crutchlab.Recording, opts ValidationOptions) (*Validation, error) {
	return validation.Validate(ctx, trial, reference, opts)
}

// ReferenceMarkers calls [validation.Markers].
func ReferenceMarkers(reference crutchlab.Recording) []string {
	return validation.Markers(reference)
}
