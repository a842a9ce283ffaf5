package crutchlab

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/num/quat"
)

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
	zone        DeadZone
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
			mounting, calibrations[site] = profile.Mounting, own.At(site).Over(profile.Calibration.At(site))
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
	matrix := func(sensor string) [3][3]float64 {
		if calibration.Tilt != nil {
			return calibration.Tilt.after(mounting.matrixFor(sensor))
		}
		return mounting.matrixFor(sensor)
	}
	turned := mounting != "" || calibration.Tilt != nil
	for i, fit := range []*Fit{calibration.Acc, calibration.Gyr, calibration.Mag} {
		sensor := []string{Acc, Gyr, Mag}[i]
		columns := c.find(site, sensor)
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
		if fit != nil || turned {
			c.vectors = append(c.vectors, vectorRule{columns, fit, matrix(sensor)})
		}
	}
	if columns := c.find(site, Quat); columns != nil && turned {
		c.quaternions = append(c.quaternions, quaternionRule{columns, quat.Conj(rotationQuaternion(matrix(Quat)))})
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
		if rule.curve != nil {
			rule.zone = calibration.deadZone()
		}
		rule.zero = cmp.Or(calibration.ForceZeroN, float64(rule.zone))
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
		row[rule.column] = rule.zone.Load(row[rule.column]*rule.scale - rule.zero)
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
		q := quat.Number{Real: row[at[0]], Imag: row[at[1]], Jmag: row[at[2]], Kmag: row[at[3]]}
		q = quat.Mul(q, rule.crutchToSensor)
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

// Calibrated returns the stream as a [Converter] gives it. The result has no mounting and no
// calibration, so that they cannot be applied twice. The receiver is not changed; columns that need
// no conversion are shared with it.
func (s Stream) Calibrated() Stream {
	// The converter sees no samples, so a floor that only they show reaches it as the unloaded reading.
	if c := s.Calibration.Over(s.Profile.Calibration); c.ForceZeroN == 0 && c.Left == nil && c.Right == nil {
		s.Calibration.ForceZeroN = float64(s.DeadZone())
	}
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
