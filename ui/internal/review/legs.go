package review

import (
	"slices"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/body"
	"crutchlab/ui/internal/figure"
)

const legsTab, stepsTab = "Legs", "Steps"

// newLegs builds the tab for body-worn units.
func newLegs(r *Screen) (fyne.CanvasObject, func(*walk)) {
	tab := body.NewTab(r.session, func(m gait.LegMethod) { r.adjust(func(w *walk) { w.options.Legs = m }) })
	return tab.Content(), func(w *walk) { tab.Show(w.Analysis, w.plotName) }
}

// newSteps builds the tab for steps and stability.
func newSteps(r *Screen) (fyne.CanvasObject, func(*walk)) {
	tab := body.NewSteps(r.session)
	return tab.Content(), func(w *walk) { tab.Show(w.Analysis, w.plotName) }
}

// legsAlone reports whether a walk has body-worn units and no crutch.
func (w *walk) legsAlone() bool {
	return w.Analysis.Body != nil && !slices.ContainsFunc(w.Recording.Sites(), crutchlab.IsCrutch)
}

// footResults is the headline of a walk without a crutch.
func footResults(a *gait.Analysis) (list []result) {
	for _, leg := range a.Body.Legs {
		if len(a.Feet[leg.Side]) == 0 && len(a.Steps) > 0 { // the rangers saw this foot, which has no unit
			continue
		}
		for _, key := range []string{"stride_m", "speed_m_s"} {
			list = append(list, result{leg.Indicators.Get(key), figure.SiteName(leg.Side) + " foot"})
		}
	}
	return append(list, distance(a, "Estimated, from the strides"))
}
