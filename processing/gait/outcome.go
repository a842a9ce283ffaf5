package gait

import (
	"fmt"

	"crutchlab"
)

// Outcome returns the analysis's speed and distance, for the test that the walk was.
func (a *Analysis) Outcome(test crutchlab.Test) crutchlab.Outcome {
	outcome := crutchlab.Outcome{
		SpeedMS: float64(a.Indicators.Get(crutchlab.OutcomeSpeed).Value), DistanceM: float64(a.DistanceM),
		Warnings: a.Warnings,
		Method: fmt.Sprintf("%s. %s. Instrumented crutch, method %s version %s.",
			test.Title(), a.Timing.Source.Label(), a.Method, a.MethodVersion),
	}
	switch {
	case a.Timing.ByTape:
		outcome.Method = test.Title() + ". Distance measured by tape."
	case a.Timing.Source == TimingStopwatch:
		outcome.Method = test.Title() + ". " + a.Timing.Source.Label() + "."
	}
	if distance := a.Indicators.Get(crutchlab.OutcomeDistance).Value; distance.Known() {
		_, protocol := test.Completed()
		outcome.DistanceM, outcome.WholeTest = float64(distance), protocol.Lasted(a.Timing.span().lengthS())
	}
	return outcome
}
