package wording

import (
	"cmp"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/calibration"
)

// LoadTable words a check's loads as a table. A load that takes no part in the errors has the reason in their place.
func LoadTable(c *calibration.Check) (header []string, rows [][]string) {
	for _, load := range c.Loads {
		given, read := crutchlab.Value(load.Value), crutchlab.Value(load.ReadN)
		rows = append(rows, []string{
			given.Text(1), words.Raw(load.Raw), read.Text(1), cmp.Or(load.Note, (read - given).Text(1)),
		})
	}
	return []string{"Load (N)", "Reading (" + c.RawUnit + ")", "Reads as (N)", "Error (N)"}, rows
}
