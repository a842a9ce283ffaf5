package report

import (
	"maps"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/pdfdoc"
)

// mostFigureColumns is how many columns of figures fit across a sheet.
const mostFigureColumns = 6

// figureColumn is one column of the table of indicators.
type figureColumn struct {
	test, title string // the test is named in its first column only
	strong      bool
	cell        func(key string) string
}

// printIndicators sets the tests side by side, in as few tables as hold them.
func printIndicators(p *page, tests []visit) {
	p.heading("What the crutch measured")
	for len(tests) > 0 {
		var columns []figureColumn
		n := 0
		for ; n < len(tests); n++ {
			own := tests[n].columns(len(tests) == 1 && n == 0)
			if len(columns)+len(own) > mostFigureColumns && n > 0 {
				break
			}
			columns = append(columns, own...)
		}
		p.indicatorTable(columns, indicatorRows(tests[:n]))
		tests = tests[n:]
	}
	p.paragraph(smallText, "Figures are means over the trials, with the SD between cycles in brackets. Stance, cycle and "+
		"cadence are the crutch's, not a leg's. Loads are on the crutch, in per cent of body weight (% BW). Lean is "+
		"negative when the tip is ahead of the handle. A dash is a figure that the data does not support.")
}

func (v visit) sites() []string { return slices.Sorted(maps.Keys(v.Sides)) }

// columns has the test's means, each crutch's own, and the visit before if a tip measured that too.
func (v visit) columns(withChange bool) []figureColumn {
	columns := []figureColumn{{figure.ShortTitle(v.Test), "This visit", true, func(key string) string {
		i := v.Indicators.Get(key)
		if key == inTargetKey && len(v.Sides) > 1 && v.Test.TargetOn == crutchlab.OnEachCrutch {
			return "" // the sides' own stand beside it
		}
		if i.Label == key && !i.Value.Known() {
			return "" // this test has no such indicator
		}
		if i.Value.Known() && i.SD.Known() {
			return i.Text() + " (" + i.SD.Text(i.Decimals) + ")"
		}
		return i.Text()
	}}}
	if slices.ContainsFunc(v.document.Visit.Tests, func(other clinical.VisitResult) bool {
		return clinical.Title(other.Test) == clinical.Title(v.Test) && clinical.AidChanged(other.Visit, v.Visit)
	}) {
		columns[0].title = clinical.AidName(v.Visit)
	}
	for _, site := range v.sites() {
		columns = append(columns, figureColumn{title: words.Capital(site), cell: func(key string) string {
			if own := v.Sides[site].Get(key); own.Label != key && key != crutchlab.OutcomeSpeed {
				return own.Text()
			}
			return ""
		}})
	}
	previous := v.document.History.Progress(v.VisitResult, v.Outcome().Key).Previous
	if previous == nil || !previous.From.Indicators.Get("cycles").Value.Known() {
		return columns
	}
	before := previous.From.Indicators
	columns = append(columns, figureColumn{title: previous.From.Date.Format(shortDayLayout), cell: func(key string) string {
		return before.Get(key).Text()
	}})
	if withChange {
		columns = append(columns, figureColumn{title: "Change", cell: func(key string) string {
			now := v.Indicators.Get(key)
			return change(before.Get(key).Value, now.Value, now.Decimals)
		}})
	}
	return columns
}

// change subtracts the figures as they are printed, so that the row adds up for its reader.
func change(before, now crutchlab.Value, decimals int) string {
	difference := crutchlab.Value(now.Rounded(decimals) - before.Rounded(decimals))
	if difference.Rounded(decimals) > 0 {
		return "+" + difference.Text(decimals)
	}
	return difference.Text(decimals)
}

// indicatorRows lists, group by group, the indicators that some test has, and the published ones in any case.
func indicatorRows(tests []visit) gait.Indicators {
	rows := slices.DeleteFunc(gait.Catalogue(), func(i gait.Indicator) bool {
		return !i.Published && !slices.ContainsFunc(tests, func(v visit) bool { return v.Indicators.Get(i.Key).Value.Known() })
	})
	var groups []string
	if clinical.Training(tests[0].Test) {
		groups = append(groups, groupOf(gait.Catalogue().Get(inTargetKey)))
	}
	for _, i := range rows {
		groups = append(groups, groupOf(i))
	}
	slices.SortStableFunc(rows, func(a, b gait.Indicator) int {
		return slices.Index(groups, groupOf(a)) - slices.Index(groups, groupOf(b))
	})
	return rows
}

func groupOf(i gait.Indicator) string {
	switch {
	case strings.Contains(i.Key, "target"):
		return "Target"
	case strings.Contains(i.Key, "_cv_") || i.Key == "swing_sparc":
		return "Variability"
	case strings.Contains(i.Key, "load"):
		return "Load on the crutch"
	case i.Unit == "°":
		return "Lean of the crutch"
	case i.Unit == "s" || strings.HasPrefix(i.Key, "stance") || strings.HasPrefix(i.Key, "cadence"):
		return "Timing of the crutch"
	}
	return "The walk"
}

// indicatorTable prints a row for each indicator, under its group's name. A new sheet repeats the header.
func (p *page) indicatorTable(columns []figureColumn, rows gait.Indicators) {
	const rowHeight, widestColumn, labelWidth = 11.2, 80.0, 185.0
	style, strong := pdfdoc.Style{Size: 8, Color: ink}, pdfdoc.Style{Size: 8, Bold: true, Color: ink}
	step := min((p.width-labelWidth)/float64(len(columns)), widestColumn)
	right := func(i int) float64 { return margin + p.width - float64(len(columns)-1-i)*step - 3 }
	header := func() {
		top := p.take(2 * rowHeight)
		for i, c := range columns {
			if c.test != "" {
				span := 1
				for i+span < len(columns) && columns[i+span].test == "" {
					span++
				}
				left, width := right(i)-step+10, float64(span)*step-10
				name := p.lines(strong, width, c.test, 1)[0]
				p.doc.Text(left+(width-p.doc.TextWidth(strong, name))/2, top+7, strong, name)
				p.doc.Fill(pdfdoc.Box{X: left, Y: top + 10, W: width, H: 0.4}, muted)
			}
			p.textRight(right(i), top+8+rowHeight, smallText, p.lines(smallText, step, c.title, 1)[0])
		}
	}
	header()
	group := ""
	for _, indicator := range rows {
		if p.room() < 2*rowHeight {
			p.turn()
			header()
			group = ""
		}
		if group != groupOf(indicator) {
			group = groupOf(indicator)
			top := p.take(rowHeight)
			p.doc.Fill(pdfdoc.Box{X: margin, Y: top, W: p.width, H: rowHeight}, tint)
			p.doc.Text(margin+3, top+8.3, strong, group)
		}
		top := p.take(rowHeight)
		p.doc.Fill(pdfdoc.Box{X: margin, Y: top + rowHeight - 0.3, W: p.width, H: 0.3}, rule)
		p.doc.Text(margin+9, top+8.3, style, indicator.Label)
		if indicator.Unit != "" {
			p.doc.Text(margin+12+p.doc.TextWidth(style, indicator.Label), top+8.3, smallText, "("+indicator.Unit+")")
		}
		for i, c := range columns {
			if c.strong {
				p.textRight(right(i), top+8.3, strong, c.cell(indicator.Key))
			} else {
				p.textRight(right(i), top+8.3, style, c.cell(indicator.Key))
			}
		}
	}
	p.y += 5
}
