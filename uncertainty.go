package crutchlab

import "math"

// PlusMinus writes v with a bound on its error, as in "10.8 ± 0.1". Both are rounded to the bound's first
// digit, but to no more than some decimals, and the bound is rounded up. Without a bound it is [Value.Text].
func (v Value) PlusMinus(bound Value, decimals int) string {
	if !v.Known() || !bound.Known() || bound <= 0 {
		return v.Text(decimals)
	}
	const slack = 0.05 // of the last digit, by which a bound may be rounded down
	roundedUp := func() Value {
		scale := math.Pow10(decimals)
		return Value(max(math.Ceil(float64(bound)*scale-slack), 1) / scale)
	}
	for decimals > 0 && roundedUp() >= Value(math.Pow10(1-decimals)) {
		decimals--
	}
	return v.Text(decimals) + " ± " + roundedUp().Text(decimals)
}
