package calibration

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/calib"
)

// Check is how a calibration performs on some data, in figures and point by point.
// The points are samples for force and the magnetometer, and poses for the other sensors.
type Check struct {
	Residuals map[string]float64 // see [DescribeResiduals]
	// Measured is the calibrated reading and Reference what it should be: newtons, degrees, the
	// length of gravity in m/s², or the field's strength as a fraction of its mean.
	Measured, Reference []float64
	TimeS, Raw          []float64    // force and the inclinometer only
	Timed               bool         // without it, TimeS counts rows
	TurnErrorsDeg       []float64    // the IMU only: by how much the gyroscope misses each next pose
	Bearings            [][2]float64 // the magnetometer only: see [Progress.Bearings]
	Loads               []Load       // force only: each known load, or each tenth of the measured ones
	RawUnit             string       // of Raw, in words for people

	failure string // the limit that it exceeds
}

// Load is one row of a force calibration's table of loads.
type Load struct {
	Point
	ReadN float64 // by the calibration
	Note  string  // why it takes no part in the errors, if it does not
}

// Review applies a record's result to the raw data that it keeps.
func Review(record crutchlab.CalibrationRecord) (*Check, error) {
	c, r, raw := &Check{Residuals: map[string]float64{}}, record.Result, record.Raw
	var err error
	switch line := cmp.Or(r.InclPitch, r.InclRoll); {
	case record.Sensor == crutchlab.SensorMounting:
		err = errors.New("a mounting rests on one pose, so there is nothing to plot")
	case r.Force != nil && raw.Column(referenceColumn) != nil:
		err = c.force(*r.Force, raw, record.Residuals)
	case line != nil && raw.Column(referenceColumn) != nil:
		err = c.inclinometer(*line, raw)
	case r.Acc != nil && raw.Vector(crutchlab.Acc) != nil:
		err = c.imu(r, raw, cmp.Or(record.Residuals["gravity_m_s2"], crutchlab.StandardGravity))
	case r.Mag != nil && raw.Vector(crutchlab.Mag) != nil:
		err = c.magnetometer(*r.Mag, raw)
	default:
		err = errors.New("this calibration was stored without its raw data, so it cannot be plotted")
	}
	if err != nil {
		return nil, err
	}
	c.Timed = raw.Index(crutchlab.Time) >= 0
	for key, value := range c.Residuals {
		if !crutchlab.Value(value).Known() {
			delete(c.Residuals, key)
		}
	}
	return c, nil
}

func (c *Check) limit(what string, value, most float64, unit string) {
	if !(value <= most) {
		c.failure = fmt.Sprintf("%s is %.3g%s and %.3g%s is the limit", what, value, unit, most, unit)
	}
}

func (c *Check) addPairs(curve crutchlab.Curve, pairs []calib.Pair) (a calib.Agreement, low, high float64) {
	for _, p := range pairs {
		c.TimeS, c.Raw = append(c.TimeS, p.TimeS), append(c.Raw, p.Raw)
		c.Measured, c.Reference = append(c.Measured, curve.At(p.Raw)), append(c.Reference, p.True)
	}
	return calib.Compare(curve, pairs), slices.Min(c.Reference), slices.Max(c.Reference)
}

func (c *Check) force(curve crutchlab.Curve, raw crutchlab.Table, noted map[string]float64) error {
	pairs, channel := rawPairs(raw)
	loads, err := calib.SelectLoads(pairs)
	if err != nil {
		return err
	}
	table := loads.Table()
	if loadN, ok := noted[leftOutKey]; ok {
		loads = loads.Without(loadN)
	}
	a, low, high := c.addPairs(curve, loads.Samples(curve))
	c.RawUnit = curveUnit(curve, crutchlab.Force)
	own := crutchlab.Calibration{Force: &curve}
	convert := crutchlab.NewConverter([]crutchlab.Channel{channel}, crutchlab.Profile{}, own)
	for _, p := range table {
		row, load := []float64{p.Raw}, Load{Point: Point{p.True, p.Raw}}
		convert.Convert(row)
		load.ReadN = row[0]
		if loadN, ok := noted[leftOutKey]; ok && math.Abs(loadN-p.True) < 1 {
			load.Note = "left out"
		} else if p.True < low {
			load.Note = "dead zone"
		}
		c.Loads = append(c.Loads, load)
	}
	c.Residuals = map[string]float64{
		"r2": a.R2, "rms_n": a.RMS, "worst_n": a.Worst, "bias_n": a.Bias, "hysteresis_n": a.Hysteresis,
		"lower_limit_n": a.Bias - 1.96*a.SD, "upper_limit_n": a.Bias + 1.96*a.SD, "from_n": low, "to_n": high,
	}
	if loads.Typed {
		delete(c.Residuals, "hysteresis_n") // a held load neither rises nor falls
	}
	c.limit("the RMS error", a.RMS, calib.MostForceError*(high-low), " N")
	return nil
}

func (c *Check) inclinometer(line crutchlab.Curve, raw crutchlab.Table) error {
	pairs, channel := rawPairs(raw)
	c.RawUnit = curveUnit(line, channel.Name)
	poses, err := calib.SelectAngles(pairs)
	if err != nil {
		return err
	}
	a, low, high := c.addPairs(line, poses)
	c.Residuals = map[string]float64{
		"r2": a.R2, "rms_deg": a.RMS, "non_linearity_deg": a.Worst,
		"poses": float64(len(poses)), "from_deg": low, "to_deg": high,
	}
	c.limit("the worst error", a.Worst, calib.MostNonLinearity*(high-low), "°")
	return nil
}

func (c *Check) imu(result crutchlab.Calibration, raw crutchlab.Table, gravity float64) error {
	c.Measured, c.TurnErrorsDeg = calib.CheckIMU(rawMotion(raw), *result.Acc, result.Gyr)
	if len(c.Measured) < 3 {
		return fmt.Errorf("too few still poses: %d found and a check needs 3; keep each pose still for 3 s",
			len(c.Measured))
	}
	var misses []float64
	for _, length := range c.Measured {
		c.Reference, misses = append(c.Reference, gravity), append(misses, math.Abs(length-gravity))
	}
	c.Residuals = map[string]float64{
		"poses": float64(len(misses)), "acc_rms_m_s2": calib.RMS(misses),
		"acc_worst_m_s2": slices.Max(misses),
	}
	if turns := c.TurnErrorsDeg; len(turns) > 0 {
		c.Residuals["turns"], c.Residuals["gyr_rms_deg"] = float64(len(turns)), calib.RMS(turns)
		c.limit("the gyroscope's RMS error", calib.RMS(turns), calib.MostTurnErrorDeg, "°")
	}
	c.limit("the RMS error in gravity", calib.RMS(misses), calib.MostGravityError*gravity, " m/s²")
	return nil
}

func (c *Check) magnetometer(fit crutchlab.Fit, raw crutchlab.Table) error {
	sweep := rawSweep(raw)
	if len(sweep) < 2 {
		return errors.New("the sweep has no readings; check that the tip sends its magnetometer")
	}
	for i, v := range sweep {
		u := fit.Apply([3]float64{v.X, v.Y, v.Z})
		sweep[i] = r3.Vec{X: u[0], Y: u[1], Z: u[2]}
		c.Measured, c.Reference = append(c.Measured, r3.Norm(sweep[i])), append(c.Reference, 1)
	}
	c.Bearings = bearingsOf(sweep)
	spread := 100 * calib.Spread(c.Measured)
	c.Residuals = map[string]float64{
		"spread_percent":   spread,
		"coverage_percent": 100 * calib.CoverageOf(sweep).Share(),
	}
	c.limit("the spread", spread, 100*calib.MostSpread, "%")
	return nil
}

func bearingsOf(vectors []r3.Vec) [][2]float64 {
	bearings := make([][2]float64, len(vectors))
	for i, v := range vectors {
		bearings[i] = [2]float64{math.Atan2(v.Y, v.X) * 180 / math.Pi, r3.Unit(v).Z}
	}
	return bearings
}
