package sketch

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"crutchlab/internal/base/wire"
)

var (
	// The Arduino IDE writes "10:00:00.010 -> ", PlatformIO "10:00:00.010 > ", and others use brackets.
	monitorStamp = regexp.MustCompile(`^(?:\[(?:[\d/-]+ )?(` + timeOfDay + `)\]|(` + timeOfDay + `) -?>) ?`)
	colourCode   = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]")
	espLogPrefix = regexp.MustCompile(`^[IDV] \(\d+\) [\w.-]+: `)
	nmeaChecksum = regexp.MustCompile(`\*[0-9A-Fa-f]{2}$`)
	// Among bare numbers, one in brackets may be a spreadsheet's negative.
	bracketed = regexp.MustCompile(`\(\d+\.?\d*\)`)
)

const timeOfDay = `\d{1,2}:\d\d:\d\d(?:[.,:]\d+)?`

// withoutAdditions drops what a terminal or a logging library puts around a sketch's own text.
func withoutAdditions(line string) (text, stamp string) {
	if strings.Contains(line, "\x1b") {
		line = colourCode.ReplaceAllString(line, "")
	}
	if clean := strings.TrimLeftFunc(line, isNoise); !startsWithNumber(clean) {
		line = clean // before a number, noise may have taken the place of a digit
	}
	if !strings.Contains(line, ":") {
		return line, ""
	}
	if match := monitorStamp.FindStringSubmatch(line); match != nil {
		line, stamp = line[len(match[0]):], match[1]+match[2]
	}
	return line[len(espLogPrefix.FindString(line)):], stamp
}

// isNoise is true of a byte-order mark, and of what a board sends as it powers up.
func isNoise(r rune) bool { return r != '\t' && (r == utf8.RuneError || !unicode.IsPrint(r)) }

// isFrameMark tells "#1,2,3", where the sign only starts a frame, from a comment.
func isFrameMark(text string) bool {
	if !startsWithNumber(text[1:]) {
		return false
	}
	_, count := splitPlain(text[1:])
	return count.words == 0 && count.numbers > 2
}

// frames are the marks that sketches put around a line.
var frames = [][2]string{
	{"/*", "*/"},
	{"b'", `\r\n'`},
	{"b'", `\n'`},
	{"(", ")"},
	{"[", "]"},
	{"{", "}"},
	{"<", ">"},
	{"$", ";"},
	{"$", ""},
	{"#", ""},
	{"@", ""},
	{"!", ""},
}

// unwrapped returns a line without its frame.
func unwrapped(line string) string {
	text := strings.TrimSpace(line)
	if startsWithNumber(text) {
		return line
	}
	if strings.HasPrefix(text, "$") {
		text = nmeaChecksum.ReplaceAllString(text, "")
	}
	for _, frame := range frames {
		if inner, opened := strings.CutPrefix(text, frame[0]); opened {
			if inner, closed := strings.CutSuffix(strings.TrimRight(inner, ","), frame[1]); closed {
				return inner
			}
		}
	}
	return line
}

// tally is the values of some cells, and how many of them are numbers and words.
type tally struct {
	values         []float64
	numbers, words int
}

// splitPlain splits a line at tabs or semicolons, which allow decimal commas, or else at commas.
// Rarer separators are used only if they leave nothing but numbers.
func splitPlain(line string) ([]string, tally) {
	cells := splitUsual(line)
	count := countCells(cells)
	if count.words == 0 || !startsWithNumber(strings.TrimLeft(line, "([ \t")) {
		return cells, count
	}
	for _, separators := range []string{"|", " \t", ",;| \t()[]", "/", ":"} {
		other := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(separators, r) })
		if separators == " \t" && strings.Contains(line, ", ") {
			continue
		}
		if n := len(bracketed.FindAllString(line, -1)); n > 0 && n < len(other) {
			continue
		}
		if otherCount := countCells(other); otherCount.words == 0 && len(other) > 1 {
			return other, otherCount
		}
	}
	return cells, count
}

func splitUsual(line string) []string {
	for _, separator := range []string{"\t", ";"} {
		if strings.Contains(strings.TrimRight(line, "\t; "), separator) {
			return strings.Split(line, separator)
		}
	}
	return strings.Split(strings.TrimRight(line, "\t;"), ",")
}

func countCells(cells []string) tally {
	count := tally{values: make([]float64, len(cells))}
	for i, cell := range cells {
		count.values[i] = valueOf(cell)
		switch {
		case count.values[i] == Word:
			count.words++
		case !math.IsNaN(count.values[i]):
			count.numbers++
		}
	}
	return count
}

// valueOf reads a cell, giving NaN for a missing value and [Word] for text.
func valueOf(cell string) float64 {
	if value, short, _ := wire.ShortNumber(cell, '.'); short {
		return value
	}
	cell = strings.TrimSpace(cell)
	if cell == "" || cell == "ovf" || cell == "-nan" { // as Arduino and C print them
		return math.NaN()
	}
	value, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	switch {
	case err != nil:
		return Word
	case math.IsInf(value, 0):
		return math.NaN()
	}
	return value
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func startsWithNumber(text string) bool {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		text = text[1:]
	}
	text = strings.TrimPrefix(text, ".")
	return text != "" && isDigit(text[0])
}
