package reader

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/sketch"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/cell"
)

// Log is what a sketch printed, as a serial monitor saves it: labelled values, frames, or rows behind stamps.
var Log = Format{read: readLog, matches: func(head []byte) bool { return sketch.IsLog(head) && !isTable(head) }}

// isTable is true of rows that begin with a number and are nearly all numbers. A word among them, such as
// a device's name and address, is then no label.
func isTable(head []byte) bool {
	source := newLines(bytes.NewReader(head), 0, findSeparator(head), true)
	plain, rows := 0, 0
	for ; rows < sampleRows; rows++ {
		r, err := source.next()
		if err != nil {
			break
		}
		numbers, words := r.count()
		stamped := len(r.cells) > 1 && string(r.cells[1]) == "->"
		if numbers > 2*words && cell.KindOf(r.cells[0]) != cell.Word && !stamped {
			plain++
		}
	}
	return 2*plain > rows
}

// logTable collects the rows of one shape: those with labels, or the plain ones of one width.
type logTable struct {
	header  []string
	columns [][]float64
	stamps  []float64
	jumps   []jump
	strays  map[int]strays // by column
}

// strays counts a column's cells that are no numbers, and keeps the first.
type strays struct {
	count, line int
	text        string
}

// fewStrays are put down to a noisy link, as are a tenth of a column's cells. More are a way of writing numbers.
const fewStrays = 3

const labelledShape = 0

func readLog(in input) (*File, error) {
	b := newBuilder(in)
	scanner := sketch.NewScanner(in.content, in.profile)
	tables := map[int]*logTable{labelledShape: {strays: map[int]strays{}}}
	names := map[int][]string{} // by width
	var clock cell.Clock
	for entries, values := 1, 0; ; entries++ {
		e, err := scanner.Next()
		if errors.Is(err, io.EOF) {
			return b.finishLog(tables, names, &clock)
		}
		if err == nil && entries%checkEvery == 0 {
			err = errors.Join(checkSize(entries, 1+values/entries), in.ctx.Err())
		}
		if err != nil {
			return nil, lineError(err, e.Number)
		}
		switch e.Kind {
		case sketch.Comment:
			b.takeFact(e.Text)
		case sketch.Header:
			tables[labelledShape].header = slices.Clone(e.Cells)
		case sketch.Row:
			values += len(e.Values)
			tableFor(tables, e).add(e, &clock)
		case sketch.Names:
			// Of equals, the last above the rows is their header.
			lead := knownNames(e.Cells, b.profile) - knownNames(names[len(e.Cells)], b.profile)
			if lead > 0 || lead == 0 && tables[len(e.Cells)] == nil {
				names[len(e.Cells)] = slices.Clone(e.Cells)
			}
		case sketch.Damaged:
			b.drop(1, e.Number)
		case sketch.Message:
			b.passMessage(e.Text, e.Number)
		}
	}
}

func tableFor(tables map[int]*logTable, e sketch.Entry) *logTable {
	shape := len(e.Values)
	if e.Labelled {
		shape = labelledShape
	}
	if tables[shape] == nil {
		tables[shape] = &logTable{strays: map[int]strays{}}
	}
	return tables[shape]
}

func (t *logTable) add(e sketch.Entry, clock *cell.Clock) {
	rows := len(t.stamps)
	for i, value := range e.Values {
		if i == len(t.columns) {
			t.columns = append(t.columns, nil)
		}
		if value == sketch.Word {
			numbers := cell.EitherMark()
			var err error
			if value, err = numbers.Parse([]byte(cellAt(e.Cells, i))); err != nil {
				first := cmp.Or(t.strays[i], strays{line: e.Number, text: cellAt(e.Cells, i)})
				first.count++
				t.strays[i] = first
				continue
			}
		}
		t.columns[i] = append(padded(t.columns[i], rows), value)
	}
	stamp, err := clock.Parse([]byte(e.Stamp))
	if err != nil {
		stamp = math.NaN()
	}
	t.stamps = append(t.stamps, stamp)
	if n := len(t.jumps); n == 0 || t.jumps[n-1].line+rows-t.jumps[n-1].row != e.Number {
		t.jumps = append(t.jumps, jump{rows, e.Number})
	}
}

// finishLog makes a table of the commonest shape. Rows of other shapes were cut or garbled.
func (b *builder) finishLog(tables map[int]*logTable, names map[int][]string, clock *cell.Clock) (*File, error) {
	t := tables[labelledShape]
	for width := 1; width <= sketch.MaxColumns; width++ {
		if other := tables[width]; other != nil && len(other.stamps) > len(t.stamps) {
			t, other.header = other, names[width]
		}
	}
	for _, other := range tables {
		if other != t && len(other.stamps) > 0 {
			b.drop(len(other.stamps), other.jumps[0].line)
		}
	}
	if t.header == nil && len(b.profile.Columns) == len(t.columns) {
		t.header = b.profile.Columns
	}
	header := make([]string, len(t.columns))
	copy(header, t.header)
	b.file.jumps = t.jumps
	stamped := slices.ContainsFunc(t.stamps, isNumber)
	if stamped {
		header, t.columns = append(header, "received [s]"), append(t.columns, t.stamps)
	}
	if err := b.setColumns(header, t.columns); err != nil {
		return nil, err
	}
	for i, c := range b.slots {
		c.words = t.columns[i] == nil
		strays := t.strays[i]
		if c.strict && !b.profile.SkipBadRows && strays.count > max(fewStrays, len(t.stamps)/10) {
			const cause = "%.40q in column %q is not a number, nor are %d more"
			return nil, fault.At(strays.line, fmt.Sprintf(cause, strays.text, c.header, strays.count-1),
				"write them as plain numbers, such as -1.19")
		}
		if c.strict || !c.words {
			c.strays, c.strayAt = strays.count, strays.line
		}
	}
	if stamped {
		b.timeByArrival(b.slots[len(b.slots)-1], clock)
	}
	return b.finish()
}

// timeByArrival uses a monitor's stamps when the rows have no time of their own. The stamps come in
// bursts, so a steady rate stands in for them wherever it stays close to them.
func (b *builder) timeByArrival(stamps *column, clock *cell.Clock) {
	const mostLagS = 0.25
	b.nameClocks()
	if slices.ContainsFunc(b.columns, (*column).isTime) || b.profile.RateHz > 0 ||
		b.file.Facts[crutchlab.FactRate] != "" {
		return
	}
	rows := steadyTimes(0, 1, len(stamps.values))
	start, period := stat.LinearRegression(rows, stamps.values, nil, false)
	steady := period > 0
	for row, stamp := range stamps.values {
		steady = steady && math.Abs(start+period*float64(row)-stamp) < mostLagS
	}
	if !steady {
		stamps.clock = clock
		return
	}
	b.file.RateHz = 1 / period
	b.file.Warn(warning.ArrivalTime.New(b.file.RateHz))
}
