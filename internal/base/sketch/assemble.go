package sketch

import (
	"slices"
	"strings"
)

// recentLines is how far back the sightings of a new kind of line are counted.
const recentLines = 64

// assembler puts labelled lines together into rows.
type assembler struct {
	names      *names
	first      string              // the shape of the line that starts a sample
	shapes     map[string][]string // the lines that are believed, with their names
	regular    map[string]bool     // those of them that came with every sample at first
	recent     []string
	columns    []string
	announced  int  // the columns in the last Header
	meaningful bool // a column is a sensor's

	row    Entry // the open one
	filled map[string]string
	begun  bool // it has a regular line
}

func newAssembler(n *names, cycle []labelledLine) *assembler {
	a := &assembler{
		names: n, first: cycle[0].shape,
		shapes: map[string][]string{}, regular: map[string]bool{}, filled: map[string]string{},
	}
	for _, line := range cycle {
		a.believe(line)
		a.regular[line.shape] = true
	}
	return a
}

func (a *assembler) knows(line labelledLine) bool { return a.shapes[line.shape] != nil }

func (a *assembler) believe(line labelledLine) {
	if len(a.shapes) < MaxColumns {
		a.shapes[line.shape] = line.names
	}
	for _, name := range line.names {
		a.addColumn(name)
	}
}

func (a *assembler) addColumn(name string) {
	if len(a.columns) < MaxColumns && !slices.Contains(a.columns, name) {
		a.columns = append(a.columns, name)
		a.meaningful = a.names.meaningful(a.names.byUnit(a.columns))
	}
}

func (a *assembler) add(out []Entry, line labelledLine) []Entry {
	a.recent = append(a.recent[max(0, len(a.recent)-recentLines):], line.shape)
	if !a.knows(line) {
		if kind := a.judge(line); kind != Row {
			line.entry.Kind = kind
			return append(out, line.entry)
		}
	}
	if a.begun && line.shape == a.first || slices.ContainsFunc(line.fields, a.repeats) {
		out = a.close(out)
	}
	if len(a.filled) == 0 {
		a.row = line.entry
	}
	a.begun = a.begun || a.regular[line.shape]
	for i, f := range line.fields {
		if _, has := a.filled[line.names[i]]; !has && slices.Contains(a.columns, line.names[i]) {
			a.filled[line.names[i]] = f.value
		}
	}
	if len(a.filled) == len(a.columns) {
		out = a.close(out)
	}
	return out
}

// repeats reports whether the open row has the field already. Each line of a sample may give its time.
func (a *assembler) repeats(f field) bool {
	value, has := a.filled[f.name()]
	return has && !f.shared && (value != f.value || !isClock(a.names.channel(f.name())))
}

// judge decides about a kind of line that is not believed yet: a slow sensor, a mark, a message or damage.
func (a *assembler) judge(line labelledLine) Kind {
	seen := 0
	for _, shape := range a.recent {
		if shape == line.shape {
			seen++
		}
	}
	fresh := slices.DeleteFunc(slices.Clone(line.names), func(name string) bool {
		return slices.Contains(a.columns, name)
	})
	sensors := slices.DeleteFunc(slices.Clone(fresh), func(name string) bool { return !a.isNewSensor(name) })
	switch {
	case seen >= sightings && (len(fresh) < len(line.names) || a.isSteady(line)):
		a.believe(line)
	case a.extends(line):
		for _, name := range sensors {
			a.addColumn(name)
		}
	case len(sensors) == len(fresh) && !a.isCut(line):
		a.believe(line)
	case len(fresh) == len(line.names):
		return Message
	default:
		return Damaged
	}
	return Row
}

// isSteady reports whether a line has come with each of the last few samples, as no message does.
func (a *assembler) isSteady(line labelledLine) bool {
	seen, samples := 0, 0
	for _, shape := range slices.Backward(a.recent) {
		switch shape {
		case line.shape:
			seen++
		case a.first:
			samples++
		}
		if seen == sightings {
			return samples <= sightings && (samples > 0 || a.names.meaningful(line.names))
		}
	}
	return false
}

func (a *assembler) isNewSensor(name string) bool {
	c := a.names.channel(name)
	return c.Known() && !isClock(c) && !slices.ContainsFunc(a.names.byUnit(a.columns), func(column string) bool {
		return a.names.channel(column).Name == c.Name
	})
}

// extends reports whether a line has all the names of a believed one, and more.
func (a *assembler) extends(line labelledLine) bool {
	for _, names := range a.shapes {
		lacks := slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(line.names, name) })
		if !lacks {
			return true
		}
	}
	return false
}

// isCut reports whether a line is the start or the end of a believed one.
func (a *assembler) isCut(line labelledLine) bool {
	for shape := range a.shapes {
		if strings.HasPrefix(shape, line.shape) || strings.HasSuffix(shape, line.shape) {
			return true
		}
	}
	return false
}

// close passes the open row on, after the header if that has grown.
func (a *assembler) close(out []Entry) []Entry {
	if len(a.filled) == 0 {
		return out
	}
	if a.announced < len(a.columns) {
		a.announced = len(a.columns)
		out = append(out, Entry{Line: a.row.Line, Stamp: a.row.Stamp, Kind: Header, Cells: a.names.byUnit(a.columns)})
	}
	row := a.row
	row.Kind, row.Labelled, row.Cells = Row, true, make([]string, len(a.columns))
	for i, name := range a.columns {
		row.Cells[i] = a.filled[name]
	}
	row.Values = countCells(row.Cells).values
	clear(a.filled)
	a.begun = false
	return append(out, row)
}
