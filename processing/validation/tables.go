package validation

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/processing/gait"
)

// Summary says in a few sentences how the reference was lined up.
func (v *Result) Summary() string {
	var text []string
	if v.Reference != "tape" {
		text = append(text, v.alignmentInWords())
	}
	if v.TapeM > 0 {
		text = append(text, fmt.Sprintf("The distance is compared with %g m by tape.", v.TapeM))
	}
	if v.ContactsBy == byMarkers {
		text = append(text, "Contact times are from the markers, which give them only to some hundredths of a second.")
	} else if v.ContactsBy == byPlate && v.Reference != byPlate {
		text = append(text, "Contact times are from the force plate.")
	}
	if s := v.Shaft; s != nil {
		counted := ", which is within how well markers are placed and does not count as error"
		if s.Counted {
			counted = ", which counts as error"
		}
		text = append(text, fmt.Sprintf("Against the shaft through %s and %s, the IMU is tilted by %.1f°%s.",
			s.Markers[0], s.Markers[1], math.Hypot(s.PitchDeg, s.RollDeg), counted))
	} else if v.Rotation != nil {
		text = append(text, "The frames were aligned by the IMU, so any tilt that it has on the shaft does not show.")
	}
	return strings.Join(text, " ")
}

func (v *Result) alignmentInWords() string {
	what, way := v.Reference, "ahead of"
	if len(v.Markers) == 1 {
		what = "the rigid body"
	}
	if v.Markers != nil {
		what += " " + strings.Join(v.Markers, ", ")
	}
	if v.ComparedS.Known() {
		what += " over " + v.ComparedS.Text(1) + " s"
	} else {
		what = "a " + what
	}
	if v.TimeShiftS < 0 {
		way = "behind"
	}
	text := fmt.Sprintf("Compared with %s. The reference's clock is %.3f s %s the trial's",
		what, math.Abs(v.TimeShiftS), way)
	if v.RotationDeg.Known() {
		text += ", and its frame is turned by " + v.RotationDeg.Text(2) + "°"
	}
	return text + "."
}

// Table is some of a result's figures, worded for people.
type Table struct {
	Title  string
	Header []string
	Rows   [][]string
}

// Names gives the name of a method, or of one of the baselines, for people.
type Names func(gait.Method) string

// Of returns the name.
func (names Names) Of(m gait.Method) string {
	return cmp.Or(map[gait.Method]string{Device: "Device's own", Gyroscope: "Gyroscope alone"}[m], names(m))
}

// text writes a mean and an SD in a unit that is some times smaller.
func (e Errors) text(scale crutchlab.Value, decimals int) string {
	if !e.SD.Known() {
		return (scale * e.Mean).Text(decimals)
	}
	return (scale * e.Mean).Text(decimals) + " ± " + (scale * e.SD).Text(decimals)
}

func withRows(tables ...Table) []Table {
	return slices.DeleteFunc(tables, func(t Table) bool { return len(t.Rows) == 0 })
}

// Overall words the errors over the whole walk. It leaves out what was not compared.
func (v *Result) Overall(names Names) []Table {
	rms := Table{Title: "RMS error of the angles (°)", Header: []string{
		"Method", "Pitch", "Roll", "Tilt", "Pitch, no turns", "Roll, no turns",
	}}
	spread := Table{Title: "Error of the angles, mean ± SD (°)", Header: []string{"Method", "Pitch", "Roll"}}
	distance := Table{Title: "Distance and strides", Header: []string{
		"Method", "Distance (m)", "True (m)", "Error (%)", "Strides", "Stride error (mm)",
	}}
	if !slices.ContainsFunc(v.Methods, func(m MethodErrors) bool { return m.Stride.Count > 0 }) {
		distance.Title, distance.Header = "Distance", distance.Header[:4]
	}
	contacts := Table{Title: "Error of the contact times, mean ± SD (ms)", Header: []string{
		"Method", "Landing", "Lift-off", "Stance", "Stances", "Missed", "Extra",
	}}
	set := Table{Title: "Parameters that were set", Header: []string{"Method", "Parameter", "Value", "Default"}}
	for _, m := range slices.Concat(v.Methods, v.Baselines) {
		name := names.Of(m.Method)
		if m.PitchRMSDeg.Known() {
			rms.Rows = append(rms.Rows, []string{
				name, m.PitchRMSDeg.Text(2), m.RollRMSDeg.Text(2), m.TiltRMSDeg.Text(2),
				m.WithoutTurns.PitchRMSDeg.Text(2), m.WithoutTurns.RollRMSDeg.Text(2),
			})
			spread.Rows = append(spread.Rows, []string{name, m.Pitch.text(1, 2), m.Roll.text(1, 2)})
		}
		if m.DistanceErrorPercent.Known() || m.Stride.Count > 0 {
			distance.Rows = append(distance.Rows, []string{
				name, m.DistanceM.Text(2), m.ReferenceDistanceM.Text(2), m.DistanceErrorPercent.Text(2),
				strconv.Itoa(m.Stride.Count), m.Stride.text(1000, 0),
			}[:len(distance.Header)])
		}
		if len(m.Contacts) > 0 {
			contacts.Rows = append(contacts.Rows, []string{
				name, m.IC.text(1000, 0), m.TC.text(1000, 0), m.Stance.text(1000, 0),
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
		rates.Rows = append(rates.Rows, []string{r.Axis, r.Error.RMS.Text(2), r.Error.text(1, 2), r.Gain.Text(3)})
	}
	return withRows(rms, spread, distance, contacts, rates, set)
}

// Details words the errors of each cycle's angles, and the default method's at each contact.
func (v *Result) Details(names Names) []Table {
	cycles := Table{Title: "RMS error of pitch / roll in each cycle (°)", Header: []string{"Cycle", "Lands (s)"}}
	judged := slices.DeleteFunc(slices.Clone(v.Methods), func(m MethodErrors) bool {
		return math.IsNaN(float64(m.PitchRMSDeg)) // such as an inclinometer that the tip lacks
	})
	for _, m := range judged {
		cycles.Header = append(cycles.Header, names.Of(m.Method))
	}
	cycles.Header = append(cycles.Header, "Notes")
	for i, cycle := range v.Methods[0].Cycles {
		row := []string{strconv.Itoa(i + 1), fmt.Sprintf("%.2f", cycle.ICS)}
		for _, m := range judged {
			row = append(row, m.Cycles[i].Text())
		}
		cycles.Rows = append(cycles.Rows, append(row, strings.Trim(fmt.Sprint(cycle.Flags), "[]")))
	}
	if !v.hasAngles() {
		cycles.Rows = nil
	}
	contacts := Table{Title: "Each contact of the reference, and the errors of " + names.Of(v.Methods[0].Method)}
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

// Table words the surface: a row for each value of the first parameter, and a column for each of the second.
func (s *Sweep) Table(names Names) Table {
	first := s.Ranges[0]
	t := Table{Title: s.Measure + " of " + names.Of(s.Method), Header: []string{first.Parameter}}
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

// Summary names the best values, and says what they are worth.
func (s *Sweep) Summary() string {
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
