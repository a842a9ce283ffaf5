package tip

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

// Deviations is how many standard deviations an error stays under, 19 times in 20.
const Deviations = 1.96

// Error is the doubt in a step or a sum of steps, in metres.
type Error struct {
	shared   float64 // the deviation of what all steps err by alike
	variance float64 // of the rest
}

var unknownError = Error{math.NaN(), math.NaN()}

// Plus is the error of a sum.
func (e Error) Plus(other Error) Error {
	return Error{e.shared + other.shared, e.variance + other.variance}
}

// BoundM is what the error stays under, 19 times in 20. It is NaN for a method that cannot tell.
func (e Error) BoundM() float64 { return Deviations * math.Sqrt(e.shared*e.shared+e.variance) }

// statedBy is what a profile says of the crutch's build. The height may come from elsewhere: see [Height].
func statedBy(profile crutchlab.Profile, heightM float64) contact.Stated {
	offset := r3.Vec{X: profile.IMUForwardM, Y: profile.IMULeftM}
	return contact.Stated{HeightM: heightM, Offset: offset, RadiusM: profile.FerruleRadiusM}
}

// addErrors gives each measured step its errors.
func (e *Estimate) addErrors() {
	errors := e.Crutch.Errors
	for k := range e.Contacts {
		if c := &e.Contacts[k]; !math.IsNaN(c.TravelM) {
			c.TravelError = Error{errors.Travel * c.TravelM, errors.StepScale * c.StepVariance}
			c.ClimbError = Error{errors.Climb * c.TravelM, errors.StepScale * c.ClimbVariance}
		}
	}
}

// checkCrutch tells of what the walk showed to be missing or wrong.
func (s *Signals) checkCrutch(c *contact.Crutch) {
	const notableM, notableGravityShare = 0.03, 0.01
	switch heightM := max(c.HeightM, 0); {
	case s.heightM == 0:
		s.note(warning.NoIMUHeight.New(heightM))
	case c.WrongHeight && math.Abs(heightM-s.heightM) > notableM:
		s.note(warning.WrongIMUHeight.New(s.heightM, heightM))
	}
	switch gravity := c.Gravity(); {
	case c.Sensor == contact.Calibrated:
	case math.Abs(gravity/crutchlab.StandardGravity-1) > notableGravityShare:
		s.note(warning.MisreadGravity.New(gravity))
	default:
		s.note(warning.IMUOutOfCalibration.New())
	}
}

// clipsLifts reports whether the IMU is clipped at many lift-offs. What a landing loses, its stance makes good;
// what a lift-off loses goes through the whole swing.
func (s *Signals) clipsLifts(contacts []Contact) bool {
	const nearS, manyShare = 0.08, 0.25
	clipped := 0
	for _, c := range contacts {
		for r := signal.Within(s.TimeS, c.EndS-nearS, c.EndS+nearS); r.From < r.To; r.From++ {
			if s.imu.Doubtful[r.From] && !s.Filled(r.From) {
				clipped++
				break
			}
		}
	}
	return float64(clipped) > manyShare*float64(len(contacts))
}

// rampSlope is that of a gentle ramp.
const rampSlope = 0.035

// checkClimb withdraws the heights where they could not tell a ramp from the level. The impact of a
// landing is mostly vertical, and what a slow, clipped or unfiltered sensor misses of it adds centimetres
// to every step.
func (s *Signals) checkClimb(e *Estimate) {
	var squares, metres, steps float64
	for _, c := range e.Contacts {
		if variance := c.ClimbError.variance; !math.IsNaN(variance) {
			squares, metres, steps = squares+variance, metres+geom.Norm(c.Step), steps+1
		}
	}
	switch boundM := Deviations * math.Sqrt(squares/steps); {
	case e.WalkedM > 0 && 1/s.PeriodS < impactRateHz:
		s.note(warning.NoClimb.New())
	case e.WalkedM > 0 && s.clipsLifts(e.Contacts):
		s.note(warning.ClippedClimb.New())
	case boundM > rampSlope*metres/steps:
		s.note(warning.RoughClimb.New(100 * boundM))
	default:
		return
	}
	e.ForgetHeight()
	for k := range e.Contacts {
		c := &e.Contacts[k]
		c.Point.Z, c.Step.Z, c.ClimbError = math.NaN(), math.NaN(), unknownError
	}
}
