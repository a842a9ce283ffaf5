package calibration

import (
	"fmt"
	"math"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/internal/calib"
	"crutchlab/processing/internal/reading"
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
		{"non_linearity_n", "Non-linearity", "N", 1},
		{"leave_one_out_n", "Leave-one-out error", "N", 1},
		{"tilt_deg", "Tilt of the IMU", "°", 1},
		{"incl_zero_deg", "Inclinometer's zero", "°", 1},
		{"sway_deg", "Sway while held", "°", 2},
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
		{"dead_zone_n", "Dead zone", "N", 1},
		{leftOutKey, "Load left out", "N", 0},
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
	if c.Force != nil && len(c.Force.Points) >= 2 {
		rows = describeForce(*c.Force)
	}
	rows = append(rows, describeLine(c.InclPitch, crutchlab.InclPitch, "")...)
	rows = append(rows, describeLine(c.InclRoll, crutchlab.InclRoll, " (roll)")...)
	if c.Tilt != nil {
		rows = append(rows, [2]string{"The IMU, with the shaft vertical", fmt.Sprintf("pitch %s°, roll %s°",
			crutchlab.Value(c.Tilt.PitchDeg).Text(2), crutchlab.Value(c.Tilt.RollDeg).Text(2))})
	}
	rows = append(rows, describeFit("Accelerometer", c.Acc, "acc_x", "m/s²")...)
	rows = append(rows, describeFit("Gyroscope", c.Gyr, "gyr_x", "rad/s")...)
	if c.Mag != nil {
		rows = append(rows, [2]string{
			"Hard-iron offset",
			triple("%.5g", c.Mag.Offset) + " " + strings.Replace(c.Mag.RawUnit, "uT", "µT", 1),
		})
		for i, row := range c.Mag.Matrix {
			rows = append(rows, [2]string{fmt.Sprintf("Soft-iron matrix, row %d", i+1), triple("%.4g", row)})
		}
	}
	return rows
}

// unitInWords names a raw unit for people. Counts that came without a unit are filed under their
// channel's default one. The fit's gain, in default units for each raw one, gives them away.
func unitInWords(c crutchlab.Channel, gain float64) string {
	const mostGainError = 1.5
	ratio := math.Abs(gain / reading.UnitFactor(c))
	if c.Unit == "" || ratio > mostGainError || ratio < 1/mostGainError {
		return "raw units"
	}
	return strings.Replace(c.Unit, "s2", "s²", 1)
}

// slope is a curve's rise for each raw unit, from end to end.
func slope(curve crutchlab.Curve) float64 {
	first, last := curve.Points[0], curve.Points[len(curve.Points)-1]
	return (last[1] - first[1]) / (last[0] - first[0])
}

func curveUnit(curve crutchlab.Curve, quantity string) string {
	return unitInWords(crutchlab.Channel{Name: quantity, Unit: curve.RawUnit}, slope(curve))
}

func describeForce(curve crutchlab.Curve) [][2]string {
	unit := curveUnit(curve, crutchlab.Force)
	rows := [][2]string{{"Sensitivity", words.Raw(1/slope(curve)) + " " + unit + " per N"}}
	if len(curve.Points) > 2 {
		rows[0][0] = "Mean sensitivity"
	}
	if curve.Floor != nil {
		rows = append(rows, [2]string{"Floor", words.Raw(*curve.Floor) + " " + unit + " reads 0 N"})
	}
	for i, p := range curve.Points {
		text := fmt.Sprintf("%s %s reads %s N", words.Raw(p[0]), unit, crutchlab.Value(p[1]).Text(1))
		if curve.Floor != nil && p[0] == *curve.Floor {
			text = fmt.Sprintf("Just off the floor: %.1f N", p[1])
		}
		rows = append(rows, [2]string{fmt.Sprintf("Point %d", i+1), text})
	}
	return rows
}

func describeLine(line *crutchlab.Curve, quantity, axis string) [][2]string {
	if line == nil || len(line.Points) < 2 {
		return nil
	}
	unit := curveUnit(*line, quantity)
	return [][2]string{
		{"Sensitivity" + axis, words.Raw(1/slope(*line)) + " " + unit + " per degree"},
		{"Upright at" + axis, words.Raw(-line.At(0)/slope(*line)) + " " + unit},
	}
}

func describeFit(name string, fit *crutchlab.Fit, channel, unit string) [][2]string {
	if fit == nil {
		return nil
	}
	model, ok := calib.Decompose(*fit)
	if !ok {
		return nil
	}
	raw := unitInWords(crutchlab.Channel{Name: channel, Unit: fit.RawUnit}, 1/model.Gains[0])
	gains := triple("%.5g", model.Gains)
	if raw != unit {
		gains += " " + raw + " per " + unit
	}
	for i, skew := range model.Skew {
		model.Skew[i] = crutchlab.Value(math.Atan(skew) * 180 / math.Pi).Rounded(2)
	}
	// A fit leaves at exactly zero the terms that its procedure cannot see, and a gyroscope's gains at their
	// nominal one.
	const unmeasured = "Not measured"
	skew, alignment, m := triple("%.2f°", model.Skew), fmt.Sprintf("%.2f°", model.AlignmentDeg()), fit.Matrix
	if m[0][1] == 0 && m[0][2] == 0 && m[1][2] == 0 {
		alignment = unmeasured
		if m[1][0] == 0 && m[2][0] == 0 && m[2][1] == 0 {
			skew = unmeasured
		}
	}
	if skew == unmeasured && m[0][0] == m[1][1] && m[1][1] == m[2][2] {
		gains = "Nominal: " + words.Raw(model.Gains[0]) + " " + raw + " per " + unit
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
