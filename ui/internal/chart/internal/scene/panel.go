package scene

import (
	"image"
	"image/color"
	"math"

	"crutchlab/ui/internal/chart/internal/paint"
	"crutchlab/ui/internal/figure"
)

func (s *Scene) drawPanel(p *panel) {
	s.surface.Clip(p.area)
	s.drawBackground(p)
	for _, b := range p.Bands {
		s.drawBand(p, b)
	}
	for i := range p.series {
		s.drawSeries(p, &p.series[i])
	}
	for _, level := range p.Levels {
		s.drawLevel(p, level)
	}
	s.drawSection(p)
	s.surface.Unclip()
	s.outline(p.area, s.Style.Grid)
	s.drawYLabels(p)
	s.drawHeader(p)
}

// drawBackground paints whatever is the same all the way down in one row, and repeats that.
func (s *Scene) drawBackground(p *panel) {
	row := p.area
	row.Max.Y = row.Min.Y + 1
	s.surface.Fill(row, s.Style.Paper)
	if len(p.lanes) < 2 {
		s.drawSpans(p, row, func(span figure.Span) bool { return !span.Alert })
	}
	s.drawSpans(p, row, func(span figure.Span) bool { return span.Alert })
	for ticks := s.xTicks(); ticks.next(); {
		s.surface.Fill(s.vertical(s.x.pixel(ticks.at), row, 1), faded(s.Style.Grid, 0x80))
	}
	s.surface.RepeatRow(p.area)
	for i := 0; i < len(p.lanes) && len(p.lanes) > 1; i++ {
		lane := p.area
		lane.Min.Y = p.area.Max.Y - s.px(float64(laneHeight*(len(p.lanes)-i)))
		lane.Max.Y = lane.Min.Y + s.px(laneHeight-1)
		s.drawSpans(p, lane, func(span figure.Span) bool { return !span.Alert && span.Color == p.lanes[i] })
	}
	for ticks := s.yTicks(p); ticks.next(); {
		y, c := p.y.pixel(ticks.at), faded(s.Style.Grid, 0x80)
		if ticks.at == 0 {
			c = faded(s.Style.Muted, 0x60)
		}
		s.surface.Fill(image.Rect(row.Min.X, y, row.Max.X, y+s.px(1)), c)
	}
}

// drawSpans shades each pixel column once, however many spans fall in it.
func (s *Scene) drawSpans(p *panel, row image.Rectangle, chosen func(figure.Span) bool) {
	var last image.Rectangle
	for _, span := range p.Spans {
		if !chosen(span) || !(span.To >= s.x.From && span.From <= s.x.To) {
			continue
		}
		shade := row
		shade.Min.X, shade.Max.X = s.x.pixel(span.From), s.x.pixel(span.To)
		if span.Alert { // even one lost sample must show
			shade.Max.X = max(shade.Max.X, shade.Min.X+s.px(2))
		}
		if shade.Overlaps(last) {
			shade.Min.X = last.Max.X
		}
		if !shade.Empty() {
			s.surface.Fill(shade, s.spanColor(p, span))
			last = shade
		}
	}
}

func (s *Scene) spanColor(p *panel, span figure.Span) color.NRGBA {
	if span.Alert {
		return faded(s.Style.Alert, 0x58)
	}
	if len(p.lanes) > 1 {
		return faded(s.color(span.Color), 0xa0)
	}
	return faded(s.color(span.Color), 0x20)
}

// bandAlpha is the opacity of a band.
const bandAlpha = 0x38

func (s *Scene) drawBand(p *panel, b figure.Band) {
	s.envelope.Reset(p.area.Min.X, p.area.Max.X)
	for i := 1; i < min(len(b.X), len(b.Low), len(b.High)); i++ {
		if drawable(b.Low[i-1] + b.Low[i] + b.High[i-1] + b.High[i]) {
			x0, x1 := s.x.at(b.X[i-1]), s.x.at(b.X[i])
			s.envelope.Line(x0, p.y.at(b.Low[i-1]), x1, p.y.at(b.Low[i]))
			s.envelope.Line(x0, p.y.at(b.High[i-1]), x1, p.y.at(b.High[i]))
		}
	}
	s.surface.Area(&s.envelope, paint.Pen{Color: faded(s.color(b.Color), bandAlpha)})
}

func (s *Scene) drawLevel(p *panel, level figure.Mark) {
	if !p.y.contains(level.At) {
		return
	}
	y, font := p.y.pixel(level.At), s.Style.Regular
	for x := p.area.Min.X; x < p.area.Max.X; x += s.px(9) {
		s.surface.Fill(image.Rect(x, y, x+s.px(5), y+s.px(1)), s.Style.Muted)
	}
	y -= s.px(9)
	if y < p.area.Min.Y+s.px(7) {
		y += s.px(19)
	}
	if x := p.area.Min.X + s.px(6); level.Label != "" {
		behind := image.Rect(x-s.px(3), y-s.px(7), x+font.Width(level.Label)+s.px(3), y+s.px(8))
		s.surface.Pill(behind, 3*s.Style.Scale, faded(s.Style.Paper, 0xd0))
		s.surface.Text(font, level.Label, x, y, s.Style.Muted)
	}
}

func (s *Scene) pen(t figure.Trace) paint.Pen {
	pen := paint.Pen{Color: s.color(t.Color), Width: 1.7 * s.Style.Scale}
	switch t.Style {
	case figure.Dashed:
		pen.On, pen.Period = s.px(7), s.px(10)
	case figure.Dotted:
		pen.On, pen.Period = s.px(2), s.px(5)
	}
	return pen
}

func symbol(t figure.Trace) paint.Symbol { return paint.Symbol(max(t.Color, 0)) % paint.Symbols }

func (s *Scene) drawSeries(p *panel, t *series) {
	pen := s.pen(t.Trace)
	switch {
	case t.Style == figure.Points:
	case t.sorted && !p.Square:
		s.drawSorted(p, t, pen)
	default:
		s.drawWandering(p, points{t.X, t.Y}, pen)
	}
	if showsPoints(t.Trace) {
		radius := 4 * s.Style.Scale
		if len(t.X) > 200 {
			radius /= 2
		}
		for i, x := range t.X {
			s.surface.Point(s.x.at(x), p.y.at(t.Y[i]), radius, symbol(t.Trace))
		}
	}
	s.surface.Ink(pen.Color)
}

// drawSorted draws a line through the least and greatest value of each slice of a pixel column.
func (s *Scene) drawSorted(p *panel, t *series, pen paint.Pen) {
	part := t.visible(s.x.Range, 2*p.area.Dx())
	if samples := len(points{t.X, t.Y}.within(s.x.Range).x); samples > 5*p.area.Dx() {
		pen.Width, pen.Color.A = 1.2*s.Style.Scale, 0xd0 // a solid mass should not hide the traces under it
	} else if pen.Period > 0 && !s.Live { // even dashes look best, but would crawl along a scrolling line
		s.drawWandering(p, part, pen)
		return
	}
	if pen.Period > 0 {
		pen.Phase = pen.Period + int(math.Mod(math.Round(s.x.From*s.x.perUnit), float64(pen.Period)))
	}
	s.envelope.Reset(p.area.Min.X, p.area.Max.X)
	var lastX, lastY float64
	joined := false
	for i, value := range part.y {
		if !drawable(value) {
			joined = false
			continue
		}
		x, y := s.x.at(part.x[i]), p.y.at(value)
		if !joined {
			lastX, lastY, joined = x, y, true
		}
		s.envelope.Line(lastX, lastY, x, y)
		lastX, lastY = x, y
	}
	s.surface.Curve(&s.envelope, pen)
}

// drawWandering draws a line that may turn back on itself, skipping points under a pixel apart.
func (s *Scene) drawWandering(p *panel, line points, pen paint.Pen) {
	var lastX, lastY, along float64
	joined := false
	for i, value := range line.y {
		x, y := s.x.at(line.x[i]), p.y.at(value)
		dx, dy := x-lastX, y-lastY
		switch {
		case !drawable(x + y):
			joined = false
		case !joined:
			lastX, lastY, joined = x, y, true
		case dx*dx+dy*dy >= 1 || i == len(line.y)-1:
			s.surface.Segment(lastX, lastY, x, y, along, pen)
			lastX, lastY, along = x, y, along+math.Sqrt(dx*dx+dy*dy)
		}
	}
}

func (s *Scene) drawSection(p *panel) {
	if s.Section.Empty() {
		return
	}
	before, after := p.area, p.area
	before.Max.X, after.Min.X = s.x.pixel(s.Section.From), s.x.pixel(s.Section.To)
	s.surface.Fill(before, faded(s.Style.Paper, 0xb4))
	s.surface.Fill(after, faded(s.Style.Paper, 0xb4))
	s.surface.Fill(s.vertical(before.Max.X, p.area, 2), s.color(0))
	s.surface.Fill(s.vertical(after.Min.X, p.area, 2), s.color(0))
}

// vertical is a line down a rectangle, of a width in logical pixels.
func (s *Scene) vertical(x int, down image.Rectangle, width float64) image.Rectangle {
	x -= s.px(width) / 2
	return image.Rect(x, down.Min.Y, x+s.px(width), down.Max.Y)
}

func (s *Scene) outline(r image.Rectangle, c color.NRGBA) {
	outer := r.Inset(-s.px(1))
	s.surface.Fill(image.Rect(outer.Min.X, outer.Min.Y, outer.Max.X, r.Min.Y), c)
	s.surface.Fill(image.Rect(outer.Min.X, r.Max.Y, outer.Max.X, outer.Max.Y), c)
	s.surface.Fill(image.Rect(outer.Min.X, r.Min.Y, r.Min.X, r.Max.Y), c)
	s.surface.Fill(image.Rect(r.Max.X, r.Min.Y, outer.Max.X, r.Max.Y), c)
}
