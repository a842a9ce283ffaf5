package crutchlab

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"gonum.org/v1/gonum/num/quat"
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

// Converter turns raw rows into calibrated ones: default units, in the crutch frame. Channels
// in volts or counts that have no calibration keep their unit, so [Channel.Physical] tells
// afterwards which numbers can be believed. It does not shift force by the profile's delay.
type Converter struct {
	channels    []Channel
	scalars     []scalarRule
	vectors     []vectorRule
	quaternions []quaternionRule
}

type scalarRule struct {
	column      int
	curve       *Curve
	scale, zero float64
}

type vectorRule struct {
	columns  []int
	fit      *Fit
	mounting [3][3]float64
}

type quaternionRule struct {
	columns        []int
	crutchToSensor quat.Number
}

// NewConverter prepares the conversion of rows with these channels. The mounting and the
// calibration apply to the crutches among them, or to the only site when there is just one.
// The profile must be valid: see [Profile.Validate].
func NewConverter(channels []Channel, profile Profile, own Calibration) *Converter {
	c := &Converter{channels: slices.Clone(channels)}
	fitted := make([]bool, len(channels))
	calibrations := map[string]Calibration{}
	for _, site := range sensorSites(channels) {
		var mounting Mounting
		if sensorsApply(channels, site) {
			mounting, calibrations[site] = profile.Mounting, own.Over(profile.Calibration)
		}
		c.addVectors(site, mounting, calibrations[site], fitted)
	}
	for i, channel := range channels {
		if !fitted[i] {
			c.addScalar(i, calibrations[channel.Site()])
		}
	}
	return c
}

func sensorsApply(channels []Channel, site string) bool {
	return IsCrutch(site) || len(sensorSites(channels)) == 1
}

func (c *Converter) addVectors(site string, mounting Mounting, calibration Calibration, fitted []bool) {
	matrix, _ := mounting.Matrix() // the identity on an error, which Validate reports
	for i, fit := range []*Fit{calibration.Acc, calibration.Gyr, calibration.Mag} {
		columns := c.find(site, []string{Acc, Gyr, Mag}[i])
		if columns == nil {
			continue
		}
		if fit != nil && !suits(fit.RawUnit, c.channels[columns[0]]) {
			fit = nil
		}
		if fit != nil {
			for _, column := range columns {
				fitted[column], c.channels[column].Unit = true, fittedUnit(c.channels[column])
			}
		}
		if fit != nil || mounting != "" {
			c.vectors = append(c.vectors, vectorRule{columns, fit, matrix})
		}
	}
	if columns := c.find(site, Quat); columns != nil && mounting != "" {
		c.quaternions = append(c.quaternions, quaternionRule{columns, quat.Conj(rotationQuaternion(matrix))})
	}
}

// fittedUnit is the unit after a fit. A magnetometer's fit sets the field's shape, not its strength.
func fittedUnit(c Channel) string {
	if slices.Contains(Axes(Mag), c.Quantity()) {
		return "a.u."
	}
	return c.defaultUnit()
}

func suits(rawUnit string, c Channel) bool {
	return rawUnit == "" || standardUnit(c.Quantity(), rawUnit) == c.Unit
}

func (c *Converter) find(site, sensor string) []int {
	var columns []int
	for _, name := range Axes(sensor) {
		i := Table{Channels: c.channels}.Index(Channel{Name: name}.At(site).Name)
		if i < 0 {
			return nil
		}
		columns = append(columns, i)
	}
	return columns
}

func (c *Converter) addScalar(column int, calibration Calibration) {
	channel := c.channels[column]
	curve := map[string]*Curve{
		Force: calibration.Force, InclPitch: calibration.InclPitch, InclRoll: calibration.InclRoll,
	}[channel.Quantity()]
	rule := scalarRule{column: column, scale: 1}
	if curve != nil && suits(curve.RawUnit, channel) {
		rule.curve = curve
	} else if scale, physical := channel.scale(); physical {
		rule.scale = scale
	} else {
		return
	}
	if channel.Quantity() == Force {
		rule.zero = calibration.ForceZeroN
	}
	c.channels[column].Unit = channel.defaultUnit()
	if rule != (scalarRule{column: column, scale: 1}) {
		c.scalars = append(c.scalars, rule)
	}
}

// Channels describes the converted rows: the same names in the same order, with their new units.
func (c *Converter) Channels() []Channel { return c.channels }

// Convert rewrites one raw row in place, without allocating.
func (c *Converter) Convert(row []float64) {
	for _, rule := range c.scalars {
		if rule.curve != nil {
			row[rule.column] = rule.curve.At(row[rule.column])
		}
		row[rule.column] = row[rule.column]*rule.scale - rule.zero
	}
	for _, rule := range c.vectors {
		at := rule.columns
		v := [3]float64{row[at[0]], row[at[1]], row[at[2]]}
		if rule.fit != nil {
			v = rule.fit.Apply(v)
		}
		v = multiply(rule.mounting, v)
		row[at[0]], row[at[1]], row[at[2]] = v[0], v[1], v[2]
	}
	for _, rule := range c.quaternions {
		at := rule.columns
		q := quat.Mul(quat.Number{Real: row[at[0]], Imag: row[at[1]], Jmag: row[at[2]], Kmag: row[at[3]]}, rule.crutchToSensor)
		row[at[0]], row[at[1]], row[at[2]], row[at[3]] = q.Real, q.Imag, q.Jmag, q.Kmag
	}
}

// changed lists the columns that Convert may write to.
func (c *Converter) changed() []int {
	var columns []int
	for _, rule := range c.scalars {
		columns = append(columns, rule.column)
	}
	for _, rule := range c.vectors {
		columns = append(columns, rule.columns...)
	}
	for _, rule := range c.quaternions {
		columns = append(columns, rule.columns...)
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

// Calibrated returns the stream as a [Converter] gives it, with its mounting and calibration
// spent. The receiver is not changed; columns that need no conversion are shared with it.
func (s Stream) Calibrated() Stream {
	converter := NewConverter(s.Channels, s.Profile, s.Calibration)
	changed := converter.changed()
	s.Channels, s.Columns = converter.Channels(), slices.Clone(s.Columns)
	s.Profile.Mounting, s.Profile.Calibration, s.Calibration = "", Calibration{}, Calibration{}
	for _, i := range changed {
		s.Columns[i] = slices.Clone(s.Columns[i])
	}
	row := make([]float64, len(s.Channels))
	for r := range s.Rows() {
		for _, i := range changed {
			row[i] = s.Columns[i][r]
		}
		converter.Convert(row)
		for _, i := range changed {
			s.Columns[i][r] = row[i]
		}
	}
	return s
}
