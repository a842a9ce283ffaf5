package report

import (
	"fmt"
	"maps"
	"math"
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

// wholeWalk is a row of the table, though no indicator.
var wholeWalk = gait.Indicator{Key: "distance_m", Label: "Distance, whole walk", Unit: "m", Group: gait.GroupWalk}

// figureColumn is one column of the table of indicators.
type figureColumn struct {
	test, title string // the test is named in its first column only
	strong      bool
	cell        func(key string) string
}

// printIndicators sets the tests side by side, in as few tables as hold them.
func printIndicators(p *page, tests []visit) {
	p.heading("What the crutch measured")
	alone, accuracy := len(tests) == 1, accuracyOf(tests)
	for len(tests) > 0 {
		var columns []figureColumn
		n := 0
		for ; n < len(tests); n++ {
			own := tests[n].columns(alone)
			if len(columns)+len(own) > mostFigureColumns && n > 0 {
				break
			}
			columns = append(columns, own...)
		}
		p.indicatorTable(columns, indicatorRows(tests[:n]))
		tests = tests[n:]
	}
	p.paragraph(smallText,
		"Figures are means over the trials, with the SD between cycles in brackets. Stance, cycle and "+
			"cadence are the crutch's, not a leg's. Loads are on the crutch, in per cent of body weight (% BW). "+
			"Lean is negative when the tip is ahead of the handle. "+
			"A dash is a figure that the data does not support."+accuracy)
}

// accuracyOf explains the ±, and gives the widest bounds on strides and angles.
func accuracyOf(tests []visit) string {
	var strideM, pitchDeg crutchlab.Value
	for _, test := range tests {
		for _, w := range test.recorded() {
			if u := w.Analysis.Uncertainty; u.StrideM.Known() && u.PitchDeg.Known() {
				strideM, pitchDeg = max(strideM, u.StrideM), max(pitchDeg, u.PitchDeg)
			}
		}
	}
	if strideM == 0 {
		return ""
	}
	up := func(bound crutchlab.Value, steps float64) float64 { return math.Ceil(float64(bound)*steps) / steps }
	return fmt.Sprintf(" In 19 walks of 20, a distance errs by less than its ±, a stride by less than %.2f m, and the "+
		"pitch by less than %.1f° (RMS).", up(strideM, 100), up(pitchDeg, 10))
}

func (v visit) sites() []string { return slices.Sorted(maps.Keys(v.Sides)) }

// columns has the test's means, each crutch's own, and the visit before if a tip measured that too.
func (v visit) columns(withChange bool) []figureColumn {
	columns := []figureColumn{{figure.ShortTitle(v.Test), "This visit", true, func(key string) string {
		if i := v.Indicators.Get(key); i.Value.Known() && i.SD.Known() && v.cell(key) != "" {
			return i.Text() + " (" + i.SD.Text(i.Decimals) + ")"
		}
		return v.cell(key)
	}}}
	if slices.ContainsFunc(v.document.Visit.Tests, func(other clinical.VisitResult) bool {
		return clinical.Title(other.Test) == clinical.Title(v.Test) && clinical.AidChanged(other.Visit, v.Visit)
	}) {
		columns[0].title = clinical.AidName(v.Visit)
	}
	for _, site := range v.sites() {
		columns = append(columns, figureColumn{title: words.Capital(site), cell: func(key string) string {
			if v.sidesHave(key) {
				return v.Sides[site].Get(key).Text()
			}
			return ""
		}})
	}
	previous := v.document.History.Progress(v.VisitResult, v.Outcome().Key).Previous
	if previous == nil || !previous.From.Indicators.Get("cycles").Value.Known() {
		return columns
	}
	before := visit{VisitResult: previous.From}
	columns = append(columns, figureColumn{title: before.Date.Format(shortDayLayout), cell: before.cell})
	if withChange {
		columns = append(columns, figureColumn{title: "Change", cell: func(key string) string {
			if key == wholeWalk.Key || v.cell(key) == "" || before.cell(key) == "" {
				return ""
			}
			now := v.Indicators.Get(key)
			return change(before.Indicators.Get(key).Value, now.Value, now.Decimals)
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

// indicatorRows lists, group by group, the indicators that some test or crutch has, and the published
// ones in any case. Training puts the target first.
func indicatorRows(tests []visit) gait.Indicators {
	rows := slices.DeleteFunc(gait.Catalogue(), func(i gait.Indicator) bool {
		inSideColumns := i.Key == "in_target_left_percent" || i.Key == "in_target_right_percent"
		return inSideColumns || !i.Published && !slices.ContainsFunc(tests, func(v visit) bool {
			return v.Indicators.Get(i.Key).Value.Known() || v.sidesHave(i.Key)
		})
	})
	if slices.ContainsFunc(tests, func(v visit) bool { return v.DistanceM.Known() }) {
		rows = append(rows, wholeWalk)
	}
	var groups []gait.Group
	if clinical.Training(tests[0].Test) {
		groups = append(groups, gait.GroupTarget)
	}
	for _, i := range rows {
		groups = append(groups, i.Group)
	}
	// The lean along the path goes before pitch, which also changes with how the handle is held.
	rank := func(i gait.Indicator) int {
		if strings.HasPrefix(i.Key, "ap_") {
			return 2 * slices.Index(groups, i.Group)
		}
		return 2*slices.Index(groups, i.Group) + 1
	}
	slices.SortStableFunc(rows, func(a, b gait.Indicator) int { return rank(a) - rank(b) })
	return rows
}

// sidesHave reports whether the crutches have figures of their own for an indicator.
func (v visit) sidesHave(key string) bool {
	if gait.Catalogue().Get(key).Group == gait.GroupWalk && key != "stride_m" && key != "cycles" ||
		strings.HasSuffix(key, "target_percent") && v.Test.TargetOn != crutchlab.OnEachCrutch {
		return false
	}
	return slices.ContainsFunc(v.sites(), func(site string) bool { return v.Sides[site].Get(key).Value.Known() })
}

// cell writes a test's mean. It is empty where the test has no such figure, or each crutch's own stands in for it.
func (v visit) cell(key string) string {
	if key == wholeWalk.Key {
		_, text := v.WholeWalk()
		return text
	}
	i := v.Indicators.Get(key)
	absent := !slices.ContainsFunc(v.Indicators, func(own gait.Indicator) bool { return own.Key == key })
	if absent || v.sidesHave(key) && (!i.Value.Known() || i.Group == gait.GroupTarget) {
		return ""
	}
	return v.Figure(key)
}

// indicatorTable prints a row for each indicator, under its group's name. A new sheet repeats the header.
func (p *page) indicatorTable(columns []figureColumn, rows gait.Indicators) {
	const rowHeight, widestColumn, labelWidth = 10.8, 115.0, 165.0
	style, strong := pdfdoc.Style{Size: 8, Color: ink}, pdfdoc.Style{Size: 8, Bold: true, Color: ink}
	step := min((p.width-labelWidth)/float64(len(columns)), widestColumn)
	right := func(i int) float64 { return margin + labelWidth + float64(i+1)*step - 3 }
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
	var group gait.Group
	for _, indicator := range rows {
		if p.room() < 2*rowHeight {
			p.turn()
			header()
			group = ""
		}
		if group != indicator.Group {
			group = indicator.Group
			top := p.take(rowHeight)
			p.doc.Fill(pdfdoc.Box{X: margin, Y: top, W: p.width, H: rowHeight}, tint)
			p.doc.Text(margin+3, top+8, strong, string(group))
		}
		top := p.take(rowHeight)
		p.doc.Fill(pdfdoc.Box{X: margin, Y: top + rowHeight - 0.3, W: p.width, H: 0.3}, rule)
		p.doc.Text(margin+9, top+8, style, indicator.Label)
		if indicator.Unit != "" {
			p.doc.Text(margin+12+p.doc.TextWidth(style, indicator.Label), top+8, smallText, "("+indicator.Unit+")")
		}
		for i, c := range columns {
			if c.strong {
				p.textRight(right(i), top+8, strong, c.cell(indicator.Key))
			} else {
				p.textRight(right(i), top+8, style, c.cell(indicator.Key))
			}
		}
	}
	p.y += 5
}
