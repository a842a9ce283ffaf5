package record

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/feed"
	"crutchlab/ui/internal/record/internal/meter"
)

const loadWidth = 190

// loadCard plots the crutch load, beside the last step's. Without a tip it says how the stopwatch works.
type loadCard struct {
	screen      *Screen
	content     fyne.CanvasObject
	live, noTip *fyne.Container
	chart       *chart.Chart
	column      *fyne.Container
	readouts    []*loadReadout
	revision    int
}

// loadReadout is one load as a large figure, a bar and a verdict.
type loadReadout struct {
	load    *judgedLoad
	content fyne.CanvasObject
	number  *look.Number
	bar     *meter.LoadBar
	advice  *look.Text
}

func newLoadCard(r *Screen) *loadCard {
	c := &loadCard{screen: r, chart: chart.NewLive(r.session), column: container.NewVBox(), revision: -1}
	c.live = look.Across(nil, c.chart, container.NewVScroll(look.Inset(0, 6, c.column)))
	c.noTip = look.Empty(theme.HistoryIcon(), "Timing without a tip",
		"The keys are the same. The result joins the patient's chart, marked as timed by hand.")
	c.content = look.Card("", container.NewStack(c.live, c.noTip))
	return c
}

func (c *loadCard) update(words bool) {
	r := c.screen
	look.SetVisible(c.noTip, r.stopwatch.inUse())
	look.SetVisible(c.live, !r.stopwatch.inUse())
	if r.stopwatch.inUse() {
		return
	}
	if c.revision != r.feedback.revision {
		c.rebuild()
		words = true
	}
	for _, readout := range c.readouts {
		readout.update(r.status, words)
	}
	if words || len(c.readouts) > 0 {
		c.chart.Empty = "The crutch load shows here once a tip sends it."
		c.chart.SetFigure(r.feed.LoadFigure(r.view(""), r.status))
	}
}

// view is what the plots show beside the samples.
func (r *Screen) view(sensor string) feed.View {
	view := feed.View{Sensor: sensor, WeightKg: r.plan.weightKg(), Marks: r.capturing() || r.results.lastSaved() != ""}
	if loads := r.feedback.loads; len(loads) > 0 && loads[0].test.TargetOn == crutchlab.OnEachCrutch {
		view.Target = loads[0].target()
	}
	return view
}

func (c *loadCard) rebuild() {
	loads := c.screen.feedback.loads
	c.readouts, c.revision = nil, c.screen.feedback.revision
	c.column.Objects = []fyne.CanvasObject{layout.NewSpacer()}
	for _, load := range loads {
		readout := newLoadReadout(load, len(loads) > 1)
		c.readouts = append(c.readouts, readout)
		c.column.Objects = append(c.column.Objects, look.Width(loadWidth, readout.content), layout.NewSpacer())
	}
	c.live.Refresh()
}

func newLoadReadout(load *judgedLoad, small bool) *loadReadout {
	o := &loadReadout{load: load, number: look.NewNumber("", ""), bar: meter.NewLoadBar(22), advice: look.Heading("")}
	o.number.Value.Points, o.number.Caption.Shrink, o.advice.Shrink = 44, true, true
	if small {
		o.number.Value.Points = 30
	}
	unit := load.unit
	if unit == "%" {
		unit = "% BW"
	}
	o.number.Unit.SetText(unit)
	look.SetVisible(o.bar, load.weightKg > 0)
	o.content = container.New(layout.NewCustomPaddedVBoxLayout(1), o.number, o.bar, o.advice)
	return o
}

func (o *loadReadout) update(status acquisition.Status, words bool) {
	state := o.load.state(status)
	o.bar.Set(state.Load, state.Judged, o.load.target())
	if !words {
		return
	}
	when := ", peak of the last step"
	switch {
	case state.Standing:
		when = ", standing"
	case o.load.test.TargetOn != crutchlab.OnEachCrutch:
		when = ", last step"
	case o.load.crutches[0].Site != "":
		when = ", last peak"
	}
	o.number.Caption.SetText(o.load.name + when)
	o.number.SetText(o.load.figure(state))
	advice := o.load.advice(status)
	o.advice.Set(advice.what, advice.color)
}
