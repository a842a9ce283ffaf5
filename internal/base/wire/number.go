package wire

// PowersOfTen are those that are exact in a float64, with as many digits as it holds.
var PowersOfTen = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
}

// ShortNumber reads a sign, digits and a decimal mark. Up to 15 digits and their power of ten are both exact
// in a float64, so one division rounds as strconv does, several times faster. maybeLong says that the
// cell is no such number, but may be one with an exponent or more digits.
func ShortNumber[Text string | []byte](cell Text, mark byte) (value float64, short, maybeLong bool) {
	rest := cell
	if len(rest) > 0 && (rest[0] == '-' || rest[0] == '+') {
		rest = rest[1:]
	}
	var whole int64
	markAt := -1
	for i := range len(rest) {
		switch c := rest[i]; {
		case c-'0' <= 9:
			whole = whole*10 + int64(c-'0')
		case c == mark && markAt < 0:
			markAt = i
		default:
			return 0, false, c|0x20 == 'e'
		}
	}
	digits, decimals := len(rest), 0
	if markAt >= 0 {
		digits, decimals = len(rest)-1, len(rest)-1-markAt
	}
	if digits == 0 || digits >= len(PowersOfTen) || decimals == 0 && markAt >= 0 {
		return 0, false, true
	}
	value = float64(whole) / PowersOfTen[decimals]
	if cell[0] == '-' {
		value = -value
	}
	return value, true, false
}
