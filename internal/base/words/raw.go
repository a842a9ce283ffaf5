package words

import (
	"math"
	"strconv"

	"crutchlab"
)

// Raw writes a raw reading to five digits, or to all those before the point, and never with an exponent.
func Raw(raw float64) string {
	decimals := 0
	if raw != 0 && crutchlab.Value(raw).Known() {
		decimals = min(12, max(0, 4-int(math.Floor(math.Log10(math.Abs(raw))))))
	}
	return strconv.FormatFloat(crutchlab.Value(raw).Rounded(decimals), 'f', -1, 64)
}
