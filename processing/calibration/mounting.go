package calibration

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/mocap"
	"crutchlab/processing/internal/reading"
	"crutchlab/processing/internal/signal"
)

const (
	markersID   = "markers"
	mostSwayDeg = 2 // the SD of a lean that counts as held still
)

// leanChannels are those that a mounting can rest on. Any one will do.
var leanChannels = []string{"acc_x", crutchlab.InclPitch, crutchlab.InclRoll}

// FromTilt returns the mounting of a tip whose IMU's tilt was measured against markers on the shaft.
func FromTilt(tilt crutchlab.Tilt, facts crutchlab.Facts) (*Fit, error) {
	fit := &Fit{Simulated: facts.Simulated(), Record: crutchlab.CalibrationRecord{
		Tip: Tip(facts), Sensor: crutchlab.SensorMounting, Procedure: markersID,
		Result:    crutchlab.Calibration{Tilt: &tilt},
		Residuals: map[string]float64{"tilt_deg": math.Hypot(tilt.PitchDeg, tilt.RollDeg)},
	}}
	return fit, fit.Record.Result.Validate()
}

// gatherUpright keeps the rows in which the shaft was vertical: those with a reference if there is
// such a column, and else all. The accelerometer is kept in the crutch's frame, but for any earlier tilt.
func (r *Readings) gatherUpright(recordings []crutchlab.Recording, opts Options) error {
	if len(recordings) != 1 || len(opts.References) > 0 {
		return errors.New("a mounting rests on one recording of the upright crutch; give just that")
	}
	rec := recordings[0]
	site, sites := opts.Site, rec.Sites()
	if site == "" && len(sites) > 0 {
		site = sites[0]
	}
	whole, _ := rec.Site(site)
	r.addFacts(rec.Facts, whole.Facts)
	r.noteSite(rec, site)
	r.procedure, r.inForce = "upright", whole.Calibration.Over(whole.Profile.Calibration)
	whole.Calibration.Tilt, whole.Profile.Calibration.Tilt = nil, nil
	calibrated := whole.Calibrated()
	var held []float64
	if len(rec.Streams) == 1 && rec.Streams[0].Rows() == whole.Rows() {
		held = rec.Streams[0].Column(referenceColumn)
	}
	keep := func(from crutchlab.Table, name string) {
		var column []float64
		for row, value := range from.Column(name) {
			if held == nil || !math.IsNaN(held[row]) {
				column = append(column, value)
			}
		}
		if column != nil {
			r.raw.Channels = append(r.raw.Channels, rawChannel(from, name))
			r.raw.Columns = append(r.raw.Columns, column)
		}
	}
	for _, name := range crutchlab.Axes(crutchlab.Acc) {
		keep(calibrated.Table, name)
	}
	keep(whole.Table, crutchlab.InclPitch)
	keep(whole.Table, crutchlab.InclRoll)
	if r.raw.Rows() == 0 {
		return errors.New("there are no readings of an accelerometer or an inclinometer; " +
			"record the upright crutch for a few seconds")
	}
	return nil
}

// upright makes the pose that was held read 0°, on the IMU and on the inclinometer.
func (f *Fit) upright(inForce crutchlab.Calibration) error {
	result, swayDeg := &f.Record.Result, 0.0
	if acc := f.Record.Raw.Vector(crutchlab.Acc); acc != nil {
		pitch, roll, err := leanOf(acc)
		if err != nil {
			return err
		}
		pitchDeg, pitchSD := signal.MeanSD(pitch)
		rollDeg, rollSD := signal.MeanSD(roll)
		result.Tilt, swayDeg = &crutchlab.Tilt{PitchDeg: pitchDeg, RollDeg: rollDeg}, math.Hypot(pitchSD, rollSD)
		f.Record.Residuals["tilt_deg"] = math.Hypot(pitchDeg, rollDeg)
		if inForce.Acc == nil {
			f.Warnings = append(f.Warnings, warning.UncalibratedReference.New("tilt"))
		}
	}
	var pitchSD, rollSD float64
	result.InclPitch, pitchSD = f.zeroed(crutchlab.InclPitch, inForce)
	result.InclRoll, rollSD = f.zeroed(crutchlab.InclRoll, inForce)
	swayDeg = max(swayDeg, pitchSD, rollSD)
	switch {
	case *result == crutchlab.Calibration{}:
		return errors.New("the inclinometer's readings are not in degrees; calibrate it first")
	case swayDeg > mostSwayDeg:
		return fmt.Errorf("the crutch swayed by %.1f° and %d° is the limit; record it while it stands still",
			swayDeg, mostSwayDeg)
	}
	f.note("", map[string]float64{"sway_deg": swayDeg})
	return nil
}

// zeroed returns an inclinometer's line, moved so that the readings average 0°, and their SD.
// It gives nil for an axis that is absent, or not in degrees.
func (f *Fit) zeroed(name string, inForce crutchlab.Calibration) (*crutchlab.Curve, float64) {
	channel := rawChannel(f.Record.Raw, name)
	line := inForce.InclPitch
	if name == crutchlab.InclRoll {
		line = inForce.InclRoll
	}
	if line == nil || fittedChannel(inForce, channel) != channel {
		line = &crutchlab.Curve{Points: [][2]float64{{0, 0}, {1, reading.UnitFactor(channel)}}}
	}
	mean, sd := signal.MeanSD(f.Record.Raw.Column(name))
	zeroDeg := line.At(mean)
	if !crutchlab.Value(zeroDeg).Known() {
		return nil, 0
	}
	moved := crutchlab.Curve{Points: slices.Clone(line.Points), RawUnit: cmp.Or(line.RawUnit, channel.Unit)}
	for i := range moved.Points {
		moved.Points[i][1] -= zeroDeg
	}
	if math.Abs(zeroDeg) >= math.Abs(f.Record.Residuals["incl_zero_deg"]) {
		f.Record.Residuals["incl_zero_deg"] = zeroDeg
	}
	return &moved, sd * math.Abs(slope(moved))
}

var errNoGravity = errors.New("the accelerometer does not read gravity at rest, so it cannot be the reference; " +
	"calibrate it first")

// leanOf returns the pitch and roll that an accelerometer at rest shows, in degrees.
func leanOf(acc [][]float64) (pitch, roll []float64, err error) {
	const mostGravityError = 0.05
	pitch, roll = make([]float64, len(acc[0])), make([]float64, len(acc[0]))
	lengths := make([]float64, len(pitch))
	for i := range pitch {
		up := r3.Vec{X: acc[0][i], Y: acc[1][i], Z: acc[2][i]}
		pitch[i], roll[i] = mocap.Lean(up)
		lengths[i] = r3.Norm(up)
	}
	if !(math.Abs(signal.Median(lengths)/crutchlab.StandardGravity-1) < mostGravityError) {
		return nil, nil, errNoGravity
	}
	return pitch, roll, nil
}
