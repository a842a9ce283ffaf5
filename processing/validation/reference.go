package validation

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat/combin"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/mocap"
	"crutchlab/processing/internal/reading"
	"crutchlab/processing/internal/signal"
)

// mostGuessedMarkers is the most markers among which the crutch's three are chosen unasked.
const mostGuessedMarkers = 6

// Markers lists the markers of a reference: the names that have columns for x, y and z
// in a unit of length, and are no rigid body.
func Markers(reference crutchlab.Recording) []string {
	var names []string
	for _, s := range reference.Streams {
		for _, c := range s.Channels {
			name, ok := strings.CutSuffix(c.Name, "_x")
			if _, length := metresIn[c.Unit]; ok && length && !c.Known() && s.Vector(name) != nil &&
				bodyColumns(s, name) == nil {
				names = append(names, name)
			}
		}
	}
	return names
}

// metresIn gives the length of each unit. Markers that state none are told by their own distances.
var metresIn = map[string]float64{"mm": 0.001, "cm": 0.01, "m": 1, "": 0}

func bodyColumns(s crutchlab.Stream, name string) [][]float64 {
	columns := [][]float64{
		s.Column(name + "_qw"), s.Column(name + "_qx"), s.Column(name + "_qy"),
		s.Column(name + "_qz"),
	}
	if slices.ContainsFunc(columns, func(column []float64) bool { return column == nil }) {
		return nil
	}
	return columns
}

// follower is something of the reference that may follow the crutch.
type follower struct {
	kind   string
	names  []string
	stream crutchlab.Stream
	metres float64 // in the unit of its positions
	track  mocap.Track
}

// align fills in the reference's side of the comparison.
func (c *comparison) align(reference crutchlab.Recording) error {
	if len(reference.Streams) == 0 {
		c.Reference = "tape"
		if c.TapeM == 0 {
			return errors.New("there is nothing to compare with; give a reference recording, or the distance by tape")
		}
		return nil
	}
	pressed, hasPlate, plateErr := presses(reference)
	err := c.alignMotion(reference)
	if errors.Is(err, errNoMotion) && hasPlate {
		c.Reference, err = byPlate, plateErr
		if err == nil {
			err = c.shiftByPlate(pressed)
		}
		if err == nil && !c.findTimes(pressed) {
			return errNoPress
		}
		return err
	}
	if err == nil && c.Shaft == nil && c.opts.Shaft != nil {
		return errors.New("the shaft's markers need a reference with positions; " +
			"give one with markers, or leave them out")
	}
	if err == nil && hasPlate && !c.findTimes(pressed) {
		c.warn(warning.NotCompared.New("No loading of a force plate was the crutch's alone, " +
			"so the plates are not used."))
	}
	return err
}

var errNoMotion = errors.New("the reference has no pitch column, no quaternion, no force plate and fewer than " +
	"three markers; give a table with pitch and roll or quat_w to quat_z, or a motion capture program's export")

func (c *comparison) alignMotion(reference crutchlab.Recording) error {
	followers, err := findFollowers(reference, c.opts.Markers)
	angles := slices.IndexFunc(reference.Streams, func(s crutchlab.Stream) bool {
		return reading.Named(s.Table, "pitch") >= 0
	})
	byAngles := angles >= 0 && c.opts.Markers == nil && (err != nil || followers[0].kind == byMarkers)
	switch {
	case err != nil && !byAngles:
		return err
	case len(c.TimeS) < 10 || math.IsNaN(signal.Median(c.first.Series.Column("pitch"))):
		return errors.New("the trial gives no angles to compare; " +
			"it needs an accelerometer and a gyroscope in known units")
	case byAngles:
		return c.alignAngles(reference.Streams[angles])
	}
	return c.alignBest(followers)
}

// findFollowers returns the reference's quaternions and rigid bodies, or else three of its markers.
func findFollowers(reference crutchlab.Recording, wanted []string) ([]follower, error) {
	var followers []follower
	var failure error
	add := func(f follower, columns [][]float64) {
		var err error
		if f.track, err = mocap.FromQuaternions(reading.OwnClock(f.stream), columns); err != nil {
			failure = err
			return
		}
		if at := f.stream.Index(strings.Join(f.names, "") + "_x"); at >= 0 && metresIn[f.stream.Channels[at].Unit] > 0 {
			f.metres = metresIn[f.stream.Channels[at].Unit]
			f.track.P = f.path(f.names[0])
		}
		followers = append(followers, f)
	}
	for _, s := range reference.Streams {
		if wanted == nil && s.Vector(crutchlab.Quat) != nil {
			add(follower{kind: "quaternions", stream: s}, s.Vector(crutchlab.Quat))
		}
		for _, channel := range s.Channels {
			name, isBody := strings.CutSuffix(channel.Name, "_qw")
			if isBody && bodyColumns(s, name) != nil &&
				(wanted == nil || len(wanted) == 1 && isCalled(name, wanted[0])) {
				add(follower{kind: "quaternions", names: []string{name}, stream: s}, bodyColumns(s, name))
			}
		}
	}
	if followers != nil {
		return followers, nil
	}
	f, err := markerFollower(reference, wanted)
	if failure != nil && errors.Is(err, errNoMotion) {
		err = failure
	}
	return []follower{f}, err
}

// path is a marker's, in metres on the track's times. It is nil for one that is absent or never moves.
func (f follower) path(name string) []r3.Vec {
	const leastMovedM = 0.0001
	columns := f.stream.Vector(name)
	if columns == nil {
		return nil
	}
	_, path, _ := mocap.Marker(columns).Path(reading.OwnClock(f.stream), f.metres)
	for i := 1; i < len(path); i++ {
		if r3.Norm(r3.Sub(path[i], path[i-1])) > leastMovedM {
			return path
		}
	}
	return nil
}

func markerFollower(reference crutchlab.Recording, wanted []string) (follower, error) {
	const leastAreaMM2 = 100 // twice the area of the smallest triangle; in metres, no crutch's is so large
	f, all := follower{kind: byMarkers}, Markers(reference)
	if len(all) < 3 {
		return f, errNoMotion
	}
	first := slices.IndexFunc(reference.Streams, func(s crutchlab.Stream) bool { return s.Vector(all[0]) != nil })
	f.stream = reference.Streams[first]
	all = slices.DeleteFunc(all, func(name string) bool { return f.stream.Vector(name) == nil })
	var err error
	if f.names, err = chooseMarkers(f.stream.Table, all, wanted); err != nil {
		return f, err
	}
	markers := markerColumns(f.stream.Table, f.names)
	f.metres = metresIn[f.stream.Channels[f.stream.Index(f.names[0]+"_x")].Unit]
	if f.metres == 0 {
		f.metres = metresIn["m"]
		if area, _ := mocap.Triangle(markers); area > leastAreaMM2 {
			f.metres = metresIn["mm"]
		}
	}
	f.track, err = mocap.FromMarkers(reading.OwnClock(f.stream), markers, f.metres)
	return f, err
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
		return nil, fmt.Errorf("the reference has %d markers; "+
			"name three on the crutch, as with --markers A,B,C, from %s",
			len(all), strings.Join(all, ", "))
	}
	var chosen []string
	for _, name := range wanted {
		full, err := findMarker(all, name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(chosen, full) {
			chosen = append(chosen, full)
		}
	}
	if len(chosen) != 3 || len(wanted) != 3 {
		return nil, fmt.Errorf("three different markers on the crutch are needed; choose them from %s",
			strings.Join(all, ", "))
	}
	return chosen, nil
}

// isCalled matches a name with or without its subject.
func isCalled(full, name string) bool {
	_, short, _ := strings.Cut(full, ":")
	return strings.EqualFold(full, name) || short != "" && strings.EqualFold(short, name)
}

func findMarker(all []string, name string) (string, error) {
	matches := slices.DeleteFunc(slices.Clone(all), func(full string) bool { return !isCalled(full, name) })
	if len(matches) != 1 {
		return "", fmt.Errorf("the reference has %d markers called %q; choose from %s",
			len(matches), name, strings.Join(all, ", "))
	}
	return matches[0], nil
}

// alignBest lines the trial up with the follower that turns most as its gyroscope does.
func (c *comparison) alignBest(followers []follower) error {
	const looseMismatch = 0.25
	imu, ok := c.inertial()
	if !ok {
		return errors.New("the trial needs an accelerometer and a gyroscope to be lined up with quaternions or markers")
	}
	best, a := follower{}, mocap.Alignment{Mismatch: math.Inf(1)}
	for _, f := range followers {
		if other, err := mocap.Align(imu, f.track); err == nil && other.Mismatch < a.Mismatch {
			best, a = f, other
		}
	}
	if best.kind == "" {
		return mocap.ErrNoMatch
	}
	q := a.Rotation
	c.Reference, c.Markers = best.kind, best.names
	c.TimeShiftS, c.Rotation = a.ShiftS, []float64{q.Real, q.Imag, q.Jmag, q.Kmag}
	c.RotationDeg = crutchlab.Value(2 * math.Acos(min(1, q.Real)) * geom.Degrees)
	if a.Mismatch > looseMismatch {
		c.warn(warning.LooseReference.New(100 * a.Mismatch))
	}
	c.compareRates(imu, a.Rates(best.track, imu.T))
	if best.track.P != nil {
		tip, found := c.findStrides(best.track, a.Vertical)
		if err := c.findShaft(best, &a, tip, found); err != nil {
			return err
		}
	}
	c.PitchDeg, c.RollDeg = a.Angles(best.track, c.TimeS)
	return nil
}

func (c *comparison) alignAngles(s crutchlab.Stream) error {
	angles := [][]float64{nil, signal.Unknown(s.Rows())}
	for i, name := range []string{"pitch", "roll"} {
		if column := reading.Named(s.Table, name); column >= 0 {
			var err error
			if angles[i], err = reading.TrueValues(s.Table, column, crutchlab.InclPitch); err != nil {
				return err
			}
		}
	}
	grid, even, err := mocap.Fill(reading.OwnClock(s), angles)
	if err != nil {
		return err
	}
	pitch, roll := match.Signal{T: grid, V: even[0]}, match.Signal{T: grid, V: even[1]}
	if c.TimeShiftS, err = mocap.Shift(match.Signal{T: c.TimeS, V: c.first.Series.Column("pitch")}, pitch); err != nil {
		return fmt.Errorf("%w, with pitch negative when the tip is ahead", err)
	}
	clock := match.Clock{Shift: c.TimeShiftS}
	c.Reference = "angles"
	c.PitchDeg, c.RollDeg = pitch.Sample(c.TimeS, clock, math.Inf(1)), roll.Sample(c.TimeS, clock, math.Inf(1))
	return nil
}
