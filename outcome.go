package crutchlab

// Outcome is the part of a walk's results that belongs in a health record. Unknown figures are NaN.
type Outcome struct {
	SpeedMS, DistanceM float64
	WholeTest          bool   // the distance is that of a test against the clock, walked to its end
	Method             string // the test, its timing and the estimator, in words
	Warnings           []Warning
}
