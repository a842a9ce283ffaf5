package tip

import (
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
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
	found, ok := s.Mounting(e)
	switch {
	case ok && found != "+x,+y,+z":
		s.warn("mounting", "The IMU's axes are not the crutch's, so the angles are wrong, unless the walk went sideways or backwards. "+
			"Use a profile with mounting = %q.", compose(found, s.mounting))
	case e.WalkedM > 0 && contact.Shaft(s.imu) != geom.Up:
		s.warn("mounting", "The IMU's z axis does not point up the shaft, so the angles are wrong. Use a profile with the right mounting.")
	}
}

// compose returns the mounting that does first and then second.
func compose(second, first crutchlab.Mounting) crutchlab.Mounting {
	matrix, _ := first.Matrix() // the identity on an error, as in the conversion
	next := strings.Split(string(second), ",")
	parts := make([]string, 3)
	for row, factors := range matrix {
		for column, factor := range factors {
			if factor > 0 {
				parts[column] = next[row]
			} else if factor < 0 {
				parts[column] = strings.NewReplacer("+", "-", "-", "+").Replace(next[row])
			}
		}
	}
	return crutchlab.Mounting(strings.Join(parts, ","))
}
