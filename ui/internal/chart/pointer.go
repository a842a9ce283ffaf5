package chart

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"crutchlab/ui/internal/chart/internal/scene"
)

// gesture is what a drag does, which is settled by where it starts.
type gesture int

const (
	idle gesture = iota
	panning
	scrolling // on the x axis, where the scroll bar follows the pointer
	selecting
	movingMark
)

type drag struct {
	gesture
	start, last image.Point
	mark        int
	before      scene.Range // the section to go back to if the drag comes to nothing
	shift       bool
}

func (c *Chart) hint() string {
	switch {
	case c.scene.Live || c.plain:
		return ""
	case c.OnSelect != nil && c.scene.Zoomed():
		return "Drag to choose a section · drag the bar to pan"
	case c.OnSelect != nil:
		return "Drag to choose a section · scroll to zoom"
	case c.scene.Zoomed():
		return "Drag to pan"
	default:
		return "Scroll to zoom"
	}
}

func (c *Chart) interactive() bool { return !c.scene.Live && !c.scene.Blank() }

func (c *Chart) gestureAt(at image.Point) gesture {
	switch plots := c.scene.Plots(); {
	case !c.interactive() || c.plain:
		return idle
	case at.Y >= plots.Max.Y:
		return scrolling
	case c.OnMoveMark != nil && c.scene.MarkAt(at) >= 0:
		return movingMark
	case c.OnSelect != nil && !c.drag.shift:
		return selecting
	default:
		return panning
	}
}

// Cursor implements [desktop.Cursorable].
func (c *Chart) Cursor() desktop.Cursor {
	switch at := c.scene.Cursor; {
	case !c.interactive() || !at.In(c.scene.Plots()):
		return desktop.DefaultCursor
	case c.gestureAt(at) == movingMark:
		return desktop.HResizeCursor
	default:
		return desktop.CrosshairCursor
	}
}

// MouseIn implements [desktop.Hoverable].
func (c *Chart) MouseIn(event *desktop.MouseEvent) { c.MouseMoved(event) }

// MouseMoved implements [desktop.Hoverable].
func (c *Chart) MouseMoved(event *desktop.MouseEvent) { c.pointAt(c.pixel(event.Position)) }

// MouseOut implements [desktop.Hoverable].
func (c *Chart) MouseOut() { c.pointAt(image.Point{}) }

func (c *Chart) pointAt(at image.Point) {
	if c.interactive() && at != c.scene.Cursor {
		c.scene.Cursor = at
		c.raster.Refresh()
	}
	if c.OnCursor != nil && c.interactive() && at.In(c.arranged().Plots()) {
		c.OnCursor(c.scene.X(at.X))
	}
}

// MouseDown implements [desktop.Mouseable]. With Shift or the middle button, a drag always pans.
func (c *Chart) MouseDown(event *desktop.MouseEvent) {
	c.drag.shift = event.Modifier&fyne.KeyModifierShift != 0 || event.Button == desktop.MouseButtonTertiary
}

// MouseUp implements [desktop.Mouseable].
func (c *Chart) MouseUp(*desktop.MouseEvent) {}

// Scrolled implements [fyne.Scrollable]. Up and down zoom; sideways pans.
func (c *Chart) Scrolled(event *fyne.ScrollEvent) {
	if !c.interactive() || c.plain {
		return
	}
	s := c.arranged()
	if by := event.Scrolled; math.Abs(float64(by.DX)) > math.Abs(float64(by.DY)) {
		s.Pan(2*float64(by.DX)*s.Style.Scale, 0)
	} else {
		s.Zoom(math.Exp(float64(min(max(by.DY, -100), 100))/100), c.pixel(event.Position))
	}
	s.Cursor = c.pixel(event.Position)
	c.changed()
}

// Dragged implements [fyne.Draggable].
func (c *Chart) Dragged(event *fyne.DragEvent) {
	if !c.interactive() {
		return
	}
	s, d := c.arranged(), &c.drag
	if d.gesture == idle {
		d.start = c.pixel(event.Position.Subtract(event.Dragged))
		d.gesture, d.last, d.mark, d.before = c.gestureAt(d.start), d.start, s.MarkAt(d.start), s.Section
	}
	at := c.pixel(event.Position)
	switch step := at.Sub(d.last); d.gesture {
	case panning:
		s.Pan(float64(step.X), float64(step.Y))
	case scrolling:
		s.Pan(-float64(step.X)*s.Magnification(), 0)
	case selecting:
		s.Section = scene.Range{From: s.X(min(d.start.X, at.X)), To: s.X(max(d.start.X, at.X))}
	case movingMark:
		s.MoveMark(d.mark, s.X(at.X))
	}
	d.last, s.Cursor = at, at
	c.changed()
}

// DragEnd implements [fyne.Draggable].
func (c *Chart) DragEnd() {
	const slip = 6 // logical pixels that a hand may move while it clicks
	d, s := c.drag, &c.scene
	c.drag = drag{}
	slipped := math.Abs(float64(d.last.X-d.start.X)) < slip*s.Style.Scale
	switch {
	case d.gesture == selecting && (slipped || s.Section.Empty()):
		c.SetSection(d.before.From, d.before.To)
	case d.gesture == selecting:
		c.OnSelect(s.Section.From, s.Section.To)
	case d.gesture == movingMark:
		c.OnMoveMark(d.mark, s.X(d.last.X))
	}
}

// Tapped implements [fyne.Tappable].
func (c *Chart) Tapped(event *fyne.PointEvent) {
	if at := c.pixel(event.Position); c.OnTap != nil && c.interactive() && at.In(c.arranged().Plots()) {
		c.OnTap(c.scene.X(at.X), c.scene.MarkAt(at))
	}
}

// TappedSecondary implements [fyne.SecondaryTappable].
func (c *Chart) TappedSecondary(event *fyne.PointEvent) {
	if at := c.pixel(event.Position); c.OnMenu != nil && c.interactive() && at.In(c.arranged().Plots()) {
		c.OnMenu(c.scene.X(at.X), c.scene.MarkAt(at), event.AbsolutePosition)
	}
}
