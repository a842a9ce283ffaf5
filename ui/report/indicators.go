package report

import (
	"math"

	"crutchlab/processing"
	"crutchlab/ui/internal/figure"
)

func (v visit) printHeadline(p *page) {
	previous, _ := v.history.Previous()
	headline := func(key string) tile {
		i := v.Indicators.Get(key)
		if i.Label == key {
			i = processing.Catalogue().Get(key)
		}
		t := tile{label: i.Label, value: i.Text(), unit: i.Unit}
		if before := previous.Indicators.Get(key); before.Value.Known() {
			t.note = "previous visit " + before.Text()
		}
		if !i.Value.Known() {
			t.unit, t.note = "", "not measured"
		}
		return t
	}
	second := headline("cycles")
	if v.Indicators.Get("test_distance_m").Value.Known() {
		second = headline("test_distance_m")
	} else if v.TimeS.Known() {
		second = tile{"Time", v.TimeS.Text(1), "s", "over " + v.shown().Analysis.Timing.DistanceM.Text(2) + " m"}
	}
	p.tiles(headline("speed_m_s"), second, headline("peak_load_pbw"), headline("pitch_amplitude_deg"))
	printFindings(p, processing.Interpret(v.history.Patient, v.VisitResult))
}

func printFindings(p *page, findings []processing.Finding) {
	for _, f := range findings {
		p.statement(f.Label, f.Text, f.Source)
	}
}

func (v visit) printIndicators(p *page) {
	columns := []tableColumn{
		{title: "Indicator", weight: 3.4}, {title: "Value", weight: 1.1, numeric: true, strong: true},
		{title: "Unit", weight: 1.5}, {title: "SD", weight: 1, numeric: true},
	}
	var sides []processing.Indicators
	for _, side := range figure.Crutches(v.shown().Analysis) {
		if len(v.shown().Analysis.Sides) > 0 {
			columns = append(columns, tableColumn{title: figure.SiteName(side.Site), weight: 1.1, numeric: true})
			sides = append(sides, average(v.walks, side.Site).Indicators)
		}
	}
	previous, compared := v.history.Previous()
	if compared {
		columns = append(columns, tableColumn{title: "Previous, " + previous.Date.Format("2 Jan 2006"), weight: 2.6, numeric: true},
			tableColumn{title: "Change", weight: 1.2, numeric: true})
	} else {
		columns = append(columns, tableColumn{title: "Previous visit", weight: 2.6, numeric: true})
	}
	var rows [][]string
	for _, i := range v.Indicators {
		if !i.Published && !i.Value.Known() {
			continue
		}
		row := []string{i.Label, i.Text(), i.Unit, i.SD.Text(i.Decimals)}
		for _, side := range sides {
			row = append(row, side.Get(i.Key).Text())
		}
		before := previous.Indicators.Get(i.Key).Value
		rows = append(rows, append(row, before.Text(i.Decimals), change(before, i.Value, i.Decimals)))
	}
	if len(rows) == 0 {
		return
	}
	p.heading("Indicators")
	p.table(columns, rows)
	p.paragraph(smallText, "SD is the spread between cycles. % BW is per cent of body weight. Pitch is negative when the tip is "+
		"ahead of the handle. Loads are on the crutch, and do not measure the load on a leg. A dash is a figure that the data does not support.")
}

// change subtracts the figures as they are printed, so that the row adds up for its reader.
func change(before, now processing.Value, decimals int) string {
	if !before.Known() || !now.Known() {
		return processing.Unknown().Text(0)
	}
	scale := math.Pow10(decimals)
	difference := processing.Value((math.Round(float64(now)*scale) - math.Round(float64(before)*scale)) / scale)
	if difference > 0 {
		return "+" + difference.Text(decimals)
	}
	return difference.Text(decimals)
}
