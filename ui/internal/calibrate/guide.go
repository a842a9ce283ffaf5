package calibrate

import (
	"fmt"
	"math"
	"sort"
	"strconv"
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
	nowCaption, now         *look.Text
	value                   *look.Entry // the load or angle to confirm
	confirms, take, back    *look.Button
	pose                    *posePicture
	chart                   *chart.Chart

	progress calibration.Progress // as last shown
}

func newGuideView(r *run) *guideView {
	v := &guideView{
		run: r, step: look.Caption("Starting…"), instruction: look.Title(""), hint: look.NewText(""),
		held: newMeter(), overall: newMeter(), notice: look.NewNotice(look.Info, ""),
		nowCaption: look.Caption(""), now: look.Title(""), value: look.NewEntry(""),
		pose: newPosePicture(), chart: chart.NewLive(r.screen.session),
	}
	v.instruction.Points, v.now.Points = 28, 40
	v.instruction.Shrink, v.hint.Shrink, v.nowCaption.Shrink, v.now.Shrink = true, true, true, true
	v.chart.Empty = "Waiting for the first samples…"
	meters := look.Fields(look.Field("This step", v.held.box), look.Field("The whole procedure", v.overall.box))
	top := look.Column(v.step, v.instruction, v.hint, meters)
	picture := fyne.CanvasObject(look.Card("", container.NewStack(v.chart)))
	if r.plan.procedure.Sensor == crutchlab.SensorMagnetometer { // a sweep is one step, and has its map
		top = look.Column(v.instruction, v.hint, look.Field("Directions covered", v.overall.box))
	} else {
		side := container.NewBorder(container.NewVBox(v.nowCaption, v.now), nil, nil, nil, v.pose)
		picture = beside(320, look.Card("", side), picture)
	}
	v.content = look.Page(r.plan.title(), look.Split(look.Column(v.notice, look.Card("", top)), picture, v.buttons()))
	return v
}

func (v *guideView) buttons() fyne.CanvasObject {
	r, row := v.run, look.Row()
	v.confirms = look.Primary("Confirm  (Space)", theme.ConfirmIcon(), v.confirm)
	v.take = look.NewButton("Take it as it is", nil, func() { r.guide.Take() })
	v.back = look.NewButton("Redo the last step", theme.ContentUndoIcon(), func() { r.guide.Back() })
	v.value.OnSubmitted = func(string) { v.confirm() }
	if unit := r.plan.procedure.Unit; unit != "" && r.plan.options.Confirm {
		caption := "Angle held (°)"
		if unit == "kg" {
			caption = "Load on (kg)"
		}
		row.Add(container.NewCenter(look.Caption(caption)))
		row.Add(look.Width(80, v.value))
		row.Add(v.confirms)
	} else if r.plan.options.Confirm && r.plan.procedure.Sensor == crutchlab.SensorMounting {
		row.Add(v.confirms)
	}
	if r.plan.origin == fromTip && r.guide.Stepwise() {
		row.Add(v.take)
		row.Add(v.back)
	}
	row.Add(layout.NewSpacer())
	row.Add(look.NewButton("Cancel", nil, r.cancel))
	row.Add(look.NewButton("Finish with what there is", nil, r.finish))
	return row
}

// confirm tells the guide that the load or angle in the entry is in place.
func (v *guideView) confirm() {
	if !v.progress.Asking {
		return
	}
	s := v.run.screen.session
	value, err := look.ParseNumber(v.value.Text)
	if err != nil {
		s.ShowError(err)
		return
	}
	s.Window.Canvas().Unfocus() // so that Space confirms the next one
	v.run.guide.Confirm(value)
	v.showProgress(v.run.guide.Progress(), true)
}

func (v *guideView) showProgress(p calibration.Progress, streaming bool) {
	r, before := v.run, v.notice.Text()
	if p.Done && r.resumed {
		p.Instruction, p.Hint = "Add what was missing, then finish.", "All that you did so far is kept."
	}
	v.step.SetText(fmt.Sprintf("Step %d of %d", min(p.Step+1, p.Steps), p.Steps))
	v.instruction.SetText(p.Instruction)
	v.hint.SetText(p.Hint)
	v.held.set(p.Held)
	v.overall.set(min(1, (float64(p.Step)+p.Held)/float64(p.Steps)))
	v.showNow(p)
	v.pose.show(p.Up, p.TurnsWanted > 0)
	if p.Asking && (!v.progress.Asking || p.Step != v.progress.Step) {
		v.value.SetText(strconv.FormatFloat(p.Value, 'f', -1, 64))
	}
	v.progress = p
	look.SetEnabled(v.value, p.Asking)
	look.SetEnabled(v.confirms, p.Asking)
	look.SetEnabled(v.take, !p.Asking)
	look.SetEnabled(v.back, p.Step > 0)
	switch {
	case !streaming:
		v.notice.Set(look.Warning,
			"No samples are coming from the tip. Check its cable or its battery; the steps done so far are kept.")
	case r.plan.origin == fromSimulator:
		v.notice.Set(look.Info,
			"The simulator acts out each step with a tip whose errors are known. "+
				"The result never applies to a real tip.")
	default:
		v.notice.Set(look.Info, "")
	}
	if before != v.notice.Text() {
		r.screen.session.Relayout()
	}
	if r.plan.procedure.Sensor == crutchlab.SensorMagnetometer && r.screen.shown {
		picture := figure.Bearings(p.Bearings, p.Missing, true)
		picture.Title = ""
		v.chart.SetFigure(picture)
	}
}

// showNow gives the present load or angle, or counts the turns. The count is rounded, so that it is
// right at the operator's mark even though the gyroscope is some per cent out.
func (v *guideView) showNow(p calibration.Progress) {
	caption, text := p.Now.Label, p.Now.Text()
	switch {
	case p.TurnsWanted > 1 && !math.IsNaN(p.Turns):
		caption, text = "Turns: stop at your mark", fmt.Sprintf("%.0f of %d", p.Turns, p.TurnsWanted)
	case p.TurnsWanted == 1 && !math.IsNaN(p.Turns):
		caption, text = "Turned, roughly", fmt.Sprintf("%.0f°", 10*math.Round(36*p.Turns))
	case caption == "":
		caption, text = "Like this", ""
	}
	v.nowCaption.SetText(caption)
	v.now.SetText(text)
	if shown := text != ""; shown != v.now.Visible() {
		look.SetVisible(v.now, shown)
		v.run.screen.session.Relayout()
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
		if c.Physical() { // the unit of counts that came without one would be wrong
			title, _, _ = strings.Cut(title, " (")
			title += ", as sent"
		}
		if i%3 == 0 {
			f.Panels = append(f.Panels, figure.Panel{Y: figure.Axis{Label: title}})
		}
		if len(s.Channels) == 1 {
			name = ""
		}
		panel := &f.Panels[i/3]
		panel.Traces = append(panel.Traces,
			figure.Trace{Name: name, X: times, Y: s.Columns[i][from:], Color: i % 3, Style: figure.Style(i % 3)})
	}
	v.chart.SetFigure(f)
}

func lowerFirst(text string) string {
	if text == "" {
		return text
	}
	return strings.ToLower(text[:1]) + text[1:]
}
