package record

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/acquisition"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/meter"
)

// At 5 m, letters 25 mm high are read with ease; the verdict and the figure are that on a laptop.
const (
	figurePoints = 130
	labelPoints  = 30
)

// dial is one load's part of the gauge.
type dial struct {
	load    *judgedLoad
	content fyne.CanvasObject
	ground  *look.Surface
	icon    *widget.Icon
	bar     *meter.LoadBar

	name, what, where, tally *look.Text
	figure                   *look.Digits
	shown                    string // the advice that the colours stand for
}

func centred(points float32) *look.Text {
	text := look.Title("")
	text.Points, text.Align, text.Shrink = points, fyne.TextAlignCenter, true
	return text
}

func newDial(load *judgedLoad, of int) *dial {
	d := &dial{
		load: load, ground: look.NewSurface(look.ColorSurface), icon: widget.NewIcon(nil), bar: meter.NewLoadBar(72),
		name: centred(labelPoints), what: centred(20 + 90/float32(of)), where: centred(labelPoints + 8),
		tally: centred(labelPoints - 4), figure: look.NewDigits(figurePoints),
	}
	d.ground.Radius = 0 // quicker to paint
	d.where.Bold, d.tally.Bold, d.icon.Hidden = false, false, true
	unit := look.Title(load.unit)
	unit.Points = figurePoints / 2
	reading := look.Row(container.NewCenter(look.AtLeast(fyne.NewSquareSize(figurePoints), d.icon)),
		look.OnBaseline(d.figure, unit), look.Width(figurePoints, layout.NewSpacer()))
	middle := container.New(layout.NewCustomPaddedVBoxLayout(-14), d.what, d.where, container.NewCenter(reading))
	column := container.NewVBox(d.name, layout.NewSpacer(), middle, layout.NewSpacer(), d.bar, d.tally)
	d.content = look.Inset(0, 4, container.NewStack(d.ground, look.Inset(look.Gap, 24, column)))
	return d
}

func (d *dial) update(status acquisition.Status) {
	state, advice := d.load.state(status), d.load.advice(status)
	if d.load.weightKg > 0 {
		d.bar.Set(state.Load, state.Judged, d.load.target())
	}
	if state.Standing {
		d.name.SetText(d.load.name + ", standing")
	} else {
		d.name.SetText(d.load.name)
	}
	d.figure.Set(d.load.figure(state), theme.ColorNameForeground)
	if advice.what == "" && d.load.test.HasTarget() {
		advice.what, advice.color = "Take a step", look.ColorMuted
	}
	d.what.Set(advice.what, advice.color)
	d.where.Set(advice.where, advice.color)
	d.tally.SetText(d.load.tally())
	if advice.what != d.shown {
		d.shown = advice.what
		d.restyle(advice)
	}
}

func (d *dial) restyle(advice advice) {
	d.ground.Color, d.ground.Alpha = look.ColorSurface, 0xff
	if advice.icon != nil {
		d.ground.Color, d.ground.Alpha = advice.color, 0x30
		d.icon.SetResource(theme.NewColoredResource(advice.icon, advice.color))
	}
	look.SetVisible(d.icon, advice.icon != nil)
	d.ground.Refresh()
}

// score closes a recorded training, with the figure that its report will give.
type score struct {
	content         fyne.CanvasObject
	figures, detail *look.Text
}

func newScore() *score {
	s := &score{figures: centred(figurePoints), detail: centred(labelPoints - 8)}
	title, next := centred(2*labelPoints), centred(labelPoints-8)
	title.Text, next.Text = "In target", "Space starts another round. Esc closes the gauge."
	s.detail.Bold, next.Bold, next.Color = false, false, look.ColorMuted
	column := container.NewVBox(layout.NewSpacer(), title, s.figures, s.detail, layout.NewSpacer(), next)
	s.content = look.Card("", column)
	s.content.Hide()
	return s
}

func (s *score) show(result clinical.TrialResult) {
	var figures []string
	for _, f := range trialFigures(result).score() {
		figures = append(figures, strings.TrimSpace(f.side+" "+f.text()))
	}
	s.figures.Points = figurePoints / float32(max(len(figures), 1)) * 1.2
	s.figures.SetText(strings.Join(figures, "   "))
	detail := trialFigures(result).scoreDetail()
	if grave, invalid := warning.Invalidating(result.Warnings); invalid {
		detail = grave.Message
	}
	s.detail.SetText(detail)
}
