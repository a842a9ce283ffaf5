package reader

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/wire"
	"crutchlab/storage/files/internal/cell"
)

// sampleRows is how many rows are studied to find the header and what each column holds.
const sampleRows = 200

// readRows reads a table that may have titles, comments and a header above its samples.
func readRows(b *builder, source rowSource) (*File, error) {
	b.source = source
	sample, lastComment, err := b.readSample()
	if err != nil {
		return nil, err
	}
	header, data := findHeader(sample, b.profile)
	if len(data) == 0 {
		return nil, errNoRows
	}
	for _, title := range sample[:len(sample)-len(data)] {
		b.takeMeasure(b.joined(title))
	}
	if header == nil && lastComment.used() == data[0].used() {
		header = lastComment.texts() // as numpy.savetxt writes it
	}
	if err := b.layOut(header, data); err != nil {
		return nil, err
	}
	for _, r := range data {
		if err := b.add(r); err != nil {
			return nil, err
		}
	}
	for {
		r, err := source.next()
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
			if r.cells[0] = bytes.TrimLeft(r.cells[0], "#/ "); len(r.cells[0]) == 0 {
				r.cells = r.cells[1:]
			}
			if knownNames(r, b.profile) > 0 {
				lastComment = r
			}
		}
	}
	return sample, lastComment, nil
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
