package calibration

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"crutchlab"
	"crutchlab/processing/internal/calib"
)

// Figure is one number about a calibration, worded for people.
type Figure struct {
	Label    string
	Value    crutchlab.Value
	Unit     string
	Decimals int
}

// Text writes the value with its unit.
func (f Figure) Text() string {
	if f.Unit == "" || f.Unit == "°" {
		return f.Value.Text(f.Decimals) + f.Unit
	}
	return f.Value.Text(f.Decimals) + " " + f.Unit
}

// DescribeResiduals words a record's residuals, the most telling first: those of the fit itself,
// and those of its check on a second recording.
func DescribeResiduals(residuals map[string]float64) (fit, check []Figure) {
	for _, row := range []struct {
		key, label, unit string
		decimals         int
	}{
		{"rms_n", "RMS error", "N", 1},
		{"worst_n", "Worst error", "N", 1},
		{"rms_deg", "RMS error", "°", 2},
		{"non_linearity_deg", "Non-linearity", "°", 2},
		{"r2", "R²", "", 4},
		{"hysteresis_n", "Hysteresis", "N", 1},
		{"bias_n", "Bias", "N", 1},
		{"lower_limit_n", "Lower 95% limit", "N", 1},
		{"upper_limit_n", "Upper 95% limit", "N", 1},
		{"acc_rms_m_s2", "Gravity error, RMS", "m/s²", 4},
		{"gyr_rms_deg", "Turn error, RMS", "°", 2},
		{"acc_worst_m_s2", "Gravity error, worst", "m/s²", 4},
		{"poses", "Poses", "", 0},
		{"turns", "Turns", "", 0},
		{"spread_percent", "Spread of the field", "%", 2},
		{"coverage_percent", "Directions covered", "%", 0},
		{"from_n", "Lightest load", "N", 0},
		{"to_n", "Heaviest load", "N", 0},
		{"from_deg", "Lowest angle", "°", 0},
		{"to_deg", "Highest angle", "°", 0},
		{"gravity_m_s2", "Local gravity", "m/s²", 4},
		{"time_shift_s", "Reference's lead", "s", 3},
	} {
		if value, ok := residuals[row.key]; ok {
			fit = append(fit, Figure{row.label, crutchlab.Value(value), row.unit, row.decimals})
		}
		if value, ok := residuals["check_"+row.key]; ok {
			check = append(check, Figure{row.label, crutchlab.Value(value), row.unit, row.decimals})
		}
	}
	return fit, check
}

// Describe words a calibration's parameters as rows of a label and a text. Three-axis
// sensors are given in the published form raw = S·T·M·true + offset.
func Describe(c crutchlab.Calibration) [][2]string {
	var rows [][2]string
	if c.Force != nil {
		for i, p := range c.Force.Points {
			rows = append(rows, [2]string{fmt.Sprintf("Point %d", i+1), fmt.Sprintf("%.5g %s reads %.1f N", p[0], cmp.Or(c.Force.RawUnit, "raw"), p[1])})
		}
	}
	if line := cmp.Or(c.InclPitch, c.InclRoll); line != nil {
		slope, unit := line.At(1)-line.At(0), cmp.Or(line.RawUnit, "raw")
		rows = append(rows, [2]string{"Slope", fmt.Sprintf("%.5g° for 1 %s", slope, unit)},
			[2]string{"Upright at", fmt.Sprintf("%.5g %s", -line.At(0)/slope, unit)})
	}
	rows = append(rows, describeFit("Accelerometer", c.Acc, "m/s²")...)
	rows = append(rows, describeFit("Gyroscope", c.Gyr, "rad/s")...)
	if c.Mag != nil {
		rows = append(rows, [2]string{"Hard-iron offset", triple("%.5g", c.Mag.Offset) + " " + strings.Replace(c.Mag.RawUnit, "uT", "µT", 1)})
		for i, row := range c.Mag.Matrix {
			rows = append(rows, [2]string{fmt.Sprintf("Soft-iron matrix, row %d", i+1), triple("%.4g", row)})
		}
	}
	return rows
}

func describeFit(name string, fit *crutchlab.Fit, unit string) [][2]string {
	if fit == nil {
		return nil
	}
	model, ok := calib.Decompose(*fit)
	if !ok {
		return nil
	}
	raw, gains := strings.Replace(fit.RawUnit, "s2", "s²", 1), triple("%.5g", model.Gains)
	if raw != unit {
		gains += " " + cmp.Or(raw, "raw") + " per " + unit
	}
	for i, skew := range model.Skew {
		model.Skew[i] = crutchlab.Value(math.Atan(skew) * 180 / math.Pi).Rounded(2)
	}
	// A fit leaves at exactly zero the terms that its procedure cannot see, and a gyroscope's gains at their nominal one.
	const unmeasured = "Not measured"
	skew, alignment, m := triple("%.2f°", model.Skew), fmt.Sprintf("%.2f°", model.AlignmentDeg()), fit.Matrix
	if m[0][1] == 0 && m[0][2] == 0 && m[1][2] == 0 {
		alignment = unmeasured
		if m[1][0] == 0 && m[2][0] == 0 && m[2][1] == 0 {
			skew = unmeasured
		}
	}
	if skew == unmeasured && m[0][0] == m[1][1] && m[1][1] == m[2][2] {
		gains = unmeasured
	}
	return [][2]string{
		{name + " bias", triple("%.5g", fit.Offset) + " " + raw},
		{name + " gains", gains},
		{name + " non-orthogonality", skew},
		{name + " alignment", alignment},
	}
}

func triple(format string, v [3]float64) string {
	return fmt.Sprintf(format+", "+format+", "+format, v[0], v[1], v[2])
}
