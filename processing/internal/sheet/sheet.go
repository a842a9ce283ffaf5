// Package sheet builds the tables that are exported for spreadsheets and statistics.
package sheet

import "crutchlab"

// Number is a result as JSON gives it, so that the two never differ in a last digit.
func Number[T crutchlab.Value | float64 | int](value T) crutchlab.Cell {
	return crutchlab.Cell{Number: crutchlab.Value(value).Rounded(6)}
}

// Text is a cell of text.
func Text(text string) crutchlab.Cell {
	return crutchlab.Cell{Text: text, Number: float64(crutchlab.Unknown())}
}

// YesOrNo is 1 or 0.
func YesOrNo(yes bool) crutchlab.Cell {
	if yes {
		return Number(1)
	}
	return Number(0)
}

// Given leaves the cell empty for the zero that means "not given".
func Given(value float64) crutchlab.Cell {
	if value == 0 {
		return Text("")
	}
	return Number(value)
}

// Field is a column of a sheet with its cell in one row.
type Field struct {
	Column string
	Cell   crutchlab.Cell
}

// New takes the columns from a blank row, so that a sheet without rows still has them.
func New(name string, blank []Field, rows [][]Field) crutchlab.Sheet {
	sheet := crutchlab.Sheet{Name: name}
	for _, f := range blank {
		sheet.Columns = append(sheet.Columns, f.Column)
	}
	for _, row := range rows {
		cells := make([]crutchlab.Cell, len(row))
		for i, f := range row {
			cells[i] = f.Cell
		}
		sheet.Rows = append(sheet.Rows, cells)
	}
	return sheet
}
