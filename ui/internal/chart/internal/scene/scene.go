// Package scene lays a figure out in pixels and paints it. It knows nothing of the window.
package scene

import (
	"image"
	"image/color"
	"math"
	"slices"

	"crutchlab/ui/internal/chart/internal/paint"
	"crutchlab/ui/internal/figure"
)

// Style is the colours and fonts of a scene.
type Style struct {
	Scale                    float64 // device pixels to a logical one
	Dark                     bool
	Paper, Text, Muted, Grid color.NRGBA
	Alert                    color.NRGBA
	Regular, Bold            *paint.Font
}

// Scene is a figure, the part of it in view, and what the pointer adds to it.
type Scene struct {
	Style   Style
	Live    bool        // y ranges hold steady from one figure to the next
	Section Range       // a chosen stretch of x, outside which the panels are dimmed
	Cursor  image.Point // where values are read out, if that is on a panel
	Hint    string      // how to work the chart, shown if there is room
	Empty   string      // shown when there are no panels
	Buttons int         // the width, in logical pixels, kept free at the right of the bottom row

	figure figure.Figure
	panels []panel
	extent Range   // of the figure's x
	home   Range   // the x range shown before any zoom
	zoom   Range   // the x range in view, or empty for home
	shiftY float64 // how far a map has been moved up

	size     image.Point
	plots    image.Rectangle // all the panels together
	x        scale
	surface  paint.Surface
	envelope paint.Envelope
	digits   []byte
}

// panel is a figure's panel with what has been worked out about it.
type panel struct {
	figure.Panel
	series []series
	lanes  []int // the colours of its spans
	area   image.Rectangle
	y      scale
	steady steadyRange
}

// laneHeight is the height, in logical pixels, of a row of bars at the foot of a panel. Spans of
// several colours, such as the stances of two crutches, get a lane each, since mixed shades are mud.
const laneHeight = 6

// FooterHeight is the height, in logical pixels, of the bottom row, which the x title shares with buttons.
const FooterHeight = 30

// SetFigure replaces the figure and keeps the view. The figure's slices are not copied.
func (s *Scene) SetFigure(f figure.Figure) {
	if !s.Live {
		f.Marks = slices.Clone(f.Marks) // they may be dragged
	}
	s.figure, s.extent = f, nothing
	s.panels = slices.Grow(s.panels[:0], len(f.Panels))[:len(f.Panels)]
	for i, source := range f.Panels {
		p := &s.panels[i]
		if p.Y.Label != source.Y.Label {
			p.steady = steadyRange{}
		}
		p.Panel, p.series = source, p.series[:0]
		for _, t := range source.Traces {
			prepared := newSeries(t, !s.Live)
			p.series = append(p.series, prepared)
			s.extent = s.extent.union(prepared.extent)
		}
		p.lanes = p.lanes[:0]
		for _, span := range source.Spans {
			if !span.Alert && !slices.Contains(p.lanes, span.Color) {
				p.lanes = append(p.lanes, span.Color)
			}
		}
		slices.Sort(p.lanes)
		for _, b := range source.Bands {
			s.extent = s.extent.union(rangeOf(b.X))
		}
	}
	switch {
	case f.X.Min < f.X.Max:
		s.extent = Range{f.X.Min, f.X.Max}
	case s.hasPoints() || s.isMap():
		s.extent = s.extent.atLeast(f.X.MinSpan).padded(0.05)
	default:
		s.extent = s.extent.atLeast(f.X.MinSpan)
	}
}

// Figure returns the figure, with its x range cut to the part in view.
func (s *Scene) Figure() figure.Figure {
	f := s.figure
	if !s.Zoomed() {
		return f
	}
	f.X.Min, f.X.Max = s.zoom.From, s.zoom.To
	f.Panels = slices.Clone(f.Panels)
	for i, p := range s.panels {
		f.Panels[i].Y.Min, f.Panels[i].Y.Max = p.y.From, p.y.To
	}
	return f
}

// Blank reports whether the figure has no panels.
func (s *Scene) Blank() bool { return len(s.panels) == 0 }

func (s *Scene) hasPoints() bool {
	return slices.ContainsFunc(s.figure.Panels, func(p figure.Panel) bool {
		return slices.ContainsFunc(p.Traces, showsPoints)
	})
}

func (s *Scene) isMap() bool { return len(s.panels) == 1 && s.panels[0].Square }

// px turns logical pixels into device pixels.
func (s *Scene) px(logical float64) int { return int(math.Round(logical * s.Style.Scale)) }

// Arrange places the panels in an image of a size and chooses their ranges.
func (s *Scene) Arrange(size image.Point) {
	s.size = size
	top := 0
	if s.figure.Title != "" {
		top = s.px(24)
	}
	s.plots = image.Rectangle{image.Pt(s.px(50), top), size.Sub(image.Pt(s.px(14), s.px(FooterHeight+23)))}
	for i := range s.panels {
		p, height := &s.panels[i], s.plots.Dy()
		p.area = s.plots
		p.area.Min.Y, p.area.Max.Y = top+height*i/len(s.panels)+s.px(26), top+height*(i+1)/len(s.panels)
	}
	s.home = s.extent
	if s.isMap() && !s.panels[0].area.Empty() {
		p := &s.panels[0]
		height := p.dataRange(s.extent).padded(0.08).length()
		s.home = s.home.atLeast(height * float64(p.area.Dx()) / float64(p.area.Dy()))
	}
	s.x = newScale(s.View(), s.plots.Min.X, s.plots.Max.X)
	for i := range s.panels {
		p := &s.panels[i]
		foot := p.area.Max.Y
		if len(p.lanes) > 1 {
			foot -= s.px(float64(laneHeight * len(p.lanes)))
		}
		y := s.yRange(p)
		if i == 0 && s.tagsWouldHide(p) {
			y.To += y.length() * float64(s.px(tagRoom)) / float64(max(p.area.Dy(), s.px(4*tagRoom)))
		}
		p.y = newScale(y, foot, p.area.Min.Y)
	}
}

// tagRoom is how much higher a panel reaches for the marks' labels, in logical pixels.
const tagRoom = 16

// tagsWouldHide reports whether the marks' labels could cover the top of a panel that follows its data.
func (s *Scene) tagsWouldHide(p *panel) bool {
	labelled := slices.ContainsFunc(s.figure.Marks, func(m figure.Mark) bool { return m.Label != "" })
	return labelled && !s.Live && !p.Square && p.Y.Min >= p.Y.Max
}

func (s *Scene) yRange(p *panel) Range {
	switch {
	case p.Square:
		middle := p.dataRange(s.extent).middle() + s.shiftY
		half := s.x.length() * float64(p.area.Dy()) / float64(max(p.area.Dx(), 1)) / 2
		return Range{middle - half, middle + half}
	case p.Y.Min < p.Y.Max:
		return Range{p.Y.Min, p.Y.Max}
	case s.Live:
		return p.steady.follow(p.dataRange(s.x.Range))
	default:
		return p.dataRange(s.x.Range).padded(0.07)
	}
}

// dataRange is the range of y that a panel needs between two values of x.
func (p *panel) dataRange(x Range) Range {
	y := nothing
	for i := range p.series {
		y = y.union(p.series[i].yRange(x))
	}
	for _, b := range p.Bands {
		y = y.union(rangeOf(b.Low)).union(rangeOf(b.High))
	}
	for _, level := range p.Levels {
		y = y.with(level.At)
	}
	for _, tick := range p.Y.Ticks {
		y = y.with(tick.At)
	}
	return y.atLeast(p.Y.MinSpan)
}

// Draw paints the scene. The image is reused by the next call.
func (s *Scene) Draw(size image.Point) *image.RGBA {
	s.Arrange(size)
	s.surface.Reset(size.X, size.Y)
	if s.Blank() {
		left := max(size.X-s.Style.Regular.Width(s.Empty), 0) / 2
		s.surface.Text(s.Style.Regular, s.Empty, left, size.Y/2, s.Style.Muted)
		return s.surface.Image
	}
	if s.panels[0].area.Empty() {
		return s.surface.Image
	}
	s.surface.Text(s.Style.Bold, s.figure.Title, s.plots.Min.X, s.px(14), s.Style.Text)
	for i := range s.panels {
		s.drawPanel(&s.panels[i])
	}
	s.drawXAxis()
	s.drawFooter()
	s.drawMarks()
	s.drawCursor()
	return s.surface.Image
}

func (s *Scene) color(position int) color.NRGBA { return figure.Color(max(position, 0), s.Style.Dark) }

func faded(c color.NRGBA, alpha uint8) color.NRGBA {
	c.A = alpha
	return c
}
