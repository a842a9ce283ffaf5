package reader

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode"

	"crutchlab"
	"crutchlab/storage/files/internal/cell"
	"crutchlab/storage/internal/fault"
)

// column collects one column's cells.
type column struct {
	header   string // unique within the file
	original string // as the file has it; empty when it has no name
	channel  crutchlab.Channel
	renamed  bool        // by the profile
	strict   bool        // a sensor or a time: a cell that is no number is a fault
	clock    *cell.Clock // set when it holds stamps
	words    bool
	numeric  bool // most of its first cells are numbers
	decimals int  // set when every cell has this many, so that a cut one can be told
	values   []float64
	texts    []string
	strays   int // words among the numbers
	strayAt  int // the line of the first
}

// builder collects rows into columns, and decides what to do with those that do not fit.
type builder struct {
	ctx     context.Context
	profile crutchlab.Profile
	source  rowSource
	file    *File
	numbers cell.Numbers

	labview, xsens bool
	named          bool // the file has a header
	ragged         bool // rows may have any length
	skipped        int  // empty columns at the left of a file without a header
	required       int

	header  []string
	columns []*column
	slots   []*column // the column of each cell of a row
	values  []float64 // the row being read
	rows    int

	fault   *fault.LineError // the first bad row since the last good one
	faults  int
	dropped int
	firstAt int // the line of the first dropped row
}

func newBuilder(ctx context.Context, profile crutchlab.Profile) *builder {
	b := &builder{ctx: ctx, profile: profile, file: &File{Facts: crutchlab.Facts{}}}
	if profile.DecimalMark != "" {
		b.numbers = cell.WithMark(profile.DecimalMark)
	}
	return b
}

func (b *builder) newColumn(header, original string) *column {
	both := b.profile.Channels([]string{header, original})
	c := &column{header: header, original: original, channel: both[0]}
	c.renamed = c.channel.Name != crutchlab.ParseChannel(header).Name
	if !c.renamed && both[1].Known() { // a repeated cell makes the same claim as the first
		c.channel = both[1]
	}
	c.strict = c.channel.Known() && c.channel.Quantity() != crutchlab.Mark
	return c
}

// mostTornRows is how many bad rows at the end count as a torn end or a footer.
const mostTornRows = 5

// add appends a row. A bad one is an error as soon as a good one follows it; until then it may
// be the file's torn end.
func (b *builder) add(r row) error {
	if fault := b.parse(r); fault != nil {
		return b.reject(r, fault)
	}
	if b.fault != nil {
		tornStart := b.rows == 0 && !b.named && b.faults == 1
		if !b.profile.SkipBadRows && !tornStart {
			return b.fault
		}
		if b.dropped == 0 {
			b.firstAt = b.fault.Line
		}
		b.dropped, b.fault, b.faults = b.dropped+b.faults, nil, 0
	}
	if b.rows == 0 || b.file.lastLine(b.rows) != r.line {
		b.file.jumps = append(b.file.jumps, jump{b.rows, r.line})
	}
	for i, c := range b.slots {
		if c.words {
			c.addText(b.rows, r, i)
			continue
		}
		if len(c.values) < b.rows {
			c.pad(b.rows)
		}
		c.values = append(c.values, b.values[i])
	}
	if b.rows++; b.rows%checkEvery == 0 {
		return b.check(r.line)
	}
	return nil
}

// lastLine is [File.Line] for a row at or after the last jump.
func (f *File) lastLine(row int) int {
	last := f.jumps[len(f.jumps)-1]
	return last.line + row - last.row
}

func (b *builder) reject(r row, fault *fault.LineError) error {
	if texts := r.texts(); len(texts) == len(b.header) && b.named && slices.Equal(texts, b.header) {
		return nil // a logger that was started again repeats its header
	}
	if b.faults++; b.fault == nil {
		b.fault = fault
	}
	if !b.profile.SkipBadRows && (b.faults > mostTornRows || !b.mayBeTorn(r)) {
		return b.fault
	}
	return b.ctx.Err()
}

// mayBeTorn is true of a row that stops early, and of a footer such as a row of totals.
func (b *builder) mayBeTorn(r row) bool {
	short, last := r.used() < len(b.slots), cell.Trim(r.cells[r.used()-1])
	if r.open {
		short = short || r.used() == len(b.slots) && !unicode.IsLetter(rune(last[0]))
	}
	footer := cell.KindOf(r.cells[leadingBlanks([]row{r})]) == cell.Word
	return short && (r.open || b.rows == 0) || (short || footer) && b.rows >= enoughRows
}

const skipRemedy = "correct the row, or set skip_bad_rows = true in a profile"

// parse reads a row into b.values.
func (b *builder) parse(r row) *fault.LineError {
	if len(r.cells) < b.required || len(r.cells) > len(b.slots) && r.used() > len(b.slots) {
		if fault := b.misfit(r); fault != nil {
			return fault
		}
	}
	if r.open && b.isCut(r) {
		return &fault.LineError{r.line, "the row is cut short", skipRemedy}
	}
	for i, c := range b.slots {
		var err error
		switch {
		case c.words || i >= len(r.cells):
			b.values[i] = math.NaN()
		case c.clock != nil:
			b.values[i], err = c.clock.Parse(r.cells[i])
		default:
			b.values[i], err = b.numbers.Parse(r.cells[i])
		}
		if err != nil {
			b.values[i] = math.NaN()
			if fault := b.badCell(r, i, err); fault != nil {
				return fault
			}
		}
	}
	return nil
}

// misfit judges a row that is too short or too long. A ragged table just widens, as for a note
// beside a worksheet's samples, unless LabVIEW has named its columns.
func (b *builder) misfit(r row) *fault.LineError {
	if r.used() > MaxColumns {
		return tooWide(r.line, r.used())
	}
	if b.ragged && (!b.named || !b.labview) {
		b.setHeader(append(b.header, make([]string, r.used()-len(b.header))...))
		return nil
	}
	remedy := skipRemedy
	if len(r.cells) > len(b.slots) && b.source.separator() == ',' {
		remedy = "if its numbers have decimal commas, save it with semicolons between cells; otherwise correct the row"
	}
	return &fault.LineError{r.line, fmt.Sprintf("the row has %d cells where %d are expected", len(r.cells), len(b.slots)), remedy}
}

// isCut tells whether a last row without a line end stops early: before a column that has never
// been empty, or within a number that has always had more decimals.
func (b *builder) isCut(r row) bool {
	used := r.used()
	if b.rows == 0 || used > len(b.slots) {
		return false
	}
	return b.rows >= enoughRows && used == len(r.cells) && decimals(r, used-1) < b.slots[used-1].decimals ||
		slices.ContainsFunc(b.slots[used:], func(c *column) bool {
			return len(c.values) == b.rows && !slices.ContainsFunc(c.values, math.IsNaN)
		})
}

// badCell judges a cell that gives no value. A column that CrutchLab does not use may turn out
// to hold words, or have a few among its numbers.
func (b *builder) badCell(r row, at int, err error) *fault.LineError {
	c := b.slots[at]
	remedy := "correct or empty the cell, or set skip_bad_rows = true in a profile"
	switch numbers, words := r.count(); {
	case errors.Is(err, cell.ErrAmbiguous):
		remedy = `save the file without thousands separators, or set decimal_mark = "," or "." in a profile`
	case errors.Is(err, cell.ErrDateOrder):
		remedy = "write dates as year-month-day"
	case c.isTime() && b.rows == 0:
		remedy = "write times as numbers, or as stamps such as 2024-01-31 14:03:59.250"
	case c.strict || numbers == 0 && words > 0 || at == 0 && b.rows > 0:
	case !c.numeric && !slices.ContainsFunc(c.values, isNumber):
		c.words, c.values = true, nil
		return nil
	default:
		if c.strays++; c.strays == 1 {
			c.strayAt = r.line
		}
		return nil
	}
	return &fault.LineError{r.line, fmt.Sprintf("%.40q in column %.40q %v", cell.Text(r.cells[at]), c.header, err), remedy}
}

func isNumber(value float64) bool { return !math.IsNaN(value) }

func (c *column) pad(rows int) {
	for len(c.values) < rows {
		c.values = append(c.values, math.NaN())
	}
}

// addText stores a marker column's word, sharing the memory of the one above when they are equal.
// Other words are not kept.
func (c *column) addText(rows int, r row, at int) {
	if at >= len(r.cells) || len(cell.Trim(r.cells[at])) == 0 || c.channel.Quantity() != crutchlab.Mark {
		return
	}
	c.texts = append(c.texts, make([]string, rows-len(c.texts))...)
	if rows > 0 && c.texts[rows-1] == string(r.cells[at]) {
		c.texts = append(c.texts, c.texts[rows-1])
	} else {
		c.texts = append(c.texts, cell.Text(r.cells[at]))
	}
}
