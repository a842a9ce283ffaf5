package look

import (
	"math"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
)

// Unknown stands where a figure cannot be given.
const Unknown = "–"

// Format rounds a number as the report does. Its minus sign is an en dash, since the theme's font
// has no true one. NaN gives [Unknown].
func Format(value float64, decimals int) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Unknown
	}
	return strings.Replace(crutchlab.Value(value).Text(decimals), "-", "–", 1)
}

// Number is a large figure with its unit, under a caption.
type Number struct {
	widget.BaseWidget
	Caption, Value, Unit *Text
}

// NewNumber returns a figure that reads [Unknown] until it is set.
func NewNumber(caption, unit string) *Number {
	n := &Number{Caption: Caption(caption), Value: NewText(Unknown), Unit: NewText(unit)}
	n.Value.SizeName, n.Unit.Color = SizeNumber, ColorMuted
	n.ExtendBaseWidget(n)
	return n
}

// Set shows a value, or [Unknown] for NaN.
func (n *Number) Set(value float64, decimals int) { n.SetText(Format(value, decimals)) }

// SetIn is [Number.Set] with a unit. The degree sign joins the digits, since in the unit's place it
// would shrink to a dot on the baseline.
func (n *Number) SetIn(value float64, decimals int, unit string) {
	text := Format(value, decimals)
	if unit == "°" {
		text, unit = text+unit, ""
	}
	n.SetText(text)
	n.Unit.SetText(unit)
}

// SetText shows a value that is already written out.
func (n *Number) SetText(value string) {
	if value != n.Value.Text {
		n.Value.Bold = value != Unknown // a bold dash would look like a reading
		n.Value.SetText(value)
	}
}

// CreateRenderer implements [fyne.Widget].
func (n *Number) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.New(layout.NewCustomPaddedVBoxLayout(-3),
		n.Caption, container.New(baselineLayout{}, n.Value, n.Unit)))
}

// baselineLayout sets lines of different sizes side by side on one baseline.
type baselineLayout struct{}

const (
	baselineGap    = 5
	baselineHeight = 0.785 // of a line's height, in the theme's font
)

func (l baselineLayout) Layout(objects []fyne.CanvasObject, _ fyne.Size) {
	x, height := float32(0), l.MinSize(objects).Height
	for _, object := range objects {
		size := object.MinSize()
		object.Resize(size)
		object.Move(fyne.NewPos(x, (height-size.Height)*baselineHeight))
		x += size.Width + baselineGap
	}
}

func (baselineLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	total := fyne.NewSize(-baselineGap, 0)
	for _, object := range objects {
		size := object.MinSize()
		total = fyne.NewSize(total.Width+size.Width+baselineGap, max(total.Height, size.Height))
	}
	return total
}

// OnBaseline sets a large figure and its small unit side by side.
func OnBaseline(figure, unit fyne.CanvasObject) *fyne.Container {
	return container.New(baselineLayout{}, figure, unit)
}
