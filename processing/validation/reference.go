package validation

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/combin"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/mocap"
	"crutchlab/processing/internal/reading"
)

// mostGuessedMarkers is the most markers among which the crutch's three are chosen unasked.
const mostGuessedMarkers = 6

// lineUp fills in the reference's side of a validation, from the crutch's samples and angles.
type lineUp func(calibrated crutchlab.Stream, series crutchlab.Table) error

// Markers lists the markers of a reference: the names that have columns for x, y and z
// in a unit of length.
func Markers(reference crutchlab.Recording) []string {
	var names []string
	for _, s := range reference.Streams {
		for _, c := range s.Channels {
			if name, ok := strings.CutSuffix(c.Name, "_x"); ok && s.Vector(name) != nil && !c.Known() &&
				slices.Contains([]string{"mm", "cm", "m", ""}, c.Unit) {
				names = append(names, name)
			}
		}
	}
	return names
}

func (v *Result) readReference(reference crutchlab.Recording, markers []string) (lineUp, error) {
	for _, s := range reference.Streams {
		switch pitch := reading.Named(s.Table, "pitch"); {
		case markers != nil:
		case s.Vector(crutchlab.Quat) != nil:
			track, err := mocap.FromQuaternions(reading.OwnClock(s), s.Vector(crutchlab.Quat))
			v.Reference = "quaternions"
			return v.byTrack(track), err
		case pitch >= 0:
			v.Reference = "angles"
			return v.byAngles(s, pitch, reading.Named(s.Table, "roll"))
		}
	}
	all := Markers(reference)
	if len(all) < 3 {
		return nil, errors.New("the reference has no pitch column, no quaternion and fewer than three markers; " +
			"give a table with pitch and roll or quat_w to quat_z, a Vicon Nexus CSV or a TRC file")
	}
	s := reference.Streams[slices.IndexFunc(reference.Streams, func(s crutchlab.Stream) bool { return s.Vector(all[0]) != nil })]
	all = slices.DeleteFunc(all, func(name string) bool { return s.Vector(name) == nil })
	chosen, err := chooseMarkers(s.Table, all, markers)
	if err != nil {
		return nil, err
	}
	v.Reference, v.Markers = "markers", chosen
	track, err := mocap.FromMarkers(reading.OwnClock(s), markerColumns(s.Table, chosen))
	return v.byTrack(track), err
}

func markerColumns(t crutchlab.Table, names []string) [3]mocap.Marker {
	return [3]mocap.Marker{t.Vector(names[0]), t.Vector(names[1]), t.Vector(names[2])}
}

// chooseMarkers resolves names, with or without their subject. Given none, it takes the largest
// rigid triangle among a few markers.
func chooseMarkers(t crutchlab.Table, all, wanted []string) ([]string, error) {
	if wanted == nil && len(all) >= 3 && len(all) <= mostGuessedMarkers {
		wanted, largest := all[:3], 0.0
		for _, three := range combin.Combinations(len(all), 3) {
			names := []string{all[three[0]], all[three[1]], all[three[2]]}
			if area, err := mocap.Triangle(markerColumns(t, names)); err == nil && area > largest {
				wanted, largest = names, area
			}
		}
		return wanted, nil
	}
	if wanted == nil {
		return nil, fmt.Errorf("the reference has %d markers; name three on the crutch, as with --markers A,B,C, from %s", len(all), strings.Join(all, ", "))
	}
	var chosen []string
	for _, name := range wanted {
		matches := slices.DeleteFunc(slices.Clone(all), func(full string) bool {
			_, short, _ := strings.Cut(full, ":")
			return !strings.EqualFold(full, name) && !strings.EqualFold(short, name)
		})
		if len(matches) != 1 {
			return nil, fmt.Errorf("the reference has %d markers called %q; choose three of %s", len(matches), name, strings.Join(all, ", "))
		}
		if !slices.Contains(chosen, matches[0]) {
			chosen = append(chosen, matches[0])
		}
	}
	if len(chosen) != 3 || len(wanted) != 3 {
		return nil, fmt.Errorf("three different markers on the crutch are needed; choose them from %s", strings.Join(all, ", "))
	}
	return chosen, nil
}

func (v *Result) byTrack(track mocap.Track) lineUp {
	return func(s crutchlab.Stream, _ crutchlab.Table) error {
		times, vectors := reading.CompleteRows(s.TimeS, s.Vector(crutchlab.Acc), s.Vector(crutchlab.Gyr))
		if vectors[0] == nil || vectors[1] == nil {
			return errors.New("the trial needs an accelerometer and a gyroscope to be lined up with quaternions or markers")
		}
		a, err := mocap.Align(mocap.Inertial{T: times, Acc: vectors[0], Gyr: vectors[1]}, track)
		if err != nil {
			return err
		}
		q := a.Rotation
		v.TimeShiftS, v.Rotation = a.ShiftS, []float64{q.Real, q.Imag, q.Jmag, q.Kmag}
		v.RotationDeg = crutchlab.Value(2 * math.Acos(min(1, q.Real)) * 180 / math.Pi)
		v.PitchDeg, v.RollDeg = a.Angles(track, v.TimeS)
		if a.Mismatch > 0.25 {
			v.Warnings = append(v.Warnings, warning.LooseReference.New(100*a.Mismatch))
		}
		return nil
	}
}

func (v *Result) byAngles(s crutchlab.Stream, columns ...int) (lineUp, error) {
	angles := make([][]float64, len(columns))
	for i, column := range columns {
		var err error
		if column < 0 {
			angles[i] = slices.Repeat([]float64{math.NaN()}, s.Rows())
		} else if angles[i], err = reading.TrueValues(s.Table, column, crutchlab.InclPitch); err != nil {
			return nil, err
		}
	}
	grid, even, err := mocap.Fill(reading.OwnClock(s), angles)
	return func(_ crutchlab.Stream, series crutchlab.Table) (err error) {
		pitch, roll := match.Signal{T: grid, V: even[0]}, match.Signal{T: grid, V: even[1]}
		v.TimeShiftS, err = mocap.Shift(match.Signal{T: v.TimeS, V: series.Column("pitch")}, pitch)
		if err != nil {
			return fmt.Errorf("%w, with pitch negative when the tip is ahead", err)
		}
		clock := match.Clock{Shift: v.TimeShiftS}
		v.PitchDeg, v.RollDeg = pitch.Sample(v.TimeS, clock, math.Inf(1)), roll.Sample(v.TimeS, clock, math.Inf(1))
		return nil
	}, err
}
