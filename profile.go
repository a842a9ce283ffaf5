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
	// Tip names the tip of a source that sends no [FactDevice], so that its calibrations are found.
	Tip string `json:"tip,omitempty" toml:"tip,omitempty"`
	// Matches is the header of the device that the profile is chosen for by itself, as its cells with
	// a comma after each. A device without a header has as many empty cells as it sends numbers.
	Matches string `json:"matches,omitempty" toml:"matches,omitempty"`

	// Columns stands in for a missing header, with a header cell for each position.
	Columns []string `json:"columns,omitempty" toml:"columns,omitempty"`
	// Rename maps a header cell, with or without its unit, to the cell to read in its place.
	Rename map[string]string `json:"rename,omitempty" toml:"rename,omitempty"`
	// Units gives the unit of columns that state none, by channel ("force") or sensor ("acc").
	Units map[string]string `json:"units,omitempty" toml:"units,omitempty"`

	// Binary is the type of the numbers, such as "float64", when the source sends LabVIEW's binary
	// frames in place of lines: a big-endian length, then an array that Columns names.
	Binary string `json:"binary,omitempty" toml:"binary,omitempty"`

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
	RateHz       float64  `json:"rate_hz,omitempty"         toml:"rate_hz,omitempty"`
	AccRangeG    float64  `json:"acc_range_g,omitempty"     toml:"acc_range_g,omitempty"`
	GyrRangeDegS float64  `json:"gyr_range_deg_s,omitempty" toml:"gyr_range_deg_s,omitempty"`

	// FerruleRadiusM is the radius on which the tip rolls. Zero leaves it to be estimated from the walk.
	FerruleRadiusM float64 `json:"ferrule_radius_m,omitempty" toml:"ferrule_radius_m,omitempty"`
	// IMUForwardM and IMULeftM are the IMU's offset from the shaft's axis. Both zero leaves it to be estimated.
	IMUForwardM float64 `json:"imu_forward_m,omitempty" toml:"imu_forward_m,omitempty"`
	IMULeftM    float64 `json:"imu_left_m,omitempty"    toml:"imu_left_m,omitempty"`

	Body        BodyMeasures `json:"body,omitzero" toml:"body,omitempty"`
	Calibration Calibration  `json:"calibration,omitzero" toml:"calibration,omitempty"`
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
		if squash(cell) == "sampletimefine" && p.renamed(cell) == cell { // its unit differs between Xsens's products
			c.Unit = cmp.Or(p.Units[Time], c.Unit)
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
		for _, key := range keys {
			if strings.EqualFold(key, wanted) {
				return p.Rename[key]
			}
		}
	}
	return cell
}

// Validate returns an error that names the first setting that cannot be right.
func (p Profile) Validate() error {
	for _, setting := range []struct {
		key                string
		value, least, most float64
	}{
		{"imu_height_m", p.IMUHeightM, 0, 2},
		{"force_delay_s", p.ForceDelayS, 0, 2},
		{"rate_hz", p.RateHz, 0, 1e6},
		{"acc_range_g", p.AccRangeG, 0, 1e3},
		{"gyr_range_deg_s", p.GyrRangeDegS, 0, 1e5},
		{"ferrule_radius_m", p.FerruleRadiusM, 0, 0.1},
		{"imu_forward_m", p.IMUForwardM, -0.3, 0.3},
		{"imu_left_m", p.IMULeftM, -0.3, 0.3},
	} {
		if math.IsNaN(setting.value) || setting.value < setting.least || setting.value > setting.most {
			return fmt.Errorf("%s is %g; give a value from %g to %g",
				setting.key, setting.value, setting.least, setting.most)
		}
	}
	if p.DecimalMark != "" && p.DecimalMark != "." && p.DecimalMark != "," {
		return fmt.Errorf(`decimal_mark is %q; give "." or ","`, p.DecimalMark)
	}
	if err := cmp.Or(p.validateUnits(), p.validateBinary()); err != nil {
		return err
	}
	if _, err := p.Mounting.Matrix(); err != nil {
		return err
	}
	return cmp.Or(p.Body.Validate(), p.Calibration.Validate())
}

func (p Profile) validateBinary() error {
	types := []string{"float64", "float32", "int32", "uint32", "int16", "uint16"}
	switch {
	case p.Binary == "":
	case !slices.Contains(types, p.Binary):
		return fmt.Errorf("binary is %q; give one of %s", p.Binary, strings.Join(types, ", "))
	case len(p.Columns) == 0:
		return fmt.Errorf("binary is %q, and frames have no header; name their numbers in columns", p.Binary)
	}
	return nil
}

func (p Profile) validateUnits() error {
	for _, key := range slices.Sorted(maps.Keys(p.Units)) {
		c := Channel{Name: key}
		if !c.Known() {
			c.Name += "_x"
		}
		if c.Units() == nil {
			return fmt.Errorf("units names %q, which is no channel or sensor with a unit; "+
				"use one such as time, force, acc or gyr", key)
		}
		if !slices.Contains(c.Units(), standardUnit(c.Quantity(), p.Units[key])) {
			return fmt.Errorf("units gives %s in %q; use one of %s",
				key, p.Units[key], strings.Join(c.Units(), ", "))
		}
	}
	return nil
}

// Mounting says where the sensor's x, y and z axes point in the crutch frame (x forward,
// y left, z up the shaft), as in "-y,-z,+x". Empty means that the frames agree.
//
// Two words may follow the axes. "mirrored" is for a sensor whose axes are left-handed, as in
// "-x,+y,+z,mirrored". "acc-reversed" is for an accelerometer that reads −g when it points up.
type Mounting string

const mirrored, accReversed = "mirrored", "acc-reversed"

var mountingNoise = strings.NewReplacer("−", "-", " ", "")

// parts splits a mounting into its axes and the words after them.
func (m Mounting) parts() (axes, words []string) {
	all := strings.Split(mountingNoise.Replace(strings.ToLower(string(m))), ",")
	n := len(all)
	for n > 0 && (all[n-1] == mirrored || all[n-1] == accReversed) {
		n--
	}
	return all[:n], all[n:]
}

// Matrix returns the rotation that takes a sensor reading into the crutch frame. That of a
// mirrored mounting is a reflection.
func (m Mounting) Matrix() ([3][3]float64, error) {
	identity := [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	if m == "" {
		return identity, nil
	}
	axes, words := m.parts()
	errNotAxes := fmt.Errorf(`mounting %q is not three axes; write it like "-y,-z,+x"`, m)
	if len(axes) != 3 {
		return identity, errNotAxes
	}
	var matrix [3][3]float64
	for column, part := range axes {
		axis, negative := strings.CutPrefix(strings.TrimPrefix(part, "+"), "-")
		row := strings.Index("xyz", axis)
		if len(axis) != 1 || row < 0 {
			return identity, errNotAxes
		}
		matrix[row][column] = 1
		if negative {
			matrix[row][column] = -1
		}
	}
	switch det, isMirrored := determinant(matrix), slices.Contains(words, mirrored); {
	case det == 0:
		return identity, fmt.Errorf("mounting %q repeats an axis; use x, y and z once each", m)
	case det < 0 && !isMirrored:
		return identity, fmt.Errorf(`mounting %q is a mirror image; check the signs, `+
			`or add ",mirrored" if the sensor's axes are left-handed`, m)
	case det > 0 && isMirrored:
		return identity, fmt.Errorf(`mounting %q is no mirror image; check the signs, or leave out "mirrored"`, m)
	}
	return matrix, nil
}

// Then returns the mounting that does m first and next after it.
func (m Mounting) Then(next Mounting) Mounting {
	first, _ := m.Matrix() // the identity on an error, as in a conversion
	second, _ := next.Matrix()
	var parts []string
	for column := range 3 {
		points := multiply(second, [3]float64{first[0][column], first[1][column], first[2][column]})
		for row, axis := range []string{"x", "y", "z"} {
			if points[row] > 0 {
				parts = append(parts, "+"+axis)
			} else if points[row] < 0 {
				parts = append(parts, "-"+axis)
			}
		}
	}
	_, ours := m.parts()
	_, theirs := next.parts()
	for _, word := range []string{mirrored, accReversed} {
		if slices.Contains(ours, word) != slices.Contains(theirs, word) {
			parts = append(parts, word)
		}
	}
	return Mounting(strings.Join(parts, ","))
}

// matrixFor is [Mounting.Matrix] for one sensor. A quaternion can only be turned, so it takes
// the rotation that differs from a reflection by its sign.
func (m Mounting) matrixFor(sensor string) [3][3]float64 {
	matrix, _ := m.Matrix() // the identity on an error, which Validate reports
	_, words := m.parts()
	if sensor == Acc && slices.Contains(words, accReversed) || sensor == Quat && determinant(matrix) < 0 {
		for i, row := range matrix {
			matrix[i] = [3]float64{-row[0], -row[1], -row[2]}
		}
	}
	return matrix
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
