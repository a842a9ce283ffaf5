// Package writer writes tables and sheets as CSV, workbooks and LabVIEW measurement files.
// Numbers keep every digit, and text stays text.
package writer

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"crutchlab"
	"crutchlab/storage/files/internal/cell"
)

// Document is a table of samples with what is known of it.
type Document struct {
	crutchlab.Table
	Facts   crutchlab.Facts
	Started time.Time // may be zero
}

// factLines returns the "# key: value" lines in order of their keys.
func (d Document) factLines() []string {
	var lines []string
	for _, key := range slices.Sorted(maps.Keys(d.Facts)) {
		line := "# " + key + ": " + escapeFact(key, d.Facts[key])
		if parsed, _, ok := crutchlab.ParseFact(line); ok && parsed == strings.ToLower(key) {
			lines = append(lines, line)
		}
	}
	return lines
}

// escapeFact keeps the JSON that CrutchLab wrote as JSON. Any other text must come back to the letter.
func escapeFact(key, value string) string {
	ours := strings.HasPrefix(key, "crutchlab_") || key == "patient_prescription"
	if ours && json.Valid([]byte(value)) && !strings.ContainsAny(value, "\t\r\n") {
		return cell.EscapeJSON(value)
	}
	return cell.EscapeFact(value)
}

// headerCell writes a channel so that it is read back the same.
func headerCell(c crutchlab.Channel) string {
	text := c.String()
	if c.Unit == "" && crutchlab.ParseChannel(text).Unit != "" {
		text += " []"
	}
	return strings.Join(strings.Fields(text), " ")
}

// CSV writes a table in the format that devices also send.
func CSV(ctx context.Context, w io.Writer, d Document) error {
	for _, line := range d.factLines() {
		if _, err := io.WriteString(w, line+"\n"); err != nil {
			return err
		}
	}
	header := make([]string, len(d.Channels))
	for i, c := range d.Channels {
		header[i] = cell.Defuse(headerCell(c))
	}
	if err := csv.NewWriter(w).WriteAll([][]string{header}); err != nil {
		return err
	}
	return writeRows(ctx, w, d.Table, ',', "", "\n")
}

func writeRows(ctx context.Context, w io.Writer, t crutchlab.Table, separator byte, missing, end string) error {
	const chunkBytes = 32 << 10
	var text []byte
	for row := range t.Rows() {
		for i, column := range t.Columns {
			if i > 0 {
				text = append(text, separator)
			}
			text = appendNumber(text, column[row], missing)
		}
		text = append(text, end...)
		if len(text) < chunkBytes && row < t.Rows()-1 {
			continue
		}
		if _, err := w.Write(text); err != nil {
			return err
		}
		text = text[:0]
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// appendNumber writes the fewest digits that read back as the same number.
func appendNumber(text []byte, value float64, missing string) []byte {
	switch size := math.Abs(value); {
	case math.IsNaN(value):
		return append(text, missing...)
	case math.IsInf(value, 1):
		return append(text, "Inf"...)
	case size != 0 && (size < 1e-6 || size >= 1e21):
		return strconv.AppendFloat(text, value, 'E', -1, 64)
	}
	return strconv.AppendFloat(text, value, 'f', -1, 64)
}

// SheetCSV writes a sheet of results.
func SheetCSV(w io.Writer, sheet crutchlab.Sheet) error {
	records := [][]string{slices.Clone(sheet.Columns)}
	for i, name := range sheet.Columns {
		records[0][i] = cell.Defuse(name)
	}
	for _, row := range sheet.Rows {
		record := make([]string, len(row))
		for i, c := range row {
			record[i] = cell.Defuse(c.Text)
			if c.Text == "" {
				record[i] = string(appendNumber(nil, c.Number, ""))
			}
		}
		records = append(records, record)
	}
	// Excel takes a file for Windows-1252, and spoils names, unless it begins with this mark.
	if slices.ContainsFunc(slices.Concat(records...), hasAccents) {
		if _, err := io.WriteString(w, "\ufeff"); err != nil {
			return err
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func hasAccents(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}
