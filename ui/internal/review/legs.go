package review

import (
	"slices"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/ui/internal/body"
	"crutchlab/ui/internal/figure"
)

// newLegs builds the tab for body-worn units.
func newLegs(r *Screen) (fyne.CanvasObject, func(*walk)) {
	tab := body.NewTab(r.session, func(m processing.LegMethod) { r.adjust(func(w *walk) { w.options.Legs = m }) })
	return tab.Content(), func(w *walk) { tab.Show(w.analysis, w.plotName) }
}

// legsAlone reports whether a walk has body-worn units and no crutch.
func (w *walk) legsAlone() bool {
	return w.analysis.Body != nil && !slices.ContainsFunc(w.recording.Sites(), crutchlab.IsCrutch)
}

// footResults is the headline of a walk without a crutch. The figures have no key, since they
// are not the crutch's indicators.
func footResults(a *processing.Analysis) (list []result) {
	for _, leg := range a.Body.Legs {
		for _, key := range []string{"stride_m", "speed_m_s"} {
			i := leg.Indicators.Get(key)
			i.Key = ""
			list = append(list, result{i, figure.SiteName(leg.Side) + " foot"})
		}
	}
	return append(list, result{processing.Indicator{Label: "Distance", Unit: "m", Decimals: 1, Value: a.DistanceM}, "Estimated, from the strides"})
}
