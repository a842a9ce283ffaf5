package report

import (
	"slices"

	"crutchlab/internal/wording"
	"crutchlab/processing/validation"
	"crutchlab/ui/internal/figure"
)

// WriteValidation prints a validation's errors and plots. The subject says what was compared with what.
func WriteValidation(path string, paper Paper, subject string, v *validation.Result) error {
	p := newPage(paper, "Validation against a reference", "")
	if v.Simulated {
		p.notice("Simulated data. This page says nothing about a real crutch.")
	}
	p.paragraph(strongText, subject)
	p.paragraph(bodyText, v.Summary())
	for _, w := range v.Warnings {
		p.paragraph(smallText, w.Message)
	}
	for _, t := range wording.Overall(v) {
		p.validationTable(t)
	}
	if s := v.Sweep; s != nil {
		p.validationTable(wording.SweepTable(s))
		p.paragraph(bodyText, wording.SweepSummary(s))
		p.heading("Sweep of " + wording.MethodName(s.Method)) // it may fall on another sheet than its table
		p.figures(190, figure.SweepPlot(s))
	}
	angles, misses, cycles := figure.ValidationPlots(v)
	for _, row := range []struct {
		title string
		plots []figure.Figure
	}{
		{"Angles", []figure.Figure{angles}},
		{"Errors of the angles", []figure.Figure{misses, cycles}},
		{"Errors of strides and contacts", []figure.Figure{figure.ContactPlot(v)}},
		{"Errors of the baselines", []figure.Figure{figure.BaselinePlot(v)}},
		{"Angular rate", []figure.Figure{figure.RatePlot(v)}},
	} {
		if len(row.plots[0].Panels) > 0 {
			p.heading(row.title)
			p.figures(30+90*float64(len(row.plots[0].Panels)), row.plots...)
		}
	}
	for _, t := range wording.Details(v) {
		p.validationTable(t)
	}
	return p.save(path, subject)
}

// validationTable begins a table on a new sheet rather than break it, and splits one that is too wide.
func (p *page) validationTable(t wording.Table) {
	const mostColumns, headHeight, rowHeight, longestKept = 10, 40, 13, 30
	for from := 1; from < len(t.Header); from += mostColumns {
		to := min(len(t.Header), from+mostColumns)
		columns := []tableColumn{{title: t.Header[0], weight: 1.4, strong: true}}
		for _, title := range t.Header[from:to] {
			columns = append(columns, tableColumn{title: title, weight: 1, numeric: true})
		}
		var rows [][]string
		for _, row := range t.Rows {
			rows = append(rows, slices.Concat(row[:1], row[from:to]))
		}
		if len(rows) <= longestKept && p.room() < headHeight+rowHeight*float64(len(rows)) {
			p.turn()
		}
		p.heading(t.Title)
		p.table(columns, rows)
	}
}
