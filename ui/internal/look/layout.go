package look

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Page lays out a screen: a title with actions at its right, above content that fills the rest.
// The shell adds the margin around every screen.
func Page(title string, content fyne.CanvasObject, actions ...fyne.CanvasObject) *fyne.Container {
	top := Across(Title(title), nil, Row(actions...))
	return Split(top, content, nil)
}

// Card puts content on a raised surface, under a title unless that is empty.
func Card(title string, content fyne.CanvasObject) *fyne.Container {
	if title != "" {
		content = Split(Heading(title), content, nil)
	}
	return container.NewStack(NewSurface(ColorSurface), Inset(Gap, Gap, content))
}

// Empty fills a screen or a pane that has nothing to show with what to do next. The icon may be nil.
func Empty(icon fyne.Resource, title, advice string, actions ...fyne.CanvasObject) *fyne.Container {
	heading, text := Heading(title), Paragraph(advice)
	heading.Align, text.Alignment = fyne.TextAlignCenter, fyne.TextAlignCenter
	column := container.NewVBox()
	if icon != nil {
		column.Add(container.NewCenter(container.NewGridWrap(fyne.NewSquareSize(48),
			widget.NewIcon(theme.NewColoredResource(icon, ColorMuted)))))
	}
	column.Objects = append(column.Objects, heading, text, container.NewCenter(Row(actions...)))
	return container.NewCenter(Width(380, column))
}

// Column stacks objects with a [Gap] between them.
func Column(objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedVBoxLayout(Gap), objects...)
}

// Row puts objects side by side with a little space between them.
func Row(objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedHBoxLayout(8), objects...)
}

// Across puts three parts side by side, and gives the middle one all the spare width. Any may be
// nil. Unlike in Fyne's border container, Tab visits them from left to right.
func Across(left, middle, right fyne.CanvasObject) *fyne.Container {
	absent := func(part fyne.CanvasObject) bool { return part == nil }
	parts := slices.DeleteFunc([]fyne.CanvasObject{left, middle, right}, absent)
	return container.New(layout.NewBorderLayout(nil, nil, left, right), parts...)
}

// Inset surrounds an object with space: vertical above and below, horizontal at the sides.
func Inset(vertical, horizontal float32, object fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(vertical, vertical, horizontal, horizontal), object)
}

// Width gives an object a least width.
func Width(width float32, object fyne.CanvasObject) *fyne.Container {
	return AtLeast(fyne.NewSize(width, 0), object)
}

// AtLeast gives an object a least size.
func AtLeast(size fyne.Size, object fyne.CanvasObject) *fyne.Container {
	object.Resize(object.MinSize().Max(size)) // wrapped text knows its height only once it has a width
	return container.New(leastLayout(size), object)
}

type leastLayout fyne.Size

func (l leastLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }

func (l leastLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return objects[0].MinSize().Max(fyne.Size(l))
}

// SetVisible shows or hides an object, and does nothing when it is already so.
func SetVisible(object fyne.CanvasObject, visible bool) {
	switch {
	case visible == object.Visible():
	case visible:
		object.Show()
		object.Refresh() // a container's Show alone does not repaint
	default:
		object.Hide()
	}
}

// SetEnabled enables or disables a control, and does nothing when it is already so.
func SetEnabled(control fyne.Disableable, enabled bool) {
	switch {
	case enabled != control.Disabled():
	case enabled:
		control.Enable()
	default:
		control.Disable()
	}
}

// FixedHeight is a layout that asks for one height, whatever the words in it come to.
type FixedHeight float32

// Layout implements [fyne.Layout].
func (FixedHeight) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }

// MinSize implements [fyne.Layout].
func (h FixedHeight) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(objects[0].MinSize().Width, float32(h))
}
