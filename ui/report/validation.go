package report

import (
	"fmt"
	"strconv"
	"strings"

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
	p.heading("RMS error (°)")
	var overall [][]string
	columns := []tableColumn{{title: "Cycle", weight: 1}, {title: "Lands (s)", weight: 1, numeric: true}}
	for _, m := range v.Methods {
		overall = append(overall, []string{figure.MethodName(m.Method), m.PitchRMSDeg.Text(2), m.RollRMSDeg.Text(2), m.TiltRMSDeg.Text(2)})
		columns = append(columns, tableColumn{title: figure.MethodName(m.Method), weight: 2, numeric: true})
	}
	p.table([]tableColumn{
		{title: "Method", weight: 2, strong: true},
		{title: "Pitch", weight: 1, numeric: true},
		{title: "Roll", weight: 1, numeric: true},
		{title: "Tilt", weight: 1, numeric: true},
	}, overall)

	angles, misses, cycles := figure.ValidationPlots(v)
	p.heading("Angles")
	p.figures(210, angles)
	p.heading("Errors")
	p.figures(210, misses, cycles)

	var rows [][]string
	for i, cycle := range v.Methods[0].Cycles {
		row := []string{strconv.Itoa(i + 1), fmt.Sprintf("%.2f", cycle.ICS)}
		for _, m := range v.Methods {
			row = append(row, m.Cycles[i].Text())
		}
		rows = append(rows, append(row, strings.Trim(fmt.Sprint(cycle.Flags), "[]")))
	}
	if len(rows) > 0 {
		if p.room() < 40+13*float64(len(rows)) { // the table begins on a new sheet rather than break
			p.turn()
		}
		p.heading("RMS error of pitch / roll in each cycle (°)")
		p.table(append(columns, tableColumn{title: "Notes", weight: 1.5}), rows)
	}
	return p.save(path, subject)
}
