package writer

import (
	"context"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"crutchlab/storage/files/internal/cell"
)

// LVM writes a LabVIEW measurement file with one segment. The table's first column is its time
// in seconds. The facts go in the description, so the samples always begin on line 24.
func LVM(ctx context.Context, w io.Writer, d Document) error {
	started := d.Started.Local()
	if d.Started.IsZero() {
		started = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC) // LabVIEW's "no stamp"
	}
	date, clock := started.Format("2006/01/02"), started.Format("15:04:05.000")
	channels, times := d.Channels[1:], d.Columns[0]
	step := 1.0
	if n := len(times); n > 1 {
		step = (times[n-1] - times[0]) / float64(n-1)
	}
	each := func(key, value string) []string {
		return append(append([]string{key}, slices.Repeat([]string{value}, len(channels))...), "")
	}
	padded := func(cells ...string) []string { return append(cells, make([]string, len(channels)+2-len(cells))...) }
	names, units := []string{"X_Value"}, []string{"Y_Unit_Label"}
	for _, c := range channels {
		if c.Unit == "" {
			c.Name = headerCell(c)
		}
		names = append(names, cell.EscapeLVM(cell.Defuse(c.Name)))
		units = append(units, cell.EscapeLVM(cell.Defuse(c.Unit)))
	}
	for _, line := range [][]string{
		{"LabVIEW Measurement", ""},
		{"Writer_Version", "2"},
		{"Reader_Version", "2"},
		{"Separator", "Tab"},
		{"Decimal_Separator", "."},
		{"Multi_Headings", "No"},
		{"X_Columns", "One"},
		{"Time_Pref", "Relative"},
		{"Description", cell.EscapeLVM(strings.Join(append([]string{"CrutchLab"}, d.factLines()...), "\n"))},
		{"Date", date},
		{"Time", clock},
		{"***End_of_Header***", ""},
		{"", ""},
		padded("Channels", strconv.Itoa(len(channels))),
		each("Samples", strconv.Itoa(len(times))),
		each("Date", date),
		each("Time", clock),
		append(units, ""),
		each("X_Dimension", "Time"),
		each("X0", "0.0000000000000000E+0"),
		each("Delta_X", strconv.FormatFloat(step, 'G', 12, 64)),
		padded("***End_of_Header***"),
		append(names, "Comment"),
	} {
		if _, err := io.WriteString(w, strings.Join(line, "\t")+"\r\n"); err != nil {
			return err
		}
	}
	return writeRows(ctx, w, d.Table, '\t', "NaN", "\r\n")
}
