package gait

import (
	"math"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/tip"
)

// judgeEveryS is how much of the samples' time passes before they are judged again.
const judgeEveryS = 0.4

// Faults judges the last seconds of samples and says which sensors are failing now. Call it a few
// times a second: from then on [Live.Update] gives no load while the force is at fault, no angles
// while the IMU is, and after that no distance until [Live.ResetCounts].
func (l *Live) Faults() []crutchlab.Warning {
	if !(math.Abs(l.timeS-l.judgedAtS) < judgeEveryS) {
		l.faults, l.judgedAtS = l.watch.Judge(), l.timeS
	}
	var warnings []crutchlab.Warning
	switch {
	case l.faults.Frozen != "":
		warnings = append(warnings, warning.LiveFrozenIMU.New(l.faults.Frozen))
	case l.faults.Gain != 0:
		warnings = append(warnings, warning.LiveIMUInconsistent.New())
	case l.faults.Unplanted:
		warnings = append(warnings, warning.LiveIMUDisagrees.New())
	}
	if l.faults.FlatForce {
		warnings = append(warnings, warning.LiveFlatForce.New())
	}
	if l.impossibleN > 0 {
		warnings = append(warnings, warning.ImplausibleLoad.New(l.impossibleN))
	}
	return warnings
}

// vouched returns the state without what a failing sensor would make wrong.
func (l *Live) vouched() LiveState {
	u := crutchlab.Unknown()
	if l.faults.IMU() {
		l.state.DistanceM = u
	}
	state := l.state
	if l.faults.IMU() {
		state.PitchDeg, state.RollDeg = u, u
	}
	if l.faults.FlatForce || l.impossibleN > 0 {
		state.Load, state.LastPeak = u, u
	}
	return state
}

// judgePeak notes a stance whose peak cannot be newtons, until one comes that can.
func (l *Live) judgePeak(peak Value) {
	weightKg, before := float64(l.weightKg), l.peakBefore
	l.impossibleN, l.peakBefore = 0, peak
	twiceTooHigh := float64(min(peak, before)) > tip.MostUsualLoadN(weightKg)
	if l.loadUnit == "N" && (twiceTooHigh || float64(peak) > tip.MostLoadN(weightKg)) {
		l.impossibleN = float64(peak)
	}
}
