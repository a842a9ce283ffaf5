package protocol

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"crutchlab/internal/base/wire"
)

// unseal removes a line's "*XXXX" and reports whether it had one, and whether that was right.
func unseal(line string) (text string, sealed, intact bool) {
	line = strings.TrimRight(line, " ")
	star := len(line) - len("*XXXX")
	if star < 0 || line[star] != '*' {
		return line, false, true
	}
	crc, err := strconv.ParseUint(line[star+1:], 16, 16)
	if err != nil {
		return line, false, true
	}
	return line[:star], true, uint16(crc) == wire.Checksum([]byte(line[:star]))
}

// cells splits a line at tabs or semicolons, which allow decimal commas, or else at commas.
func cells(line string) []string {
	for _, separator := range []string{"\t", ";"} {
		if strings.Contains(strings.TrimRight(line, "\t; "), separator) {
			return strings.Split(line, separator)
		}
	}
	return strings.Split(strings.TrimRight(line, "\t;"), ",")
}

// ending returns a row from its last separator or decimal point on. A cut makes that shorter.
func ending(line string) string {
	line = "," + line
	return line[strings.LastIndexAny(line, ".,;\t"):]
}

// word stands in a row for a cell that holds text. No number is ever read as this.
var word = math.Inf(1)

// numbers reads cells, giving NaN for empty ones, and counts those that are numbers and words.
func numbers(cells []string) (values []float64, numeric, words int) {
	values = make([]float64, len(cells))
	for i, cell := range cells {
		values[i] = math.NaN()
		cell = strings.TrimSpace(cell)
		if cell == "" || cell == "ovf" || cell == "-nan" { // as Arduino and C print them
			continue
		}
		value, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		switch {
		case err != nil:
			values[i] = word
			words++
		case !math.IsInf(value, 0) && !math.IsNaN(value):
			values[i] = value
			numeric++
		}
	}
	return values, numeric, words
}

// withoutNoise drops the byte-order mark, or the noise of a board's power-up, before a text line.
func withoutNoise(line string) string {
	return strings.TrimLeftFunc(line, func(r rune) bool { return r == utf8.RuneError || !unicode.IsPrint(r) })
}

// Printable makes a device's text safe to show and to store, and cuts it to a length in bytes.
func Printable(text string, most int) string {
	if len(text) > most {
		text = text[:most] + "…"
	}
	return strings.Map(func(r rune) rune {
		if r != '\t' && !unicode.IsPrint(r) {
			return utf8.RuneError
		}
		return r
	}, text)
}
