package validation

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/mocap"
)

const (
	leastShaftM  = 0.2   // between two markers, for their line to be known to half a degree
	mostOffTipM  = 0.035 // a shaft's radius and a marker's: the line of markers on it passes this near the tip
	mostAskewDeg = 30    // more is another pair of markers, or a wrong mounting
	// leastAskewDeg is as well as markers are placed. A smaller tilt against a pair that was only
	// guessed is reported, but not counted.
	leastAskewDeg = 2
)

// findShaft measures the IMU's tilt against two markers on the shaft. If that counts, it turns the
// alignment from the IMU's frame to the shaft's: otherwise the alignment would hide the tilt.
func (c *comparison) findShaft(f follower, a *mocap.Alignment, tip mocap.Tip, tipKnown bool) error {
	all := Markers(crutchlab.Recording{Streams: []crutchlab.Stream{f.stream}})
	toIMU := geom.Quat(a.Rotation).Inverse()
	var names [2]string
	var along r3.Vec
	if c.opts.Shaft != nil {
		var err error
		if names, along, err = f.namedShaft(all, c.opts.Shaft); err != nil {
			return err
		}
	} else if tipKnown {
		names, along = f.guessedShaft(all, tip)
	}
	if along == (r3.Vec{}) {
		return nil
	}
	along = toIMU.Rotate(r3.Unit(along))
	along = r3.Scale(math.Copysign(1, along.Z), along)
	askewDeg := math.Acos(min(1, along.Z)) * geom.Degrees
	switch {
	case askewDeg > mostAskewDeg && c.opts.Shaft != nil:
		return fmt.Errorf("the line through %s and %s lies %.0f° from the IMU's shaft axis; "+
			"name two markers on the shaft, and check the profile's mounting", names[0], names[1], askewDeg)
	case askewDeg > mostAskewDeg:
		return nil
	}
	shaft := &Shaft{Markers: names, Counted: c.opts.Shaft != nil || askewDeg >= leastAskewDeg}
	shaft.PitchDeg, shaft.RollDeg = mocap.Lean(along)
	shaft.Whole = shaft.Tilt
	if before := c.raw.Calibration.Over(c.raw.Profile.Calibration).Tilt; before != nil {
		shaft.Whole.PitchDeg, shaft.Whole.RollDeg = mocap.Lean(untilting(*before).Inverse().Rotate(along))
	}
	if shaft.Counted {
		a.Rotation = r3.Rotation(geom.Quat(a.Rotation).Mul(untilting(shaft.Tilt).Inverse()))
	}
	if askewDeg >= leastAskewDeg {
		c.warn(warning.TiltedIMU.New(askewDeg, strings.Join(names[:], " and "), shaft.PitchDeg, shaft.RollDeg))
	}
	c.Shaft = shaft
	return nil
}

// noteDisagreement keeps the inclinometer from the blame for a tilt that the alignment may have hidden.
func (v *Result) noteDisagreement() {
	for _, m := range v.Methods {
		offsetDeg := math.Abs(float64(m.Pitch.Mean))
		steady := offsetDeg > max(leastAskewDeg, 2*float64(m.Pitch.SD))
		if m.Method == gait.Inclinometer && v.Rotation != nil && v.Shaft == nil && steady {
			v.warn(warning.TiltedIMU.Reworded("The inclinometer and the IMU disagree by %.1f° on where upright is. " +
				"Either may sit askew: only two markers on the shaft, or an upright pose, can tell which.",
			).New(offsetDeg))
		}
	}
}

// untilting is the rotation from a tilted IMU's frame to the shaft's.
func untilting(t crutchlab.Tilt) geom.Quat { return geom.Levelled(mocap.Up(t.PitchDeg, t.RollDeg)) }

// place returns where a marker sits in the follower's frame, or false if it is not fixed there.
func (f follower) place(name string) (r3.Vec, bool) {
	if path := f.path(name); len(path) == len(f.track.T) {
		return f.track.Local(path)
	}
	return r3.Vec{}, false
}

func (f follower) namedShaft(all, wanted []string) (names [2]string, along r3.Vec, err error) {
	var places [2]r3.Vec
	for i := range names {
		if names[i], err = findMarker(all, wanted[i]); err != nil {
			return names, along, err
		}
		var fixed bool
		places[i], fixed = f.place(names[i])
		if !fixed {
			return names, along, fmt.Errorf("the marker %s is not fixed to the crutch; name two on its shaft", names[i])
		}
	}
	along = r3.Sub(places[1], places[0])
	if r3.Norm(along) < leastShaftM {
		err = fmt.Errorf("%s and %s lie %.0f cm apart, too near to give the shaft's line; "+
			"name two at least %.0f cm apart",
			names[0], names[1], 100*r3.Norm(along), 100*leastShaftM)
	}
	return names, along, err
}

// guessedShaft returns the two markers furthest apart whose line passes by the tip, or a zero direction.
func (f follower) guessedShaft(all []string, tip mocap.Tip) (names [2]string, along r3.Vec) {
	if len(all) > mostGuessedMarkers && f.kind == byMarkers {
		all = f.names
	}
	var fixed []string
	var places []r3.Vec
	for _, name := range all {
		if at, ok := f.place(name); ok {
			fixed, places = append(fixed, name), append(places, at)
		}
	}
	for i, from := range places {
		for k, to := range places[:i] {
			line := r3.Sub(to, from)
			if tip.OffLine(from, to) <= mostOffTipM && r3.Norm(line) > max(leastShaftM, r3.Norm(along)) {
				names, along = [2]string{fixed[k], fixed[i]}, line
			}
		}
	}
	return names, along
}
