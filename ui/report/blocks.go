package report

import (
	"slices"

	"crutchlab/ui/internal/pdfdoc"
)

// fact is a labelled piece of text.
type fact struct{ label, value string }

// facts prints the facts that have a value, in a grid.
func (p *page) facts(columns int, all ...fact) {
	all = slices.DeleteFunc(all, func(f fact) bool { return f.value == "" })
	step := (p.width + gutter) / float64(columns)
	for row := range slices.Chunk(all, columns) {
		var values [][]string
		tallest := 0
		for _, f := range row {
			lines := p.lines(bodyText, step-gutter, f.value, 4)
			values, tallest = append(values, lines), max(tallest, len(lines))
		}
		top := p.take(14 + float64(tallest)*bodyText.Size*leading)
		for i, f := range row {
			x := margin + float64(i)*step
			p.column(x, top, smallText, []string{f.label})
			p.column(x, top+10, bodyText, values[i])
		}
	}
}

// tile is a headline figure.
type tile struct{ label, value, unit, note string }

// tiles prints headline figures in a row.
func (p *page) tiles(all ...tile) {
	const height, gap = 54, 8
	large := pdfdoc.Style{Size: 20, Bold: true, Color: ink}
	top, step := p.take(height+10)+4, (p.width+gap)/float64(len(all))
	for i, t := range all {
		x := margin + float64(i)*step
		p.doc.Fill(pdfdoc.Box{X: x, Y: top, W: step - gap, H: height}, tint)
		p.doc.Text(x+8, top+13, smallText, t.label)
		if t.unit == "°" { // it belongs at the top of the digits
			t.value, t.unit = t.value+t.unit, ""
		}
		p.doc.Text(x+8, top+35, large, t.value)
		p.doc.Text(x+11+p.doc.TextWidth(large, t.value), top+35, bodyText, t.unit)
		p.doc.Text(x+8, top+47, smallText, p.lines(smallText, step-gap-12, t.note, 1)[0])
	}
}

// tableColumn describes a column of a table.
type tableColumn struct {
	title   string
	weight  float64 // its width, relative to the others
	numeric bool    // aligned to the right
	strong  bool
}

// table prints rows of cells, a line each, under a header.
func (p *page) table(columns []tableColumn, rows [][]string) {
	const rowHeight = 13.0
	header := make([]string, len(columns))
	total := 0.0
	for i, c := range columns {
		header[i], total = c.title, total+c.weight
	}
	if p.room() < 24+3*rowHeight { // no header alone at the foot of a sheet
		p.turn()
	}
	for r, cells := range append([][]string{header}, rows...) {
		top, x := p.take(rowHeight), margin
		p.doc.Fill(pdfdoc.Box{X: margin, Y: top + rowHeight - 0.4, W: p.width, H: 0.4}, rule)
		for i, c := range columns {
			style, width := bodyText, p.width*c.weight/total
			if r == 0 {
				style = smallText
			} else if c.strong {
				style = strongText
			}
			if text := p.lines(style, width-8, cells[i], 1)[0]; c.numeric {
				p.textRight(x+width-6, top+9.5, style, text)
			} else {
				p.doc.Text(x+2, top+9.5, style, text)
			}
			x += width
		}
	}
	p.y += 4
}
