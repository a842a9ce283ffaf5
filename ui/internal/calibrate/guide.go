package calibrate

import (
	"fmt"
	"sort"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

const shownS = 15 // how much of the live readings is plotted

// guideView is the instruction, the progress and the live picture of a run.
type guideView struct {
	run                     *run
	content                 fyne.CanvasObject
	step, instruction, hint *look.Text
	held, overall           *meter
	notice                  *look.Notice
	take, back              *look.Button
	chart                   *chart.Chart
}

func newGuideView(r *run) *guideView {
	v := &guideView{
		run: r, step: look.Caption("Starting…"), instruction: look.Title(""), hint: look.NewText(""),
		held: newMeter(), overall: newMeter(), notice: look.NewNotice(look.Info, ""), chart: chart.NewLive(r.screen.session),
	}
	v.instruction.Points, v.instruction.Shrink, v.hint.Shrink = 28, true, true
	v.chart.Empty = "Waiting for the first samples…"
	v.take = look.NewButton("Take this reading", theme.ConfirmIcon(), func() { r.guide.Take() })
	v.back = look.NewButton("Redo the last step", theme.ContentUndoIcon(), func() { r.guide.Back() })
	v.take.Hide()
	v.back.Hide()
	top := look.Card("", look.Column(v.step, v.instruction, v.hint,
		look.Fields(look.Field("This step", v.held.box), look.Field("The whole procedure", v.overall.box))))
	if r.plan.procedure.Sensor == crutchlab.SensorMagnetometer { // a sweep is one step
		top = look.Card("", look.Column(v.instruction, v.hint, look.Field("Directions covered", v.overall.box)))
	}
	buttons := look.Row(v.back, v.take, layout.NewSpacer(), look.NewButton("Cancel", nil, r.cancel),
		look.NewButton("Finish with what there is", nil, r.finish))
	v.content = look.Page(r.plan.title(), look.Split(look.Column(v.notice, top), look.Card("", container.NewStack(v.chart)), buttons))
	return v
}

func (v *guideView) showProgress(p calibration.Progress, streaming bool) {
	r, before := v.run, v.notice.Text()
	v.step.SetText(fmt.Sprintf("Step %d of %d", min(p.Step+1, p.Steps), p.Steps))
	v.instruction.SetText(p.Instruction)
	v.hint.SetText(p.Hint)
	v.held.set(p.Held)
	v.overall.set(min(1, (float64(p.Step)+p.Held)/float64(p.Steps)))
	look.SetEnabled(v.back, p.Step > 0)
	switch {
	case !streaming:
		v.notice.Set(look.Warning, "No samples are coming from the tip. Check its cable or its battery; the steps done so far are kept.")
	case r.plan.origin == fromSimulator:
		v.notice.Set(look.Info, "The simulator acts out each step with a tip whose errors are known. The result never applies to a real tip.")
	default:
		v.notice.Set(look.Info, "")
	}
	if stepwise := r.guide.Stepwise() && r.plan.origin == fromTip; before != v.notice.Text() || stepwise != v.take.Visible() {
		look.SetVisible(v.take, stepwise)
		look.SetVisible(v.back, stepwise)
		r.screen.session.Relayout()
	}
	if r.plan.procedure.Sensor == crutchlab.SensorMagnetometer && r.screen.shown {
		picture := figure.Bearings(p.Bearings, p.Missing, true)
		picture.Title = ""
		v.chart.SetFigure(picture)
	}
}

// showReadings plots the last raw readings of the sensor. A sweep has its map instead.
func (v *guideView) showReadings() {
	s := v.run.guide.Readings()
	if len(s.TimeS) == 0 || v.run.plan.procedure.Sensor == crutchlab.SensorMagnetometer {
		return
	}
	first, last := s.TimeS[0], s.TimeS[len(s.TimeS)-1]
	from := sort.SearchFloat64s(s.TimeS, last-shownS)
	times := make([]float64, len(s.TimeS)-from)
	for i := range times {
		times[i] = s.TimeS[from+i] - first
	}
	end := max(shownS, last-first)
	f := figure.Figure{X: figure.Axis{Label: "Time (s)", Min: end - shownS, Max: end}}
	for i, c := range s.Channels {
		title, name := figure.ChannelNames(c.At(""))
		if i%3 == 0 {
			f.Panels = append(f.Panels, figure.Panel{Y: figure.Axis{Label: title}})
		}
		if len(s.Channels) == 1 {
			name = ""
		}
		panel := &f.Panels[i/3]
		panel.Traces = append(panel.Traces, figure.Trace{Name: name, X: times, Y: s.Columns[i][from:], Color: i % 3, Style: figure.Style(i % 3)})
	}
	v.chart.SetFigure(f)
}

func lowerFirst(text string) string {
	if text == "" {
		return text
	}
	return strings.ToLower(text[:1]) + text[1:]
}
