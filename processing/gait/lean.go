package gait

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

const (
	notableHandleTurnDeg = 15  // shrinks the pitch by 3%
	leastTravelM         = 0.1 // shorter steps show no direction
)

// withLean adds the angles of the cycle that begins with a contact.
func withLean(c Cycle, t *track, contact int) Cycle {
	forward, hasDirection := travel(t, contact)
	hasDirection = hasDirection && !c.has(FlagTurn) && !c.cutOff
	if !t.misMounted {
		c.PitchAtICDeg = t.at(t.pitch, Value(c.ICS))
		c.PitchAtTCDeg = t.at(t.pitch, c.LiftOffS())
		c.PitchAtPeakDeg, c.RollAtPeakDeg = t.at(t.pitch, c.PeakS), t.at(t.roll, c.PeakS)
		if !c.cutOff {
			c.StancePitchDeg = t.mean(t.pitch, c.ICS, c.TCS)
		}
	}
	const mostTiltDeg = 60 // more shows that the IMU's z axis is not the shaft
	middle := t.attitude(Value(c.ICS+c.TCS) / 2)
	if !hasDirection || !(middle.Rotate(geom.Up).Z > math.Cos(mostTiltDeg/geom.Degrees)) {
		return c
	}
	left := r3.Cross(geom.Up, forward)
	lean := func(timeS Value, towards r3.Vec) Value {
		shaft := t.attitude(timeS).Rotate(geom.Up)
		return Value(math.Atan2(r3.Dot(shaft, towards), shaft.Z) * geom.Degrees)
	}
	c.APAtICDeg, c.APAtTCDeg = lean(Value(c.ICS), forward), lean(Value(c.TCS), forward)
	c.APAtPeakDeg, c.MLAtPeakDeg = lean(c.PeakS, forward), lean(c.PeakS, left)
	// The handle is taken where it would point with the shaft stood upright, or a lean would turn it.
	handle := geom.Exp(geom.Between(middle.Rotate(geom.Up), geom.Up)).Mul(middle).Rotate(r3.Vec{X: 1})
	c.HandleTurnDeg = Value(math.Atan2(r3.Dot(handle, left), r3.Dot(handle, forward)) * geom.Degrees)
	return c
}

// travel is the level direction from the contact before one to the contact after it.
func travel(t *track, contact int) (forward r3.Vec, known bool) {
	for _, c := range t.contacts[contact:min(contact+2, len(t.contacts))] {
		if !math.IsNaN(c.Step.X) {
			forward = r3.Add(forward, r3.Vec{X: c.Step.X, Y: c.Step.Y})
		}
	}
	return r3.Unit(forward), geom.Level(forward) > leastTravelM
}

// at reads a signal at a time that may be unknown.
func (t *track) at(values []float64, timeS Value) Value {
	if !timeS.Known() {
		return crutchlab.Unknown()
	}
	return Value(signal.At(t.timeS, values, float64(timeS)))
}

// attitude is all NaN where the angles or the time are unknown.
func (t *track) attitude(timeS Value) geom.Quat {
	nearest, _ := signal.Locate(t.timeS, float64(timeS)) // the yaw may wrap, so it is not interpolated
	about := func(axis r3.Vec, degrees Value) geom.Quat {
		return geom.Exp(r3.Scale(float64(degrees)/geom.Degrees, axis))
	}
	yaw := about(r3.Vec{Z: 1}, Value(t.yaw[nearest]))
	return yaw.Mul(about(r3.Vec{Y: 1}, t.at(t.pitch, timeS))).Mul(about(r3.Vec{X: 1}, t.at(t.roll, timeS)))
}

// handleTurn is a mean on the circle, since a handle that points backwards is at ±180°.
func handleTurn(w *walk) figure {
	around, _ := circularMean(w.counted, func(c Cycle) float64 { return float64(c.HandleTurnDeg) / geom.Degrees })
	around *= geom.Degrees
	return meanOf(func(c Cycle) Value {
		return Value(around + math.Remainder(float64(c.HandleTurnDeg)-around, 360))
	})(w)
}

func handleWarnings(w *walk) []crutchlab.Warning {
	if turn := math.Abs(float64(handleTurn(w).value)); turn > notableHandleTurnDeg && !w.misMounted {
		return []crutchlab.Warning{warning.HandleTurned.New(turn)}
	}
	return nil
}
