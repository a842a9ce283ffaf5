package meter

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/look"
)

// LoadBar fills from the left with a load. A frame stands around the target range, and a
// line where the last stance peaked.
type LoadBar struct {
	widget.BaseWidget
	height     float32
	target     gait.LoadTarget
	load, peak gait.Value // in % of body weight

	track, zone, fill, frame, peakLine canvas.Rectangle
}

const (
	fullScalePBW = 50  // the bar's end when there is no target
	headroom     = 1.6 // and otherwise, as a multiple of the greater limit
)

// NewLoadBar returns an empty bar.
func NewLoadBar(height float32) *LoadBar {
	b := &LoadBar{height: height, load: crutchlab.Unknown(), peak: crutchlab.Unknown()}
	b.ExtendBaseWidget(b)
	return b
}

// Set shows loads in % of body weight, which may be unknown.
func (b *LoadBar) Set(load, peak gait.Value, target gait.LoadTarget) {
	b.load, b.peak, b.target = load, peak, target
	b.place()
}

// x is where a load falls along the bar.
func (b *LoadBar) x(pbw gait.Value) float32 {
	full := float64(fullScalePBW)
	if limit := max(b.target.LowPBW, b.target.HighPBW); limit > 0 {
		full = max(b.target.LowPBW+b.target.HighPBW, headroom*limit)
	}
	if !pbw.Known() {
		return 0
	}
	return b.Size().Width * float32(min(max(float64(pbw)/full, 0), 1))
}

func (b *LoadBar) place() {
	height := b.Size().Height
	span := func(shape *canvas.Rectangle, from, to, margin float32) {
		shape.Hidden = to <= from
		shape.Move(fyne.NewPos(from, margin))
		shape.Resize(fyne.NewSize(to-from, height-2*margin))
	}
	low, high := b.x(gait.Value(b.target.LowPBW)), b.x(gait.Value(b.target.HighPBW))
	if b.target.LowPBW > 0 && b.target.HighPBW == 0 {
		high = b.Size().Width
	}
	peak := b.x(b.peak)
	span(&b.track, 0, b.Size().Width, height/6)
	span(&b.zone, low, high, 0)
	span(&b.frame, low, high, 0)
	span(&b.fill, 0, b.x(b.load), height/6)
	span(&b.peakLine, max(peak-max(3, height/10), 0), peak, height/6)
}

// CreateRenderer implements [fyne.Widget].
func (b *LoadBar) CreateRenderer() fyne.WidgetRenderer {
	r := loadBarRenderer{b, []fyne.CanvasObject{&b.track, &b.zone, &b.fill, &b.peakLine, &b.frame}}
	r.Refresh()
	return r
}

type loadBarRenderer struct {
	bar     *LoadBar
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
