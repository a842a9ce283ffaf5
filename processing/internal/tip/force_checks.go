package tip

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/force"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

// checkForceSign turns over a force that falls under load, as many load cells are wired to.
// Left alone, its swings would pass for stances.
func (s *Signals) checkForceSign() {
	if s.force.Values == nil || !s.forceFalls() {
		return
	}
	floats.Scale(-1, s.force.Values)
	s.loadings, s.zero = s.force.Loadings()
	s.note(warning.InvertedForce.New())
}

// checkForceRange finds the peaks that the end of the sensor's range cut off.
func (s *Signals) checkForceRange() {
	if len(s.loadings) == 0 {
		return
	}
	tops := s.force.Clipped()
	for _, top := range tops {
		s.ClippedS = append(s.ClippedS, s.TimeS[top.From])
	}
	if len(tops) > 0 {
		s.note(warning.ForceSaturated.New())
	}
}

// forceFalls judges by the IMU, which is shaken less while the tip bears weight than while it
// swings; or without one, by newtons that are large only below zero.
func (s *Signals) forceFalls() bool {
	bounds := signal.Quantiles(s.force.Values, 0.02, 0.98)
	falls := s.force.Least > 0 && bounds[0] < -4*s.force.Least && math.Abs(bounds[1]) < -bounds[0]/4
	if s.imu.Acc == nil || s.frozen {
		return falls
	}
	// Newtons that rise from about zero are the right way up, whatever a mistimed or failing IMU says.
	rises := s.force.Least > 0 && math.Abs(bounds[0]) < bounds[1]/4
	if rises || !falls && len(s.loadings) < fewestSteps {
		return false
	}
	// Standing lies at the unloaded end and is calm, so it is the liveliest moments that tell.
	margin := (bounds[1] - bounds[0]) / 3
	var low, high []float64
	for i := 0; i < len(s.TimeS); i += 1 + len(s.TimeS)/20000 {
		shake := math.Abs(geom.Norm(s.imu.Acc[i]) - crutchlab.StandardGravity)
		if value := s.force.Values[i]; value < bounds[0]+margin {
			low = append(low, shake)
		} else if value > bounds[1]-margin {
			high = append(high, shake)
		}
	}
	shaken, calm := signal.Quantiles(high, 0.9)[0], signal.Quantiles(low, 0.9)[0]
	return shaken > max(3*calm, 0.5) || falls && shaken > calm
}

// checkForceLives withdraws a force that shows nothing but noise through a walk. A dead sensor
// must not read as a patient who needs no support.
func (s *Signals) checkForceLives(contacts []Contact) {
	if s.force.Values == nil || len(s.loadings) > 0 || len(contacts) < 3 {
		return
	}
	faint := s.force
	faint.Least = 0
	if loadings, _ := faint.Loadings(); len(loadings) == 0 {
		s.force, s.flats, s.forceHoles, s.LoadUnit = force.Signal{}, nil, nil, ""
		s.LoadWhy = ForceFault
		if s.Daily {
			s.note(warning.ForceDead.New(s.when(s.whole())))
		} else {
			s.note(warning.FlatForce.New())
		}
	}
}
