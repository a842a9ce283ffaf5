package calibration

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"crutchlab"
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
	// Line allows a force curve no bend. Without it, the curve bends where the loads plainly show that.
	Line bool
	// Confirm makes a [Guide] wait for [Guide.Confirm] at each known load or angle.
	Confirm bool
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
	Site      string // left or right when two crutches share the link, so that the fit is filed under [crutchlab.TipAt]
	Simulated bool
	Warnings  []crutchlab.Warning
	Own       *Check // against the data that it was fitted to; nil when there is nothing to plot
	Second    *Check // against other data; nil until [Fit.Check] passes
}

// Tip is the name under which a device's calibrations are filed, or "" when it gives
// none. Simulated data gets a name of its own, so that practice never reaches a real tip.
func Tip(facts crutchlab.Facts) string { return TipAt(facts, "") }

// TipAt is [Tip] for one of two crutches on one link. site is from [SharedSite].
func TipAt(facts crutchlab.Facts, site string) string {
	name := crutchlab.TipAt(facts[crutchlab.FactDevice], site)
	if facts.Simulated() {
		return practiceTip(name)
	}
	return name
}

// SharedSite returns a site if channels hold both a left and a right crutch, and else "".
func SharedSite(channels []crutchlab.Channel, site string) string {
	has := func(side string) bool {
		return slices.ContainsFunc(channels, func(c crutchlab.Channel) bool { return c.Site() == side })
	}
	if has("left") && has("right") && slices.Contains(crutchlab.CrutchSites(), site) {
		return site
	}
	return ""
}

const simulatedSuffix = " (simulated)"

func practiceTip(tip string) string {
	return cmp.Or(strings.TrimSuffix(tip, simulatedSuffix), "Tip") + simulatedSuffix
}

// Signed returns the record to file in a tip's history. An empty tip is the recording's own.
// Whatever tip is named, a fit to simulated data is filed apart from it.
func (f *Fit) Signed(tip, operator string, date time.Time) crutchlab.CalibrationRecord {
	record := f.Record
	record.Tip = cmp.Or(strings.TrimSpace(tip), record.Tip)
	record.Tip = crutchlab.TipAt(strings.TrimSuffix(record.Tip, simulatedSuffix), f.Site)
	record.Operator, record.Date = strings.TrimSpace(operator), date
	if f.Simulated {
		record.Tip = practiceTip(record.Tip)
	}
	return record
}

// Calibrate fits one sensor to recordings of raw samples. A stream whose TimeS is nil has no
// times. Data that cannot support a fit is refused with an error that says what to do next.
func Calibrate(sensor crutchlab.Sensor, recordings []crutchlab.Recording, opts Options) (*Fit, error) {
	readings, err := Gather(sensor, recordings, opts)
	if err != nil {
		return nil, err
	}
	return readings.Fit(opts)
}

// Fit is the second half of [Calibrate]. Of the options, GravityMS2 and Line matter here.
func (r Readings) Fit(opts Options) (*Fit, error) {
	fit := &Fit{Site: r.site, Simulated: r.facts.Simulated(), Warnings: slices.Clone(r.warnings)}
	fit.Record = crutchlab.CalibrationRecord{
		Tip: TipAt(r.facts, r.site), Sensor: r.sensor, Procedure: r.procedure,
		Residuals: maps.Clone(r.notes), Raw: r.raw,
	}
	var err error
	switch r.sensor {
	case crutchlab.SensorForce:
		err = fit.force(opts.Line)
	case crutchlab.SensorInclinometer:
		err = fit.inclinometer()
	case crutchlab.SensorIMU:
		err = fit.imu(cmp.Or(opts.GravityMS2, crutchlab.StandardGravity))
	case crutchlab.SensorMounting:
		err = fit.upright(r.inForce)
	default:
		err = fit.magnetometer()
	}
	if err != nil {
		return nil, err
	}
	if r.sensor != crutchlab.SensorMounting {
		if fit.Own, err = Review(fit.Record); err != nil {
			return nil, err
		}
		fit.note("", fit.Own.Residuals)
	}
	if err := fit.Record.Result.Validate(); err != nil {
		return nil, err
	}
	return fit, nil
}

// note adds the figures that are known to the record's residuals.
func (f *Fit) note(prefix string, residuals map[string]float64) {
	for key, value := range residuals {
		if crutchlab.Value(value).Known() {
			f.Record.Residuals[prefix+key] = value
		}
	}
}

// leftOutKey is the residual that names a known load which the fit left out.
const leftOutKey = "left_out_n"

func (f *Fit) force(onlyLine bool) error {
	pairs, channel := rawPairs(f.Record.Raw)
	loads, err := calib.SelectLoads(pairs)
	if err != nil {
		return err
	}
	fit, err := loads.Fit(onlyLine)
	if err != nil {
		return err
	}
	f.Record.Procedure = "plate"
	if loads.Typed {
		f.Record.Procedure = "weights"
	}
	fit.Curve.RawUnit = channel.Unit
	f.Record.Result.Force, f.Warnings = &fit.Curve, append(f.Warnings, fit.Warnings...)
	f.note("", map[string]float64{
		"non_linearity_n": fit.NonLinearityN, "leave_one_out_n": fit.LeaveOneOutN, leftOutKey: fit.LeftOutN,
	})
	if floor := fit.Curve.Floor; floor != nil {
		f.Record.Residuals["dead_zone_n"] = fit.Curve.At(*floor)
	}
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
	in, err := Gather(f.Record.Sensor, recordings, opts)
	if err != nil {
		return nil, err
	}
	for _, c := range in.raw.Channels {
		if own := fittedChannel(f.Record.Result, c); own != c {
			return nil, fmt.Errorf("the fit is for %s but the second recording holds %s; record both in the same way",
				own, c)
		}
	}
	other := f.Record
	other.Raw, other.Residuals = in.raw, maps.Clone(other.Residuals)
	delete(other.Residuals, leftOutKey)
	check, err := Review(other)
	if err != nil {
		return nil, err
	}
	if check.failure != "" {
		return check, fmt.Errorf("the fit fails on the second recording: %s; check the set-up and calibrate again",
			check.failure)
	}
	f.Second = check
	f.note("check_", check.Residuals)
	return check, nil
}

// fittedChannel returns a channel with the unit in which a calibration needs it.
func fittedChannel(c crutchlab.Calibration, channel crutchlab.Channel) crutchlab.Channel {
	curves := map[string]*crutchlab.Curve{
		crutchlab.Force: c.Force, crutchlab.InclPitch: c.InclPitch, crutchlab.InclRoll: c.InclRoll,
	}
	fits := map[string]*crutchlab.Fit{crutchlab.Acc: c.Acc, crutchlab.Gyr: c.Gyr, crutchlab.Mag: c.Mag}
	sensor, _, _ := strings.Cut(channel.Quantity(), "_")
	if curve := curves[channel.Quantity()]; curve != nil {
		channel.Unit = cmp.Or(curve.RawUnit, channel.Unit)
	} else if fit := fits[sensor]; fit != nil {
		channel.Unit = cmp.Or(fit.RawUnit, channel.Unit)
	}
	return channel
}

// MarshalJSON writes the fit's own keys at the top level, beside its residuals.
func (f *Fit) MarshalJSON() ([]byte, error) {
	r := f.Record.Result
	object := map[string]any{
		"sensor": f.Record.Sensor, "procedure": f.Record.Procedure, "residuals": f.Record.Residuals,
		"warnings": append([]crutchlab.Warning{}, f.Warnings...),
	}
	switch curve := cmp.Or(r.Force, r.InclPitch, r.InclRoll); {
	case f.Record.Sensor == crutchlab.SensorMounting:
		object["tilt"], object["incl_pitch"], object["incl_roll"] = r.Tilt, r.InclPitch, r.InclRoll
	case curve != nil:
		object["points"], object["raw_unit"] = curve.Points, curve.RawUnit
		if curve.Floor != nil {
			object["floor"] = *curve.Floor
		}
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
