package review

import (
	"cmp"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

// newIndicators builds the tab that lists every indicator with its spread and its meaning.
func newIndicators(r *Screen) (fyne.CanvasObject, func(*walk)) {
	list := newTable()
	return list.content, func(w *walk) {
		a := w.shown()
		columns := []column{
			{title: "Indicator", width: 200},
			{title: "Result", width: 52, number: true, bold: true},
			{width: 62, quiet: true},
		}
		for _, side := range figure.Crutches(a) {
			if len(a.Sides) > 0 {
				columns[1].title = "Both"
				title := figure.SiteName(side.Site) + " ± SD"
				columns = append(columns, column{title: title, width: 84, number: true})
			} else {
				columns = append(columns, column{title: "SD over cycles", width: 90, number: true})
			}
		}
		columns = append(columns, column{width: 4}, column{title: "What it means", quiet: true})
		row := func(i int) ([]string, bool) { return indicatorCells(w, a.Indicators[i].Key) }
		list.set(columns, len(a.Indicators), row)
		list.tapped = func(i int) { // a narrow window cuts the explanation short
			cells, _ := row(i)
			r.session.Inform(cells[0], cells[len(cells)-1])
		}
	}
}

func indicatorCells(w *walk, key string) (cells []string, unknown bool) {
	a := w.shown()
	i := indicator(a, key)
	cells = []string{i.Label, look.Format(float64(i.Value), i.Decimals), i.Unit}
	for _, side := range figure.Crutches(a) {
		own, text := indicator(side, key), ""
		if len(a.Sides) > 0 && own.Value.Known() {
			text = look.Format(float64(own.Value), own.Decimals)
		}
		if own.SD.Known() {
			text += " ± " + own.SD.Text(own.Decimals)
		}
		cells = append(cells, text)
	}
	if !i.Value.Known() {
		return append(cells, "", i.Why+". "+i.Explanation), true
	}
	return append(cells, "", i.Explanation), false
}

// footPattern is what a shoe's unit adds to the crutches' pattern, if there is one.
func footPattern(w *walk) string {
	if w.Analysis.Body == nil {
		return ""
	}
	return w.Analysis.Body.Pattern
}

// newSymmetry builds the tab that compares two crutches and adds their loads up.
func newSymmetry() (fyne.CanvasObject, func(*walk)) {
	list := newTable()
	pattern := look.Caption("")
	return container.NewBorder(look.Inset(4, 5, pattern), nil, nil, nil, list.content), func(w *walk) {
		const index = "Left less right, in % of their mean; 0 is symmetric."
		s := w.Analysis.Symmetry
		pattern.SetText("Gait pattern: " + words.Dotted(cmp.Or(string(s.Pattern), "not known"), footPattern(w)))
		phase := crutchlab.Value(math.Mod(s.PhasePercent.Rounded(1), 100)) // a whole cycle later is together
		rows := []struct {
			label         string
			value         crutchlab.Value
			unit, meaning string
		}{
			{"Combined peak load", s.CombinedPeakPBW, "% BW", "Greatest force on both together in each cycle."},
			{"Combined peak force", s.CombinedPeakN, "N", "The same in newtons, which needs no weight."},
			{"Combined mean load", s.CombinedMeanPBW, "% BW", "Mean force on both crutches together."},
			{"Left crutch's share", s.LeftSharePercent, "%", "Of the load that both carried over time; 50 is even."},
			{"Load asymmetry", s.PeakLoadPercent, "%", "Of the peak loads. " + index},
			{"Mean load asymmetry", s.MeanLoadPercent, "%", index},
			{"Stance time asymmetry", s.StancePercent, "%", index},
			{"Stride asymmetry", s.StridePercent, "%", index},
			{"Phase", phase, "%", "The right landing's place in the left cycle: 0 together, 50 alternating."},
		}
		list.set([]column{
			{title: "Two crutches", width: 190},
			{title: "Result", width: 60, number: true, bold: true},
			{width: 62, quiet: true},
			{title: "What it means", quiet: true},
		}, len(rows), func(i int) ([]string, bool) {
			row := rows[i]
			return []string{row.label, look.Format(float64(row.value), 1), row.unit, row.meaning}, !row.value.Known()
		})
	}
}
