package clinical_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/processing/clinical"
)

func cellOf(sheet crutchlab.Sheet, row int, column string) crutchlab.Cell {
	return sheet.Rows[row][slices.Index(sheet.Columns, column)]
}

func TestAnAnonymousSheetNamesNobody(t *testing.T) {
	row := func(code string, day int) clinical.TrialRow {
		return clinical.TrialRow{
			Patient: crutchlab.Patient{Code: code, Name: "secret name", BirthYear: 1961, Condition: "secret illness"},
			Trial: crutchlab.Trial{
				Patient: code, Source: "secret.csv", Excluded: "secret reason", Notes: "secret",
				Visit:   crutchlab.Visit{Aid: "secret", Examiner: "secret", Orthosis: "secret", Assistance: "secret"},
				Test:    crutchlab.Test{Protocol: crutchlab.OwnProtocol, Name: "secret", DurationS: 60},
				Started: time.Date(2031, 3, day, 23-day, 0, 0, 0, time.UTC),
			},
		}
	}
	rows := []clinical.TrialRow{row("secret-B", 9), row("secret-A", 5), row("secret-B", 2)}
	named := clinical.TrialSheet(rows, false)
	if cellOf(named, 0, "name").Text != "secret name" || cellOf(named, 0, "started").Text != "2031-03-09 14:00:00" {
		t.Errorf("got %v", named)
	}
	sheet := clinical.TrialSheet(rows, true)
	text := fmt.Sprint(sheet)
	if strings.Contains(text, "secret") || strings.Contains(text, "2031") || strings.Contains(text, "1961") {
		t.Errorf("the sheet gives something away: %s", text)
	}
	for i, want := range [][2]float64{{1, 7}, {2, 0}, {1, 0}} {
		got := [2]float64{cellOf(sheet, i, "subject").Number, cellOf(sheet, i, "day").Number}
		if got != want || !math.IsNaN(cellOf(sheet, i, "speed_m_s").Number) {
			t.Errorf("row %d is %v, want subject and day %v, and no speed", i, sheet.Rows[i], want)
		}
	}
}

func TestTheDictionaryDescribesEveryColumnOnce(t *testing.T) {
	dictionary, described := clinical.Dictionary(), map[string]bool{}
	for i := range dictionary.Rows {
		name := cellOf(dictionary, i, "table").Text + " " + cellOf(dictionary, i, "column").Text
		if described[name] || cellOf(dictionary, i, "meaning").Text == "" {
			t.Errorf("%s is there twice, or has no meaning", name)
		}
		described[name] = true
	}
	plain := regexp.MustCompile(`^[a-z][a-z0-9_]*$`) // which R leaves as it is
	for _, study := range []clinical.Study{{}, {Anonymous: true}} {
		for _, sheet := range []crutchlab.Sheet{
			study.TrialSheet(), study.VisitSheet(),
			study.CycleSheet(nil), study.DaySheet(nil),
		} {
			for _, column := range sheet.Columns {
				if !described[strings.ToLower(sheet.Name)+" "+column] || !plain.MatchString(column) {
					t.Errorf("%s: %q is not described, or not a plain name", sheet.Name, column)
				}
			}
		}
	}
}
