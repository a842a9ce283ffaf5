package scene

import (
	"image"
	"math"
)

// View is the range of x on show.
func (s *Scene) View() Range {
	if s.Zoomed() {
		return s.zoom
	}
	return s.home
}

// Zoomed reports whether only part of the figure is on show.
func (s *Scene) Zoomed() bool { return !s.zoom.Empty() }

// SetView shows a range of x, moved to lie inside the figure. An empty one shows everything.
func (s *Scene) SetView(r Range) {
	if r.Empty() || r.length() >= s.home.length()*(1-1e-9) {
		s.zoom, s.shiftY = Range{}, 0
	} else {
		from := min(max(r.From, s.home.From), s.home.To-r.length())
		s.zoom = Range{from, from + r.length()}
	}
	s.Arrange(s.size)
}

// Zoom magnifies the view by a factor, holding still what is at a pixel.
func (s *Scene) Zoom(factor float64, at image.Point) {
	const mostMagnification = 1e6
	view, x := s.View(), s.X(at.X)
	factor = min(factor, view.length()*mostMagnification/s.home.length())
	if s.isMap() {
		y := s.panels[0].y
		s.shiftY += (y.value(at.Y) - y.middle()) * (1 - 1/factor)
	}
	s.SetView(Range{x - (x-view.From)/factor, x + (view.To-x)/factor})
}

// Pan moves the picture by some pixels.
func (s *Scene) Pan(dx, dy float64) {
	if s.isMap() {
		s.shiftY -= dy / s.panels[0].y.perUnit
	}
	view, by := s.View(), dx/s.x.perUnit
	s.SetView(Range{view.From - by, view.To - by})
}

// Magnification is how many times longer the figure is than the view.
func (s *Scene) Magnification() float64 { return s.home.length() / s.View().length() }

// X is the value at a pixel column, kept inside the view.
func (s *Scene) X(pixel int) float64 { return min(max(s.x.value(pixel), s.x.From), s.x.To) }

// Plots is the rectangle that the panels fill.
func (s *Scene) Plots() image.Rectangle { return s.plots }

// MarkAt returns the index of the figure's mark under a pixel, or -1.
func (s *Scene) MarkAt(at image.Point) int {
	found, least := -1, float64(s.px(7))
	for i, m := range s.figure.Marks {
		if distance := math.Abs(s.x.at(m.At) - float64(at.X)); distance <= least && at.In(s.plots) {
			found, least = i, distance
		}
	}
	return found
}

// MoveMark shows a mark at another x.
func (s *Scene) MoveMark(index int, x float64) {
	if index < len(s.figure.Marks) {
		s.figure.Marks[index].At = x
	}
}
