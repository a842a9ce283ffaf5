package record

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/guide"
	"crutchlab/ui/internal/sound"
)

// gauge fills the screen with the load feedback, for a patient five metres away.
type gauge struct {
	widget.BaseWidget
	screen        *Screen
	wasFullScreen bool
	revision      int
	before        int64 // the last trial saved before it opened, whose score is not its to show

	state, target, caveat *look.Text
	problem               *look.Notice
	record                *look.Button
	row                   *fyne.Container
	dials                 []*dial
	score                 *score
}

func (r *Screen) toggleGauge() {
	switch {
	case r.gauge != nil:
		r.closeGauge()
	case !r.stopwatch.inUse():
		r.openGauge()
	}
	r.refresh()
}

func (r *Screen) openGauge() {
	window := r.session.Window
	sound.Prepare()
	if !r.running() {
		r.resetCounts()
	}
	g := &gauge{
		screen: r, wasFullScreen: window.FullScreen(), revision: -1, before: r.results.last.ID,
		state: look.Title(""), target: look.Title(""), caveat: look.NewText(""),
		problem: look.NewNotice(look.Error, ""), record: look.NewButton("", nil, r.toggle),
		row: container.NewGridWithRows(1), score: newScore(),
	}
	g.ExtendBaseWidget(g)
	r.gauge = g
	window.Content().Hide() // or it would be painted under the gauge in every frame
	window.Canvas().Overlays().Add(g)
	g.Resize(window.Canvas().Size())
	window.SetFullScreen(true)
}

func (r *Screen) closeGauge() {
	window, g := r.session.Window, r.gauge
	r.gauge = nil
	window.Canvas().Overlays().Remove(g)
	window.SetFullScreen(g.wasFullScreen)
	window.Content().Show()
	r.session.Relayout()
	var tallies []string
	for _, load := range r.feedback.loads {
		if tally := load.tally(); tally != "" {
			tallies = append(tallies, load.name+": "+tally+".")
		}
	}
	if len(tallies) > 0 && r.results.last.ID == g.before {
		r.stage.flash("Practice, not recorded", strings.Join(tallies, " "))
	}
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
	g.target.Shrink, g.caveat.Shrink = true, true
	g.caveat.Color, g.caveat.SizeName, g.caveat.Align = look.ColorMuted, look.SizeSmall, fyne.TextAlignCenter
	name := look.Title("Target ")
	name.Color = look.ColorMuted
	top := look.Across(name, g.target, look.Row(look.Inset(0, look.Gap, g.state), buttons))
	page := look.Split(look.Column(top, g.problem), container.NewStack(g.row, g.score.content), g.caveat)
	return widget.NewSimpleRenderer(look.Inset(20, 20, page))
}

func (g *gauge) rebuild() {
	loads := g.screen.feedback.loads
	g.dials, g.row.Objects, g.revision = nil, nil, g.screen.feedback.revision
	for _, load := range loads {
		d := newDial(load, len(loads))
		g.dials, g.row.Objects = append(g.dials, d), append(g.row.Objects, d.content)
	}
	g.Refresh()
}

func (g *gauge) update(words bool) {
	r := g.screen
	if g.revision != r.feedback.revision {
		g.rebuild()
	}
	for _, d := range g.dials {
		d.update(r.status)
	}
	if !words {
		return
	}
	g.target.SetText(r.plan.describeTarget())
	g.showState()
	g.record.SetLabel(r.recordLabel())
	if r.plan.fullTest().TargetOn == crutchlab.OnLeg {
		g.caveat.SetText(gait.LegLoadCaveat)
	}
	result, saved := r.results.lastResult()
	closing := saved && result.Trial.ID != g.before && result.Trial.Test.HasTarget() && !r.running()
	if closing {
		g.score.show(result)
	}
	look.SetVisible(g.score.content, closing)
	look.SetVisible(g.row, !closing)
	was := g.problem.Text()
	g.problem.Set(g.obstacle())
	if was != g.problem.Text() {
		g.Refresh()
	}
}

func (g *gauge) showState() {
	r := g.screen
	state, color := "Not recording", look.ColorMuted
	if r.capturing() {
		state, color = "Recording "+guide.Minutes(r.status.ElapsedS), theme.ColorNameError
	}
	if r.simulated() {
		state += " · Simulated"
	}
	g.state.Set(state, color)
}

// obstacle says why the gauge or its tone cannot be relied on.
func (g *gauge) obstacle() (look.Level, string) {
	r := g.screen
	level, text := r.alarm.current()
	switch {
	case level == look.Error:
		return level, text
	case r.feedback.obstacle != "":
		return look.Warning, r.feedback.obstacle
	case sound.Silent() && r.plan.fullTest().HasTarget():
		return look.Info, "This computer has no working sound, so there are no tones."
	}
	return look.Info, ""
}
