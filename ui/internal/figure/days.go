package figure

import (
	"math"

	"crutchlab/processing/clinical"
)

// Days plots a figure of daily life as a bar for each date, the first at x = 1. A day that was recorded only
// in part has another colour, and a star beside its date. It has no panels when the figure is never known.
func Days(days []clinical.Day, key string) Figure {
	const mostTicks = 8
	if len(days) == 0 {
		return Figure{}
	}
	dates := clinical.DaysBetween(days[0].Date, days[len(days)-1].Date) + 1
	whole, part := make([]float64, dates), make([]float64, dates)
	for i := range dates {
		whole[i], part[i] = math.NaN(), math.NaN()
	}
	f := Figure{X: Axis{Min: 0.4, Max: float64(dates) + 0.6}}
	for _, d := range days {
		i, label := clinical.DaysBetween(days[0].Date, d.Date), d.Date.Format("2 Jan")
		if value := float64(d.Figures().Get(key).Value); d.Whole() {
			whole[i] = value
		} else {
			part[i], label = value, label+"*"
		}
		if n := len(f.X.Ticks); n == 0 || float64(i+1)-f.X.Ticks[n-1].At >= float64(dates)/mostTicks {
			f.X.Ticks = append(f.X.Ticks, Mark{At: float64(i + 1), Label: label})
		}
	}
	about := clinical.Day{}.Figures().Get(key)
	panel, partial := Bars(withUnit(about.Label, about.Unit), whole, 0), Bars("", part, 5)
	if len(partial.Bands) > 0 {
		partial.Bands[0].Name = "* Part of a day"
		panel.Bands, panel.Traces = append(panel.Bands, partial.Bands...), append(panel.Traces, partial.Traces...)
		panel.Y.Max = max(panel.Y.Max, partial.Y.Max)
	}
	if len(panel.Bands) > 0 {
		f.Panels = []Panel{panel}
	}
	return f
}

// DaysBeside is [Days], and for a speed it has the clinic's as a level: what the patient can do.
func DaysBeside(days []clinical.Day, key string, h clinical.History, w clinical.Week) Figure {
	const headroom = 1.15
	f := Days(days, key)
	if test, found := h.Capacity(w); found && len(f.Panels) > 0 && w.Figures().Get(key).Unit == "m/s" {
		speed, panel := float64(test.Outcome().Value), &f.Panels[0]
		panel.Levels = []Mark{{At: speed, Label: "In the clinic, " + test.Date.Format("2 Jan")}}
		panel.Y.Max = max(panel.Y.Max, headroom*speed)
	}
	return f
}
