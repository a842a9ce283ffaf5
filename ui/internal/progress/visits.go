package progress

import (
	"fmt"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

const (
	fatigueKey      = "distance_walked_index_percent"
	mostTestColumns = 4
	loadWidth       = 110 // of a table's column
)

// visitRow is a line of the table of visits: a day's tests with one aid.
type visitRow struct {
	clinical.Visit
	aid string
}

// visitRows lists a history's visits, the latest first.
func visitRows(h clinical.History) (rows []visitRow) {
	for _, v := range slices.Backward(h.Visits) {
		first := len(rows)
		for _, test := range v.Tests {
			aid := clinical.AidName(test.Visit)
			i := slices.IndexFunc(rows[first:], func(row visitRow) bool { return strings.EqualFold(row.aid, aid) })
			if i < 0 {
				i = len(rows) - first
				day := clinical.Visit{Date: v.Date, Simulated: v.Simulated, Details: v.Details}
				rows = append(rows, visitRow{day, aid})
			}
			rows[first+i].Tests = append(rows[first+i].Tests, test)
		}
	}
	return rows
}

// titled returns the row's test with a title.
func (row visitRow) titled(title string) (clinical.VisitResult, bool) {
	for _, test := range row.Tests {
		if clinical.Title(test.Test) == title {
			return test, true
		}
	}
	return clinical.VisitResult{}, false
}

// distinctTests lists the latest result of each test that a patient has done, the most recent first.
func distinctTests(rows []visitRow) (tests []clinical.VisitResult) {
	seen := map[string]bool{}
	for _, row := range rows {
		for _, test := range row.Tests {
			if title := clinical.Title(test.Test); !seen[title] {
				seen[title] = true
				tests = append(tests, test)
			}
		}
	}
	return tests
}

func inTableOrder(tests []clinical.VisitResult) []clinical.VisitResult {
	slices.SortFunc(tests, func(a, b clinical.VisitResult) int { return clinical.CompareTests(a.Test, b.Test) })
	return tests
}

// visitTable words a patient's visits for a [grid].
type visitTable struct {
	history clinical.History
	rows    []visitRow
	tests   []clinical.VisitResult // one to a column
	chosen  string                 // the title of the test whose load is shown
	fatigue bool                   // it has a column for the Distance Walked Index
}

// newVisitTable gives columns to the tests done most recently, and always to the one with a title.
func newVisitTable(h clinical.History, rows []visitRow, title string) visitTable {
	t := visitTable{history: h, rows: rows, tests: distinctTests(rows), chosen: title}
	if len(t.tests) > mostTestColumns {
		chosen := slices.IndexFunc(t.tests, func(test clinical.VisitResult) bool {
			return clinical.Title(test.Test) == title
		})
		t.tests[mostTestColumns-1] = t.tests[max(chosen, mostTestColumns-1)]
		t.tests = t.tests[:mostTestColumns]
	}
	t.tests = inTableOrder(t.tests)
	t.fatigue = slices.ContainsFunc(rows, func(row visitRow) bool { return row.fatigue() != look.Unknown })
	return t
}

func (t visitTable) columns() []gridColumn {
	columns := []gridColumn{{title: "Visit", width: 90}, {title: "Aid", width: 132}}
	for _, test := range t.tests {
		title := figure.ShortTitle(test.Test)
		if clinical.Training(test.Test) {
			title += ", in target"
		}
		columns = append(columns, gridColumn{title: title})
	}
	if t.fatigue {
		columns = append(columns, gridColumn{"DWI", 52, true})
	}
	return append(columns, gridColumn{"Peak crutch load", loadWidth, true}, gridColumn{"EDSS", 40, true})
}

func (t visitTable) cells(i int) []gridCell {
	row := t.rows[i]
	aid := words.Capital(row.aid)
	if row.Simulated {
		aid = words.Dotted("Simulated", aid)
	} else if aid == "" {
		aid = look.Unknown
	}
	cells := []gridCell{{text: row.Date.Format(dayLayout)}, {text: aid}}
	for _, column := range t.tests {
		cell := gridCell{text: look.Unknown}
		if test, done := row.titled(clinical.Title(column.Test)); done {
			cell = t.result(test)
		}
		cells = append(cells, cell)
	}
	if t.fatigue {
		cells = append(cells, gridCell{text: row.fatigue()})
	}
	edss := look.Unknown
	if row.Details.EDSS != nil {
		edss = fmt.Sprintf("%.1f", *row.Details.EDSS)
	}
	own, _ := row.titled(t.chosen)
	return append(cells, gridCell{text: peakLoad(own)}, gridCell{text: edss})
}

// abbreviate makes a figure of two crutches fit a cell.
var abbreviate = strings.NewReplacer("left", "L", "right", "R", " of body weight", "").Replace

// peakLoad gives two crutches apart, as the report does.
func peakLoad(test clinical.VisitResult) string {
	if len(test.Sides) > 1 && test.Indicators.Get(loadKey).Value.Known() {
		return abbreviate(wording.PeakLoad(test))
	}
	return test.Text(loadKey)
}

// result is a test's outcome with its change since the visit before.
func (t visitTable) result(test clinical.VisitResult) gridCell {
	outcome := test.Outcome()
	if !outcome.Value.Known() {
		return gridCell{remark: "no result"}
	}
	cell := gridCell{text: abbreviate(test.Text(outcome.Key)), strong: true}
	if outcome.Key == crutchlab.OutcomeDistance { // a cell has no room for its uncertainty
		cell.text = outcome.Text() + " " + outcome.Unit
	}
	if test.ByHand() {
		cell.text += "*"
	}
	if c := t.history.Progress(test, outcome.Key).Previous; c != nil && c.Percent.Known() {
		cell.remark = look.Format(float64(c.Percent), 0) + "%"
		if c.Percent > 0 {
			cell.remark = "+" + cell.remark
		}
	}
	return cell
}

// fatigue writes the Distance Walked Index of the row's 6-minute walk.
func (row visitRow) fatigue() string {
	for _, test := range row.Tests {
		if index := test.Indicators.Get(fatigueKey); index.Value.Known() {
			return look.Format(float64(index.Value), index.Decimals) + "%"
		}
	}
	return look.Unknown
}

// legend explains the table's marks.
func (t visitTable) legend() string {
	parts := []string{"Change since the visit before"}
	byHand := func(row visitRow) bool { return slices.ContainsFunc(row.Tests, clinical.VisitResult.ByHand) }
	if slices.ContainsFunc(t.rows, byHand) {
		parts = append(parts, "* stopwatch or paper")
	}
	if t.fatigue {
		parts = append(parts, "DWI: Distance Walked Index")
	}
	return words.Dotted(append(parts, "Load on the crutch in the chosen test, in % of body weight")...)
}
