package review

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

// newPath builds the tab that shows the tip's way from above, and its height.
func newPath(r *Screen) (fyne.CanvasObject, func(*walk)) {
	above, height, summary := chart.New(r.session), chart.New(r.session), look.Caption("")
	summary.Shrink = true
	beside := look.Width(340, height)
	plots := container.NewBorder(look.Inset(4, 8, summary), nil, nil, beside, above)
	none := look.Empty(nil, "There is no path to show",
		"A path needs steps, the accelerometer and the gyroscope, and the Smoother or CAHRS method.")
	return container.NewStack(plots, none), func(w *walk) {
		a := w.shown()
		path := figure.Path(a)
		known := len(path.Panels) > 0 && a.DistanceM.Known()
		look.SetVisible(plots, known)
		look.SetVisible(none, !known)
		above.Name, height.Name = w.plotName("path"), w.plotName("tip height")
		above.SetFigure(path)
		heights := figure.OverTime(w.Recording, a, figure.HeightPanel(a))
		height.SetFigure(heights)
		look.SetVisible(beside, len(heights.Panels) > 0)
		note := "Seen from above"
		if len(a.Sides) > 0 {
			note = "Seen from above, each tip from its own start"
		}
		summary.SetText(words.Dotted(note, metres("distance", a.DistanceM, a.Uncertainty.DistanceM),
			metres("mean stride", a.Indicators.Get("stride_m").Value, a.Uncertainty.StrideM),
			metres("climb", a.ClimbM, a.Uncertainty.ClimbM)))
	}
}

func metres(name string, value, bound crutchlab.Value) string {
	if !value.Known() {
		return ""
	}
	return name + " " + value.PlusMinus(bound, 2) + " m"
}
