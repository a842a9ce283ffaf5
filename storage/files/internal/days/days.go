// Package days cuts a logger's rows into calendar days, however they are spread over files, and
// wherever the logger was started again. It holds one day at a time.
package days

import (
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"time"

	"crutchlab"
	"crutchlab/internal/base/timing"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/reader"
	"crutchlab/storage/files/internal/timebase"
)

const (
	// restartPauseS stands for the unknown time that a logger was off. It is long enough to end a bout.
	restartPauseS = 60
	mostLateS     = 1 // a row that goes back further comes after a restart
	mostWarnings  = 20
)

// Cutter takes the parts of a logger's files in order.
type Cutter struct {
	Profile crutchlab.Profile
	// Day is handed each day as a table whose time counts from its start.
	Day func(*reader.File) error

	origin  time.Time // the instant that the seconds below count from
	begun   bool
	newFile bool
	changed time.Time // when the present file was last written
	shiftS  float64   // from the present file's clock
	lastS   float64   // the latest row's time
	clockS  float64   // the last row's time on its own clock
	dated   bool
	day     day
}

// day is the rows of one day so far, as slices of the parts that they came in.
type day struct {
	template     *reader.File // its first part, without its values
	facts        crutchlab.Facts
	warnings     []crutchlab.Warning
	startS, endS float64
	rows         int
	columns      [][][]float64 // the time, and then the template's other columns
	restarts     int
}

// NextFile says that the parts which follow are of another file.
func (c *Cutter) NextFile(changed time.Time) { c.newFile, c.changed = true, changed }

// Add takes a part, whose time unit and start are settled.
func (c *Cutter) Add(part *reader.File) error {
	c.day.warnings = append(c.day.warnings, part.Warnings...)
	if part.Rows() == 0 {
		return nil
	}
	if part.Doubt != nil {
		return part.Doubt
	}
	times, err := c.ownTimes(part)
	if err != nil {
		return err
	}
	if c.day.rows > 0 && !slices.Equal(sensorChannels(part), sensorChannels(c.day.template)) {
		if err := c.Flush(); err != nil { // other firmware: the rest of the day is a trial of its own
			return err
		}
	}
	from := 0
	for row, own := range times {
		if math.IsNaN(own) || math.IsInf(own, 0) {
			continue
		}
		times[row] = c.place(own)
		if c.day.template != nil && times[row] < c.day.endS {
			continue
		}
		if err := c.keep(part, times, from, row); err != nil {
			return err
		}
		if err := c.Flush(); err != nil {
			return err
		}
		c.begin(part, times[row])
		from = row
	}
	return c.keep(part, times, from, len(times))
}

// ownTimes returns the rows' seconds on the file's own clock, and ties a new file's clock to the calendar.
func (c *Cutter) ownTimes(part *reader.File) ([]float64, error) {
	times, err := timebase.RowTimes(part, c.Profile)
	if err != nil {
		return nil, err
	}
	firstS, clocked := timebase.FirstS(part)
	if !clocked && c.begun && !c.newFile { // a part's rows count from zero
		periodS, _ := timing.Period(times[:min(len(times), 1000)])
		firstS = c.clockS + max(periodS, 0)
	}
	for row := range times {
		times[row] += firstS
	}
	if c.newFile {
		c.tie(part, firstS)
	}
	return times, nil
}

// tie sets a new file's clock against the calendar. One without a date runs on from the file before.
func (c *Cutter) tie(part *reader.File, firstS float64) {
	start := part.Started
	c.newFile, c.dated = false, !start.IsZero()
	if !c.dated && part.FirstStampS > 0 {
		start = c.nextTimeOfDay(part.FirstStampS)
	}
	switch {
	case !c.begun && start.IsZero():
		c.origin, c.shiftS = c.changed, -firstS
	case !c.begun:
		c.origin, c.shiftS = start, -firstS
	case !start.IsZero():
		c.shiftS = start.Sub(c.origin).Seconds() - firstS
	}
	c.begun = true
}

// nextTimeOfDay gives a stamp without a date the first day on which it follows the rows before.
func (c *Cutter) nextTimeOfDay(seconds float64) time.Time {
	after := c.changed
	if c.begun {
		after = c.at(c.lastS - mostLateS)
	}
	year, month, date := after.Local().Date()
	start := time.Date(year, month, date, 0, 0, int(seconds), int(math.Mod(seconds, 1)*1e9), time.Local)
	if c.begun && start.Before(after) {
		return start.AddDate(0, 0, 1)
	}
	return start
}

func (c *Cutter) at(seconds float64) time.Time {
	return c.origin.Add(time.Duration(math.Round(seconds*1e6)) * time.Microsecond).Local()
}

// place returns a row's time. A clock that wraps runs on, and one that starts again does so after a pause.
func (c *Cutter) place(ownS float64) float64 {
	c.clockS = ownS
	if backS := c.lastS - (ownS + c.shiftS); backS > mostLateS {
		if wrapS, wrapped := timebase.WrapsS(backS); wrapped {
			c.shiftS += wrapS
		} else {
			c.shiftS += backS + restartPauseS
			c.day.restarts++
		}
	}
	c.lastS = max(c.lastS, ownS+c.shiftS)
	return ownS + c.shiftS
}

func sensorChannels(f *reader.File) []crutchlab.Channel {
	var channels []crutchlab.Channel
	for i, c := range f.Channels {
		if !f.IsTime[i] {
			channels = append(channels, c)
		}
	}
	return channels
}

func (c *Cutter) begin(part *reader.File, startS float64) {
	year, month, date := c.at(startS).Date()
	template := *part
	template.Columns = nil
	c.day.template, c.day.facts = &template, crutchlab.Facts{}
	c.day.startS, c.day.endS = startS, time.Date(year, month, date+1, 0, 0, 0, 0, time.Local).Sub(c.origin).Seconds()
	c.day.columns = make([][][]float64, 1+len(sensorChannels(part)))
	if !c.dated {
		c.day.warnings = append(c.day.warnings, warning.AssumedDate.New(c.at(startS).Format(time.DateOnly)))
	}
}

// keep adds some rows of a part to the day.
func (c *Cutter) keep(part *reader.File, times []float64, from, to int) error {
	d := &c.day
	if d.template == nil || from == to {
		return nil
	}
	d.rows += to - from
	if d.rows > reader.MaxValues/len(d.columns) {
		return fmt.Errorf("one day of it holds over the limit of %d million values; lower the logger's rate",
			reader.MaxValues/1_000_000)
	}
	maps.Copy(d.facts, part.Facts)
	d.columns[0] = append(d.columns[0], times[from:to])
	at := 1
	for i, column := range part.Columns {
		if !part.IsTime[i] {
			d.columns[at] = append(d.columns[at], column[from:to])
			at++
		}
	}
	return nil
}

// Flush hands over the day so far.
func (c *Cutter) Flush() error {
	d := c.day
	if d.rows == 0 {
		return nil
	}
	c.day = day{}
	f := &reader.File{Facts: d.facts, Started: c.at(d.startS)}
	f.Warnings = slices.Compact(d.warnings)
	f.Warnings = f.Warnings[:min(len(f.Warnings), mostWarnings)]
	if d.restarts > 0 {
		f.Warn(warning.LoggerRestarts.New(d.restarts, restartPauseS))
	}
	f.Add(crutchlab.Channel{Name: crutchlab.Time, Unit: "s"}, d.take(0))
	for row, t := range f.Columns[0] {
		f.Columns[0][row] = math.Round((t-d.startS)*1e6) / 1e6
	}
	for i, channel := range d.template.Channels {
		if !d.template.IsTime[i] {
			f.Add(channel, d.take(len(f.Columns)))
			f.Unstated[len(f.Unstated)-1] = d.template.Unstated[i]
		}
	}
	defer runtime.GC() // or this day would still lie in memory beside the next
	return c.Day(f)
}

// take joins a column's slices, and lets them go.
func (d day) take(column int) []float64 {
	whole := slices.Concat(d.columns[column]...)
	d.columns[column] = nil
	runtime.GC() // so that the next column takes their place; numbers cost a collection nothing
	return whole
}
