package words

import (
	"slices"
	"strings"
)

// Join joins the parts that are not empty.
func Join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), separator)
}

// Dotted is [Join] for the facts of one line: "P012 · 77.8 kg".
func Dotted(parts ...string) string { return Join(" · ", parts...) }

// Labelled puts a label before a text. It is empty when the text is.
func Labelled(label, text string) string {
	if text == "" {
		return ""
	}
	return label + text
}

// WithUnit writes "0.70 m/s", "43%" or "18.4°".
func WithUnit(number, unit string) string {
	if unit == "" || unit == "°" || unit == "%" {
		return number + unit
	}
	return number + " " + unit
}
