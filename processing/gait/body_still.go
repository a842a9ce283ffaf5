package gait

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/worn"
)

// stillCheckS is how long a unit must be quiet to be checked.
const stillCheckS = 3

// fewUnits is how many it takes for their median to outvote one.
const fewUnits = 3

// What a sound unit stays within.
const (
	mostGravityShare = 0.03 // from 9.81 m/s²
	mostApartShare   = 0.02 // from the other units' median
	mostBiasDegS     = 3
	mostDriftDegS    = 0.5
)

// A unit is quiet while its readings stay this near their means, whatever those are.
const (
	quietRateRadS = 0.15
	quietAccMS2   = 1.0
)

// stillness gathers one unit's readings while it is quiet.
type stillness struct {
	count         float64
	fromS, toS    float64
	acc, gyr      r3.Vec // the means
	first, latest geom.Quat
	hasAttitude   bool
}

func (s *stillness) add(t float64, acc, gyr r3.Vec, attitude geom.Quat) {
	const longestSilenceS = 0.5
	moved := geom.Norm(r3.Sub(gyr, s.gyr)) > quietRateRadS || geom.Norm(r3.Sub(acc, s.acc)) > quietAccMS2
	if s.count == 0 || moved || t < s.toS || t > s.toS+longestSilenceS {
		*s = stillness{fromS: t, first: attitude, hasAttitude: !math.IsNaN(attitude.Real)}
	}
	s.count, s.toS, s.latest = s.count+1, t, attitude
	s.acc, s.gyr = geom.Lerp(s.acc, acc, 1/s.count), geom.Lerp(s.gyr, gyr, 1/s.count)
}

func (s *stillness) ready() bool { return s.toS-s.fromS >= stillCheckS }

// driftDegS is how fast the unit's own attitude turned; 0 if it sends none.
func (s *stillness) driftDegS() float64 {
	if !s.hasAttitude {
		return 0
	}
	angle := 2 * math.Acos(min(math.Abs(s.first.Inverse().Mul(s.latest).Real), 1))
	return angle * geom.Degrees / (s.toS - s.fromS)
}

// Check compares the units with gravity, with each other and over time, once all have been quiet
// for a few seconds. It returns a sentence on each that does not agree.
func (s *Standing) Check() (problems []string, done bool) {
	var gravities, drifts []float64
	for _, u := range s.units {
		if !u.still.ready() {
			return nil, false
		}
		drifts = append(drifts, u.still.driftDegS())
		if gravity := geom.Norm(u.still.acc); gravity > 0 {
			gravities = append(gravities, gravity)
		}
	}
	usualGravity, usualDrift := math.NaN(), 0.0
	if len(gravities) >= fewUnits {
		usualGravity = signal.Median(gravities)
	}
	if len(drifts) >= fewUnits { // what all share is the patient's sway
		usualDrift = signal.Median(drifts)
	}
	for _, u := range s.units {
		if problem := u.still.problem(usualGravity, usualDrift); problem != "" {
			problems = append(problems, fmt.Sprintf("The %s unit %s.", worn.Name(u.site), problem))
		}
	}
	return problems, len(s.units) > 0
}

func (s *stillness) problem(usualGravity, usualDriftDegS float64) string {
	gravity, biasDegS := geom.Norm(s.acc), geom.Norm(s.gyr)*geom.Degrees
	switch {
	case gravity > 0 && math.Abs(gravity/crutchlab.StandardGravity-1) > mostGravityShare:
		return fmt.Sprintf("reads gravity as %.2f m/s², not 9.81: calibrate it", gravity)
	case gravity > 0 && math.Abs(gravity/usualGravity-1) > mostApartShare:
		return fmt.Sprintf("reads gravity as %.2f m/s², and the others as %.2f: calibrate it", gravity, usualGravity)
	case biasDegS > mostBiasDegS:
		return fmt.Sprintf("reads %.1f °/s while still: calibrate it", biasDegS)
	case s.driftDegS()-usualDriftDegS > mostDriftDegS:
		return fmt.Sprintf("has an attitude that drifts by %.1f °/s: let it settle, away from iron", s.driftDegS())
	}
	return ""
}
