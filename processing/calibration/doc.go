// Package calibration fits the sensors of a tip, guides the operator, and follows a tip's calibrations over time.
package calibration
