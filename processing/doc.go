// Package processing turns recordings into results: contacts, attitude, distance and gait
// indicators, and the calibration and validation of tips. It does no I/O and reads no clock.
//
// [Analyze] works on a whole recording and [Live] on samples as they arrive. The equations and
// parameters are in docs/methods.md.
package processing
