package processing

import (
	"encoding/json"
	"math"
	"strconv"
)

// Value is a result that the data may not support. An unknown one is NaN, and null in JSON.
type Value float64

// Unknown returns the value of what cannot be known.
func Unknown() Value { return Value(math.NaN()) }

// Known reports whether v is a finite number.
func (v Value) Known() bool { return !math.IsNaN(float64(v)) && !math.IsInf(float64(v), 0) }

// Text writes v with a number of decimals, or a dash when it is unknown.
func (v Value) Text(decimals int) string {
	if !v.Known() {
		return "–"
	}
	return strconv.FormatFloat(v.rounded(decimals), 'f', decimals, 64)
}

// rounded never returns −0, which would print with its sign.
func (v Value) rounded(decimals int) float64 {
	scale := math.Pow10(decimals)
	if scaled := math.Round(float64(v) * scale); scaled == 0 {
		return 0
	} else if !math.IsInf(scaled, 0) {
		return scaled / scale
	}
	return float64(v)
}

// MarshalJSON writes null, or the number to six decimals, which is finer than any sensor.
func (v Value) MarshalJSON() ([]byte, error) {
	if !v.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(v.rounded(6))
}

// UnmarshalJSON reads null as unknown.
func (v *Value) UnmarshalJSON(data []byte) error {
	*v = Unknown()
	return json.Unmarshal(data, (*float64)(v))
}
