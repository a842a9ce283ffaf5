package scene

import (
	"image"
	"image/color"
	"math"
	"strconv"

	"crutchlab/ui/internal/figure"
)

// ticks steps through the labelled positions of an axis.
type ticks struct {
	over  Range
	named []figure.Mark
	step  float64
	count int

	at    float64
	label string // empty for a number
}

func (t *ticks) next() bool {
	for t.count < len(t.named) {
		m := t.named[t.count]
		t.count++
		if t.over.contains(m.At) {
			t.at, t.label = m.At, m.Label
			return true
		}
	}
	t.at = (math.Ceil(t.over.From/t.step-1e-9) + float64(t.count)) * t.step
	t.count++
	return len(t.named) == 0 && t.at <= t.over.To+1e-9*t.step && t.count < 200
}

func (s *Scene) xTicks() ticks {
	apart := s.px(64)
	if s.isMap() { // both axes take this step, and the shorter needs ticks too
		apart = s.px(36)
	}
	step := tickStep(s.x.length(), float64(s.plots.Dx())/float64(apart))
	if s.figure.X.Clock {
		step = figure.ClockStep(s.x.length() * float64(apart) / float64(s.plots.Dx()))
	}
	return ticks{over: s.x.Range, named: s.figure.X.Ticks, step: step}
}

func (s *Scene) yTicks(p *panel) ticks {
	count := float64(p.area.Dy()) / float64(s.px(18))
	step := tickStep(p.y.length(), min(count, 5+count/5))
	if math.Floor(p.y.To/step) == math.Ceil(p.y.From/step) { // one tick gives no scale
		step = tickStep(step, 2.5)
	}
	if p.Square {
		step = s.xTicks().step
	}
	return ticks{over: p.y.Range, named: p.Y.Ticks, step: step}
}

// number writes a value to the decimal place of a step, into a buffer that the next call reuses.
func (s *Scene) number(value, step float64) []byte {
	decimals := int(max(math.Ceil(-math.Log10(step)-1e-9), 0))
	s.digits = s.digits[:0]
	if value < 0 && math.Round(value*math.Pow10(decimals)) != 0 {
		s.digits = append(s.digits, "−"...)
	}
	value = math.Abs(value)
	if step >= 1e6 && value > 0 || decimals > 6 {
		s.digits = strconv.AppendFloat(s.digits, value, 'g', 3, 64)
	} else {
		s.digits = strconv.AppendFloat(s.digits, value, 'f', decimals, 64)
	}
	return s.digits
}

// xNumber is [Scene.number] for the x axis, which may be a clock.
func (s *Scene) xNumber(value, step float64) []byte {
	if s.figure.X.Clock {
		return append(s.digits[:0], figure.ClockText(value, step)...)
	}
	return s.number(value, step)
}

func (s *Scene) drawYLabels(p *panel) {
	font := s.Style.Regular
	for ticks := s.yTicks(p); ticks.next(); {
		label := ticks.label
		if len(ticks.named) == 0 {
			label = string(s.number(ticks.at, ticks.step))
		}
		s.surface.Text(font, label, max(p.area.Min.X-s.px(7)-font.Width(label), 0), p.y.pixel(ticks.at), s.Style.Muted)
	}
}

func (s *Scene) drawXAxis() {
	font, free := s.Style.Regular, 0
	for ticks := s.xTicks(); ticks.next(); {
		label := ticks.label
		if len(ticks.named) == 0 {
			label = string(s.xNumber(ticks.at, ticks.step))
		}
		width := font.Width(label)
		if x := min(s.x.pixel(ticks.at)-width/2, s.size.X-width); x >= free {
			free = s.surface.Text(font, label, x, s.plots.Max.Y+s.px(12), s.Style.Muted) + s.px(10)
		}
	}
	if s.Zoomed() && !s.isMap() { // a scroll bar, which says where the view lies in the whole
		whole := newScale(s.home, s.plots.Min.X, s.plots.Max.X)
		bar := image.Rect(s.plots.Min.X, s.plots.Max.Y+s.px(21), s.plots.Max.X, s.plots.Max.Y+s.px(25))
		s.surface.Pill(bar, 2*s.Style.Scale, s.Style.Grid)
		bar.Min.X, bar.Max.X = whole.pixel(s.zoom.From)-s.px(4), whole.pixel(s.zoom.To)+s.px(4)
		s.surface.Pill(bar, 2*s.Style.Scale, s.color(0))
	}
}

// drawFooter puts the x title in the middle, or wherever the hint and the buttons leave room.
func (s *Scene) drawFooter() {
	title, y := s.figure.X.Label, s.size.Y-s.px(FooterHeight/2-2)
	width := s.Style.Bold.Width(title)
	latest := s.size.X - s.px(float64(s.Buttons)+12) - width
	x := max(min((s.plots.Min.X+s.plots.Max.X-width)/2, latest), 0)
	if end := s.px(8+28) + s.Style.Regular.Width(s.Hint); s.Hint != "" && end <= latest {
		s.surface.Text(s.Style.Regular, s.Hint, s.px(8), y, s.Style.Muted)
		x = max(x, end)
	}
	s.surface.Text(s.Style.Bold, title, x, y, s.Style.Text)
}

func (s *Scene) drawMarks() {
	free := 0
	for _, m := range s.figure.Marks {
		if !s.x.contains(m.At) {
			continue
		}
		x := s.x.pixel(m.At)
		for i := range s.panels {
			s.surface.Fill(s.vertical(x, s.panels[i].area, 1), faded(s.Style.Text, 0xc0))
		}
		if m.Label != "" && x >= free {
			free = s.tag(m.Label, x, s.panels[0].area.Min.Y+s.px(10), s.Style.Text).Max.X
		}
	}
}

// tag writes a text on a coloured lozenge centred on a point.
func (s *Scene) tag(text string, x, y int, c color.NRGBA) image.Rectangle {
	width := s.Style.Bold.Width(text) + s.px(12)
	x = max(min(x-width/2, s.size.X-width), 0)
	box := image.Rect(x, y-s.px(9), x+width, y+s.px(9))
	s.surface.Pill(box, 4*s.Style.Scale, c)
	s.surface.Text(s.Style.Bold, text, x+s.px(6), y, s.Style.Paper)
	return box
}
