package reader

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/cell"
)

// motion reads the header lines and the frames of a motion capture file. A marker becomes three
// channels, NAME_x, NAME_y and NAME_z, and a rigid body's attitude four, NAME_qw to NAME_qz.
type motion struct {
	ctx     context.Context
	lines   *lines
	row     row // the line in hand
	err     error
	numbers cell.Numbers
	compact bool // empty cells are padding, and are passed over

	jumps    []jump // of the last table
	warnings []crutchlab.Warning
}

// newMotion starts with the first line in hand.
func newMotion(in input, separator byte) *motion {
	m := &motion{ctx: in.ctx, lines: in.lines(separator, true), numbers: cell.EitherMark()}
	m.step()
	return m
}

// advance takes the next line, and returns the cells of the one that was in hand.
func (m *motion) advance() []string {
	cells := make([]string, m.row.used())
	for i := range cells {
		cells[i] = m.cell(i)
	}
	m.step()
	return cells
}

// afterTitles lets a pattern begin on one of the first lines, below a title or Excel's "sep=".
const afterTitles = `^\s*(?:[^\r\n]+[\r\n]+){0,6}?`

// skipTo passes over the lines before the one that begins with a cell.
func (m *motion) skipTo(first string) {
	for m.err == nil && !strings.EqualFold(m.cell(0), first) {
		m.step()
	}
}

func (m *motion) step() {
	if m.err != nil {
		return
	}
	line := m.row.line
	m.row, m.err = m.lines.next()
	if m.err != nil {
		m.row.line = line
	}
}

func (m *motion) cell(i int) string {
	if i >= len(m.row.cells) {
		return ""
	}
	return cell.Text(m.row.cells[i])
}

func (m *motion) rate(text string, line int) (float64, error) {
	rate, err := m.numbers.Parse([]byte(text))
	if err != nil || !(rate >= 1 && rate <= 1e6) {
		return 0, fault.At(line, fmt.Sprintf("the frame rate is %q", text), "export the file again, with its header")
	}
	return rate, nil
}

func cellAt(cells []string, i int) string {
	if i < 0 || i >= len(cells) {
		return ""
	}
	return cells[i]
}

// table reads rows of numbers as columns, up to the file's end or to a first cell that ends them.
func (m *motion) table(width int, ends func(first string) bool) ([][]float64, error) {
	if width > MaxColumns {
		return nil, tooWide(m.row.line, width)
	}
	columns := make([][]float64, width)
	m.jumps, m.warnings = nil, nil
	for ; m.err == nil && (ends == nil || !ends(m.cell(0))); m.step() {
		rows := len(columns[0])
		if m.compact {
			m.row.cells = slices.DeleteFunc(m.row.cells, func(c []byte) bool { return len(cell.Trim(c)) == 0 })
		}
		if m.row.open && len(m.row.cells) < width && rows > 0 {
			m.warnings = append(m.warnings, warning.TornEnd.New(m.row.line, "the row is cut short", rows))
			continue
		}
		m.jumps = append(m.jumps, jump{rows, m.row.line})
		if err := cmp.Or(m.appendFrame(columns), checkSize(rows, width), m.ctx.Err()); err != nil {
			return nil, err
		}
	}
	if m.err != nil && !errors.Is(m.err, io.EOF) {
		return nil, m.err
	}
	if len(columns[0]) == 0 {
		return nil, errNoRows
	}
	return columns, nil
}

func (m *motion) appendFrame(columns [][]float64) error {
	for i := range columns {
		value, err := math.NaN(), error(nil)
		if i < len(m.row.cells) {
			value, err = m.numbers.Parse(m.row.cells[i])
		}
		if err != nil || math.IsInf(value, 0) {
			return fault.At(m.row.line, fmt.Sprintf("cell %d, %q, is not a number", i+1, m.cell(i)),
				"leave gaps empty, or export the file again")
		}
		columns[i] = append(columns[i], value)
	}
	return nil
}

// file starts the result of the last table.
func (m *motion) file(rateHz float64, timesS []float64) *File {
	f := &File{Facts: crutchlab.Facts{}, Warnings: m.warnings, jumps: m.jumps}
	f.Facts.SetNumber(crutchlab.FactRate, rateHz)
	f.Add(seconds, timesS)
	return f
}

func (f *File) addAxes(name, unit string, columns [][]float64) {
	for i, axis := range []string{"_x", "_y", "_z"} {
		f.Add(crutchlab.Channel{Name: name + axis, Unit: unit}, columns[i])
	}
}

// exactTimes replaces times that were rounded to a millisecond by those of their frames.
func exactTimes(times, frames []float64, rateHz float64) []float64 {
	const roundingS = 0.002
	first := times[0]
	for i, stated := range times {
		if exact := first + (frames[i]-frames[0])/rateHz; !(math.Abs(exact-stated) > roundingS) {
			times[i] = exact
		}
	}
	return times
}
