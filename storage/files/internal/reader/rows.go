package reader

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/wire"
	"crutchlab/storage/files/internal/cell"
)

// sampleRows is how many rows are studied to find the header and what each column holds.
const sampleRows = 200

// Delimited is a table of text, with any separator. It takes whatever other formats leave.
var Delimited = Format{matches: func([]byte) bool { return true }, read: readDelimited}

func readDelimited(in input) (*File, error) {
	b := newBuilder(in)
	b.labview = strings.EqualFold(filepath.Ext(in.source.Name), ".lvm")
	b.ragged, b.piece = b.labview, in.source.Piece
	return readRows(b, in.lines(findSeparator(in.head), true))
}

// readRows reads a table that may have titles, comments and a header above its samples.
func readRows(b *builder, source rowSource) (*File, error) {
	b.source = source
	sample, lastComment, err := b.readSample()
	if err != nil {
		return nil, err
	}
	b.resplitNames(sample)
	header, data := findHeader(sample, b.profile)
	if len(data) == 0 {
		return nil, errNoRows
	}
	var titles []string
	for _, r := range sample[:len(sample)-len(data)] {
		title := b.joined(r)
		b.takeMeasure(title)
		b.takeRate(title)
		titles = append(titles, title)
	}
	if header == nil && lastComment.cells != nil {
		if names := b.resplit(lastComment, data[0].used()); names.used() == data[0].used() {
			header = names.texts() // as numpy.savetxt writes it
		}
	}
	b.profile = withMaker(b.profile, header, titles)
	if err := b.layOut(header, data); err != nil {
		return nil, err
	}
	for _, r := range data {
		if err := b.add(r); err != nil {
			return nil, err
		}
	}
	return b.readRest()
}

// readRest reads the rows after the sample.
func (b *builder) readRest() (*File, error) {
	text, isText := b.source.(*lines)
	for {
		if isText {
			if err := b.addPlain(text); err != nil {
				return nil, err
			}
		}
		r, err := b.source.next()
		if errors.Is(err, io.EOF) {
			return b.finish()
		}
		if err == nil && !b.takeComment(b.withoutChecksum(r)) {
			err = b.add(r)
		}
		if err != nil {
			return nil, err
		}
	}
}

// readSample returns the first rows, and the last comment above them if it names a channel.
func (b *builder) readSample() (sample []row, lastComment row, err error) {
	for cells := 0; len(sample) < sampleRows && cells < 20*MaxColumns; {
		r, err := b.source.next()
		switch {
		case errors.Is(err, io.EOF):
			return sample, lastComment, nil
		case err != nil:
			return nil, row{}, err
		case !b.takeComment(b.withoutChecksum(r)):
			if r.used() > MaxColumns {
				return nil, row{}, tooWide(r.line, r.used())
			}
			r.cells = r.cells[:min(len(r.cells), MaxColumns)]
			sample, cells = append(sample, r.clone()), cells+len(r.cells)
		case len(sample) == 0 && len(r.cells) <= MaxColumns:
			r = r.clone()
			r.cells[0] = bytes.TrimLeft(r.cells[0], "#/ ")
			if len(r.cells[0]) == 0 {
				r.cells = r.cells[1:]
			}
			if knownNames(append(r.texts(), strings.FieldsFunc(b.joined(r), isSeparator)...), b.profile) > 0 {
				lastComment = r
			}
		}
	}
	return sample, lastComment, nil
}

func isSeparator(r rune) bool { return strings.ContainsRune(separators, r) }

// resplitNames mends a header that has another separator than its rows, as when a sketch prints
// names with commas and numbers with spaces.
func (b *builder) resplitNames(sample []row) {
	if len(sample) == 0 {
		return
	}
	shape := shapeOf(sample[len(sample)/2:])
	for i, r := range sample[:shape.firstData(sample)] {
		sample[i] = b.resplit(r, shape.width)
	}
}

// resplit cuts a row at another separator, if that gives it a width and more names of channels.
func (b *builder) resplit(r row, width int) row {
	for _, separator := range []byte(separators) {
		other := lines{between: separator, row: row{line: r.line}}
		other.split([]byte(b.joined(r)))
		if other.row.used() == width && knownNames(other.row.texts(), b.profile) > knownNames(r.texts(), b.profile) {
			return other.row
		}
	}
	return r
}

// MT Manager writes "// Update Rate: 100.0Hz", and older versions "// Sample rate: 50.0Hz".
var xsensRate = regexp.MustCompile(`(?i)^//\s*(?:update|sample) rate:\s*([\d.,]+)\s*Hz`)

// takeComment reports whether a row is a comment, and keeps the fact in it.
func (b *builder) takeComment(r row) bool {
	for len(r.cells) > 1 && len(r.cells[0]) == 0 {
		r.cells = r.cells[1:]
	}
	if !isComment(r.cells[0], 0) && (b.source.separator() != ' ' || !isComment(r.cells[0], ' ')) {
		return false
	}
	text := b.joined(r)
	b.xsens = b.xsens || strings.HasPrefix(text, "// Start Time") || xsensRate.MatchString(text)
	if match := xsensRate.FindStringSubmatch(text); match != nil {
		b.file.Facts[crutchlab.FactRate] = match[1]
	}
	b.takeFact(text)
	b.takeRate(text)
	return true
}

// joined is a row as one text again.
func (b *builder) joined(r row) string {
	return cell.Text(bytes.Join(r.cells[:r.used()], []byte{b.source.separator()}))
}

// withoutChecksum drops the "*XXXX" from a line that was logged from a link, in place. A checksum that
// does not match stays, and spoils the row.
func (b *builder) withoutChecksum(r row) row {
	last := r.cells[len(r.cells)-1]
	star := len(last) - len("*XXXX")
	if star < 0 || last[star] != '*' {
		return r
	}
	line := bytes.Join(r.cells, []byte{b.source.separator()})
	sum, err := strconv.ParseUint(string(last[star+1:]), 16, 16)
	if err == nil && uint16(sum) == wire.Checksum(line[:len(line)-len("*XXXX")]) {
		r.cells[len(r.cells)-1] = last[:star]
	}
	return r
}
