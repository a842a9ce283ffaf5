// Package series puts a stream's samples on a clean time line: repeats dropped, jitter removed,
// short losses filled and long ones left as breaks.
package series

import (
	"math"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/timing"
	"crutchlab/processing/internal/signal"
)

// evenedRows to each side are averaged to take the jitter out of a time stamp.
const evenedRows = 20

// Gap is a loss of samples between two that arrived.
type Gap struct {
	StartS, EndS float64
	Samples      int
	Filled       bool
}

// Timeline is the rising times at which a stream is analysed.
type Timeline struct {
	TimeS   []float64
	PeriodS float64 // the usual step; NaN when there are not two different times
	Gaps    []Gap
	Pieces  []signal.Run // the stretches between the gaps that are not filled

	rows   []int32 // each time's row in the stream, or −1 where one is filled in
	stream crutchlab.Stream
}

// New builds the time line of a stream.
func New(stream crutchlab.Stream) *Timeline {
	rows, times := distinctRows(stream)
	periodS, steady := timing.Period(times)
	line := &Timeline{PeriodS: periodS, stream: stream}
	lost := timing.Losses(times, periodS, steady)
	// Hostile times must not turn a small file into a huge series.
	size, spare := len(rows), 2*len(rows)+1000
	for i, count := range lost {
		if count == 0 {
			continue
		}
		short := times[i]-times[i-1] <= line.LongestFillS()
		gap := Gap{times[i-1], times[i], int(count), short && int(count) <= spare}
		if gap.Filled {
			size, spare = size+gap.Samples, spare-gap.Samples
		}
		line.Gaps = append(line.Gaps, gap)
	}
	line.TimeS, line.rows = make([]float64, 0, size), make([]int32, 0, size)
	from, gaps := 0, line.Gaps
	for i, row := range rows {
		if lost[i] > 0 {
			from = line.cross(gaps[0], from)
			gaps = gaps[1:]
		}
		line.TimeS, line.rows = append(line.TimeS, times[i]), append(line.rows, row)
	}
	line.endPiece(from)
	return line
}

// LongestFillS is the longest time between two values across which a line is drawn: a quarter
// of a second, or two lost samples at a low rate.
func (l *Timeline) LongestFillS() float64 { return max(0.255, min(3.5*l.PeriodS, 1)) }

// cross fills a gap or ends the piece that began at from. It returns the start of the open piece.
func (l *Timeline) cross(gap Gap, from int) int {
	if !gap.Filled {
		l.endPiece(from)
		return len(l.TimeS)
	}
	for k := 1; k <= gap.Samples; k++ {
		l.TimeS = append(l.TimeS, gap.StartS+(gap.EndS-gap.StartS)*float64(k)/float64(gap.Samples+1))
		l.rows = append(l.rows, -1)
	}
	return from
}

// endPiece closes a piece and evens out its times if they jitter. Sensors sample on a steady
// clock; it is the stamps that come late, in bursts or rounded.
func (l *Timeline) endPiece(from int) {
	times := l.TimeS[from:]
	if len(times) == 0 {
		return
	}
	l.Pieces = append(l.Pieces, signal.Run{From: from, To: len(l.TimeS)})
	for i := 1; i < len(times); i++ {
		if math.Abs(times[i]-times[i-1]-l.PeriodS) > 0.1*l.PeriodS {
			copy(times, signal.Smooth(times, evenedRows))
			break
		}
	}
	for i := 1; i < len(times); i++ {
		times[i] = max(times[i], times[i-1]+max(1e-9, 1e-15*times[i]))
	}
}

// Stretches returns the runs of samples that pass a test and that no long gap breaks.
func (l *Timeline) Stretches(test func(i int) bool) (runs []signal.Run) {
	for _, piece := range l.Pieces {
		for _, r := range signal.Runs(piece.Len(), func(i int) bool { return test(piece.From + i) }) {
			runs = append(runs, signal.Run{From: piece.From + r.From, To: piece.From + r.To})
		}
	}
	return runs
}

// Filled reports whether sample i stands in for a lost one.
func (l *Timeline) Filled(i int) bool { return l.rows[i] < 0 }

// Row is the stream's row for sample i, or −1 where it is filled in.
func (l *Timeline) Row(i int) int { return int(l.rows[i]) }

// Column returns a channel at the line's times, or nil if it has no values. Short holes are
// filled; longer ones are NaN, as is whatever exceeds ±limit.
func (l *Timeline) Column(name string, limit float64) []float64 {
	values := make([]float64, len(l.rows))
	if !l.read(name, limit, values) {
		return nil
	}
	return values
}

func (l *Timeline) read(name string, limit float64, values []float64) (found bool) {
	column := l.stream.Column(name)
	for i, row := range l.rows {
		values[i] = math.NaN()
		if row >= 0 && int(row) < len(column) && math.Abs(column[row]) <= limit {
			values[i], found = column[row], true
		}
	}
	for _, piece := range l.Pieces {
		signal.Bridge(l.TimeS[piece.From:piece.To], values[piece.From:piece.To], l.LongestFillS())
	}
	return found
}

// distinctRows leaves out rows whose time is not a number or runs backwards, and those that
// repeat the row before in time and in every value.
func distinctRows(stream crutchlab.Stream) (rows []int32, times []float64) {
	rows, times = make([]int32, 0, len(stream.TimeS)), make([]float64, 0, len(stream.TimeS))
	for row, t := range stream.TimeS[:min(len(stream.TimeS), stream.Rows())] {
		if math.IsNaN(t) || math.IsInf(t, 0) {
			continue
		}
		if last := len(rows) - 1; last >= 0 && t <= times[last] {
			differs := func(column []float64) bool {
				return math.Float64bits(column[row]) != math.Float64bits(column[rows[last]])
			}
			if t < times[last] || !slices.ContainsFunc(stream.Columns, differs) {
				continue
			}
		}
		rows, times = append(rows, int32(row)), append(times, t)
	}
	return rows, times
}

// Channel describes the stream's channel with a name; it is the zero Channel if there is none.
func (l *Timeline) Channel(name string) crutchlab.Channel {
	if i := l.stream.Index(name); i >= 0 {
		return l.stream.Channels[i]
	}
	return crutchlab.Channel{}
}
