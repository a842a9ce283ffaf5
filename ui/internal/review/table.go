package review

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/look"
)

// column describes one column of a table. The one with no width takes the room that is left.
type column struct {
	title, unit string
	width       float32
	number      bool // aligned to the right
	bold, quiet bool
}

// table is rows of text under a fixed header. Only the rows in sight are ever written out.
type table struct {
	content *fyne.Container
	tapped  func(row int)
}

func newTable() *table { return &table{content: container.NewStack()} }

// set replaces the columns and rows. A row that is faint does not count.
func (t *table) set(columns []column, rows int, row func(i int) (cells []string, faint bool)) {
	header := container.New(columnLayout(columns))
	hasUnits := false
	for _, c := range columns {
		hasUnits = hasUnits || c.unit != ""
	}
	for _, c := range columns {
		title, unit := look.Caption(c.title), look.Caption(c.unit)
		title.Bold, title.Align, unit.Align, unit.Hidden = true, c.align(), c.align(), !hasUnits
		header.Add(container.New(layout.NewCustomPaddedVBoxLayout(-2), title, unit))
	}
	list := look.NewList(func() int { return rows }, func() fyne.CanvasObject { return newRow(columns) },
		func(i widget.ListItemID, line fyne.CanvasObject) {
			cells, faint := row(i)
			for k, cell := range line.(*fyne.Container).Objects {
				color := theme.ColorNameForeground
				if faint || columns[k].quiet {
					color = look.ColorMuted
				}
				cell.(*look.Text).Set(cells[k], color)
			}
		})
	list.OnSelected = func(i widget.ListItemID) {
		list.UnselectAll()
		if t.tapped != nil {
			t.tapped(i)
		}
	}
	top := container.NewVBox(look.Inset(1, 0, header), widget.NewSeparator())
	t.content.Objects = []fyne.CanvasObject{container.NewBorder(top, nil, nil, nil, list)}
}

func (c column) align() fyne.TextAlign {
	if c.number {
		return fyne.TextAlignTrailing
	}
	return fyne.TextAlignLeading
}

func newRow(columns []column) fyne.CanvasObject {
	line := container.New(columnLayout(columns))
	for _, c := range columns {
		cell := look.NewText("")
		cell.Align, cell.Bold, cell.Shrink = c.align(), c.bold, !c.number
		if c.quiet {
			cell.SizeName = theme.SizeNameCaptionText
		}
		line.Add(cell)
	}
	return line
}

type columnLayout []column

const cellGap = 10

func (l columnLayout) Layout(cells []fyne.CanvasObject, size fyne.Size) {
	spare, x := size.Width-cellGap, float32(cellGap/2)
	for _, c := range l {
		spare -= c.width + cellGap
	}
	for i, cell := range cells {
		width := l[i].width
		if width == 0 {
			width = max(spare, 0)
		}
		cell.Move(fyne.NewPos(x, 0))
		cell.Resize(fyne.NewSize(width, size.Height))
		x += width + cellGap
	}
}

func (l columnLayout) MinSize(cells []fyne.CanvasObject) fyne.Size {
	size := fyne.NewSize(cellGap, 24)
	for i, cell := range cells {
		size = fyne.NewSize(size.Width+l[i].width+cellGap, max(size.Height, cell.MinSize().Height))
	}
	return size
}
