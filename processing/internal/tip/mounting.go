package tip

import (
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/geom"
)

// What it takes to tell forward from sideways: a walk this long, this share of it along one axis.
const (
	leastWalkM   = 1.0
	forwardShare = 0.75
)

// Mounting returns where the axes of the signals point on the crutch: gravity runs along the
// shaft, and the tip swings forward. It is false when the walk was too short or too crooked.
func (s *Signals) Mounting(e *Estimate) (crutchlab.Mounting, bool) {
	up := contact.Shaft(s.imu)
	level := geom.AddScaled(e.Forward, -r3.Dot(e.Forward, up), up)
	forward := geom.NearestAxis(level)
	if e.WalkedM < leastWalkM || r3.Dot(level, forward) < forwardShare*e.WalkedM {
		return "", false
	}
	left := r3.Cross(up, forward)
	var parts []string
	for _, axis := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		for i, direction := range []r3.Vec{forward, left, up} {
			if along := r3.Dot(axis, direction); along > 0 {
				parts = append(parts, "+"+"xyz"[i:i+1])
			} else if along < 0 {
				parts = append(parts, "-"+"xyz"[i:i+1])
			}
		}
	}
	return crutchlab.Mounting(strings.Join(parts, ",")), true
}

// checkMounting warns when the axes, after the profile's mounting, are not the crutch's.
func (s *Signals) checkMounting(e *Estimate) {
	const right, flipped = "+x,+y,+z", "-x,+y,-z"
	found, ok := s.Mounting(e)
	switch {
	case ok && found == flipped: // physics cannot tell these two apart
		s.note(warning.MountingOrSign.New(s.mounting.Then(right+",acc-reversed"), s.mounting.Then(found)))
	case ok && found != right:
		s.note(warning.Mounting.New(s.mounting.Then(found)))
	case e.WalkedM > 0 && contact.Shaft(s.imu) != geom.Up:
		s.note(warning.ShaftNotUp.New())
	}
}
