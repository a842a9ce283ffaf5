package crutchlab

import (
	"cmp"
	"fmt"
	"math"
	"sort"
	"time"
)

// Calibration turns a tip's raw readings into default units. A nil part leaves its sensor alone.
type Calibration struct {
	Force      *Curve  `json:"force,omitempty"        toml:"force,omitempty"`
	ForceZeroN float64 `json:"force_zero_n,omitempty" toml:"force_zero_n,omitempty"` // subtracted last
	InclPitch  *Curve  `json:"incl_pitch,omitempty"   toml:"incl_pitch,omitempty"`
	InclRoll   *Curve  `json:"incl_roll,omitempty"    toml:"incl_roll,omitempty"`
	Acc        *Fit    `json:"acc,omitempty"          toml:"acc,omitempty"`
	Gyr        *Fit    `json:"gyr,omitempty"          toml:"gyr,omitempty"`
	Mag        *Fit    `json:"mag,omitempty"          toml:"mag,omitempty"`
}

// Over returns c with the parts that it lacks taken from base.
func (c Calibration) Over(base Calibration) Calibration {
	return Calibration{
		Force: cmp.Or(c.Force, base.Force), ForceZeroN: cmp.Or(c.ForceZeroN, base.ForceZeroN),
		InclPitch: cmp.Or(c.InclPitch, base.InclPitch), InclRoll: cmp.Or(c.InclRoll, base.InclRoll),
		Acc: cmp.Or(c.Acc, base.Acc), Gyr: cmp.Or(c.Gyr, base.Gyr), Mag: cmp.Or(c.Mag, base.Mag),
	}
}

// Validate returns an error that names a part that cannot be applied.
func (c Calibration) Validate() error {
	for i, curve := range []*Curve{c.Force, c.InclPitch, c.InclRoll} {
		if curve != nil && !curve.valid() {
			return fmt.Errorf("the %s calibration needs two or more [raw, value] points in rising order of raw",
				[]string{Force, InclPitch, InclRoll}[i])
		}
	}
	for i, fit := range []*Fit{c.Acc, c.Gyr, c.Mag} {
		if fit != nil && !fit.valid() {
			return fmt.Errorf("the %s calibration needs a finite offset and a matrix that can be inverted",
				[]string{Acc, Gyr, Mag}[i])
		}
	}
	if !finite(c.ForceZeroN) {
		return fmt.Errorf("force_zero_n is %g; give a number of newtons", c.ForceZeroN)
	}
	return nil
}

// Curve is straight lines between [raw, value] points, extended at both ends.
type Curve struct {
	Points  [][2]float64 `json:"points"             toml:"points"`
	RawUnit string       `json:"raw_unit,omitempty" toml:"raw_unit,omitempty"` // applies only to this unit; empty is any
}

// At returns the value for a raw reading, or NaN when the curve has under two points.
func (c Curve) At(raw float64) float64 {
	if len(c.Points) < 2 {
		return math.NaN()
	}
	i := sort.Search(len(c.Points)-2, func(i int) bool { return raw < c.Points[i+1][0] })
	a, b := c.Points[i], c.Points[i+1]
	return a[1] + (raw-a[0])*(b[1]-a[1])/(b[0]-a[0])
}

func (c Curve) valid() bool {
	for i, p := range c.Points {
		if !finite(p[0]+p[1]) || i > 0 && p[0] <= c.Points[i-1][0] {
			return false
		}
	}
	return len(c.Points) >= 2
}

// Fit corrects a three-axis sensor, in its own frame: matrix · (raw − offset).
type Fit struct {
	Offset  [3]float64    `json:"offset"             toml:"offset"`
	Matrix  [3][3]float64 `json:"matrix"             toml:"matrix"`
	RawUnit string        `json:"raw_unit,omitempty" toml:"raw_unit,omitempty"` // applies only to this unit; empty is any
}

// Apply returns the corrected reading.
func (f Fit) Apply(raw [3]float64) [3]float64 {
	return multiply(f.Matrix, [3]float64{raw[0] - f.Offset[0], raw[1] - f.Offset[1], raw[2] - f.Offset[2]})
}

func (f Fit) valid() bool {
	det := determinant(f.Matrix)
	return det != 0 && finite(det+f.Offset[0]+f.Offset[1]+f.Offset[2])
}

// multiply skips zero terms, so that an empty cell in one axis does not spread to the others.
func multiply(m [3][3]float64, v [3]float64) [3]float64 {
	var product [3]float64
	for i, row := range m {
		for j, factor := range row {
			if factor != 0 {
				product[i] += factor * v[j]
			}
		}
	}
	return product
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Sensor names what one calibration procedure corrects.
type Sensor string

// The sensors that can be calibrated.
const (
	SensorForce        Sensor = "force"
	SensorInclinometer Sensor = "inclinometer"
	SensorIMU          Sensor = "imu"
	SensorMagnetometer Sensor = "magnetometer"
)

// CalibrationRecord is one calibration of one sensor of a tip, as kept in the tip's history.
type CalibrationRecord struct {
	ID        int64              `json:"id"`
	Tip       string             `json:"tip"` // the device's [FactDevice]
	Sensor    Sensor             `json:"sensor"`
	Procedure string             `json:"procedure"`
	Date      time.Time          `json:"date"`
	Operator  string             `json:"operator"`
	Result    Calibration        `json:"result"`
	Residuals map[string]float64 `json:"residuals"` // keys end in their unit, as in "rms_n"
	Raw       Table              `json:"-"`         // the samples that it was fitted to
}
