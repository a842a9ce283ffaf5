package record

import (
	"cmp"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/processing"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/feed"
	"crutchlab/ui/internal/sound"
)

// verdicts tell the patient what to do, in words and a shape as well as a colour.
var verdicts = map[processing.Verdict]struct {
	words string
	icon  func() fyne.Resource
	color fyne.ThemeColorName
}{
	processing.UnderTarget: {"Press more", theme.MoveUpIcon, theme.ColorNameWarning},
	processing.InTarget:    {"Good", theme.ConfirmIcon, theme.ColorNameSuccess},
	processing.OverTarget:  {"Press less", theme.MoveDownIcon, theme.ColorNameError},
}

// gauge fills the screen with the load feedback, for a patient five metres away.
type gauge struct {
	widget.BaseWidget
	screen        *Screen
	wasFullScreen bool
	revision      int

	state, target *look.Text
	problem       *look.Notice
	record        *look.Button
	row           *fyne.Container
	dials         []*dial
}

// dial is one crutch's part of the gauge.
type dial struct {
	crutch      *feed.Crutch
	ground      *look.Surface
	icon        *widget.Icon
	words, peak *look.Text
	bar         *loadBar
	shown       processing.Verdict
}

func (r *Screen) toggleGauge() {
	window := r.session.Window
	if g := r.gauge; g != nil {
		r.gauge = nil
		window.Canvas().Overlays().Remove(g)
		window.SetFullScreen(g.wasFullScreen)
		window.Content().Show()
		r.session.Relayout()
		r.refresh()
		return
	}
	sound.Prepare()
	g := &gauge{
		screen: r, wasFullScreen: window.FullScreen(), revision: -1, state: look.Title(""), target: look.Title(""),
		problem: look.NewNotice(look.Error, ""), record: look.NewButton("", nil, r.toggle), row: container.NewGridWithRows(1),
	}
	g.ExtendBaseWidget(g)
	r.gauge = g
	window.Content().Hide() // or it would be painted under the gauge in every frame
	window.Canvas().Overlays().Add(g)
	g.Resize(window.Canvas().Size())
	window.SetFullScreen(true)
	r.refresh()
}

// HandleKey implements [session.KeyHandler].
func (g *gauge) HandleKey(key fyne.KeyName) bool {
	if key == fyne.KeyEscape {
		key = fyne.KeyG
	}
	return g.screen.HandleKey(key)
}

func (g *gauge) CreateRenderer() fyne.WidgetRenderer {
	buttons := look.Row(g.record, look.NewButton("Close  (Esc)", theme.ViewRestoreIcon(), g.screen.toggleGauge))
	g.state.Shrink, g.state.Align = true, fyne.TextAlignTrailing
	top := container.NewBorder(nil, nil, g.target, buttons, look.Inset(0, look.Gap, g.state))
	return widget.NewSimpleRenderer(look.Inset(20, 20, look.Split(look.Column(top, g.problem), g.row, nil)))
}

func (g *gauge) rebuild() {
	crutches := g.screen.feed.Crutches()
	g.dials, g.row.Objects, g.revision = nil, nil, g.screen.feed.Revision()
	for _, c := range crutches {
		d := &dial{
			crutch: c, ground: look.NewSurface(look.ColorSurface), icon: widget.NewIcon(nil),
			words: look.Title(""), peak: look.Title(""), bar: newLoadBar(110),
		}
		d.ground.Radius = 0 // quicker to paint
		side := look.Title(figure.SiteName(strings.TrimSpace(c.Site + " crutch load")))
		// At 5 m, letters 25 mm high are read with ease; these are at least that on a laptop.
		side.Points, d.words.Points, d.peak.Points = 32, 140/float32(len(crutches))+10, 150
		side.Align, d.words.Align = fyne.TextAlignCenter, fyne.TextAlignCenter
		reading := container.NewCenter(look.Row(container.NewCenter(look.AtLeast(fyne.NewSquareSize(150), d.icon)), d.peak))
		column := container.NewVBox(side, layout.NewSpacer(), d.words, reading, layout.NewSpacer(), d.bar)
		g.dials = append(g.dials, d)
		g.row.Objects = append(g.row.Objects, look.Inset(0, 4, container.NewStack(d.ground, look.Inset(16, 24, column))))
	}
	g.Refresh()
}

func (g *gauge) update(words bool) {
	r := g.screen
	if g.revision != r.feed.Revision() {
		g.rebuild()
	}
	for _, d := range g.dials {
		d.update(r)
	}
	if !words {
		return
	}
	g.target.SetText("Target: " + r.plan.describeTarget())
	state := r.status.State.String()
	if r.capturing() {
		state += " " + clock(r.status.ElapsedS, false)
	}
	if r.simulated() {
		state += " · Simulated"
	}
	g.state.Set(state, map[bool]fyne.ThemeColorName{true: theme.ColorNameError, false: look.ColorMuted}[r.capturing()])
	g.record.SetLabel(recordLabel(r.capturing()))
	was := g.problem.Text()
	if g.problem.Set(g.obstacle()); was != g.problem.Text() {
		g.Refresh()
	}
}

// obstacle says why the gauge or its tone cannot be relied on.
func (g *gauge) obstacle() (look.Level, string) {
	r := g.screen
	if level, text := r.alarm.current(); level == look.Error {
		return level, text
	}
	for _, c := range r.feed.Crutches() {
		if c.LoadUnit() != "N" {
			return look.Warning, "The gauge needs a force in newtons. Calibrate the tip, or choose its profile under Connect."
		}
	}
	switch {
	case len(g.dials) == 0:
		return look.Warning, "No crutch is sending samples. Close the gauge and connect one."
	case r.plan.weightKg() == 0:
		return look.Warning, "The gauge needs the patient's weight. Close it and enter that under Today's visit."
	case sound.Silent() && r.plan.target.HighPBW > 0:
		return look.Info, "This computer has no working sound, so there are no tones."
	}
	return look.Info, ""
}

func (d *dial) update(r *Screen) {
	peak, verdict := r.feedback.latest(d.crutch)
	d.bar.set(r.percent(d.crutch, d.crutch.State.Load), peak, r.plan.target)
	scale, unit := r.plan.loadUnit()
	d.peak.SetText((processing.Value(scale) * peak).Text(0) + " " + unit)
	d.words.Set(verdicts[verdict].words, cmp.Or(verdicts[verdict].color, theme.ColorNameForeground))
	if verdict != d.shown {
		d.shown = verdict
		d.restyle()
	}
}

func (d *dial) restyle() {
	d.ground.Color, d.ground.Alpha, d.icon.Resource = look.ColorSurface, 0xff, nil
	if style, judged := verdicts[d.shown]; judged {
		d.ground.Color, d.ground.Alpha, d.icon.Resource = style.color, 0x30, theme.NewColoredResource(style.icon(), style.color)
	}
	d.ground.Refresh()
	d.icon.Refresh()
}
