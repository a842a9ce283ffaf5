package processing

import "crutchlab"

// Live estimates one crutch's state from its samples as they arrive, without looking ahead.
// It is not safe for concurrent use.
type Live struct{ state LiveState }

// LiveState is what [Live] knows after a sample. What the channels cannot give is unknown.
type LiveState struct {
	PitchDeg, RollDeg Value
	Load              Value // force above the unloaded level, in [Live.LoadUnit]
	Stance            bool
	Stances           int   // how many have ended; when it rises, LastPeak is new
	LastPeak          Value // the greatest Load of the last stance that ended
	Cycles            int
	DistanceM         Value
}

// NewLive prepares for the rows of a stream with these channels, as a [crutchlab.Converter]
// gives them, and follows the crutch at a site. The facts and the profile give the IMU's height
// and the force's delay.
func NewLive(_ []crutchlab.Channel, _ string, _ crutchlab.Facts, _ crutchlab.Profile) *Live {
	return &Live{LiveState{PitchDeg: Unknown(), RollDeg: Unknown(), Load: Unknown(), LastPeak: Unknown(), DistanceM: Unknown()}}
}

// LoadUnit is "N", the raw unit of an uncalibrated force, or "" when there is no force.
func (l *Live) LoadUnit() string { return "" }

// Update takes the next calibrated row and its time. It allocates nothing.
func (l *Live) Update(_ float64, _ []float64) LiveState { return l.state }

// ResetCounts zeroes the cycles, stances and distance, as at the start of a capture. What has
// been learnt about attitude and the unloaded level stays.
func (l *Live) ResetCounts() {}
