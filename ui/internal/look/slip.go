package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// In a scrolling area Fyne takes a click that slips by two pixels for a drag, and the tap is lost.
// The controls here take the drag themselves, and count it as a tap if it ends on them.

// slip is where a drag that began on a control has got to, from the control's corner.
type slip struct{ at fyne.Position }

// Dragged implements [fyne.Draggable].
func (s *slip) Dragged(event *fyne.DragEvent) { s.at = event.Position }

func (s *slip) endedOn(control fyne.CanvasObject) bool {
	size := control.Size()
	return s.at.X >= 0 && s.at.Y >= 0 && s.at.X <= size.Width && s.at.Y <= size.Height
}

// DragEnd implements [fyne.Draggable].
func (b *Button) DragEnd() {
	if b.endedOn(b) {
		b.Tapped(&fyne.PointEvent{Position: b.at})
	}
}

// DragEnd implements [fyne.Draggable].
func (s *Select) DragEnd() {
	if s.endedOn(s) {
		s.Tapped(&fyne.PointEvent{Position: s.at})
	}
}

// DragEnd implements [fyne.Draggable].
func (c *Check) DragEnd() {
	if c.endedOn(c) {
		c.Tapped(&fyne.PointEvent{Position: c.at})
	}
}

// Slippery wraps a row of a list, and takes its taps. Fyne's own would
// give the list the focus, and with it the screen's keys.
type Slippery struct {
	widget.BaseWidget
	slip
	Content  fyne.CanvasObject
	OnTapped func()
}

// NewSlippery wraps a row.
func NewSlippery(content fyne.CanvasObject) *Slippery {
	s := &Slippery{Content: content}
	s.ExtendBaseWidget(s)
	return s
}

// DragEnd implements [fyne.Draggable].
func (s *Slippery) DragEnd() {
	if s.endedOn(s) {
		s.Tapped(nil)
	}
}

// Tapped implements [fyne.Tappable].
func (s *Slippery) Tapped(*fyne.PointEvent) {
	if s.OnTapped != nil {
		s.OnTapped()
	}
}

// CreateRenderer implements [fyne.Widget].
func (s *Slippery) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(s.Content) }

// NewList is [widget.NewList] with rows that take a click that slips.
func NewList(length func() int, create func() fyne.CanvasObject, update func(int, fyne.CanvasObject)) *widget.List {
	list := widget.NewList(length, func() fyne.CanvasObject { return NewSlippery(create()) }, nil)
	list.UpdateItem = func(i int, object fyne.CanvasObject) {
		if row, ok := object.(*Slippery); ok {
			row.OnTapped = func() { list.Select(i) }
			update(i, row.Content)
		}
	}
	return list
}

// Link is a link in rich text that takes a click that slips.
type Link struct{ widget.HyperlinkSegment }

// NewLink returns a link.
func NewLink(text string, tapped func()) *Link {
	return &Link{widget.HyperlinkSegment{Text: text, OnTapped: tapped}}
}

// Visual implements [widget.RichTextSegment]. Fyne looks for its own link first in the container, so
// the slip is caught by a clear cover after it.
func (l *Link) Visual() fyne.CanvasObject {
	visual, cover := l.HyperlinkSegment.Visual().(*fyne.Container), NewSlippery(&fyne.Container{})
	cover.OnTapped = l.OnTapped
	visual.Layout, visual.Objects = coverLayout{visual.Layout}, append(visual.Objects, cover)
	return visual
}

type coverLayout struct{ under fyne.Layout }

func (l coverLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	l.under.Layout(objects[:1], size)
	objects[1].Resize(size)
}

func (l coverLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return l.under.MinSize(objects[:1])
}
