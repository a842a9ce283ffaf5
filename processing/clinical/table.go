package clinical

import (
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/sheet"
)

// TrialRow is one trial in a table for statistics.
type TrialRow struct {
	Patient  crutchlab.Patient
	Trial    crutchlab.Trial
	Analysis *gait.Analysis // only its figures and warnings are read; nil leaves them empty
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
	fields := func(t TrialRow) []sheet.Field {
		who := t.identity()
		if anonymous {
			who = []sheet.Field{{Column: "subject", Cell: sheet.Number(slices.Index(codes, t.Trial.Patient) + 1)}}
		}
		day := sheet.Field{Column: "day", Cell: sheet.Number(daysBetween(first[t.Trial.Patient].Started, t.Trial.Started))}
		return slices.Concat(who, []sheet.Field{day}, t.circumstances(), t.results())
	}
	rows := make([][]sheet.Field, len(trials))
	for i, t := range trials {
		rows[i] = fields(t)
	}
	return sheet.New("Trials", fields(TrialRow{}), rows)
}

// daysBetween counts calendar days, each date as it was at the clinic.
func daysBetween(from, to time.Time) int {
	midnight := func(t time.Time) time.Time { return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC) }
	return int(midnight(to).Sub(midnight(from)).Hours() / 24)
}

func (t TrialRow) identity() []sheet.Field {
	return []sheet.Field{
		{Column: "patient", Cell: sheet.Text(t.Trial.Patient)},
		{Column: "name", Cell: sheet.Text(t.Patient.Name)},
		{Column: "birth_year", Cell: sheet.Given(float64(t.Patient.BirthYear))},
		{Column: "condition", Cell: sheet.Text(string(t.Patient.Condition))},
		{Column: "aid", Cell: sheet.Text(t.Trial.Visit.Aid)},
		{Column: "started", Cell: sheet.Text(t.Trial.Started.Format(time.DateTime))},
		{Column: "source", Cell: sheet.Text(t.Trial.Source)},
		{Column: "excluded_because", Cell: sheet.Text(t.Trial.Excluded)},
	}
}

func (t TrialRow) circumstances() []sheet.Field {
	edss := sheet.Text("")
	if t.Trial.Visit.EDSS != nil {
		edss = sheet.Number(*t.Trial.Visit.EDSS)
	}
	return []sheet.Field{
		{Column: "trial", Cell: sheet.Number(t.Trial.Number)},
		{Column: "sex", Cell: sheet.Text(t.Patient.Sex)},
		{Column: "height_cm", Cell: sheet.Given(t.Patient.HeightCm)},
		{Column: "weight_kg", Cell: sheet.Given(t.Trial.Visit.WeightKg)},
		{Column: "edss", Cell: edss},
		{Column: "side", Cell: sheet.Text(t.Trial.Visit.Side)},
		{Column: "crutches", Cell: sheet.Given(float64(t.Trial.Visit.Crutches))},
		{Column: "test", Cell: sheet.Text(t.Trial.Test.Protocol)},
		{Column: "pace", Cell: sheet.Text(string(t.Trial.Test.Pace))},
		{Column: "status", Cell: sheet.Text(string(t.Trial.Status))},
		{Column: "simulated", Cell: sheet.YesOrNo(t.Trial.Simulated)},
		{Column: "excluded", Cell: sheet.YesOrNo(t.Trial.Excluded != "")},
		{Column: "duration_s", Cell: sheet.Number(t.Trial.DurationS)},
	}
}

func (t TrialRow) results() []sheet.Field {
	a := t.Analysis
	if a == nil {
		a = &gait.Analysis{DistanceM: crutchlab.Unknown(), ClimbM: crutchlab.Unknown(), Warnings: []crutchlab.Warning{{Code: "not_analysed"}}}
	}
	row := []sheet.Field{{Column: "distance_m", Cell: sheet.Number(a.DistanceM)}, {Column: "climb_m", Cell: sheet.Number(a.ClimbM)}}
	for _, indicator := range gait.Catalogue() {
		row = append(row, sheet.Field{Column: indicator.Key, Cell: sheet.Number(a.Indicators.Get(indicator.Key).Value)})
	}
	var codes []string
	for _, warning := range a.Warnings {
		codes = append(codes, warning.Code)
	}
	slices.Sort(codes)
	return append(row, sheet.Field{Column: "timing", Cell: sheet.Text(string(a.Timing.Source))}, sheet.Field{Column: "method", Cell: sheet.Text(string(a.Method))},
		sheet.Field{Column: "method_version", Cell: sheet.Text(a.MethodVersion)}, sheet.Field{Column: "warnings", Cell: sheet.Text(strings.Join(slices.Compact(codes), " "))})
}
