// Package gait turns a recording into contacts, attitude, distance, cycles and indicators.
//
// [Analyze] works on a whole recording and [Live] on samples as they arrive. The equations and
// parameters are in docs/methods.md.
package gait

import "crutchlab"

// Value is a result that the data may not support.
type Value = crutchlab.Value
