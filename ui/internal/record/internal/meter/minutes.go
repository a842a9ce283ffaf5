package meter

import (
	"fmt"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab/ui/internal/look"
)

// Minute is one bar of [Minutes].
type Minute struct {
	Amount  float64 // NaN when it is not known
	Label   string
	Running bool
}

// Minutes shows each minute of a walk against the clock as a bar.
type Minutes struct {
	*fyne.Container
	minutes []Minute
	columns []minuteColumn
}

type minuteColumn struct {
	track, bar  *look.Surface
	label, name *look.Text
}

const (
	minutesHeight = 72
	lineHeight    = 18
	mostMinutes   = 12 // of a longer walk, the latest are shown
)

// NewMinutes returns a chart without bars.
func NewMinutes() *Minutes {
	m := &Minutes{}
	m.Container = container.New(minutesLayout{m})
	return m
}

// Set shows the minutes so far, and room for the rest of a number.
func (m *Minutes) Set(minutes []Minute, of int) {
	first := max(0, len(minutes)-mostMinutes)
	m.minutes = slices.Clone(minutes[first:])
	if count := min(of, mostMinutes); count != len(m.columns) {
		m.build(count)
	}
	for i, c := range m.columns {
		c.name.SetText(fmt.Sprint("min ", first+i+1))
		minute := m.minute(i)
		c.label.SetText(minute.Label)
		alpha := uint8(0xff)
		if minute.Running {
			alpha = 0x80
		}
		if alpha != c.bar.Alpha {
			c.bar.Alpha = alpha
			c.bar.Refresh()
		}
	}
	m.Layout.Layout(nil, m.Size())
}

func (m *Minutes) minute(i int) Minute {
	if i < len(m.minutes) {
		return m.minutes[i]
	}
	return Minute{Amount: math.NaN()}
}

func (m *Minutes) build(count int) {
	m.columns, m.Objects = nil, nil
	for range count {
		c := minuteColumn{
			look.NewSurface(theme.ColorNameDisabledButton), look.NewSurface(theme.ColorNamePrimary),
			look.NewText(""), look.Caption(""),
		}
		c.track.Radius, c.bar.Radius = 0, 0
		c.label.Bold, c.label.Align = true, fyne.TextAlignTrailing
		m.columns, m.Objects = append(m.columns, c), append(m.Objects, c.track, c.bar, c.name, c.label)
	}
	m.Refresh()
}

type minutesLayout struct{ *Minutes }

func (m minutesLayout) MinSize([]fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(200, minutesHeight)
}

func (m minutesLayout) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	const widest = 150
	most := math.SmallestNonzeroFloat64
	for _, minute := range m.minutes {
		if minute.Amount > most { // unlike max, this passes over NaN
			most = minute.Amount
		}
	}
	pitch := min((size.Width+look.Gap)/float32(max(len(m.columns), 1)), widest)
	width, full := pitch-look.Gap, size.Height-lineHeight-2
	for i, c := range m.columns {
		x, height := float32(i)*pitch, float32(0)
		if amount := m.minute(i).Amount; amount > 0 {
			height = full * float32(amount/most)
		}
		place := func(part fyne.CanvasObject, y, height float32) {
			part.Move(fyne.NewPos(x, y))
			part.Resize(fyne.NewSize(width, height))
		}
		place(c.track, 0, full)
		place(c.bar, full-height, height)
		place(c.name, full+2, lineHeight)
		place(c.label, full+2, lineHeight)
		look.SetVisible(c.name, width > 2*c.name.MinSize().Width+look.Gap || c.label.Text == "")
	}
}
