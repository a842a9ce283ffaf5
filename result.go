package crutchlab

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
	return strconv.FormatFloat(v.Rounded(decimals), 'f', decimals, 64)
}

// Rounded returns v to a number of decimals. It never returns −0, which would print with its sign.
func (v Value) Rounded(decimals int) float64 {
	scale := math.Pow10(decimals)
	scaled := math.Round(float64(v) * scale)
	switch {
	case scaled == 0:
		return 0
	case math.IsInf(scaled, 0):
		return float64(v)
	}
	return scaled / scale
}

// MarshalJSON writes null, or the number to six decimals, which is finer than any sensor.
func (v Value) MarshalJSON() ([]byte, error) {
	if !v.Known() {
		return []byte("null"), nil
	}
	const mostPlain = 1e21 // from here on, JSON has an exponent
	if math.Abs(float64(v)) < mostPlain {
		return strconv.AppendFloat(make([]byte, 0, 16), v.Rounded(6), 'f', -1, 64), nil
	}
	return json.Marshal(float64(v))
}

// UnmarshalJSON reads null as unknown.
func (v *Value) UnmarshalJSON(data []byte) error {
	*v = Unknown()
	return json.Unmarshal(data, (*float64)(v))
}

// Warning tells a person how far to trust a recording or a result. Scripts match the code.
type Warning struct {
	Code     string   `json:"code"`
	Message  string   `json:"message"`
	Severity Severity `json:"severity"`
}

// Severity says what a warning means for the results.
type Severity string

// The severities, gravest first.
const (
	Invalid Severity = "invalid" // the test's result must not be used
	Caution Severity = "caution" // a figure was withheld or is coarse
	Note    Severity = "note"    // the figures stand
)

// Outcome is the part of a walk's results that belongs in a health record. Unknown figures are NaN.
type Outcome struct {
	SpeedMS, DistanceM float64
	WholeTest          bool   // the distance is that of a test against the clock, walked to its end
	Method             string // the test, its timing and the estimator, in words
	Warnings           []Warning
}

// Sheet is a table of results for a person or a statistics program. Unlike a [Table] it may hold words.
type Sheet struct {
	Name    string
	Columns []string
	Rows    [][]Cell
}

// Cell holds words or, when Text is empty, a number. NaN is an empty cell.
type Cell struct {
	Text   string
	Number float64
}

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
