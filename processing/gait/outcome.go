package gait

import (
	"fmt"

	"crutchlab"
)

// Outcome returns the analysis's speed and distance, for the test that the walk was.
func (a *Analysis) Outcome(test crutchlab.Test) crutchlab.Outcome {
	outcome := crutchlab.Outcome{
		SpeedMS: float64(a.Indicators.Get("speed_m_s").Value), DistanceM: float64(a.DistanceM), Warnings: a.Warnings,
		Method: fmt.Sprintf("%s. %s. Instrumented crutch, method %s version %s.",
			test.Title(), a.Timing.Source.Label(), a.Method, a.MethodVersion),
	}
	if distance := a.Indicators.Get("test_distance_m").Value; distance.Known() {
		_, protocol := test.Completed()
		outcome.DistanceM, outcome.WholeTest = float64(distance), protocol.Lasted(float64(a.Timing.EndS-a.Timing.StartS))
	}
	return outcome
}
