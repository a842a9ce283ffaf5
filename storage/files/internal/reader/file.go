// Package reader turns files into tables. It finds the layout and names the columns; it gives rows no time.
package reader

import (
	"sort"
	"time"

	"crutchlab"
)

// File is a table as read.
type File struct {
	crutchlab.Table
	Header      []string // for each channel, its header cell in the file, or "column 3"
	IsTime      []bool   // for each channel, whether it is one of the file's clocks
	Unstated    []bool   // for each channel, whether its unit is only the default one
	Facts       crutchlab.Facts
	Warnings    []crutchlab.Warning
	Started     time.Time // zero when the file does not say
	FirstStampS float64   // the first stamp's seconds since midnight; 0 when there are no stamps
	RateHz      float64   // from a title; 0 when there is none

	// Mounting is what the file's maker is known to do to the axes.
	Mounting crutchlab.Mounting
	// Doubt is set when the table could be read in two ways. It can be shown, but not analysed.
	Doubt error
	// Clocks gives each column the index of its own time column. It is nil when all share one.
	Clocks []int
	// Restarts is true of formats whose time may start again with each block of rows.
	Restarts bool
	// Blocks maps the first row of a block to its stamp, in seconds after the first block's.
	Blocks map[int]float64
	// Others are the tables beside a motion capture's markers, such as force plates, at their own rates.
	Others []*File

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
func (f *File) Warn(w crutchlab.Warning) { f.Warnings = append(f.Warnings, w) }

// Add appends a column whose name and unit are settled.
func (f *File) Add(c crutchlab.Channel, values []float64) {
	f.Channels = append(f.Channels, c)
	f.Columns = append(f.Columns, values)
	f.Header = append(f.Header, c.String())
	f.IsTime = append(f.IsTime, c.Name == crutchlab.Time)
	f.Unstated = append(f.Unstated, false)
}

// seconds is the channel of a time that a reader works out.
var seconds = crutchlab.Channel{Name: crutchlab.Time, Unit: "s"}

// newTimed starts a table of rows at a steady rate.
func newTimed(startS, rateHz float64, rows int) *File {
	f := &File{Facts: crutchlab.Facts{}}
	f.Facts.SetNumber(crutchlab.FactRate, rateHz)
	f.Add(seconds, steadyTimes(startS, rateHz, rows))
	return f
}

func steadyTimes(startS, rateHz float64, rows int) []float64 {
	times := make([]float64, rows)
	for row := range times {
		times[row] = startS + float64(row)/rateHz
	}
	return times
}
