// Package words holds the small rules of English that messages and screens share.
package words

import (
	"strconv"
	"strings"
)

// Count writes a number with its regular noun: "1 trial", "2 trials", "3 stretches".
func Count(n int, noun string) string {
	return strconv.Itoa(n) + " " + Plural(n, noun)
}

// Plural returns a regular noun in the form that suits a number.
func Plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	for _, hiss := range []string{"s", "x", "ch", "sh"} {
		if strings.HasSuffix(noun, hiss) {
			return noun + "es"
		}
	}
	return noun + "s"
}

// List joins items as a sentence does: "a", "a and b", "a, b and c".
func List(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

// Sided names a limb on a side: "right hand", "both legs", or "" without a side.
func Sided(side, limb string) string {
	switch side {
	case "":
		return ""
	case "both":
		return "both " + limb + "s"
	}
	return side + " " + limb
}
