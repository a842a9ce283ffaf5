package record

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab/acquisition"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/feed"
)

const noSensor = "No third plot"

// plots is the card with the scrolling chart, under the checks and the choice of its last panel.
type plots struct {
	screen   *Screen
	content  fyne.CanvasObject
	chart    *chart.Chart
	sensor   *look.Select
	wanted   string // the user's choice, which outlasts a reconnection
	revision int
}

func newPlots(r *Screen) *plots {
	p := &plots{screen: r, chart: chart.NewLive(r.session), revision: -1}
	p.chart.Name = "Live signals"
	p.sensor = look.NewSelect(nil, func(title string) { p.wanted = title })
	tools := look.Row(look.Width(210, p.sensor), look.NewButton("Gauge", theme.ViewFullScreenIcon(), r.toggleGauge))
	top := container.NewBorder(nil, nil, nil, tools, container.NewHScroll(r.checks.content))
	p.content = look.Card("", look.Inset(-4, -4, container.New(layout.NewBorderLayout(top, nil, nil, nil), top, p.chart)))
	return p
}

func (p *plots) update() {
	r := p.screen
	changed := p.revision != r.feed.Revision()
	if changed {
		p.revision = r.feed.Revision()
		titles, choice := r.feed.Sensors()
		p.sensor.Options = append(titles, noSensor)
		if slices.Contains(p.sensor.Options, p.wanted) {
			choice = p.wanted
		}
		p.sensor.Display(choice)
		look.SetVisible(p.sensor, len(titles) > 0)
	}
	empty := "Waiting for the first samples…"
	if r.status.State == acquisition.Disconnected {
		empty = "Press Connect to choose a tip, or to practise with the simulator."
	}
	if changed || empty != p.chart.Empty || len(p.sensor.Options) > 1 {
		p.chart.Empty = empty
		p.chart.SetFigure(r.feed.Figure(feed.View{Sensor: p.sensor.Selected, Target: r.plan.target, WeightKg: r.plan.weightKg()}, r.status))
	}
}
