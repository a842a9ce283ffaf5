// Package sketch reads the lines that home-made firmware prints, on a link or in a saved log, and
// gives them back as the header and rows of a table. It does no I/O but for [Scanner].
//
// A line is plain, with its numbers in the order of a header, or labelled, with a name or a unit
// beside them. A message can look labelled too ("Battery: 87"), so labels are believed only once
// they recur. A sample may then take several lines.
package sketch

import (
	"math"
	"slices"
	"strings"

	"crutchlab"
)

// MaxColumns is the most values that one sample may have.
const MaxColumns = 256

// Kind says what an [Entry] is.
type Kind int

// The kinds of entries.
const (
	Message Kind = iota // text for a person
	Comment             // a line that begins with "#", which may state a fact
	Names               // Cells without a number: a header, or a message that looks like one
	Header              // Cells, made from the labels of the rows that follow
	Row                 // Cells and Values
	Damaged             // a sample that was cut or garbled
)

// Line is one line without its ending, and where it came from.
type Line struct {
	Text     string
	Number   int     // in a file
	ArrivalS float64 // on a link
}

// Entry is what one or several lines said.
type Entry struct {
	Line // the first of them, without a terminal's additions
	Kind Kind
	// Stamp is the time of day that a serial monitor put before the line, such as "10:00:00.010".
	Stamp    string
	Cells    []string
	Values   []float64 // NaN for an empty cell, and [Word] for text
	Labelled bool      // a row that belongs to the last Header
}

// Word stands among a row's values for a cell that holds text. No number is ever read as this.
var Word = math.Inf(1)

// Reader follows the lines of one device or file.
type Reader struct {
	names    names
	header   []string // the last plain one, or the profile's
	group    string   // the heading over lines that only name an axis, such as "Gyroscope:"
	held     []labelledLine
	samples  *assembler // nil until labels have recurred
	plainRun int        // plain rows since the last labelled one
	out      []Entry
}

// NewReader returns a reader that also knows the names which a profile gives a meaning.
func NewReader(profile crutchlab.Profile) *Reader {
	return &Reader{names: newNames(profile), header: profile.Columns}
}

// Read takes the next line, and returns the entries that are settled by it. They are valid until
// the next call. A plain row is always returned at once, and last.
func (r *Reader) Read(line Line) []Entry {
	r.out = r.out[:0]
	entry := Entry{Line: line}
	entry.Text, entry.Stamp = withoutAdditions(line.Text)
	switch text := strings.TrimSpace(entry.Text); {
	case text == "":
	case text[0] == '#' && !isFrameMark(text):
		entry.Kind = Comment
		r.out = append(r.out, entry)
		r.commentedHeader(entry, strings.TrimLeft(text, "# "))
	default:
		r.read(entry)
	}
	return r.out
}

// Flush returns what is still held, at the end of a file or of a link.
func (r *Reader) Flush() []Entry {
	r.out = r.out[:0]
	if r.samples == nil && len(r.held) > 0 {
		r.learn(fewestSightings)
	}
	r.release(len(r.held))
	if r.samples != nil {
		r.out = r.samples.close(r.out)
	}
	return r.out
}

func (r *Reader) read(entry Entry) {
	body := unwrapped(entry.Text)
	cells, count := splitPlain(body)
	entry.Cells, entry.Values = cells, count.values
	switch {
	case count.numbers > count.words:
		entry.Kind = Row
	case count.numbers == count.words:
		entry.Kind = Damaged
	case count.numbers == 0:
		entry.Kind = Names
	}
	if count.words == 0 && count.numbers == 0 { // such as a lone "nan"
		return
	}
	if count.words > 0 && r.mayBeLabelled(entry) {
		if fields := r.fields(entry.Text); len(fields) > 0 {
			r.labelled(entry, fields)
			return
		}
	}
	switch entry.Kind {
	case Row:
		r.plain(entry)
	case Names:
		r.words(entry, body)
	default:
		r.out = append(r.out, entry)
	}
}

// mayBeLabelled is false of a header with a number in a name, and of a row with a column of text.
func (r *Reader) mayBeLabelled(entry Entry) bool {
	switch entry.Kind {
	case Row:
		return r.hasLabel(entry.Cells, entry.Values)
	case Names:
		isValue := func(cell string) bool { return startsWithNumber(strings.TrimSpace(cell)) }
		// Reading a name is slow, and "ax:0.6" is new on each line.
		isName := func(cell string) bool {
			return !isValue(cell[strings.LastIndexAny(cell, ":=")+1:]) && r.names.known(cell)
		}
		return slices.ContainsFunc(entry.Cells, isValue) || !slices.ContainsFunc(entry.Cells, isName)
	default:
		return true
	}
}

func (r *Reader) hasLabel(cells []string, values []float64) bool {
	fits := len(cells) == len(r.header)
	for i, cell := range cells {
		mayBeText := fits && !r.names.known(r.header[i])
		if values[i] == Word && !mayBeText && r.names.hasLabelOrUnit(cell) {
			return true
		}
	}
	if values[0] != Word || fits {
		return false
	}
	tag := strings.TrimSpace(cells[0])
	return len(cells) == len(r.header)+1 || r.names.known(tag) || r.names.known(tag+" x")
}

// plain passes a row on. Among labelled rows it is a fragment, unless more follow it.
func (r *Reader) plain(entry Entry) {
	r.release(len(r.held))
	if r.samples != nil {
		r.plainRun++
		if r.plainRun < sightings && r.samples.meaningful {
			entry.Kind = Damaged
		} else {
			r.out, r.samples = r.samples.close(r.out), nil
		}
	}
	r.out = append(r.out, entry)
}

// commentedHeader takes "# time,force" for a header as well.
func (r *Reader) commentedHeader(entry Entry, body string) {
	cells, count := splitPlain(body)
	if count.numbers == 0 && len(cells) > 1 && !strings.Contains(body, ":") && r.names.isHeader(cells) {
		entry.Kind, entry.Cells = Names, cells
		r.words(entry, body)
	}
}

// words takes a line without numbers.
func (r *Reader) words(entry Entry, body string) {
	if heading, isHeading := strings.CutSuffix(strings.TrimSpace(body), ":"); isHeading {
		r.group = heading
		if r.samples != nil || len(r.held) > 0 { // it is part of each sample
			return
		}
	}
	if len(entry.Cells) == 1 {
		entry.Cells = r.names.splitHeader(body)
	}
	for i, cell := range entry.Cells {
		entry.Cells[i] = strings.Trim(cell, ` "'`)
	}
	if len(entry.Cells) <= MaxColumns && slices.ContainsFunc(entry.Cells, r.names.known) {
		header := withoutEmptyEnd(entry.Cells)
		if len(header) > 1 || len(r.header) == 0 {
			r.header = slices.Clone(header)
		}
	}
	entry.Values = nil
	r.out = append(r.out, entry)
}

func withoutEmptyEnd(cells []string) []string {
	if n := len(cells); n > 1 && strings.TrimSpace(cells[n-1]) == "" {
		return cells[:n-1]
	}
	return cells
}
