package record

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/processing"
	"crutchlab/ui/internal/look"
)

// loadBar fills from the left with the crutch load. A frame stands around the target range, and a
// line where the last stance peaked.
type loadBar struct {
	widget.BaseWidget
	height     float32
	target     processing.LoadTarget
	load, peak processing.Value // in % of body weight

	track, zone, fill, frame, peakLine canvas.Rectangle
}

// fullScalePBW is the bar's end when there is no target.
const fullScalePBW = 50

func newLoadBar(height float32) *loadBar {
	b := &loadBar{height: height, load: processing.Unknown(), peak: processing.Unknown()}
	b.ExtendBaseWidget(b)
	return b
}

func (b *loadBar) set(load, peak processing.Value, target processing.LoadTarget) {
	b.load, b.peak, b.target = load, peak, target
	b.place()
}

// x is where a load falls along the bar.
func (b *loadBar) x(pbw processing.Value) float32 {
	full := float64(fullScalePBW)
	if b.target.HighPBW > 0 {
		full = max(b.target.LowPBW+b.target.HighPBW, 1.4*b.target.HighPBW)
	}
	if !pbw.Known() {
		return 0
	}
	return b.Size().Width * float32(min(max(float64(pbw)/full, 0), 1))
}

func (b *loadBar) place() {
	height := b.Size().Height
	span := func(shape *canvas.Rectangle, from, to, margin float32) {
		shape.Hidden = to <= from
		shape.Move(fyne.NewPos(from, margin))
		shape.Resize(fyne.NewSize(to-from, height-2*margin))
	}
	low, high := b.x(processing.Value(b.target.LowPBW)), b.x(processing.Value(b.target.HighPBW))
	peak := b.x(b.peak)
	span(&b.track, 0, b.Size().Width, height/6)
	span(&b.zone, low, high, 0)
	span(&b.frame, low, high, 0)
	span(&b.fill, 0, b.x(b.load), height/6)
	span(&b.peakLine, max(peak-max(3, height/10), 0), peak, height/6)
}

func (b *loadBar) CreateRenderer() fyne.WidgetRenderer {
	r := loadBarRenderer{b, []fyne.CanvasObject{&b.track, &b.zone, &b.fill, &b.peakLine, &b.frame}}
	r.Refresh()
	return r
}

type loadBarRenderer struct {
	bar     *loadBar
	objects []fyne.CanvasObject
}

func (r loadBarRenderer) Refresh() {
	b, good := r.bar, theme.Color(theme.ColorNameSuccess)
	b.track.FillColor, b.fill.FillColor = theme.Color(theme.ColorNameButton), theme.Color(theme.ColorNamePrimary)
	b.zone.FillColor, b.peakLine.FillColor = look.Tint(good, 0x40), theme.Color(theme.ColorNameForeground)
	b.frame.StrokeColor, b.frame.StrokeWidth = good, max(2, b.height/20)
	b.place()
	canvas.Refresh(b)
}

func (r loadBarRenderer) Layout(fyne.Size)             { r.bar.place() }
func (r loadBarRenderer) MinSize() fyne.Size           { return fyne.NewSize(60, r.bar.height) }
func (r loadBarRenderer) Objects() []fyne.CanvasObject { return r.objects }
func (r loadBarRenderer) Destroy()                     {}
