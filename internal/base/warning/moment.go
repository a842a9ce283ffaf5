package warning

import (
	"fmt"
	"math"
)

// Moment words a time since the start of a recording, or a length of time: in seconds for as long
// as a test may last, and in hours and minutes after that.
func Moment(seconds float64) string {
	const longestTestS = 1000
	if !(seconds >= longestTestS) {
		return fmt.Sprintf("%.1f s", seconds)
	}
	whole := math.Round(seconds)
	text := fmt.Sprintf("%.0f min", math.Floor(math.Mod(whole, 3600)/60))
	if hours := math.Floor(whole / 3600); hours > 0 {
		text = fmt.Sprintf("%.0f h %s", hours, text)
	}
	if rest := math.Mod(whole, 60); rest > 0 {
		text += fmt.Sprintf(" %.0f s", rest)
	}
	return text
}
