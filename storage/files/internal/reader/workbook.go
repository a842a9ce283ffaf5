package reader

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"crutchlab"
	"crutchlab/internal/base/warning"
)

// The limits of a workbook. Sheets of numbers pack about ten to one.
const (
	maxPackedBytes   = 256 << 20
	maxUnpackedBytes = 1 << 30
	maxPackingRatio  = 100
	harmlessBytes    = 32 << 20
)

// UnpackLimit is the most bytes that a workbook or a zip of some size may unpack to.
func UnpackLimit(packed int64) int64 {
	return min(maxUnpackedBytes, max(harmlessBytes, maxPackingRatio*packed))
}

// FactsSheet is the sheet of a workbook that holds its "# key: value" lines.
const FactsSheet = "Facts"

var errDamagedWorkbook = errors.New("it is not an .xlsx workbook, or is damaged; " +
	"open it in a spreadsheet and save it as .xlsx or CSV")

// Workbook is an Excel workbook.
var Workbook = Format{binary: true, read: readWorkbook, matches: func(head []byte) bool {
	return bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, oldWorkbook)
}}

var oldWorkbook = []byte("\xd0\xcf\x11\xe0")

// readWorkbook reads the profile's sheet, or else the first that has channels, or else the first
// that has numbers.
func readWorkbook(in input) (file *File, err error) {
	if bytes.HasPrefix(in.head, oldWorkbook) {
		return nil, errors.New("it is an old or password-protected workbook; " +
			"save it as .xlsx or CSV without a password")
	}
	defer func() {
		if recover() != nil { // excelize trusts the indices in a workbook
			file, err = nil, errDamagedWorkbook
		}
	}()
	book, err := openWorkbook(in.content)
	if err != nil {
		return nil, err
	}
	defer func() { _ = book.Close() }() // only removes its temporary files
	name, others, err := chooseSheet(in, book)
	if err != nil {
		return nil, err
	}
	b := newBuilder(in)
	b.ragged = true
	if facts, err := openSheet(book, FactsSheet, sampleRows); err == nil {
		b.source = facts
		_, _, err = b.readSample()
		if err = errors.Join(err, facts.rows.Close()); err != nil {
			return nil, err
		}
	}
	if len(others) > 0 {
		b.file.Warn(warning.OtherSheets.New(name, others[0]))
	}
	return readSheet(b, book, name, math.MaxInt)
}

func openWorkbook(r io.Reader) (*excelize.File, error) {
	packed, err := io.ReadAll(io.LimitReader(r, maxPackedBytes+1))
	if err != nil {
		return nil, err
	}
	if len(packed) > maxPackedBytes {
		return nil, fmt.Errorf("the workbook is over the limit of %d MB; save its sheet as CSV", maxPackedBytes>>20)
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return nil, errDamagedWorkbook
	}
	unpacked := 0.0
	for _, part := range archive.File {
		unpacked += float64(part.UncompressedSize64) // archive/zip holds each part to this
	}
	if limit := UnpackLimit(int64(len(packed))); unpacked > float64(limit) {
		return nil, fmt.Errorf("the workbook unpacks to %.0f MB, over the limit of %d MB for its size; "+
			"save its sheet as CSV", unpacked/(1<<20), limit>>20)
	}
	book, err := excelize.OpenReader(bytes.NewReader(packed), excelize.Options{UnzipSizeLimit: maxUnpackedBytes})
	if err != nil {
		return nil, errDamagedWorkbook
	}
	return book, nil
}

func chooseSheet(in input, book *excelize.File) (name string, others []string, err error) {
	names, profile := book.GetSheetList(), &in.profile
	if len(names) == 0 {
		return "", nil, errDamagedWorkbook
	}
	if profile.Sheet != "" {
		if i, _ := book.GetSheetIndex(profile.Sheet); i < 0 {
			return "", nil, fmt.Errorf("it has no sheet %q; set the profile's sheet to one of %q", profile.Sheet, names)
		}
		return profile.Sheet, nil, nil
	}
	const mostSheets = 32
	best, bestScore := names[:1], 0
	profile.SkipBadRows = true // a fault is for the full reading to report
	for _, name := range names[:min(len(names), mostSheets)] {
		b := newBuilder(in)
		b.ragged = true
		if score := sheetScore(readSheet(b, book, name, sampleRows)); score > bestScore {
			best, bestScore = []string{name}, score
		} else if score == bestScore && score > 0 {
			best = append(best, name)
		}
	}
	return best[0], best[1:], in.ctx.Err()
}

func sheetScore(file *File, err error) int {
	if err != nil {
		return 0
	}
	for _, c := range file.Channels {
		if c.Known() && c.Quantity() != crutchlab.Time {
			return 3
		}
	}
	return min(2, len(file.Channels))
}

func readSheet(b *builder, book *excelize.File, name string, mostRows int) (*File, error) {
	s, err := openSheet(book, name, mostRows)
	if err != nil {
		return nil, err
	}
	defer func() { _ = s.rows.Close() }() // it was only read
	return readRows(b, s)
}

// sheet gives the rows of a worksheet, with numbers at their stored precision.
type sheet struct {
	rows   *excelize.Rows
	stamps map[int]bool // the columns that are shown as times, and stored as days
	line   int
	left   int
}

func openSheet(book *excelize.File, name string, mostRows int) (*sheet, error) {
	shown, err := book.Rows(name)
	if err != nil {
		return nil, errDamagedWorkbook
	}
	s := &sheet{stamps: map[int]bool{}, left: mostRows}
	counts := map[int]int{}
	for line := 0; line < sampleRows && shown.Next(); line++ {
		texts, _ := shown.Columns() // the second pass reports faults
		for i, text := range texts {
			if strings.Contains(text, ":") {
				counts[i]++
			} else if _, err := strconv.ParseFloat(text, 64); err == nil {
				counts[i]--
			}
			s.stamps[i] = counts[i] > 0
		}
	}
	if s.rows, err = book.Rows(name); errors.Join(err, shown.Close()) != nil {
		return nil, errDamagedWorkbook
	}
	return s, nil
}

func (s *sheet) progress() float64 { return 0 }

func (s *sheet) separator() byte { return '\t' }

func (s *sheet) next() (row, error) {
	for s.left > 0 && s.line < excelize.TotalRows && s.rows.Next() {
		texts, err := s.rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return row{}, errDamagedWorkbook
		}
		s.line++
		r := row{cells: make([][]byte, len(texts)), line: s.line}
		for i, text := range texts {
			if s.stamps[i] {
				text = stampOfDays(text)
			}
			r.cells[i] = []byte(text)
		}
		if r.used() > 0 {
			s.left--
			return r, nil
		}
	}
	if s.rows.Error() != nil {
		return row{}, errDamagedWorkbook
	}
	return row{}, io.EOF
}

// stampOfDays writes a spreadsheet's time, a number of days, as a time of day. With a date before
// it, 15 digits leave about 10 µs, so it is rounded to 0.1 ms.
func stampOfDays(text string) string {
	days, err := strconv.ParseFloat(text, 64)
	if err != nil || days < 0 {
		return text
	}
	const ticksPerSecond, ticksPerDay = 10_000, 864_000_000
	ticks := int64(math.Round(math.Mod(days, 1)*ticksPerDay)) % ticksPerDay
	seconds := ticks / ticksPerSecond
	return fmt.Sprintf("%d:%02d:%02d.%04d", seconds/3600, seconds/60%60, seconds%60, ticks%ticksPerSecond)
}
