package processing

import (
	"maps"
	"slices"
	"strings"
	"time"

	"crutchlab"
)

// numberCell is a result as JSON gives it, so that the two never differ in a last digit.
func numberCell[T Value | float64 | int](value T) crutchlab.Cell {
	return crutchlab.Cell{Number: Value(value).Rounded(6)}
}

func textCell(text string) crutchlab.Cell {
	return crutchlab.Cell{Text: text, Number: float64(Unknown())}
}

func yesOrNo(yes bool) crutchlab.Cell {
	if yes {
		return numberCell(1)
	}
	return numberCell(0)
}

// givenNumber leaves the cell empty for the zero that means "not given".
func givenNumber(value float64) crutchlab.Cell {
	if value == 0 {
		return textCell("")
	}
	return numberCell(value)
}

// sheetField is a column of a sheet with its cell in one row.
type sheetField struct {
	column string
	cell   crutchlab.Cell
}

// sheetOf takes the columns from a blank row, so that a sheet without rows still has them.
func sheetOf(name string, blank []sheetField, rows [][]sheetField) crutchlab.Sheet {
	sheet := crutchlab.Sheet{Name: name}
	for _, f := range blank {
		sheet.Columns = append(sheet.Columns, f.column)
	}
	for _, row := range rows {
		cells := make([]crutchlab.Cell, len(row))
		for i, f := range row {
			cells[i] = f.cell
		}
		sheet.Rows = append(sheet.Rows, cells)
	}
	return sheet
}

// CycleSheet lists an analysis's cycles, a row to each, of both crutches when there are two.
func CycleSheet(a *Analysis) crutchlab.Sheet {
	sides := a.Sides
	if len(sides) == 0 {
		sides = map[string]*Analysis{a.Site: a}
	}
	var rows [][]sheetField
	for _, side := range slices.Sorted(maps.Keys(sides)) {
		for i, cycle := range sides[side].Cycles {
			rows = append(rows, cycleFields(side, i+1, cycle, a.Simulated))
		}
	}
	return sheetOf("Cycles", cycleFields("", 0, Cycle{}, false), rows)
}

func cycleFields(side string, n int, c Cycle, simulated bool) []sheetField {
	flags := make([]string, len(c.Flags))
	for i, flag := range c.Flags {
		flags[i] = string(flag)
	}
	return []sheetField{
		{"cycle", numberCell(n)}, {"side", textCell(side)},
		{"ic_s", numberCell(c.ICS)}, {"tc_s", numberCell(c.TCS)}, {"end_s", numberCell(c.EndS)},
		{"cycle_s", numberCell(c.DurationS())}, {"stance_s", numberCell(c.StanceS())},
		{"peak_force_n", numberCell(c.PeakForceN)}, {"peak_load_pbw", numberCell(c.PeakLoadPBW)}, {"mean_load_pbw", numberCell(c.MeanLoadPBW)},
		{"peak_s", numberCell(c.PeakS)}, {"peak_to_peak_s", numberCell(c.PeakToPeakS)},
		{"stride_m", numberCell(c.StrideM)}, {"climb_m", numberCell(c.ClimbM)}, {"turn_deg", numberCell(c.TurnDeg)},
		{"pitch_at_peak_deg", numberCell(c.PitchAtPeakDeg)}, {"pitch_at_ic_deg", numberCell(c.PitchAtICDeg)},
		{"pitch_at_tc_deg", numberCell(c.PitchAtTCDeg)}, {"stance_pitch_deg", numberCell(c.StancePitchDeg)}, {"swing_sparc", numberCell(c.SwingSPARC)},
		{"flags", textCell(strings.Join(flags, " "))}, {"counted", yesOrNo(c.Counted)}, {"simulated", yesOrNo(simulated)},
	}
}

// IndicatorSheet lists an analysis's indicators, a row to each, with each crutch's own beside them.
func IndicatorSheet(a *Analysis) crutchlab.Sheet {
	fields := func(i Indicator) []sheetField {
		row := []sheetField{
			{"indicator", textCell(i.Key)}, {"label", textCell(i.Label)},
			{"value", numberCell(i.Value)}, {"sd", numberCell(i.SD)}, {"unit", textCell(i.Unit)},
		}
		for _, side := range slices.Sorted(maps.Keys(a.Sides)) {
			row = append(row, sheetField{side, numberCell(a.Sides[side].Indicators.Get(i.Key).Value)})
		}
		return append(row, sheetField{"method", textCell(string(a.Method))}, sheetField{"simulated", yesOrNo(a.Simulated)},
			sheetField{"meaning", textCell(i.Explanation)})
	}
	var rows [][]sheetField
	for _, indicator := range a.Indicators {
		rows = append(rows, fields(indicator))
	}
	return sheetOf("Indicators", fields(Indicator{}), rows)
}

// TrialRow is one trial in a table for statistics.
type TrialRow struct {
	Patient  crutchlab.Patient
	Trial    crutchlab.Trial
	Analysis *Analysis // only its figures and warnings are read; nil leaves them empty
}

// TrialSheet lays trials out a row to each, with a column for every indicator. An anonymous sheet
// has no code, name, birth year, date, file name or free text: patients are numbered in order of
// appearance, and days count from each one's first trial in the sheet.
func TrialSheet(trials []TrialRow, anonymous bool) crutchlab.Sheet {
	var codes []string
	first := map[string]crutchlab.Trial{}
	for _, t := range trials {
		earliest, seen := first[t.Trial.Patient]
		if !seen {
			codes = append(codes, t.Trial.Patient)
		}
		if !seen || t.Trial.Started.Before(earliest.Started) {
			first[t.Trial.Patient] = t.Trial
		}
	}
	fields := func(t TrialRow) []sheetField {
		who := t.identity()
		if anonymous {
			who = []sheetField{{"subject", numberCell(slices.Index(codes, t.Trial.Patient) + 1)}}
		}
		day := sheetField{"day", numberCell(daysBetween(first[t.Trial.Patient].Started, t.Trial.Started))}
		return slices.Concat(who, []sheetField{day}, t.circumstances(), t.results())
	}
	rows := make([][]sheetField, len(trials))
	for i, t := range trials {
		rows[i] = fields(t)
	}
	return sheetOf("Trials", fields(TrialRow{}), rows)
}

// daysBetween counts calendar days, each date as it was at the clinic.
func daysBetween(from, to time.Time) int {
	midnight := func(t time.Time) time.Time { return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC) }
	return int(midnight(to).Sub(midnight(from)).Hours() / 24)
}

func (t TrialRow) identity() []sheetField {
	return []sheetField{
		{"patient", textCell(t.Trial.Patient)}, {"name", textCell(t.Patient.Name)}, {"birth_year", givenNumber(float64(t.Patient.BirthYear))},
		{"condition", textCell(string(t.Patient.Condition))}, {"aid", textCell(t.Trial.Visit.Aid)},
		{"started", textCell(t.Trial.Started.Format(time.DateTime))}, {"source", textCell(t.Trial.Source)},
		{"excluded_because", textCell(t.Trial.Excluded)},
	}
}

func (t TrialRow) circumstances() []sheetField {
	edss := textCell("")
	if t.Trial.Visit.EDSS != nil {
		edss = numberCell(*t.Trial.Visit.EDSS)
	}
	return []sheetField{
		{"trial", numberCell(t.Trial.Number)}, {"sex", textCell(t.Patient.Sex)}, {"height_cm", givenNumber(t.Patient.HeightCm)},
		{"weight_kg", givenNumber(t.Trial.Visit.WeightKg)}, {"edss", edss},
		{"side", textCell(t.Trial.Visit.Side)}, {"crutches", givenNumber(float64(t.Trial.Visit.Crutches))},
		{"test", textCell(t.Trial.Test.Protocol)}, {"pace", textCell(string(t.Trial.Test.Pace))},
		{"status", textCell(string(t.Trial.Status))}, {"simulated", yesOrNo(t.Trial.Simulated)},
		{"excluded", yesOrNo(t.Trial.Excluded != "")}, {"duration_s", numberCell(t.Trial.DurationS)},
	}
}

func (t TrialRow) results() []sheetField {
	a := t.Analysis
	if a == nil {
		a = &Analysis{DistanceM: Unknown(), ClimbM: Unknown(), Warnings: []crutchlab.Warning{{Code: "not_analysed"}}}
	}
	row := []sheetField{{"distance_m", numberCell(a.DistanceM)}, {"climb_m", numberCell(a.ClimbM)}}
	for _, indicator := range Catalogue() {
		row = append(row, sheetField{indicator.Key, numberCell(a.Indicators.Get(indicator.Key).Value)})
	}
	var codes []string
	for _, warning := range a.Warnings {
		codes = append(codes, warning.Code)
	}
	slices.Sort(codes)
	return append(row, sheetField{"timing", textCell(string(a.Timing.Source))}, sheetField{"method", textCell(string(a.Method))},
		sheetField{"method_version", textCell(a.MethodVersion)}, sheetField{"warnings", textCell(strings.Join(slices.Compact(codes), " "))})
}
