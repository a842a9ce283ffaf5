// Package processing turns recordings into results. It does no I/O and reads no clock.
//
// The work is done in four packages beneath it: gait, calibration, validation and clinical. This
// one forwards to them the names that it has always had; what is new is only in those packages.
package processing

import "crutchlab"

// Value is a result that the data may not support.
type Value = crutchlab.Value

// Unknown returns the value of what cannot be known.
func Unknown() Value { return crutchlab.Unknown() }
