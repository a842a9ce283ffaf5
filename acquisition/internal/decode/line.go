package decode

import (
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

// ending returns a row from its last separator or decimal point on. A cut makes that shorter.
func ending(line string) string {
	line = "," + line
	return line[strings.LastIndexAny(line, ".,;\t"):]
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
