package review

import (
	"fmt"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab/internal/base/words"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

// newMinutes builds the tab that shows how a walk against the clock tired.
func newMinutes(r *Screen) (fyne.CanvasObject, func(*walk)) {
	bars, list, summary := chart.NewPlain(r.session), newTable(), look.Paragraph("")
	bars.Empty = "No minute was measured whole."
	content := container.NewBorder(summary, nil, nil, look.Width(310, list.content), bars)
	return content, func(w *walk) {
		a := w.shown()
		bars.Name = w.plotName("minutes")
		bars.SetFigure(figure.Minutes(a))
		summary.SetText(fatigueText(a) + restsText(a))
		list.set([]column{
			{title: "Minute", width: 50, bold: true},
			{title: "Distance", unit: "m", width: 70, number: true},
			{title: "Peak crutch load", unit: "% BW", width: 110, number: true},
		}, len(a.Minutes), func(i int) ([]string, bool) {
			minute := a.Minutes[i]
			return []string{strconv.Itoa(i + 1), minute.DistanceM.Text(1), minute.PeakLoadPBW.Text(1)}, false
		})
	}
}

func fatigueText(a *gait.Analysis) string {
	index := a.Indicators.Get("distance_walked_index_percent")
	if !index.Value.Known() {
		return ""
	}
	return fmt.Sprintf("%s: %s%%. Fatigability is %s%% or lower, and motor fatigue %s%% or lower. ",
		index.Label, look.Format(float64(index.Value), index.Decimals),
		look.Format(gait.FatigabilityPercent, 0), look.Format(gait.MotorFatiguePercent, 0))
}

func restsText(a *gait.Analysis) string {
	if !a.Indicators.Get("rest_s").Value.Known() {
		return ""
	}
	if len(a.Rests) == 0 {
		return "No rests."
	}
	var rests []string
	for _, rest := range a.Rests {
		rests = append(rests, fmt.Sprintf("%.0f s from %.0f s", rest.EndS-rest.StartS, rest.StartS))
	}
	return words.Count(len(rests), "rest") + ": " + words.List(rests) + "."
}
