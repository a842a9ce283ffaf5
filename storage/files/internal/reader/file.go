// Package reader turns files into tables: delimited text, LabVIEW measurement files, workbooks
// and Xsens captures. It finds the layout and names the columns; it gives rows no time.
package reader

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"sort"
	"strings"
	"time"

	"crutchlab"
)

// The limits of one file.
const (
	MaxColumns   = 1024
	MaxRows      = 60_000_000  // eight hours at 2 kHz
	MaxValues    = 250_000_000 // 2 GB of numbers
	maxLineBytes = 1 << 20
)

// File is a table as read.
type File struct {
	crutchlab.Table
	Header   []string // for each channel, its header cell in the file, or "column 3"
	IsTime   []bool   // for each channel, whether it is one of the file's clocks
	Facts    crutchlab.Facts
	Warnings []crutchlab.Warning
	Started  time.Time // zero when the file does not say

	// Clash is set when two columns claim one channel. The table can be shown, but not analysed.
	Clash error
	// Clocks gives each column the index of its own time column. It is nil when all share one.
	Clocks []int
	// Restarts is true of formats whose time may start again with each block of rows.
	Restarts bool
	// Blocks maps the first row of a block to its stamp, in seconds after the first block's.
	Blocks map[int]float64
	// Devices holds the force plates beside a Vicon Nexus file's markers, at their own rate.
	Devices *File

	jumps []jump
}

// jump is a row that does not lie on the line after its predecessor's.
type jump struct{ row, line int }

// Line returns the line of the file that a row came from, or 0 in a file without lines.
func (f *File) Line(row int) int {
	i := sort.Search(len(f.jumps), func(i int) bool { return f.jumps[i].row > row }) - 1
	if i < 0 {
		return 0
	}
	return f.jumps[i].line + row - f.jumps[i].row
}

// Warn adds a warning.
func (f *File) Warn(code, format string, args ...any) {
	f.Warnings = append(f.Warnings, crutchlab.Warning{Code: code, Message: fmt.Sprintf(format, args...)})
}

// Source is an open file.
type Source struct {
	io.Reader
	Name string
	Size int64 // 0 when unknown, as for a pipe
}

var errNoRows = errors.New("it has no rows of numbers; choose a CSV, TSV, .lvm, .xlsx or .mtb file with samples in it")

// Read reads a table. The content decides the format; the name only tells a LabVIEW file
// without headers from other text.
func Read(ctx context.Context, source Source, profile crutchlab.Profile) (*File, error) {
	buffered := bufio.NewReaderSize(source, headBytes)
	head, err := peek(buffered)
	if err != nil {
		return nil, err
	}
	switch {
	case len(head) == 0:
		return nil, errors.New("it is empty; save or export the recording again")
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return readWorkbook(ctx, buffered, profile)
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("it is an old or password-protected workbook; save it as .xlsx or CSV without a password")
	}
	text, err := decode(buffered, head, profile.Encoding)
	if errors.Is(err, errBinary) {
		return readCapture(buffered, head, source.Size)
	} else if err != nil {
		return nil, err
	}
	if head, err = peek(text); err != nil {
		return nil, err
	}
	if separator, ok := motionSeparator(head); ok {
		return readMotion(ctx, newLines(text, source.Size, separator, true))
	}
	b := newBuilder(ctx, profile)
	if separator, ok := lvmSeparator(head); ok {
		return readLVM(b, newLines(text, source.Size, separator, false))
	}
	b.labview = strings.EqualFold(filepath.Ext(source.Name), ".lvm")
	b.ragged = b.labview
	return readRows(b, newLines(text, source.Size, findSeparator(head), true))
}

// headBytes is how much of a file is looked at to find its encoding and separator.
const headBytes = 128 << 10

func peek(r *bufio.Reader) ([]byte, error) {
	head, err := r.Peek(headBytes)
	if errors.Is(err, io.EOF) {
		return head, nil
	}
	return head, err
}
