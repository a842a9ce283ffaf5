package cell

import "crutchlab/internal/base/wire"

// ParseRow reads a line that is nothing but short decimal numbers, one for each of the values, in a single
// pass. It is false for any other line, which [Numbers.Parse] then reads cell by cell; the two never differ.
func (n *Numbers) ParseRow(line []byte, separator byte, values []float64) bool {
	mark := byte('.')
	if n.comma && !n.point {
		mark = ','
	}
	if mark == separator {
		return false
	}
	at := 0
	for i := range values {
		negative := at < len(line) && line[at] == '-'
		if negative {
			at++
		}
		var whole int64
		start, decimals := at, 0
		at, whole = appendDigits(line, at, 0)
		digits := at - start
		if at < len(line) && line[at] == mark {
			start = at + 1
			at, whole = appendDigits(line, start, whole)
			decimals = at - start
			if decimals == 0 {
				return false
			}
		}
		digits += decimals
		if digits == 0 || digits >= len(wire.PowersOfTen) || at < len(line) && line[at] != separator {
			return false
		}
		values[i] = float64(whole) / wire.PowersOfTen[decimals]
		if negative {
			values[i] = -values[i]
		}
		at++
	}
	return at == len(line)+1
}

func appendDigits(line []byte, at int, whole int64) (int, int64) {
	for ; at < len(line) && line[at]-'0' <= 9; at++ {
		whole = whole*10 + int64(line[at]-'0')
	}
	return at, whole
}
