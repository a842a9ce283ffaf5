package crutchlab

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Profile says how a foreign file or device maps onto the standard channels. The zero Profile
// changes nothing. It is stored as TOML.
type Profile struct {
	Name        string `json:"name,omitempty"        toml:"name,omitempty"`
	Description string `json:"description,omitempty" toml:"description,omitempty"`

	// Columns stands in for a missing header, with a header cell for each position.
	Columns []string `json:"columns,omitempty" toml:"columns,omitempty"`
	// Rename maps a header cell, with or without its unit, to the cell to read in its place.
	Rename map[string]string `json:"rename,omitempty" toml:"rename,omitempty"`
	// Units gives the unit of columns that state none, by channel ("force") or sensor ("acc").
	Units map[string]string `json:"units,omitempty" toml:"units,omitempty"`

	// DecimalMark is "." or ",", for a file in which 1,234 could be read in two ways.
	DecimalMark string `json:"decimal_mark,omitempty" toml:"decimal_mark,omitempty"`
	// Encoding names a code page other than Windows-1252, such as "shift_jis".
	Encoding string `json:"encoding,omitempty" toml:"encoding,omitempty"`
	// Sheet names the sheet to read from a workbook.
	Sheet string `json:"sheet,omitempty" toml:"sheet,omitempty"`
	// SkipBadRows leaves out, with a warning, the rows of a file that cannot be read.
	SkipBadRows bool `json:"skip_bad_rows,omitempty" toml:"skip_bad_rows,omitempty"`

	Mounting     Mounting `json:"mounting,omitempty"        toml:"mounting,omitempty"`
	IMUHeightM   float64  `json:"imu_height_m,omitempty"    toml:"imu_height_m,omitempty"`
	ForceDelayS  float64  `json:"force_delay_s,omitempty"   toml:"force_delay_s,omitempty"`
	RateHz       float64  `json:"rate_hz,omitempty"         toml:"rate_hz,omitempty"` // for sources without a time
	AccRangeG    float64  `json:"acc_range_g,omitempty"     toml:"acc_range_g,omitempty"`
	GyrRangeDegS float64  `json:"gyr_range_deg_s,omitempty" toml:"gyr_range_deg_s,omitempty"`

	Calibration Calibration `json:"calibration,omitzero" toml:"calibration,omitempty"`
}

// Channels names a source's columns from its header cells, or from [Profile.Columns] when the
// header is nil. Known channels that state no unit get the profile's, or else the default one.
func (p Profile) Channels(header []string) []Channel {
	if header == nil {
		header = p.Columns
	}
	channels := make([]Channel, len(header))
	for i, cell := range header {
		c := ParseChannel(p.renamed(cell))
		if c.Unit == "" {
			c.Unit = ParseChannel(cell).Unit
			sensor, _, _ := strings.Cut(c.Quantity(), "_")
			c.Unit = cmp.Or(c.Unit, p.Units[c.Name], p.Units[c.Quantity()], p.Units[sensor], c.defaultUnit())
		}
		if c.Known() {
			c.Unit = standardUnit(c.Quantity(), c.Unit)
		}
		channels[i] = c
	}
	return channels
}

func (p Profile) renamed(cell string) string {
	name, _ := cutUnit(strings.TrimSpace(cell))
	keys := slices.Sorted(maps.Keys(p.Rename))
	for _, wanted := range []string{strings.TrimSpace(cell), name} {
		if i := slices.IndexFunc(keys, func(key string) bool { return strings.EqualFold(key, wanted) }); i >= 0 {
			return p.Rename[keys[i]]
		}
	}
	return cell
}

// Validate returns an error that names the first setting that cannot be right.
func (p Profile) Validate() error {
	for _, setting := range []struct {
		key         string
		value, most float64
	}{
		{"imu_height_m", p.IMUHeightM, 2},
		{"force_delay_s", p.ForceDelayS, 2},
		{"rate_hz", p.RateHz, 1e6},
		{"acc_range_g", p.AccRangeG, 1e3},
		{"gyr_range_deg_s", p.GyrRangeDegS, 1e5},
	} {
		if math.IsNaN(setting.value) || setting.value < 0 || setting.value > setting.most {
			return fmt.Errorf("%s is %g; give a value from 0 to %g", setting.key, setting.value, setting.most)
		}
	}
	if p.DecimalMark != "" && p.DecimalMark != "." && p.DecimalMark != "," {
		return fmt.Errorf(`decimal_mark is %q; give "." or ","`, p.DecimalMark)
	}
	if err := p.validateUnits(); err != nil {
		return err
	}
	if _, err := p.Mounting.Matrix(); err != nil {
		return err
	}
	return p.Calibration.Validate()
}

func (p Profile) validateUnits() error {
	for _, key := range slices.Sorted(maps.Keys(p.Units)) {
		c := Channel{Name: key}
		if !c.Known() {
			c.Name += "_x"
		}
		if c.Units() == nil {
			return fmt.Errorf("units names %q, which is no channel or sensor with a unit; use one such as time, force, acc or gyr", key)
		}
		if !slices.Contains(c.Units(), standardUnit(c.Quantity(), p.Units[key])) {
			return fmt.Errorf("units gives %s in %q; use one of %s", key, p.Units[key], strings.Join(c.Units(), ", "))
		}
	}
	return nil
}

// Mounting says where the sensor's x, y and z axes point in the crutch frame (x forward,
// y left, z up the shaft), as in "-y,-z,+x". Empty means that the frames agree.
type Mounting string

// Matrix returns the rotation that takes a sensor reading into the crutch frame.
func (m Mounting) Matrix() ([3][3]float64, error) {
	identity := [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	if m == "" {
		return identity, nil
	}
	var matrix [3][3]float64
	parts := strings.Split(strings.NewReplacer("−", "-", " ", "").Replace(strings.ToLower(string(m))), ",")
	for column, part := range parts {
		axis, negative := strings.CutPrefix(strings.TrimPrefix(part, "+"), "-")
		row := strings.Index("xyz", axis)
		if len(parts) != 3 || len(axis) != 1 || row < 0 {
			return identity, fmt.Errorf(`mounting %q is not three axes; write it like "-y,-z,+x"`, m)
		}
		matrix[row][column] = 1
		if negative {
			matrix[row][column] = -1
		}
	}
	if determinant(matrix) != 1 {
		return identity, fmt.Errorf("mounting %q repeats an axis or is a mirror image; use x, y and z once each and check the signs", m)
	}
	return matrix, nil
}

func determinant(m [3][3]float64) float64 {
	return r3.NewMat(slices.Concat(m[0][:], m[1][:], m[2][:])).Det()
}

// rotationQuaternion converts a rotation matrix. Each row below is the quaternion times four
// of one of its own parts, so the row with the largest diagonal entry is the best conditioned.
func rotationQuaternion(m [3][3]float64) quat.Number {
	rows := [4][4]float64{
		{1 + m[0][0] + m[1][1] + m[2][2], m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]},
		{m[2][1] - m[1][2], 1 + m[0][0] - m[1][1] - m[2][2], m[0][1] + m[1][0], m[0][2] + m[2][0]},
		{m[0][2] - m[2][0], m[0][1] + m[1][0], 1 - m[0][0] + m[1][1] - m[2][2], m[1][2] + m[2][1]},
		{m[1][0] - m[0][1], m[0][2] + m[2][0], m[1][2] + m[2][1], 1 - m[0][0] - m[1][1] + m[2][2]},
	}
	best := 0
	for i := range rows {
		if rows[i][i] > rows[best][best] {
			best = i
		}
	}
	q := quat.Number{Real: rows[best][0], Imag: rows[best][1], Jmag: rows[best][2], Kmag: rows[best][3]}
	return quat.Scale(1/quat.Abs(q), q)
}
