package writer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/xuri/excelize/v2"

	"crutchlab"
	"crutchlab/storage/internal/reader"
)

// page is a worksheet whose rows are made as they are written.
type page struct {
	name   string
	header []string
	rows   int
	row    func(i int) []crutchlab.Cell
}

func pageOf(sheet crutchlab.Sheet) page {
	return page{sheet.Name, sheet.Columns, len(sheet.Rows), func(i int) []crutchlab.Cell { return sheet.Rows[i] }}
}

// Workbook writes a table on the first sheet, and its facts on a second.
func Workbook(ctx context.Context, w io.Writer, d Document) error {
	cells := make([]crutchlab.Cell, len(d.Channels))
	samples := page{name: "Samples", rows: d.Rows(), row: func(row int) []crutchlab.Cell {
		for i, column := range d.Columns {
			cells[i].Number = column[row]
		}
		return cells
	}}
	for _, c := range d.Channels {
		samples.header = append(samples.header, headerCell(c))
	}
	lines := d.factLines()
	if len(lines) == 0 {
		return writeBook(ctx, w, []page{samples})
	}
	facts := page{reader.FactsSheet, lines[:1], len(lines) - 1, func(i int) []crutchlab.Cell {
		return []crutchlab.Cell{{Text: lines[i+1]}}
	}}
	return writeBook(ctx, w, []page{samples, facts})
}

// SheetWorkbook writes sheets of results.
func SheetWorkbook(ctx context.Context, w io.Writer, sheets []crutchlab.Sheet) error {
	var pages []page
	for _, sheet := range sheets {
		pages = append(pages, pageOf(sheet))
	}
	return writeBook(ctx, w, pages)
}

func writeBook(ctx context.Context, w io.Writer, pages []page) (err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	for i, p := range pages {
		if p.rows >= excelize.TotalRows {
			return fmt.Errorf("%d rows are more than the %d that a workbook holds; export as CSV", p.rows, excelize.TotalRows-1)
		}
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), p.name)
		} else {
			_, err = book.NewSheet(p.name)
		}
		if err == nil {
			err = writePage(ctx, book, p)
		}
		if err != nil {
			return err
		}
	}
	return book.Write(w)
}

func writePage(ctx context.Context, book *excelize.File, p page) error {
	stream, err := book.NewStreamWriter(p.name)
	if err != nil {
		return err
	}
	var values []any // as excelize takes them; a string is always stored as text
	for i, name := range p.header {
		values = append(values, name)
		err = errors.Join(err, stream.SetColWidth(i+1, i+1, float64(min(max(len(name)+2, 12), 60))))
	}
	err = errors.Join(err, stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}),
		stream.SetRow("A1", values))
	for row := 0; row < p.rows && err == nil; row++ {
		values = values[:0]
		for _, c := range p.row(row) {
			values = append(values, cellValue(c))
		}
		err = errors.Join(ctx.Err(), stream.SetRow(fmt.Sprintf("A%d", row+2), values))
	}
	return errors.Join(err, stream.Flush())
}

func cellValue(c crutchlab.Cell) any {
	switch {
	case c.Text != "":
		return c.Text
	case math.IsNaN(c.Number):
		return nil
	case math.IsInf(c.Number, 0):
		return string(appendNumber(nil, c.Number, ""))
	}
	return c.Number
}
