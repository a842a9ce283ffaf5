package report

import (
	"fmt"

	"crutchlab/internal/base/words"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
)

// printLegs adds what body-worn units showed. Joint curves need a sheet of their own.
func (v visit) printLegs(p *page) {
	w := v.shown()
	a := w.Analysis
	if a.Body == nil || len(a.Body.Legs) == 0 {
		return
	}
	printSteps(p, a, w.name())
	curves := figure.JointCurves(a, true)
	if len(curves) > 0 || p.room() < 300 {
		p.turn()
	}
	p.heading("Feet: " + w.name())
	printLegRows(p, a.Body, a.Body.StrideRows())
	if len(curves) == 0 && a.Body.Floor == nil {
		p.figures(150, figure.Strides(a), figure.FootPaths(a))
	}
	p.heading("Crutch load over the gait cycle")
	for _, c := range a.Body.Coordination {
		p.paragraph(bodyText, c.String())
	}
	if a.Body.Pattern != "" {
		p.paragraph(bodyText, "The gait is "+a.Body.Pattern+".")
	}
	p.figures(115, figure.GaitLoads(a)...)

	p.heading("Joint angles, from standing (mean ± SD): " + w.name())
	if len(curves) > 0 {
		p.figures(130, curves...)
		printLegRows(p, a.Body, a.Body.ParameterRows(true))
		p.paragraph(smallText, "Peaks keep the sign of their curve. "+
			"Abduction and rotation are less reliable, and are shown only in Review.")
	} else {
		p.figures(200, figure.JointSignals(a))
	}
	p.heading("")
	method := "Method for the legs: " + words.Capital(string(a.Body.Method)) + "."
	for _, leg := range a.Body.Legs {
		method += fmt.Sprintf(" Gait cycles, %s: %d.", leg.Side, leg.Cycles)
	}
	p.paragraph(smallText, method)
}

// printSteps adds the means over the steps, and a few of them from above.
func printSteps(p *page, a *gait.Analysis, name string) {
	const neededRoom, shownM = 340, 3
	rows := a.Body.StepRows()
	if len(rows) == 0 {
		return
	}
	if p.room() < neededRoom {
		p.turn()
	}
	p.heading("Steps and stability: " + name)
	cells := make([][]string, len(rows))
	for i, row := range rows {
		cells[i] = []string{row.Label, row.Unit, row.Values[0]}
	}
	p.table(
		[]tableColumn{{weight: 4}, {title: "Unit", weight: 1}, {title: "Mean ± SD", weight: 4, numeric: true}},
		cells,
	)
	p.figures(140, figure.FloorAround(a, figure.UsualStepS(a), shownM))
	p.paragraph(smallText, figure.StepCaveat)
}

func printLegRows(p *page, body *gait.Body, rows []gait.LegRow) {
	if len(rows) == 0 {
		return
	}
	columns := []tableColumn{{weight: 4}, {title: "Unit", weight: 1}}
	for _, leg := range body.Legs {
		columns = append(columns, tableColumn{title: figure.SiteName(leg.Side), weight: 2, numeric: true})
	}
	cells := make([][]string, len(rows))
	for i, row := range rows {
		cells[i] = append([]string{row.Label, row.Unit}, row.Values...)
	}
	p.table(columns, cells)
}
