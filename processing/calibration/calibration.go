package calibration

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/calib"
	"crutchlab/processing/internal/reading"
)

// Options adjusts [Calibrate]. The zero value suits recordings that hold all they need.
type Options struct {
	// References are force plate or angle recordings on their own clocks: one for all
	// recordings, or one for each. Without any, a recording needs a column named "reference".
	References []crutchlab.Recording
	// ReferenceColumn names the column of true values, when it cannot be told by its name.
	ReferenceColumn string
	Site            string  // which of several tips; "" is the first that has the sensor
	Roll            bool    // calibrate the inclinometer's roll axis rather than its pitch
	GravityMS2      float64 // the local gravity; 0 is standard gravity
}

// Validate returns an error for an option that cannot be right.
func (o Options) Validate() error {
	if o.GravityMS2 != 0 && !(o.GravityMS2 >= 9.7 && o.GravityMS2 <= 9.9) {
		return fmt.Errorf("gravity is given as %g; give it in m/s², from 9.7 to 9.9", o.GravityMS2)
	}
	return nil
}

// Fit is an accepted calibration. It marshals to the JSON that `crutch calibrate` prints.
type Fit struct {
	// Record has no date or operator yet: see [Fit.Signed]. Its Tip is the
	// [Tip] of the recording.
	Record    crutchlab.CalibrationRecord
	Simulated bool
	Warnings  []crutchlab.Warning
	Own       *Check // against the data that it was fitted to
	Second    *Check // against other data; nil until [Fit.Check] passes
}

// Tip is the name under which a device's calibrations are filed, or "" when it gives
// none. Simulated data gets a name of its own, so that practice never reaches a real tip.
func Tip(facts crutchlab.Facts) string {
	if facts.Simulated() {
		return practiceTip(facts[crutchlab.FactDevice])
	}
	return facts[crutchlab.FactDevice]
}

const simulatedSuffix = " (simulated)"

func practiceTip(tip string) string {
	return cmp.Or(strings.TrimSuffix(tip, simulatedSuffix), "Tip") + simulatedSuffix
}

// Signed returns the record to file in a tip's history. An empty tip is the recording's own.
// Whatever tip is named, a fit to simulated data is filed apart from it.
func (f *Fit) Signed(tip, operator string, date time.Time) crutchlab.CalibrationRecord {
	record := f.Record
	record.Tip, record.Operator, record.Date = cmp.Or(strings.TrimSpace(tip), record.Tip), strings.TrimSpace(operator), date
	if f.Simulated {
		record.Tip = practiceTip(record.Tip)
	}
	return record
}

// Calibrate fits one sensor to recordings of raw samples. A stream whose TimeS is nil has no
// times. Data that cannot support a fit is refused with an error that says what to do next.
func Calibrate(sensor crutchlab.Sensor, recordings []crutchlab.Recording, opts Options) (*Fit, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	in, err := gatherCalibration(sensor, recordings, opts)
	if err != nil {
		return nil, err
	}
	fit := &Fit{Simulated: in.facts.Simulated(), Warnings: in.warnings, Record: crutchlab.CalibrationRecord{
		Tip: Tip(in.facts), Sensor: sensor, Procedure: in.procedure, Residuals: in.notes, Raw: in.raw,
	}}
	switch sensor {
	case crutchlab.SensorForce:
		err = fit.force()
	case crutchlab.SensorInclinometer:
		err = fit.inclinometer()
	case crutchlab.SensorIMU:
		err = fit.imu(cmp.Or(opts.GravityMS2, crutchlab.StandardGravity))
	default:
		err = fit.magnetometer()
	}
	if err == nil {
		fit.Own, err = Review(fit.Record)
	}
	if err != nil {
		return nil, err
	}
	fit.note("", fit.Own.Residuals)
	return fit, fit.Record.Result.Validate()
}

func (f *Fit) note(prefix string, residuals map[string]float64) {
	for key, value := range residuals {
		f.Record.Residuals[prefix+key] = value
	}
}

func (f *Fit) force() error {
	pairs, channel := rawPairs(f.Record.Raw)
	loads, err := calib.SelectLoads(pairs)
	if err != nil {
		return err
	}
	curve, err := loads.Fit()
	if err != nil {
		return err
	}
	f.Record.Procedure = "plate"
	if loads.Typed {
		f.Record.Procedure = "weights"
	}
	if from, to, wide := loads.WidestGap(); wide {
		f.Warnings = append(f.Warnings, warning.SparseLoads.New(from, to))
	} else if loads.Unchecked(*curve) {
		f.Warnings = append(f.Warnings, warning.SparseLoads.Reworded("The curve bends to meet each of these few loads, "+
			"so its errors say nothing of the loads between them. Add more, above all light ones.").New())
	}
	curve.RawUnit, f.Record.Result.Force = channel.Unit, curve
	return nil
}

func (f *Fit) inclinometer() error {
	pairs, channel := rawPairs(f.Record.Raw)
	poses, err := calib.SelectAngles(pairs)
	if err != nil {
		return err
	}
	line, err := calib.FitLine(poses)
	if err != nil {
		return err
	}
	line.RawUnit = channel.Unit
	if channel.Name == crutchlab.InclRoll {
		f.Record.Result.InclRoll = line
	} else {
		f.Record.Result.InclPitch = line
	}
	return nil
}

func (f *Fit) imu(gravity float64) error {
	raw := f.Record.Raw
	gyroscope := rawChannel(raw, "gyr_x")
	fit, err := calib.FitIMU(rawMotion(raw), gravity, reading.UnitFactor(gyroscope))
	if err != nil {
		return err
	}
	fit.Acc.RawUnit = rawChannel(raw, "acc_x").Unit
	if fit.Gyr != nil {
		fit.Gyr.RawUnit = gyroscope.Unit
	}
	f.Record.Procedure = "hand"
	if fit.Faces {
		f.Record.Procedure = "faces"
	} else if fit.Turntable {
		f.Record.Procedure = "turntable"
	}
	f.Record.Result.Acc, f.Record.Result.Gyr, f.Warnings = fit.Acc, fit.Gyr, append(f.Warnings, fit.Warnings...)
	f.Record.Residuals["gravity_m_s2"] = gravity
	return nil
}

func (f *Fit) magnetometer() error {
	fit, err := calib.FitMagnetometer(rawSweep(f.Record.Raw))
	if err != nil {
		return err
	}
	fit.RawUnit = rawChannel(f.Record.Raw, "mag_x").Unit
	f.Record.Procedure, f.Record.Result.Mag = "sweep", fit
	return nil
}

// Check tries the fit on other recordings. If it passes, the figures join the record's residuals,
// with "check_" before their keys. If it fails, the check is returned beside the error.
func (f *Fit) Check(recordings []crutchlab.Recording, opts Options) (*Check, error) {
	opts.Roll = f.Record.Result.InclRoll != nil
	in, err := gatherCalibration(f.Record.Sensor, recordings, opts)
	if err != nil {
		return nil, err
	}
	for _, c := range in.raw.Channels {
		if own := rawChannel(f.Record.Raw, c.Name); own.Name != "" && own != c {
			return nil, fmt.Errorf("the fit is for %s but the second recording holds %s; record both in the same way", own, c)
		}
	}
	other := f.Record
	other.Raw = in.raw
	check, err := Review(other)
	if err != nil {
		return nil, err
	}
	if check.failure != "" {
		return check, fmt.Errorf("the fit fails on the second recording: %s; check the set-up and calibrate again", check.failure)
	}
	f.Second = check
	f.note("check_", check.Residuals)
	return check, nil
}

// MarshalJSON writes the fit's own keys at the top level, beside its residuals.
func (f *Fit) MarshalJSON() ([]byte, error) {
	r := f.Record.Result
	object := map[string]any{
		"sensor": f.Record.Sensor, "procedure": f.Record.Procedure, "residuals": f.Record.Residuals,
		"warnings": append([]crutchlab.Warning{}, f.Warnings...),
	}
	switch curve := cmp.Or(r.Force, r.InclPitch, r.InclRoll); {
	case curve != nil:
		object["points"], object["raw_unit"] = curve.Points, curve.RawUnit
	case r.Mag != nil:
		object["offset"], object["matrix"], object["raw_unit"] = r.Mag.Offset, r.Mag.Matrix, r.Mag.RawUnit
	default:
		object["acc"], object["gyr"] = r.Acc, r.Gyr
	}
	if f.Simulated {
		object["simulated"] = true
	}
	return json.Marshal(object)
}
