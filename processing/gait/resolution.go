package gait

import (
	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/tip"
)

// A phase of fewer samples cannot be timed within a tenth, nor its peak be seen. A cycle of fewer may be missed.
const (
	leastPhaseSamples = 4.5
	leastCycleSamples = 9.5
)

// resolution is how many samples the usual stance and the usual swing hold. They are NaN without steps.
type resolution struct{ stance, swing float64 }

func resolutionOf(t *track) resolution {
	var stances, swings []float64
	for k := 1; k < len(t.contacts); k++ {
		if before, c := t.contacts[k-1], t.contacts[k]; c.Follows && !before.OpenStart {
			stances, swings = append(stances, before.EndS-before.StartS), append(swings, c.StartS-before.EndS)
		}
	}
	return resolution{signal.Median(stances) / t.periodS, signal.Median(swings) / t.periodS}
}

func (r resolution) missesSteps() bool { return r.stance+r.swing < leastCycleSamples }
func (r resolution) blursPhases() bool { return min(r.stance, r.swing) < leastPhaseSamples }
func (r resolution) missesPeaks() bool { return r.stance < leastPhaseSamples }

func (r resolution) warnings() []crutchlab.Warning {
	switch {
	case r.missesSteps():
		return []crutchlab.Warning{warning.StepsTooQuick.New()}
	case r.missesPeaks():
		return []crutchlab.Warning{warning.PhasesTooQuick.New("loads")}
	case r.blursPhases():
		return []crutchlab.Warning{warning.PhasesTooQuick.New("the mean load")}
	}
	return nil
}

// needPhases is unmet when the rate is too low for the walker's stance or swing.
func needPhases(w *walk) string {
	if w.resolution.blursPhases() {
		return tip.RateTooLow
	}
	return ""
}
