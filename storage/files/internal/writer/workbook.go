package writer

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/xuri/excelize/v2"

	"crutchlab"
	"crutchlab/storage/files/internal/reader"
)

// page is a worksheet whose rows are made as they are written.
type page struct {
	name   string
	header []string
	rows   int
	row    func(i int) []crutchlab.Cell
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

// SheetWorkbook writes a sheet of results.
func SheetWorkbook(ctx context.Context, w io.Writer, sheet crutchlab.Sheet) error {
	return writeBook(ctx, w, []page{{sheet.Name, sheet.Columns, len(sheet.Rows), func(i int) []crutchlab.Cell {
		return sheet.Rows[i]
	}}})
}

// writeBook has excelize make the workbook, and puts its own worksheets in, because excelize's
// stream writer cuts numbers to 15 digits.
func writeBook(ctx context.Context, w io.Writer, pages []page) error {
	empty, err := emptyBook(pages)
	if err != nil {
		return err
	}
	archive := zip.NewWriter(w)
	for _, part := range empty.File {
		var number int
		if _, notSheet := fmt.Sscanf(part.Name, "xl/worksheets/sheet%d.xml", &number); notSheet != nil {
			err = archive.Copy(part)
		} else if w, err = archive.Create(part.Name); err == nil {
			err = pages[number-1].write(ctx, w)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

func emptyBook(pages []page) (*zip.Reader, error) {
	book := excelize.NewFile()
	err := book.SetSheetName(book.GetSheetName(0), pages[0].name)
	for _, p := range pages {
		if p.rows >= excelize.TotalRows {
			return nil, fmt.Errorf("%d rows are more than the %d that a workbook holds; export as CSV", p.rows,
				excelize.TotalRows-1)
		}
		_, sheetErr := book.NewSheet(p.name)
		err = errors.Join(err, sheetErr)
	}
	var packed bytes.Buffer
	if err = errors.Join(err, book.Write(&packed), book.Close()); err != nil {
		return nil, err
	}
	return zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
}

// write gives a worksheet whose header stays in view. Text is an inline string, never a formula.
func (p page) write(ctx context.Context, w io.Writer) error {
	var text bytes.Buffer
	text.WriteString(xml.Header + `<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">` +
		`<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" ` +
		`state="frozen"/>` +
		`</sheetView></sheetViews><cols>`)
	letters, header := make([]string, len(p.header)), make([]crutchlab.Cell, len(p.header))
	for i, name := range p.header {
		letters[i], _ = excelize.ColumnNumberToName(i + 1) // a table has far fewer columns than a sheet may
		header[i] = crutchlab.Cell{Text: name, Number: math.NaN()}
		fmt.Fprintf(&text, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, i+1, min(max(len(name)+2, 14), 60))
	}
	text.WriteString("</cols><sheetData>")
	writeRow(&text, letters, "1", header)
	for row := range p.rows {
		writeRow(&text, letters, strconv.Itoa(row+2), p.row(row))
		if _, err := text.WriteTo(w); err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
	}
	text.WriteString("</sheetData></worksheet>")
	_, err := text.WriteTo(w)
	return err
}

func writeRow(text *bytes.Buffer, letters []string, number string, cells []crutchlab.Cell) {
	text.WriteString(`<row r="` + number + `">`)
	for i, c := range cells[:min(len(cells), len(letters))] {
		if c.Text == "" && math.IsInf(c.Number, 0) {
			c.Text = string(appendNumber(nil, c.Number, ""))
		}
		if c.Text != "" {
			text.WriteString(`<c r="` + letters[i] + number + `" t="inlineStr"><is><t xml:space="preserve">`)
			_ = xml.EscapeText(text, []byte(c.Text)) // a buffer never fails
			text.WriteString("</t></is></c>")
		} else if !math.IsNaN(c.Number) {
			text.WriteString(`<c r="` + letters[i] + number + `"><v>`)
			text.Write(appendNumber(text.AvailableBuffer(), c.Number, ""))
			text.WriteString("</v></c>")
		}
	}
	text.WriteString("</row>")
}
