package progress

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/look"
)

// gridColumn is one column of a [grid]. Those without a width share the room that is left.
type gridColumn struct {
	title  string
	width  float32
	number bool // aligned to the right
}

// gridCell is a text, with a quiet remark after it.
type gridCell struct {
	text, remark string
	strong       bool
}

// grid is rows under a fixed header, of which one is highlighted. Only the rows in sight are written out.
type grid struct {
	content *fyne.Container
	list    *widget.List
	tapped  func(row int)
	current int
}

func newGrid(tapped func(row int)) *grid { return &grid{content: container.NewStack(), tapped: tapped} }

// set replaces the columns and rows.
func (g *grid) set(columns []gridColumn, rows int, cells func(row int) []gridCell) {
	header := container.New(columnsLayout(columns))
	for _, c := range columns {
		title := look.Caption(c.title)
		title.Bold, title.Shrink, title.Align = true, true, c.align()
		header.Add(title)
	}
	g.list = look.NewList(func() int { return rows }, func() fyne.CanvasObject { return newGridRow(columns) },
		func(i int, row fyne.CanvasObject) { row.(*gridRow).show(cells(i), i == g.current) })
	g.list.HideSeparators = true
	g.list.OnSelected = func(i widget.ListItemID) {
		g.list.UnselectAll()
		g.tapped(i)
	}
	top := tight(0, header, widget.NewSeparator())
	g.content.Objects = []fyne.CanvasObject{container.NewBorder(top, nil, nil, nil, g.list)}
	g.content.Refresh()
}

// highlight marks a row and brings it into sight.
func (g *grid) highlight(row int) {
	g.current = row
	g.list.Refresh()
	if g.list.Size().Height > 0 {
		g.list.ScrollTo(row)
	}
}

func (c gridColumn) align() fyne.TextAlign {
	if c.number {
		return fyne.TextAlignTrailing
	}
	return fyne.TextAlignLeading
}

// newHighlight returns the tint behind the chosen row of a list.
func newHighlight() *look.Surface {
	surface := look.NewSurface(theme.ColorNamePrimary)
	surface.Alpha, surface.Radius = 0x2c, 6
	return surface
}

type gridRow struct {
	widget.BaseWidget
	highlight      *look.Surface
	line           *fyne.Container
	texts, remarks []*look.Text
}

func newGridRow(columns []gridColumn) *gridRow {
	row := &gridRow{highlight: newHighlight(), line: container.New(columnsLayout(columns))}
	for _, c := range columns {
		text, remark := look.NewText(""), look.Caption("")
		text.Align, remark.Shrink = c.align(), true
		row.texts, row.remarks = append(row.texts, text), append(row.remarks, remark)
		row.line.Add(container.New(cellLayout{}, text, remark))
	}
	row.ExtendBaseWidget(row)
	return row
}

func (row *gridRow) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(row.highlight, row.line))
}

func (row *gridRow) show(cells []gridCell, current bool) {
	for i, cell := range cells {
		text := row.texts[i]
		text.Text, text.Bold, text.Shrink = cell.text, cell.strong, cell.remark == ""
		row.remarks[i].Text = cell.remark
	}
	row.line.Refresh()
	row.line.Refresh() // a cell is laid out before its text is measured again
	look.SetVisible(row.highlight, current)
}

// cellLayout gives a text the whole cell, or its own width if a remark follows.
type cellLayout struct{}

func (cellLayout) Layout(parts []fyne.CanvasObject, size fyne.Size) {
	const gap = 6
	width := size.Width
	if text := parts[0].(*look.Text); !text.Shrink {
		width = text.MinSize().Width
	}
	parts[0].Resize(fyne.NewSize(width, size.Height))
	if width == 0 {
		width = -gap
	}
	parts[1].Move(fyne.NewPos(width+gap, 1))
	parts[1].Resize(fyne.NewSize(max(size.Width-width-gap, 1), size.Height))
}

func (cellLayout) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.Size{} }

type columnsLayout []gridColumn

const (
	cellGap   = 12
	rowHeight = 28
)

func (l columnsLayout) Layout(cells []fyne.CanvasObject, size fyne.Size) {
	spare, sharers := size.Width-cellGap, float32(0)
	for _, c := range l {
		spare -= c.width + cellGap
		if c.width == 0 {
			sharers++
		}
	}
	x := float32(cellGap * 2 / 3)
	for i, cell := range cells {
		width := l[i].width
		if width == 0 {
			width = max(spare/sharers, 1)
		}
		cell.Move(fyne.NewPos(x, 0))
		cell.Resize(fyne.NewSize(width, size.Height))
		x += width + cellGap
	}
}

func (columnsLayout) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(0, rowHeight) }
