package scene

import (
	"image"
	"image/color"
	"slices"

	"crutchlab/ui/internal/figure"
)

// legend lays entries out from left to right. It runs once to measure and once to draw.
type legend struct {
	scene   *Scene
	x, y    int
	drawing bool
}

// drawHeader writes a panel's title, which names its y axis, and its legend.
func (s *Scene) drawHeader(p *panel) {
	l := legend{scene: s, y: p.area.Min.Y - s.px(11)}
	l.run(p)
	start := max(min(p.area.Min.X, s.size.X-l.x-s.Style.Bold.Width(p.Y.Label)), 0) // it gives way to the legend
	end := s.surface.Text(s.Style.Bold, p.Y.Label, start, l.y, s.Style.Text)
	l.x, l.drawing = max(p.area.Max.X-l.x, end), true
	l.run(p)
}

func (l *legend) run(p *panel) {
	s := l.scene
	for _, t := range p.Traces {
		if key, shown := l.entry(t.Name); shown {
			s.drawKey(t, key)
		}
	}
	for _, b := range p.Bands {
		l.swatch(b.Name, faded(s.color(b.Color), bandAlpha))
	}
	names := make([]string, 0, 8)
	for _, span := range p.Spans {
		if span.Name != "" && len(names) < cap(names) && !slices.Contains(names, span.Name) {
			names = append(names, span.Name)
			l.swatch(span.Name, s.spanColor(p, span))
		}
	}
}

// entry makes room for a name and returns where its key goes, if that is to be drawn.
func (l *legend) entry(name string) (image.Rectangle, bool) {
	if name == "" {
		return image.Rectangle{}, false
	}
	s := l.scene
	key := image.Rect(l.x+s.px(14), l.y-s.px(5), l.x+s.px(32), l.y+s.px(5))
	l.x = key.Max.X + s.px(5) + s.Style.Regular.Width(name)
	if !l.drawing || l.x > s.size.X {
		return key, false
	}
	s.surface.Text(s.Style.Regular, name, key.Max.X+s.px(5), l.y, s.Style.Text)
	return key, true
}

func (l *legend) swatch(name string, c color.NRGBA) {
	if key, shown := l.entry(name); shown {
		key.Min.X += l.scene.px(4)
		l.scene.surface.Fill(key, l.scene.Style.Paper)
		l.scene.surface.Fill(key, c)
		l.scene.outline(key, faded(c, 0x90))
	}
}

// drawKey draws a sample of a trace across a box.
func (s *Scene) drawKey(t figure.Trace, box image.Rectangle) {
	pen, y := s.pen(t), float64(box.Min.Y+box.Max.Y)/2
	pen.Width = 2 * s.Style.Scale
	if t.Style != figure.Points {
		s.surface.Segment(float64(box.Min.X), y, float64(box.Max.X), y, 0, pen)
	}
	if showsPoints(t) {
		s.surface.Point(float64(box.Min.X+box.Max.X)/2, y, 4*s.Style.Scale, symbol(t))
	}
	s.surface.Ink(pen.Color)
}
