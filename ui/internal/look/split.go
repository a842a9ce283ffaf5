package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// Split stacks three parts with a [Gap] between them, and gives the middle one all the spare
// height. The top and the bottom may be nil, and take no room while they are hidden or empty.
func Split(top, middle, bottom fyne.CanvasObject) *fyne.Container {
	c := container.New(&splitLayout{middle: middle})
	for _, part := range []fyne.CanvasObject{top, middle, bottom} {
		if part != nil {
			c.Objects = append(c.Objects, part)
		}
	}
	return c
}

type splitLayout struct {
	middle fyne.CanvasObject
	size   fyne.Size // at the last layout
}

func (l *splitLayout) takesRoom(part fyne.CanvasObject) bool {
	return part == l.middle || part.Visible() && part.MinSize().Height > 0
}

func (l *splitLayout) Layout(parts []fyne.CanvasObject, size fyne.Size) {
	l.size = size
	spare, y := size.Height-l.least(parts).Height, float32(0)
	for _, part := range parts {
		height := part.MinSize().Height
		if part == l.middle {
			height += spare
		}
		part.Move(fyne.NewPos(0, y))
		part.Resize(fyne.NewSize(size.Width, height))
		if l.takesRoom(part) {
			y += height + Gap
		}
	}
}

// MinSize also makes room for a part that has grown. Fyne asks for it in every frame, but forgets
// to lay the parts out when something in a later one changes size in the same frame, and a
// notice would then stay hidden behind the middle.
func (l *splitLayout) MinSize(parts []fyne.CanvasObject) fyne.Size {
	for _, part := range parts {
		if part != l.middle && !l.size.IsZero() && part.Visible() && part.Size().Height != part.MinSize().Height {
			l.Layout(parts, l.size)
		}
	}
	return l.least(parts)
}

func (l *splitLayout) least(parts []fyne.CanvasObject) fyne.Size {
	total := fyne.NewSize(0, -Gap)
	for _, part := range parts {
		if l.takesRoom(part) {
			size := part.MinSize()
			total = fyne.NewSize(max(total.Width, size.Width), total.Height+size.Height+Gap)
		}
	}
	return total
}
