package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"
)

// Digits is a very large figure that changes many times a second. Fyne keeps a texture of every
// string that it has drawn for a minute, so each character is drawn by itself.
type Digits struct {
	widget.BaseWidget
	points float32
	text   string
	row    *fyne.Container
	cells  []*Text
}

// NewDigits returns an empty figure of a size.
func NewDigits(points float32) *Digits {
	d := &Digits{points: points, row: container.New(layout.NewCustomPaddedHBoxLayout(0))}
	d.ExtendBaseWidget(d)
	return d
}

// Text returns what the figure reads.
func (d *Digits) Text() string { return d.text }

// Set changes the figure and its colour. It is cheap when nothing changes.
func (d *Digits) Set(text string, color fyne.ThemeColorName) {
	characters := []rune(text)
	for len(d.cells) < len(characters) {
		cell := Title("")
		cell.Points = d.points
		d.cells = append(d.cells, cell)
		d.row.Add(cell)
	}
	for i, cell := range d.cells {
		if i < len(characters) {
			cell.Set(string(characters[i]), color)
		} else {
			cell.SetText("")
		}
	}
	if len(text) != len(d.text) {
		d.row.Refresh()
	}
	d.text = text
}

// CreateRenderer implements [fyne.Widget].
func (d *Digits) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(d.row) }
