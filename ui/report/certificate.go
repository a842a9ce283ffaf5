package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/wording"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/figure"
)

const certificateDay = "2 January 2006"

// WriteCertificate prints a calibration's warnings, errors and parameters, with its raw data plotted. The
// tip's history, which may be nil, gives the drift since the calibration before.
func WriteCertificate(
	path string, paper Paper, record crutchlab.CalibrationRecord, history []crutchlab.CalibrationRecord,
) error {
	date := record.Date.Local().Format(certificateDay)
	p := newPage(paper, "Calibration certificate", date)
	tip := p.lines(bodyText, p.width/2, cmp.Or(record.Tip, "Not named"), 1)[0]
	p.calibrationFacts(tip, record)
	for _, message := range wording.FitWarnings(record, history) {
		p.notice(message)
	}
	p.calibrationResult(record, history)

	const closingHeight, leastPlotHeight = 84, 100
	if check, err := calibration.Review(record); err == nil {
		plots := figure.CalibrationPlots(record.Result, check)
		if len(check.Loads) > 0 {
			p.loadTable(check)
			plots = []figure.Figure{plots[0], plots[2]} // the table stands in for the others
		}
		p.y += 8
		height := min(220, (p.room()-closingHeight)/float64((len(plots)+1)/2)-4)
		for row := range slices.Chunk(plots, 2) {
			p.figures(max(leastPlotHeight, height), row...)
		}
	}
	p.y += 6
	p.paragraph(smallText, "These figures show agreement with the references that the operator used. They are not "+
		"traceable to a national standard, and outside the range that was covered the calibration is an extrapolation.")
	p.y += 14
	p.facts(2, fact{"Signature", strings.Repeat("_", 40)}, fact{"Date", strings.Repeat("_", 24)})
	return p.save(path, fmt.Sprintf("%s, %s, %s", tip, strings.ToLower(calibration.SensorName(record.Sensor)), date))
}

func (p *page) calibrationFacts(tip string, record crutchlab.CalibrationRecord) {
	if calibration.Practised(record) {
		p.notice("Practice on the simulator. This page describes no real tip.")
	}
	if !record.Withdrawn.IsZero() {
		p.notice("Withdrawn on " + record.Withdrawn.Local().Format(certificateDay) + ". It must not be used.")
	}
	date := record.Date.Local()
	procedure, _ := calibration.FindProcedure(record.Procedure)
	p.facts(3, fact{"Tip", tip}, fact{"Sensor", calibration.SensorName(record.Sensor)},
		fact{"Procedure", procedure.Name},
		fact{"Operator", p.lines(bodyText, p.width/2, cmp.Or(record.Operator, "Not given"), 1)[0]},
		fact{"Made", date.Format(certificateDay + ", 15:04")},
		fact{"Due again", date.Add(calibration.Life).Format(certificateDay)})
	equipment := "not given"
	if record.Procedure == "accelerometer" {
		equipment = "the tip's own accelerometer, whose errors are not counted here"
	}
	p.paragraph(bodyText, "Reference equipment: "+cmp.Or(record.Equipment, equipment))
}

func (p *page) calibrationResult(record crutchlab.CalibrationRecord, history []crutchlab.CalibrationRecord) {
	own, second := calibration.DescribeResiduals(record.Residuals)
	if len(own) > 0 {
		p.heading("Accuracy on the data that it was fitted to")
		p.figureTiles(own)
	} else {
		p.notice("These factors were typed in from a datasheet. They were not fitted to any measurement.")
	}
	if len(second) > 0 {
		p.heading("Accuracy on a second recording")
		p.paragraph(bodyText, listFigures(second))
	}
	p.heading("Result")
	var parameters []fact
	for _, row := range calibration.Describe(record.Result) {
		parameters = append(parameters, fact{row[0], row[1]})
	}
	p.facts(p.columnsFor(parameters), parameters...)
	if previous, drift := calibration.DriftSincePrevious(history, record); len(drift) > 0 {
		since := previous.Date.Local().Format(certificateDay)
		p.paragraph(bodyText, "Greatest change since "+since+". "+listFigures(drift))
	}
}

// columnsFor returns the most columns, from two to four, that break no row of numbers in two.
func (p *page) columnsFor(facts []fact) int {
	for columns := 4; columns > 2; columns-- {
		width := (p.width+gutter)/float64(columns) - gutter
		if !slices.ContainsFunc(facts, func(f fact) bool { return len(p.lines(bodyText, width, f.value, 2)) > 1 }) {
			return columns
		}
	}
	return 2
}

// loadTable prints the loads in two halves, side by side.
func (p *page) loadTable(check *calibration.Check) {
	header, rows := wording.LoadTable(check)
	var columns []tableColumn
	for i, weight := range []float64{1, 1.6, 1.1, 1} {
		columns = append(columns, tableColumn{title: header[i], weight: weight, numeric: true, strong: i == 0})
	}
	half := (len(rows) + 1) / 2
	rows = append(rows, make([]string, len(header)))
	var paired [][]string
	for i := range half {
		paired = append(paired, slices.Concat(rows[i], rows[half+i]))
	}
	p.heading("Loads")
	p.table(slices.Concat(columns, columns), paired)
}

// figureTiles prints the first figures large, and the rest as a line.
func (p *page) figureTiles(figures []calibration.Figure) {
	var tiles []tile
	for _, f := range figures[:min(4, len(figures))] {
		tiles = append(tiles, tile{label: f.Label, value: f.Value.Text(f.Decimals), unit: f.Unit})
	}
	p.tiles(tiles...)
	p.paragraph(bodyText, listFigures(figures[len(tiles):]))
}

func listFigures(figures []calibration.Figure) string {
	var parts []string
	for _, f := range figures {
		parts = append(parts, f.Label+": "+f.Text())
	}
	return strings.Join(parts, " · ")
}
