package record

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/look"
)

const noSensor = "No third plot"

// signals is the engineer's view: the devices and their controls, every sensor, and the live estimates.
type signals struct {
	screen   *Screen
	content  fyne.CanvasObject
	bar      *deviceBar
	readouts *readouts
	chart    *chart.Chart
	sensor   *look.Select
	wanted   string // the user's choice, which outlasts a reconnection
	revision int
}

func newSignals(r *Screen) *signals {
	p := &signals{screen: r, readouts: newReadouts(r), chart: chart.NewLive(r.session), revision: -1}
	p.chart.Empty = "Waiting for the first samples…"
	p.sensor = look.NewSelect(nil, func(title string) { p.wanted = title })
	p.bar = newDeviceBar(r, look.Width(190, p.sensor))
	plots := look.Across(nil, p.chart, p.readouts.content)
	p.content = look.Card("", look.Inset(-4, 0, container.NewBorder(p.bar.content, nil, nil, nil, plots)))
	p.content.Hide()
	return p
}

func (p *signals) update(words bool) {
	r := p.screen
	if p.revision != r.feed.Revision() {
		p.revision = r.feed.Revision()
		titles, choice := r.feed.Sensors()
		p.sensor.Options = append(titles, noSensor)
		if slices.Contains(p.sensor.Options, p.wanted) {
			choice = p.wanted
		}
		p.sensor.Display(choice)
		look.SetVisible(p.sensor, len(titles) > 0)
		words = true
	}
	if words {
		p.bar.update()
	}
	p.readouts.update(words)
	if words || len(p.sensor.Options) > 1 {
		p.chart.SetFigure(r.feed.Figure(r.view(p.sensor.Selected), r.status))
	}
}
