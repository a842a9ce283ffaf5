package calibration

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"crutchlab"
)

const datasheetID = "datasheet"

// Datasheet holds a maker's factors for a sensor, in the unit of its raw readings.
type Datasheet struct {
	RawUnit string // as the tip states it; empty is any
	// Zero is the reading without load, when upright, or at 0 g.
	Zero float64
	// Sensitivity is the change in the reading for one newton, one degree or one g. It may be negative.
	Sensitivity float64
	// GyrSensitivity is that for 1 °/s. Zero leaves the gyroscope alone.
	GyrSensitivity float64
	Roll           bool // the factors are those of the inclinometer's roll axis
}

// Fit returns the calibration that the factors give a tip with some facts. It has no residuals, since
// nothing was measured; [Fit.Check] gives it some.
func (d Datasheet) Fit(sensor crutchlab.Sensor, facts crutchlab.Facts) (*Fit, error) {
	if !crutchlab.Value(d.Zero + d.GyrSensitivity + d.Sensitivity + 1/d.Sensitivity).Known() {
		return nil, errors.New("the sensitivity is missing; give the change in the reading for one newton, degree or g")
	}
	fit := &Fit{Simulated: facts.Simulated()}
	fit.Record = crutchlab.CalibrationRecord{
		Tip: Tip(facts), Sensor: sensor, Procedure: datasheetID, Residuals: map[string]float64{},
	}
	const fullLoadN, fullAngleDeg = 500, 45
	result := &fit.Record.Result
	switch {
	case sensor == crutchlab.SensorForce:
		result.Force = d.line(0, fullLoadN)
	case sensor == crutchlab.SensorInclinometer && d.Roll:
		result.InclRoll = d.line(-fullAngleDeg, fullAngleDeg)
	case sensor == crutchlab.SensorInclinometer:
		result.InclPitch = d.line(-fullAngleDeg, fullAngleDeg)
	case sensor == crutchlab.SensorIMU:
		result.Acc = d.gain(crutchlab.StandardGravity / d.Sensitivity)
		if d.GyrSensitivity != 0 {
			result.Gyr = d.gain(math.Pi / 180 / d.GyrSensitivity)
			if (crutchlab.Channel{Name: "acc_x", Unit: d.RawUnit}).Physical() {
				result.Gyr.RawUnit = "" // counts without a unit: the gyroscope's go by another default one
			}
		}
	default:
		return nil, fmt.Errorf("the %s has no datasheet factors; calibrate it from a recording", sensor)
	}
	return fit, result.Validate()
}

func (d Datasheet) line(from, to float64) *crutchlab.Curve {
	points := [][2]float64{{d.Zero + from*d.Sensitivity, from}, {d.Zero + to*d.Sensitivity, to}}
	if d.Sensitivity < 0 {
		slices.Reverse(points)
	}
	return &crutchlab.Curve{Points: points, RawUnit: d.RawUnit}
}

func (d Datasheet) gain(g float64) *crutchlab.Fit {
	return &crutchlab.Fit{
		Offset: [3]float64{d.Zero, d.Zero, d.Zero}, Matrix: [3][3]float64{{g, 0, 0}, {0, g, 0}, {0, 0, g}},
		RawUnit: d.RawUnit,
	}
}
