package app

import (
	"fmt"
	"strings"
	"time"
)

// ParseDate reads a typed date, such as 2026-03-02, 2 Mar 2026 or 2.3.2026, as noon of that day here.
// With slashes it is read only if the day cannot be taken for the month.
func ParseDate(text string) (time.Time, error) {
	text = strings.Join(strings.Fields(strings.ReplaceAll(text, ",", " ")), " ")
	var found time.Time
	for _, layout := range []string{
		"2006-1-2", "2006/1/2", "2.1.2006", "2/1/2006", "1/2/2006",
		"2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006",
	} {
		date, err := time.Parse(layout, text)
		if err != nil {
			continue
		}
		if !found.IsZero() && !found.Equal(date) {
			const plain = "2 Jan 2006"
			return time.Time{}, fmt.Errorf("%s may be in %s or in %s; write %s or %s",
				text, found.Month(), date.Month(), found.Format(plain), date.Format(plain))
		}
		found = date
	}
	const earliestYear, noon = 1880, 12
	if found.Year() < earliestYear {
		return time.Time{}, fmt.Errorf("%q is not a date; give one such as 2026-03-02 or 2 Mar 2026", text)
	}
	return time.Date(found.Year(), found.Month(), found.Day(), noon, 0, 0, 0, time.Local), nil
}
