// Package wording writes the summaries of visits and weeks, and the tables of calibrations and validations,
// the same for the window, the command line and paper.
package wording

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/processing/gait"
	"crutchlab/processing/validation"
)

// Table is some figures under a title.
type Table struct {
	Title  string
	Header []string
	Rows   [][]string
}

// MethodName is the name of a method, or of one of a validation's baselines.
func MethodName(m gait.Method) string {
	return map[gait.Method]string{
		gait.Smoother: "Smoother", gait.CAHRS: "CAHRS", gait.Inclinometer: "Inclinometer",
		validation.Device: "Device's own", validation.Gyroscope: "Gyroscope alone",
	}[m]
}

// meanSD writes a mean and an SD in a unit that is some times smaller.
func meanSD(e validation.Errors, scale crutchlab.Value, decimals int) string {
	if !e.SD.Known() {
		return (scale * e.Mean).Text(decimals)
	}
	return (scale * e.Mean).Text(decimals) + " ± " + (scale * e.SD).Text(decimals)
}

func withRows(tables ...Table) []Table {
	return slices.DeleteFunc(tables, func(t Table) bool { return len(t.Rows) == 0 })
}

// Overall words the errors over the whole walk. It leaves out what was not compared.
func Overall(v *validation.Result) []Table {
	rms := Table{Title: "RMS error of the angles (°)", Header: []string{
		"Method", "Pitch", "Roll", "Tilt", "Pitch, no turns", "Roll, no turns",
	}}
	spread := Table{Title: "Error of the angles, mean ± SD (°)", Header: []string{"Method", "Pitch", "Roll"}}
	distance := Table{Title: "Distance and strides", Header: []string{
		"Method", "Distance (m)", "True (m)", "Error (%)", "Strides", "Stride error (mm)",
	}}
	if !slices.ContainsFunc(v.Methods, func(m validation.MethodErrors) bool { return m.Stride.Count > 0 }) {
		distance.Title, distance.Header = "Distance", distance.Header[:4]
	}
	contacts := Table{Title: "Error of the contact times, mean ± SD (ms)", Header: []string{
		"Method", "Landing", "Lift-off", "Stance", "Stances", "Missed", "Extra",
	}}
	set := Table{Title: "Parameters that were set", Header: []string{"Method", "Parameter", "Value", "Default"}}
	for _, m := range slices.Concat(v.Methods, v.Baselines) {
		name := MethodName(m.Method)
		if m.PitchRMSDeg.Known() {
			rms.Rows = append(rms.Rows, []string{
				name, m.PitchRMSDeg.Text(2), m.RollRMSDeg.Text(2), m.TiltRMSDeg.Text(2),
				m.WithoutTurns.PitchRMSDeg.Text(2), m.WithoutTurns.RollRMSDeg.Text(2),
			})
			spread.Rows = append(spread.Rows, []string{name, meanSD(m.Pitch, 1, 2), meanSD(m.Roll, 1, 2)})
		}
		if m.DistanceErrorPercent.Known() || m.Stride.Count > 0 {
			distance.Rows = append(distance.Rows, []string{
				name, m.DistanceM.Text(2), m.ReferenceDistanceM.Text(2), m.DistanceErrorPercent.Text(2),
				strconv.Itoa(m.Stride.Count), meanSD(m.Stride, 1000, 0),
			}[:len(distance.Header)])
		}
		if len(m.Contacts) > 0 {
			contacts.Rows = append(contacts.Rows, []string{
				name, meanSD(m.IC, 1000, 0), meanSD(m.TC, 1000, 0), meanSD(m.Stance, 1000, 0),
				strconv.Itoa(m.Stance.Count), strconv.Itoa(m.Missed), strconv.Itoa(m.Extra),
			})
		}
		for _, p := range m.Method.Parameters() {
			if value, ok := m.Parameters[p.Key]; ok && value != p.Default {
				set.Rows = append(set.Rows, []string{name, p.Key, fmt.Sprint(value), fmt.Sprint(p.Default)})
			}
		}
	}
	rates := Table{Title: "Gyroscope against the reference's rate", Header: []string{
		"Axis", "RMS error (°/s)", "Mean ± SD (°/s)", "Gain",
	}}
	for _, r := range v.Rates {
		rates.Rows = append(rates.Rows, []string{r.Axis, r.Error.RMS.Text(2), meanSD(r.Error, 1, 2), r.Gain.Text(3)})
	}
	return withRows(rms, spread, distance, contacts, rates, set)
}

// Details words the errors of each cycle's angles, and the default method's at each contact.
func Details(v *validation.Result) []Table {
	cycles := Table{Title: "RMS error of pitch / roll in each cycle (°)", Header: []string{"Cycle", "Lands (s)"}}
	judged := slices.DeleteFunc(slices.Clone(v.Methods), func(m validation.MethodErrors) bool {
		return math.IsNaN(float64(m.PitchRMSDeg)) // such as an inclinometer that the tip lacks
	})
	for _, m := range judged {
		cycles.Header = append(cycles.Header, MethodName(m.Method))
	}
	cycles.Header = append(cycles.Header, "Notes")
	for i, cycle := range v.Methods[0].Cycles {
		row := []string{strconv.Itoa(i + 1), fmt.Sprintf("%.2f", cycle.ICS)}
		for _, m := range judged {
			row = append(row, m.Cycles[i].Text())
		}
		cycles.Rows = append(cycles.Rows, append(row, strings.Trim(fmt.Sprint(cycle.Flags), "[]")))
	}
	if len(judged) == 0 {
		cycles.Rows = nil
	}
	contacts := Table{Title: "Each contact of the reference, and the errors of " + MethodName(v.Methods[0].Method)}
	contacts.Header = []string{
		"Contact", "Lands (s)", "Error (ms)", "Lifts (s)", "Error (ms)", "Stride (m)",
		"Error (mm)",
	}
	for i, e := range v.Methods[0].Contacts {
		contacts.Rows = append(contacts.Rows, []string{
			strconv.Itoa(i + 1), e.ICS.Text(2), (1000 * e.ICErrorS).Text(0), e.TCS.Text(2), (1000 * e.TCErrorS).Text(0),
			e.StrideM.Text(3), (1000 * e.StrideErrorM).Text(0),
		})
	}
	return withRows(cycles, contacts)
}

// SweepTable words the surface: a row for each value of the first parameter, and a column for each of the second.
func SweepTable(s *validation.Sweep) Table {
	first := s.Ranges[0]
	t := Table{Title: s.Measure + " of " + MethodName(s.Method), Header: []string{first.Parameter}}
	for i, p := range s.Points {
		row := i % len(first.Values)
		if i < len(first.Values) {
			t.Rows = append(t.Rows, []string{fmt.Sprintf("%.4g", p.Values[0])})
		}
		if row == 0 && len(p.Values) > 1 {
			t.Header = append(t.Header, fmt.Sprintf("%.4g", p.Values[1]))
		}
		t.Rows[row] = append(t.Rows[row], p.Error.Text(3))
	}
	if len(s.Ranges) == 1 {
		t.Header = append(t.Header, "Error")
	} else {
		t.Header[0] += " \\ " + s.Ranges[1].Parameter
	}
	return t
}

// SweepSummary names the best values, and says what they are worth.
func SweepSummary(s *validation.Sweep) string {
	if s.Best < 0 {
		return "The method gives nothing that this reference can judge."
	}
	var values []string
	for i, r := range s.Ranges {
		values = append(values, fmt.Sprintf("%s = %.4g", r.Parameter, s.Points[s.Best].Values[i]))
	}
	return fmt.Sprintf("The least error, %s, is at %s. It is tuned to this walk: try it on another before you use it.",
		s.Points[s.Best].Error.Text(3), strings.Join(values, " and "))
}
