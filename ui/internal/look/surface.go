package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Surface is a rounded background that follows the theme.
type Surface struct {
	widget.BaseWidget
	Color  fyne.ThemeColorName
	Alpha  uint8
	Radius float32
}

// NewSurface returns an opaque surface.
func NewSurface(color fyne.ThemeColorName) *Surface {
	s := &Surface{Color: color, Alpha: 0xff, Radius: 8}
	s.ExtendBaseWidget(s)
	return s
}

// SetColor changes the colour, and does nothing when it is the same.
func (s *Surface) SetColor(color fyne.ThemeColorName) {
	if color != s.Color {
		s.Color = color
		s.Refresh()
	}
}

// CreateRenderer implements [fyne.Widget].
func (s *Surface) CreateRenderer() fyne.WidgetRenderer {
	r := &surfaceRenderer{surface: s}
	r.objects = []fyne.CanvasObject{&r.top, &r.bottom, &r.middle}
	r.Refresh()
	return r
}

// surfaceRenderer draws an opaque surface as a plain rectangle between two rounded ends. Software
// OpenGL spends several times as long on each pixel of a rounded one, in every frame.
type surfaceRenderer struct {
	surface             *Surface
	top, bottom, middle canvas.Rectangle
	objects             []fyne.CanvasObject
}

func (r *surfaceRenderer) Layout(size fyne.Size) {
	radius := r.surface.Radius
	whole := r.surface.Alpha < 0xff || radius == 0 || size.Height < 4*radius // overlaps would show, or gain nothing
	r.bottom.Hidden, r.middle.Hidden = whole, whole
	if whole {
		r.top.Resize(size)
		return
	}
	r.top.Resize(fyne.NewSize(size.Width, 2*radius))
	r.bottom.Resize(r.top.Size())
	r.bottom.Move(fyne.NewPos(0, size.Height-2*radius))
	r.middle.Resize(size.SubtractWidthHeight(0, 2*radius))
	r.middle.Move(fyne.NewPos(0, radius))
}

func (r *surfaceRenderer) Refresh() {
	fill := Tint(theme.Color(r.surface.Color), r.surface.Alpha)
	r.top.FillColor, r.bottom.FillColor, r.middle.FillColor = fill, fill, fill
	r.top.CornerRadius, r.bottom.CornerRadius = r.surface.Radius, r.surface.Radius
	r.Layout(r.surface.Size())
	r.top.Refresh()
}

func (r *surfaceRenderer) MinSize() fyne.Size           { return fyne.Size{} }
func (r *surfaceRenderer) Objects() []fyne.CanvasObject { return r.objects }
func (r *surfaceRenderer) Destroy()                     {}
