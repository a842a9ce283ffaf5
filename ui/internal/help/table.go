package help

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	tables "github.com/yuin/goldmark/extension/ast"

	"crutchlab/ui/internal/look"
)

// table gives each column a width by the square root of its longest cell, so that short columns stay legible.
func (r *renderer) table(node *tables.Table) fyne.CanvasObject {
	shares := make(columns, len(node.Alignments))
	rows := container.New(layout.NewCustomPaddedVBoxLayout(-2))
	for line := node.FirstChild(); line != nil; line = line.NextSibling() {
		style := widget.RichTextStyleInline
		if line == node.FirstChild() {
			style = widget.RichTextStyleStrong
		}
		row := &fyne.Container{Layout: shares}
		for cell := line.FirstChild(); cell != nil && len(row.Objects) < len(shares); cell = cell.NextSibling() {
			words, i := r.paragraph(cell, style), len(row.Objects)
			shares[i] = max(shares[i], float32(math.Sqrt(float64(len(words.String())+1))))
			row.Objects = append(row.Objects, words)
		}
		rows.Objects = append(rows.Objects, row, look.Inset(0, theme.InnerPadding(), widget.NewSeparator()))
	}
	return look.Inset(4, 0, rows)
}

// columns sets cells side by side, each with its share of the width.
type columns []float32

func (c columns) Layout(cells []fyne.CanvasObject, size fyne.Size) {
	var total, x float32
	for _, share := range c {
		total += share
	}
	for i, cell := range cells {
		width := size.Width * c[i] / total
		cell.Move(fyne.NewPos(x, 0))
		cell.Resize(fyne.NewSize(width, size.Height))
		x += width
	}
}

func (columns) MinSize(cells []fyne.CanvasObject) fyne.Size {
	var height float32
	for _, cell := range cells {
		height = max(height, cell.MinSize().Height)
	}
	return fyne.NewSize(0, height)
}
