package sketch

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"strings"

	"crutchlab"
)

// MaxLineBytes is the length of the longest line that is read.
const MaxLineBytes = 32 << 10

// IsLog reports whether the start of a file is a sketch's output that a reader of plain tables would
// misread: its rows are mostly labelled, in frames, or behind a serial monitor's stamps.
func IsLog(head []byte) bool {
	const enoughLines = 400
	r := NewReader(crutchlab.Profile{})
	dressed, plain := 0, 0
	count := func(entries []Entry, line string) {
		for _, e := range entries {
			switch {
			case e.Kind == Row && (e.Labelled || e.Text != line && e.Stamp != "" || unwrapped(line) != line):
				dressed++
			case e.Kind == Row:
				plain++
			}
		}
	}
	lines := strings.FieldsFunc(string(head), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range lines[:min(len(lines), enoughLines)] {
		count(r.Read(Line{Text: line}), line)
		if plain > enoughLines/10 && dressed == 0 {
			break
		}
	}
	count(r.Flush(), "")
	return dressed > plain
}

// Scanner reads a log of a sketch's output, in UTF-8.
type Scanner struct {
	lines   *bufio.Scanner
	reader  *Reader
	number  int
	ended   bool
	pending []Entry
}

// NewScanner returns a scanner of lines that end in LF, CRLF or CR.
func NewScanner(text io.Reader, profile crutchlab.Profile) *Scanner {
	s := &Scanner{lines: bufio.NewScanner(text), reader: NewReader(profile)}
	s.lines.Buffer(nil, MaxLineBytes)
	s.lines.Split(cutLine)
	return s
}

// Next returns the next entry, and then io.EOF. A line that is too long gives bufio.ErrTooLong.
// A Header comes before the first labelled row, and again whenever columns are added at its end.
func (s *Scanner) Next() (Entry, error) {
	for len(s.pending) == 0 {
		switch {
		case s.ended:
			return Entry{}, io.EOF
		case s.lines.Scan():
			s.number++
			s.pending = s.reader.Read(Line{Text: s.lines.Text(), Number: s.number})
		case s.lines.Err() != nil:
			return Entry{Line: Line{Number: s.number + 1}}, s.lines.Err()
		default:
			s.ended, s.pending = true, slices.Clone(s.reader.Flush())
		}
	}
	entry := s.pending[0]
	s.pending = s.pending[1:]
	return entry, nil
}

func cutLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0 || end == len(data)-1 && data[end] == '\r' && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}
