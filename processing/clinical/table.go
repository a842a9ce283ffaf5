package clinical

import (
	"errors"
	"slices"
	"time"

	"crutchlab"
	"crutchlab/processing/gait"
)

// TrialRow is one trial in a table for statistics.
type TrialRow struct {
	Patient  crutchlab.Patient
	Trial    crutchlab.Trial
	Analysis *gait.Analysis // only its figures and warnings are read; nil leaves them empty
}

// TrialSheet lays trials out a row to each: see [Study.TrialSheet].
func TrialSheet(trials []TrialRow, anonymous bool) crutchlab.Sheet {
	s := Study{Patients: map[string]crutchlab.Patient{}, Anonymous: anonymous}
	for _, t := range trials {
		s.Patients[t.Trial.Patient] = t.Patient
		if t.Analysis == nil {
			s.Trials = append(s.Trials, Unanalysed(t.Trial, errors.New("no analysis was given")))
		} else {
			s.Trials = append(s.Trials, ResultOf(t.Trial, t.Analysis))
		}
	}
	return s.TrialSheet()
}

// Study is the trials of some tables for statistics. Every table is tidy: one header, one value to a
// cell, and an empty cell for what is unknown. [Dictionary] describes their columns.
type Study struct {
	Patients map[string]crutchlab.Patient // by code
	Trials   []TrialResult                // the rows, in order
	Peers    []TrialResult                // other trials of the same visits, which enter only their means

	// Anonymous leaves out ids, codes, names, birth years, dates, file names and free text. Patients are
	// numbered in order of appearance, and days count from each one's first trial in the table.
	Anonymous bool
}

// row is what the cells of a table are read from.
type row struct {
	TrialResult
	patient      crutchlab.Patient
	visit        *VisitResult
	subject, day int
	life         *Day // in the table of days
}

// trialKey tells trials apart, also files, which have no id.
type trialKey struct {
	id              int64
	patient, source string
	number          int
	started         time.Time
}

func keyOf(t crutchlab.Trial) trialKey {
	return trialKey{t.ID, t.Patient, t.Source, t.Number, t.Started}
}

// rows gives each trial its visit, and the reason for which that leaves it out.
func (s Study) rows() []row {
	visits := AverageVisits(slices.Concat(s.Trials, s.Peers))
	judged := map[trialKey]row{}
	for i, v := range visits {
		for _, r := range v.Results {
			judged[keyOf(r.Trial)] = row{TrialResult: r, visit: &visits[i]}
		}
	}
	subjects, first := map[string]int{}, map[string]time.Time{}
	for _, r := range s.Trials {
		code := r.Trial.Patient
		if subjects[code] == 0 {
			subjects[code], first[code] = len(subjects)+1, r.Trial.Started
		} else if r.Trial.Started.Before(first[code]) {
			first[code] = r.Trial.Started
		}
	}
	rows := make([]row, len(s.Trials))
	for i, r := range s.Trials {
		code, found := r.Trial.Patient, judged[keyOf(r.Trial)]
		r = r.withCrutchesCounted()
		r.Trial.Excluded = found.Trial.Excluded
		rows[i] = row{TrialResult: r, patient: s.Patients[code], visit: found.visit, subject: subjects[code]}
		rows[i].day = DaysBetween(first[code], r.Trial.Started)
	}
	return rows
}

// TrialSheet has a row to each trial, with its indicators, each crutch's own, and its visit's means.
func (s Study) TrialSheet() crutchlab.Sheet { return s.sheet("Trials", trialColumns(), s.rows()) }

// VisitSheet has a row to each test of each visit, with the means that its report prints.
func (s Study) VisitSheet() crutchlab.Sheet {
	seen := map[*VisitResult]bool{}
	var rows []row
	for _, r := range s.rows() {
		if !seen[r.visit] {
			seen[r.visit] = true
			r.Trial.Visit, r.Warnings = r.visit.Visit, r.visit.Warnings()
			r.Indicators, r.Sides = r.visit.Indicators, r.visit.Sides
			rows = append(rows, r)
		}
	}
	return s.sheet("Visits", visitColumns(), rows)
}

// DaySheet has a row to each day of daily life. The study's trials number the patients and the days, as
// in its other tables, and need no results.
func (s Study) DaySheet(days []Day) crutchlab.Sheet {
	byID := map[int64]row{}
	for _, r := range s.rows() {
		byID[r.Trial.ID] = r
	}
	rows := make([]row, len(days))
	for i := range days {
		rows[i] = byID[days[i].TrialIDs[0]]
		rows[i].life, rows[i].Indicators, rows[i].Warnings = &days[i], days[i].Figures(), days[i].Warnings
	}
	return s.sheet("Days", dayColumns(), rows)
}

// CycleSheet has a row to each cycle of each trial. It takes the trials' [gait.CycleSheet]s, in their order.
func (s Study) CycleSheet(cycles []crutchlab.Sheet) crutchlab.Sheet {
	trials := s.sheet("Cycles", cycleTrialColumns(), s.rows())
	all := crutchlab.Sheet{Name: trials.Name, Columns: slices.Concat(trials.Columns, cycleColumnNames())}
	for i, own := range cycles {
		for _, cycle := range own.Rows {
			all.Rows = append(all.Rows, slices.Concat(trials.Rows[i], cycle))
		}
	}
	return all
}

func cycleColumnNames() []string { return gait.CycleSheet(&gait.Analysis{}).Columns }

func (s Study) sheet(name string, columns []column, rows []row) crutchlab.Sheet {
	hidden := anonymousOnly
	if s.Anonymous {
		hidden = namedOnly
	}
	columns = slices.DeleteFunc(columns, func(c column) bool { return c.shown == hidden })
	sheet := crutchlab.Sheet{Name: name, Rows: make([][]crutchlab.Cell, len(rows))}
	for _, c := range columns {
		sheet.Columns = append(sheet.Columns, c.name)
	}
	for i := range rows {
		sheet.Rows[i] = make([]crutchlab.Cell, len(columns))
		for k, c := range columns {
			sheet.Rows[i][k] = c.cell(&rows[i])
		}
	}
	return sheet
}
