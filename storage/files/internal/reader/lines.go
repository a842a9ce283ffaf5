package reader

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"

	"crutchlab/internal/base/fault"
	"crutchlab/storage/files/internal/cell"
)

// row is one line of cells. Sources reuse its memory for the next row.
type row struct {
	cells [][]byte
	line  int
	open  bool // the file ends without a line end after it
}

func (r row) clone() row {
	r.cells = slices.Clone(r.cells)
	for i, c := range r.cells {
		r.cells[i] = bytes.Clone(c)
	}
	return r
}

// used counts the cells up to the last that is not empty.
func (r row) used() int {
	n := len(r.cells)
	for n > 0 && len(cell.Trim(r.cells[n-1])) == 0 {
		n--
	}
	return n
}

// rowSource gives rows that are not empty, and then io.EOF.
type rowSource interface {
	next() (row, error)
	// progress is the fraction of the file that was read, or 0 when that is unknown.
	progress() float64
	// separator is the character between cells, which a comment may also contain.
	separator() byte
}

// lines splits delimited text into rows.
type lines struct {
	scanner    *bufio.Scanner
	between    byte
	quotes     bool
	row        row
	line       int
	read, size int64
	unquoted   []byte
	held       bool // the scanner's line was looked at, but not taken
}

func newLines(r io.Reader, size int64, separator byte, quotes bool) *lines {
	l := &lines{scanner: bufio.NewScanner(r), between: separator, quotes: quotes, size: size}
	l.scanner.Buffer(make([]byte, 64<<10), maxLineBytes)
	l.scanner.Split(l.cutLine)
	return l
}

func (l *lines) separator() byte { return l.between }

func (l *lines) progress() float64 {
	if l.size == 0 {
		return 0
	}
	return float64(l.read) / float64(l.size)
}

// cutLine ends a line at LF, CRLF or CR.
func (l *lines) cutLine(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexByte(data, '\n')
	if end < 0 {
		end = len(data)
	}
	next := end + 1
	if cr := bytes.IndexByte(data[:end], '\r'); cr >= 0 && cr < end-1 {
		end, next = cr, cr+1
	} else if end == len(data) {
		if !atEOF || end == 0 {
			return 0, nil, nil
		}
		next, l.row.open = end, cr < 0
	}
	l.read += int64(next)
	l.line++
	return next, bytes.TrimSuffix(data[:end], []byte("\r")), nil
}

func (l *lines) next() (row, error) {
	for l.held || l.scanner.Scan() {
		l.held, l.row.line = false, l.line
		text := l.scanner.Bytes()
		if l.quotes && bytes.IndexByte(text, '"') >= 0 && !isComment(text, l.between) {
			if err := l.splitQuoted(text); err != nil {
				return row{}, err
			}
		} else {
			l.split(text)
		}
		if l.row.used() > 0 {
			return l.row, nil
		}
	}
	return row{}, lineError(cmp.Or(l.scanner.Err(), io.EOF), l.line+1)
}

// lineError words a scanner's error.
func lineError(err error, line int) error {
	if errors.Is(err, bufio.ErrTooLong) {
		return fault.At(line, "the line is over 1 MB long", "choose a table with one sample to a line")
	}
	return err
}

func (l *lines) split(text []byte) {
	if l.between == ' ' {
		l.row.cells = splitAtSpaces(text)
		return
	}
	cells, start := l.row.cells[:0], 0
	for i, c := range text {
		if c == l.between {
			cells, start = append(cells, text[start:i]), i+1
		}
	}
	l.row.cells = append(cells, text[start:])
}

// splitAtSpaces keeps a unit with the name before it, as in "time [s]  force [N]".
// In a line without numbers, tabs alone part the names, since those may hold spaces.
func splitAtSpaces(text []byte) [][]byte {
	if bytes.IndexByte(bytes.TrimSpace(text), '\t') >= 0 {
		names := row{cells: bytes.FieldsFunc(text, func(r rune) bool { return r == '\t' })}
		if numbers, _ := (row{cells: bytes.Fields(text)}).count(); numbers == 0 {
			return names.cells
		}
	}
	var cells [][]byte
	for field := range bytes.FieldsSeq(text) {
		if n := len(cells); n > 0 && (field[0] == '[' || field[0] == '(') {
			cells[n-1] = slices.Concat(cells[n-1], []byte(" "), field)
		} else {
			cells = append(cells, field)
		}
	}
	return cells
}

// splitQuoted follows RFC 4180 leniently: a quote opens a cell only at its start. encoding/csv is
// no use here, as it knows neither CR line ends nor comments that hold stray quotes.
func (l *lines) splitQuoted(text []byte) error {
	var ends []int
	l.unquoted = l.unquoted[:0]
	for more := true; more; {
		if rest, quoted := bytes.CutPrefix(bytes.TrimLeft(text, " "), []byte(`"`)); quoted {
			var err error
			if text, err = l.takeQuoted(rest); err != nil {
				return err
			}
		}
		var bare []byte
		bare, text, more = bytes.Cut(text, []byte{l.between})
		l.unquoted = append(l.unquoted, bare...)
		ends = append(ends, len(l.unquoted))
	}
	if len(ends) == 1 && l.between != ' ' { // a spreadsheet that missed the separator quotes whole lines
		l.split(l.unquoted)
		return nil
	}
	l.row.cells = l.row.cells[:0]
	start := 0
	for _, end := range ends {
		l.row.cells, start = append(l.row.cells, l.unquoted[start:end]), end
	}
	return nil
}

// takeQuoted collects text up to the closing quote, over line ends too, and returns what follows.
func (l *lines) takeQuoted(text []byte) ([]byte, error) {
	const mostLines = 50
	for {
		inside, rest, closed := bytes.Cut(text, []byte(`"`))
		l.unquoted = append(l.unquoted, inside...)
		switch {
		case closed && bytes.HasPrefix(rest, []byte(`"`)):
			l.unquoted, text = append(l.unquoted, '"'), rest[1:]
		case closed:
			return rest, nil
		case l.row.open && l.line == l.row.line: // a torn end, which the stray quote will show up
			l.unquoted = append(l.unquoted, '"', '?')
			return nil, nil
		case l.line-l.row.line >= mostLines || !l.scanner.Scan():
			return nil, fault.At(l.row.line, "a quote is opened and never closed", "remove it or add the closing quote")
		default:
			l.unquoted, text = append(l.unquoted, '\n'), l.scanner.Bytes()
		}
	}
}

// isComment is true of lines that begin with "#", "//" or a code fence, but not with a cell such
// as "#N/A" or a column named "#".
func isComment(text []byte, separator byte) bool {
	text = cell.Trim(text)
	if len(text) == 0 || text[0] != '#' && text[0] != '/' && text[0] != '`' {
		return false
	}
	first, _, _ := bytes.Cut(text, []byte{separator})
	if text[0] == '#' {
		return cell.KindOf(first) == cell.Word && (len(first) > 1 || separator == ' ')
	}
	return bytes.HasPrefix(text, []byte("//")) || bytes.HasPrefix(text, []byte("```"))
}

// separators are what may stand between cells, in the order in which they win a tie.
const separators = "\t;|, "

// findSeparator returns the separator that frees the most numbers from the head's last lines.
// Commas come late, so that they lose a tie as the decimal marks of a file with semicolons.
func findSeparator(head []byte) byte {
	all := bytes.FieldsFunc(head, func(r rune) bool { return r == '\n' || r == '\r' })
	all = slices.DeleteFunc(all[:min(len(all), 2*sampleRows)], func(line []byte) bool { return isComment(line, ',') })
	tail := bytes.Join(all[max(0, len(all)-30):], []byte("\n"))
	best, bestScore := byte(','), 0
	for _, separator := range []byte(separators) {
		if score := scoreSeparator(tail, separator); score > bestScore {
			best, bestScore = separator, score
		}
	}
	return best
}

func scoreSeparator(text []byte, separator byte) int {
	source := newLines(bytes.NewReader(text), 0, separator, true)
	score := 0
	for {
		r, err := source.next()
		if err != nil {
			return score
		}
		if len(r.cells) > 2*MaxColumns {
			return score + 100*len(r.cells)
		}
		if numbers, words := r.count(); separator != ' ' || words == 0 {
			score += 100*numbers + min(len(r.cells)-1, 1)
		}
	}
}

// count returns how many cells hold numbers or stamps, and how many hold words.
func (r row) count() (numbers, words int) {
	for _, c := range r.cells {
		switch cell.KindOf(c) {
		case cell.Number, cell.Stamp:
			numbers++
		case cell.Word:
			words++
		case cell.Blank:
		}
	}
	return numbers, words
}
