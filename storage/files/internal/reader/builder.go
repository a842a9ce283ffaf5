package reader

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/storage/files/internal/cell"
)

// column collects one column's cells.
type column struct {
	header   string // unique within the file
	original string // as the file has it; empty when it has no name
	channel  crutchlab.Channel
	renamed  bool        // by the profile
	unstated bool        // its unit is only the default
	dated    bool        // its stamps have their date in the cell before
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
	name    string // the file's
	piece   func(*File) error
	profile crutchlab.Profile
	source  rowSource
	file    *File
	numbers cell.Numbers

	givenUnits map[string]string // the profile's own, without a maker's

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
	handed  bool // earlier rows went to piece

	fault   *fault.Error // the first bad row since the last good one
	faults  int
	dropped int
	firstAt int // the line of the first dropped row

	messages  int // lines of text amid the rows
	message   string
	messageAt int
}

func newBuilder(in input) *builder {
	b := &builder{
		ctx: in.ctx, name: in.source.Name, profile: in.profile, givenUnits: in.profile.Units,
		file: &File{Facts: crutchlab.Facts{}},
	}
	if in.profile.DecimalMark != "" {
		b.numbers = cell.WithMark(in.profile.DecimalMark)
	}
	return b
}

// mostTornRows is how many bad rows at the end count as a torn end or a footer.
const mostTornRows = 5

// add appends a row. A bad one is an error as soon as a good one follows it; until then it may
// be the file's torn end.
func (b *builder) add(r row) error {
	if bad := b.parse(r); bad != nil {
		return b.reject(r, bad)
	}
	if b.fault != nil {
		tornStart := b.isFirst() && !b.named && b.faults == 1
		if !b.profile.SkipBadRows && !tornStart {
			return b.fault
		}
		b.drop(b.faults, b.fault.Line)
		b.fault, b.faults = nil, 0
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
			c.values = padded(c.values, b.rows)
		}
		c.values = append(c.values, b.values[i])
	}
	b.rows++
	if b.rows%checkEvery == 0 {
		return b.check(r.line)
	}
	return nil
}

func (b *builder) isFirst() bool { return b.rows == 0 && !b.handed }

// drop counts rows that are left out.
func (b *builder) drop(rows, line int) {
	if b.dropped == 0 || line < b.firstAt {
		b.firstAt = line
	}
	b.dropped += rows
}

func (b *builder) passMessage(text string, line int) {
	if b.messages == 0 {
		b.message, b.messageAt = cell.Text([]byte(text)), line
	}
	b.messages++
}

// isMessage is true of a line that firmware printed for a person, such as "FIFO overflow!" or
// "Battery, 87". A damaged row begins with a number, or has about as many cells as the others.
func (b *builder) isMessage(r row) bool {
	numbers, _ := r.count()
	first := cell.Trim(r.cells[0])
	if b.labview || b.isFirst() || r.open || cell.KindOf(first) != cell.Word || unicode.IsDigit(rune(first[0])) {
		return false
	}
	return numbers == 0 && r.used() != len(b.slots) || !b.slots[0].words && 2*r.used() <= len(b.slots)
}

// lastLine is [File.Line] for a row at or after the last jump.
func (f *File) lastLine(row int) int {
	last := f.jumps[len(f.jumps)-1]
	return last.line + row - last.row
}

func (b *builder) reject(r row, bad *fault.Error) error {
	if texts := r.texts(); len(texts) == len(b.header) && b.named && slices.Equal(texts, b.header) {
		return nil // a logger that was started again repeats its header
	}
	if b.isMessage(r) {
		b.passMessage(b.joined(r), r.line)
		return b.ctx.Err()
	}
	b.faults++
	if b.fault == nil {
		b.fault = bad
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
	return short && (r.open || b.isFirst()) || (short || footer) && (b.rows >= enoughRows || b.handed)
}

const skipRemedy = "correct the row, or set skip_bad_rows = true in a profile"

var (
	skipAnswer = fault.Answer{Label: "Leave out bad rows", Change: func(p *crutchlab.Profile) { p.SkipBadRows = true }}

	decimalAnswers = []fault.Answer{
		{Label: "1,5 is one and a half", Change: func(p *crutchlab.Profile) { p.DecimalMark = "," }},
		{Label: "1.5 is one and a half", Change: func(p *crutchlab.Profile) { p.DecimalMark = "." }},
	}
)

// parse reads a row into b.values.
func (b *builder) parse(r row) *fault.Error {
	if len(r.cells) < b.required || len(r.cells) > len(b.slots) && r.used() > len(b.slots) {
		if bad := b.misfit(r); bad != nil {
			return bad
		}
	}
	if r.open && b.isCut(r) {
		return fault.At(r.line, "the row is cut short", skipRemedy, skipAnswer)
	}
	for i, c := range b.slots {
		var err error
		switch {
		case c.words || i >= len(r.cells):
			b.values[i] = math.NaN()
		case c.clock != nil:
			b.values[i], err = c.stamp(r, i)
		default:
			b.values[i], err = b.numbers.Parse(r.cells[i])
		}
		if err != nil {
			b.values[i] = math.NaN()
			if bad := b.badCell(r, i, err); bad != nil {
				return bad
			}
		}
	}
	return nil
}

// misfit judges a row that is too short or too long. A ragged table just widens, as for a note
// beside a worksheet's samples, unless LabVIEW has named its columns.
func (b *builder) misfit(r row) *fault.Error {
	if r.used() > MaxColumns {
		return tooWide(r.line, r.used())
	}
	if b.ragged && (!b.named || !b.labview) {
		b.setHeader(append(b.header, make([]string, r.used()-len(b.header))...))
		return nil
	}
	cause := fmt.Sprintf("the row has %d cells where %d are expected", len(r.cells), len(b.slots))
	if len(r.cells) > len(b.slots) && b.source.separator() == ',' {
		return fault.At(r.line, cause,
			"if its numbers have decimal commas, save it with semicolons between cells; otherwise correct the row")
	}
	return fault.At(r.line, cause, skipRemedy, skipAnswer)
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
func (b *builder) badCell(r row, at int, err error) *fault.Error {
	c := b.slots[at]
	bad := func(remedy string, answers ...fault.Answer) *fault.Error {
		cause := fmt.Sprintf("%.40q in column %.40q %v", cell.Text(r.cells[at]), c.header, err)
		return fault.At(r.line, cause, remedy, answers...)
	}
	switch numbers, words := r.count(); {
	case errors.Is(err, cell.ErrAmbiguous):
		return bad(`save the file without thousands separators, or set decimal_mark = "," or "." in a profile`,
			decimalAnswers...)
	case errors.Is(err, cell.ErrDateOrder):
		return bad("write dates as year-month-day")
	case c.isTime() && b.isFirst():
		return bad("write times as numbers, or as stamps such as 2024-01-31 14:03:59.250")
	case c.strict || numbers == 0 && words > 0 || at == 0 && !b.isFirst():
		return bad("correct or empty the cell, or set skip_bad_rows = true in a profile", skipAnswer)
	case !c.numeric && !slices.ContainsFunc(c.values, isNumber):
		c.words, c.values = true, nil
		return nil
	}
	if c.strays == 0 {
		c.strayAt = r.line
	}
	c.strays++
	return nil
}

// stamp reads a cell of a column of stamps.
func (c *column) stamp(r row, at int) (float64, error) {
	if c.dated && len(cell.Trim(r.cells[at])) > 0 {
		return c.clock.Parse(slices.Concat(cell.Trim(r.cells[at-1]), []byte(" "), cell.Trim(r.cells[at])))
	}
	return c.clock.Parse(r.cells[at])
}

func isNumber(value float64) bool { return !math.IsNaN(value) }

// padded fills a column up with empty cells.
func padded(values []float64, rows int) []float64 {
	for len(values) < rows {
		values = append(values, math.NaN())
	}
	return values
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
