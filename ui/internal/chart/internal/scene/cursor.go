package scene

import (
	"image"
	"math"

	"crutchlab/ui/internal/chart/internal/paint"
	"crutchlab/ui/internal/figure"
)

// Reading is one trace's point at the cursor.
type Reading struct {
	Trace figure.Trace
	X, Y  float64
}

// Readings returns what the cursor reads in a panel: each line's nearest sample, or on a map or
// a scatter plot the nearest point.
func (s *Scene) Readings(index int) []Reading {
	p := &s.panels[index]
	if p.scattered() {
		return s.nearestPoint(p)
	}
	var readings []Reading
	x := s.X(s.Cursor.X)
	for _, t := range p.series {
		if !t.extent.contains(x) {
			continue
		}
		if i := t.nearest(x); drawable(t.Y[i]) && math.Abs(s.x.at(t.X[i])-s.x.at(x)) < float64(s.px(60)) {
			readings = append(readings, Reading{t.Trace, t.X[i], t.Y[i]})
		}
	}
	return readings
}

func (p *panel) scattered() bool {
	for _, t := range p.series {
		if !t.sorted && len(t.X) > 0 || showsPoints(t.Trace) {
			return true
		}
	}
	return p.Square
}

func (s *Scene) nearestPoint(p *panel) []Reading {
	var nearest []Reading
	least := 30 * 30 * s.Style.Scale * s.Style.Scale
	for _, t := range p.series {
		weight := 4.0 // a point is preferred to a line that passes through it
		if showsPoints(t.Trace) {
			weight = 1
		}
		for i, x := range t.X {
			dx, dy := s.x.at(x)-float64(s.Cursor.X), p.y.at(t.Y[i])-float64(s.Cursor.Y)
			if distance := weight * (dx*dx + dy*dy + 16); distance < least {
				nearest, least = append(nearest[:0], Reading{t.Trace, x, t.Y[i]}), distance
			}
		}
	}
	return nearest
}

func (s *Scene) drawCursor() {
	if !s.Cursor.In(s.plots) {
		return
	}
	x := s.X(s.Cursor.X)
	for i := range s.panels {
		p, readings := &s.panels[i], s.Readings(i)
		if !p.scattered() {
			s.surface.Fill(s.vertical(s.Cursor.X, p.area, 1), s.Style.Muted)
		} else if len(readings) > 0 {
			x = readings[0].X
		}
		s.drawReadings(p, readings)
	}
	if len(s.figure.X.Ticks) == 0 {
		s.tag(string(s.xNumber(x, s.x.length()/500)), s.x.pixel(x), s.plots.Max.Y+s.px(12), s.Style.Muted)
	}
}

func (s *Scene) drawReadings(p *panel, readings []Reading) {
	if len(readings) == 0 {
		return
	}
	s.surface.Clip(p.area)
	font, lineHeight, width := s.Style.Regular, s.Style.Regular.Height, 0
	values := make([]string, len(readings))
	for i, r := range readings {
		s.surface.Point(s.x.at(r.X), p.y.at(r.Y), 5.5*s.Style.Scale, paint.Circle)
		s.surface.Ink(s.Style.Paper)
		s.surface.Point(s.x.at(r.X), p.y.at(r.Y), 4*s.Style.Scale, paint.Circle)
		s.surface.Ink(s.color(r.Trace.Color))
		values[i] = string(s.number(r.Y, p.y.length()/200))
		width = max(width, font.Width(r.Trace.Name)+s.Style.Bold.Width(values[i]))
	}
	s.surface.Unclip()

	box := image.Rect(0, 0, width+s.px(44), len(readings)*lineHeight+s.px(8))
	corner := image.Pt(s.Cursor.X+s.px(12), p.area.Min.Y+s.px(4))
	if p.scattered() {
		corner.Y = max(p.y.pixel(readings[0].Y)-box.Dy()-s.px(8), corner.Y)
	}
	if corner.X+box.Dx() > p.area.Max.X {
		corner.X = s.Cursor.X - s.px(12) - box.Dx()
	}
	box = box.Add(corner)
	s.surface.Pill(box.Inset(-s.px(1)), 5*s.Style.Scale, s.Style.Grid)
	s.surface.Pill(box, 4*s.Style.Scale, s.Style.Paper)
	for i, r := range readings {
		y := box.Min.Y + s.px(4) + i*lineHeight + lineHeight/2
		s.drawKey(r.Trace, image.Rect(box.Min.X+s.px(7), y, box.Min.X+s.px(21), y))
		s.surface.Text(font, r.Trace.Name, box.Min.X+s.px(27), y, s.Style.Muted)
		s.surface.Text(s.Style.Bold, values[i], box.Max.X-s.px(7)-s.Style.Bold.Width(values[i]), y, s.Style.Text)
	}
}
