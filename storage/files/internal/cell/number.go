// Package cell reads and escapes the text of single table cells: numbers as spreadsheets and
// instruments spell them, clock and date stamps, and text that must stay text.
package cell

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/width"

	"crutchlab/internal/base/wire"
)

// The reasons why a cell gives no number.
var (
	ErrNotNumber = errors.New("is not a number")
	ErrAmbiguous = errors.New("could have a decimal mark or a thousands separator")
)

// Numbers reads the numbers of one file. "1,234" means different things in different files, so
// it first learns the file's habits from cells that can be read in only one way.
// The zero value expects decimal points.
type Numbers struct {
	point, comma bool // seen as a decimal mark
	grouped      bool // a thousands separator may have been seen
	doubtful     [2]bool
}

// WithMark returns a reader for a file whose decimal mark is known to be "." or ",".
func WithMark(mark string) Numbers {
	return Numbers{point: mark == ".", comma: mark == ",", grouped: true}
}

// EitherMark returns a reader for files that mix both marks and never group thousands.
func EitherMark() Numbers { return Numbers{point: true, comma: true} }

var (
	oneGroup     = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	commaGroups  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	pointGroups  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	spacedGroups = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([ '’]\d{3})+([.,]\d*)?$`)
	typography   = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u200b", "",
		"\ufeff", "")
	ungroup = strings.NewReplacer(" ", "", "'", "", "’", "")
)

// Learn notes what a cell shows of the file's decimal mark.
func (n *Numbers) Learn(cell []byte) {
	if !bytes.ContainsAny(cell, ".,") {
		return
	}
	text := tidy(cell)
	_, point := plain([]byte(text), '.')
	_, comma := plain([]byte(text), ',')
	switch {
	case oneGroup.MatchString(text):
		n.doubtful[0], n.doubtful[1] = n.doubtful[0] || point, n.doubtful[1] || comma
	case point || comma:
		n.point, n.comma = n.point || point, n.comma || comma
	case commaGroups.MatchString(text):
		n.point, n.grouped = true, true
	case pointGroups.MatchString(text):
		n.comma, n.grouped = true, true
	}
	n.grouped = n.grouped || n.comma && !n.point && n.doubtful[0] || n.point && !n.comma && n.doubtful[1]
}

// Parse returns a cell's value. An empty cell, and a word that stands for one, give NaN.
func (n *Numbers) Parse(cell []byte) (float64, error) {
	mark, other := byte('.'), byte(',')
	if n.comma && !n.point {
		mark, other = other, mark
	}
	cell = Trim(cell)
	if len(cell) == 0 {
		return math.NaN(), nil
	}
	if value, ok := plain(cell, mark); ok {
		return value, nil
	}
	if n.point && n.comma {
		if value, ok := plain(cell, other); ok {
			return value, nil
		}
	}
	return n.parseUnusual(tidy(cell), mark, other)
}

func (n *Numbers) parseUnusual(text string, mark, other byte) (float64, error) {
	if value, ok := words[strings.ToLower(text)]; ok {
		return value, nil
	}
	if value, ok := plain([]byte(text), mark); ok {
		return value, nil
	}
	if oneGroup.MatchString(text) && n.point != n.comma && n.grouped {
		text = strings.Replace(text, string(other), "", 1)
	} else if oneGroup.MatchString(text) && (!n.point || !n.comma) {
		return 0, ErrAmbiguous
	}
	if value, ok := plain([]byte(text), other); ok {
		return value, nil
	}
	if commaGroups.MatchString(text) {
		text, other = strings.ReplaceAll(text, ",", ""), '.'
	} else if pointGroups.MatchString(text) {
		text, other = strings.ReplaceAll(text, ".", ""), ','
	}
	if value, ok := plain([]byte(text), other); ok {
		return value, nil
	}
	return 0, ErrNotNumber
}

// words are the cells that are not digits and still have a value, or stand for none.
var words = func() map[string]float64 {
	all := map[string]float64{"true": 1, "false": 0}
	for _, word := range []string{"inf", "infinity", "∞"} {
		all[word], all["+"+word], all["-"+word] = math.Inf(1), math.Inf(1), math.Inf(-1)
	}
	for _, word := range []string{
		"", "nan", "-nan", "+nan", "na", "n/a", "null", "none", "-", "--", "---", "—", "?", "ovf",
		"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!",
	} {
		all[word] = math.NaN()
	}
	return all
}()

// tidy undoes typography: full-width digits, long minus signs, and spaces between thousands.
func tidy(cell []byte) string {
	text := Text(cell)
	if strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		text = typography.Replace(width.Fold.String(text))
	}
	text = strings.Trim(text, ` "`)
	if strings.ContainsAny(text, " '’") && spacedGroups.MatchString(text) {
		return ungroup.Replace(text)
	}
	return text
}

// plain reads a sign, digits, a decimal mark and an exponent.
func plain(cell []byte, mark byte) (float64, bool) {
	value, short, maybeLong := wire.ShortNumber(cell, mark)
	if maybeLong {
		return long(cell, mark)
	}
	return value, short
}

// long reads what plain cannot read exactly: exponents and many digits.
func long(cell []byte, mark byte) (float64, bool) {
	if len(cell) == 0 || cell[len(cell)-1] == ',' || bytes.IndexByte(cell, '_') >= 0 {
		return 0, false
	}
	if i := bytes.IndexByte(cell, ','); i >= 0 && mark == ',' {
		var buffer [32]byte
		cell = append(buffer[:0], cell...)
		cell[i] = '.'
	}
	value, err := strconv.ParseFloat(string(cell), 64)
	return value, err == nil
}

// Trim drops spaces and control characters from both ends.
func Trim(cell []byte) []byte {
	for len(cell) > 0 && cell[0] <= ' ' {
		cell = cell[1:]
	}
	for len(cell) > 0 && cell[len(cell)-1] <= ' ' {
		cell = cell[:len(cell)-1]
	}
	return cell
}

// Text returns a trimmed cell as UTF-8. Bytes that are not UTF-8 are taken as Windows-1252.
func Text(cell []byte) string {
	cell = Trim(cell)
	if utf8.Valid(cell) {
		return string(cell)
	}
	runes := make([]rune, len(cell))
	for i, c := range cell {
		runes[i] = charmap.Windows1252.DecodeByte(c)
	}
	return string(runes)
}

// Kind is what a cell appears to hold.
type Kind int

// The kinds of cell.
const (
	Blank Kind = iota // empty, or a word such as NaN
	Number
	Stamp
	Word
)

// KindOf classifies a cell without knowing its file's habits.
func KindOf(cell []byte) Kind {
	numbers := EitherMark()
	value, err := numbers.Parse(cell)
	switch {
	case err == nil && math.IsNaN(value):
		return Blank
	case err == nil:
		return Number
	}
	if _, err := new(Clock).Parse(cell); err == nil {
		return Stamp
	}
	return Word
}
