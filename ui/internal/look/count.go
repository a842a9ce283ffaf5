package look

import "strconv"

// Count writes a number with its noun: "1 trial", "2 trials".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
