package timebase

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/timing"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/reader"
)

// mostLateS is how far out of order a row may be and still count as merely late.
const mostLateS = 1

// settle orders a stream's rows, starts its time at zero, and holds it to the limits.
func settle(f *reader.File, s crutchlab.Stream) (crutchlab.Stream, error) {
	if !f.Restarts { // while the rows still match the file's lines
		if err := checkSpan(f, s.TimeS); err != nil {
			return s, err
		}
	}
	s, err := order(f, s)
	if err != nil {
		return s, err
	}
	if s.TimeS[0] != 0 {
		s.TimeS = fromFirst(s.TimeS, 1)
	}
	return s, checkSpan(f, s.TimeS)
}

// order drops the rows without a time, and puts the others in rising order.
func order(f *reader.File, s crutchlab.Stream) (crutchlab.Stream, error) {
	if slices.IsSorted(s.TimeS) && finite(s.TimeS[0]) && finite(s.TimeS[len(s.TimeS)-1]) {
		return s, nil
	}
	var rows []int
	for row, t := range s.TimeS {
		if finite(t) {
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return s, timing.ErrNoTime
	}
	if dropped := len(s.TimeS) - len(rows); dropped > 0 {
		first := slices.IndexFunc(s.TimeS, func(t float64) bool { return !finite(t) })
		f.Warn(warning.RowsWithoutTime.New(dropped, at(f, first)))
	}
	byTime := func(a, b int) int { return cmp.Compare(s.TimeS[a], s.TimeS[b]) }
	switch {
	case slices.IsSortedFunc(rows, byTime):
	case f.Restarts:
		joinBlocks(f, s.TimeS, rows)
	case slices.IsSortedFunc(rows, func(a, b int) int { return byTime(b, a) }): // newest first
		slices.Reverse(rows)
	default:
		if err := checkLate(f, s.TimeS, rows); err != nil {
			return s, err
		}
		slices.SortStableFunc(rows, byTime)
	}
	return Pick(s, rows), nil
}

func at(f *reader.File, row int) string {
	if line := f.Line(row); line > 0 {
		return fmt.Sprintf(" at line %d", line)
	}
	return ""
}

// checkLate accepts rows that arrived a little late. A clock that went further back, or to its
// start, was reset, and nothing tells how long that took.
func checkLate(f *reader.File, times []float64, rows []int) error {
	latest, late, firstLate := math.Inf(-1), 0, 0
	for i, row := range rows {
		if t := times[row]; t < latest-mostLateS || i > 2 && t < latest && t <= times[rows[0]] {
			return fault.At(
				f.Line(row), fmt.Sprintf("the time goes back by %.6g s", latest-t),
				"correct it, split the file here, "+
					"or import it as daily life (--daily) if a logger was started again",
			)
		} else if t < latest {
			late++
			if late == 1 {
				firstLate = row
			}
		}
		latest = max(latest, times[row])
	}
	f.Warn(warning.Reordered.New(late, at(f, firstLate)))
	return nil
}

// joinBlocks makes a time that starts again run on: from the block's own stamp if that lies
// ahead, or else one step after the row before.
func joinBlocks(f *reader.File, times []float64, rows []int) {
	step, shift, joins, firstJoin := period(times), 0.0, 0, 0
	for i, row := range rows[1:] {
		before := times[rows[i]]
		if times[row]+shift < before {
			if stamp := f.Blocks[row]; stamp > before {
				shift = stamp - times[row]
			} else {
				shift, joins, firstJoin = before+step-times[row], joins+1, cmp.Or(firstJoin, row)
			}
		}
		times[row] = max(before, math.Round((times[row]+shift)*1e9)/1e9)
	}
	if joins > 0 {
		f.Warn(warning.TimeRestarts.New(joins, at(f, firstJoin)))
	}
}

// checkSpan refuses times that an analysis could not fill in.
func checkSpan(f *reader.File, times []float64) error {
	low, high, last := math.Inf(1), math.Inf(-1), math.NaN()
	jump, jumpRow := 0.0, 0
	for row, t := range times {
		if !finite(t) {
			continue
		}
		if math.Abs(t-last) > jump {
			jump, jumpRow = math.Abs(t-last), row
		}
		low, high, last = min(low, t), max(high, t), t
	}
	span, step := high-low, period(times)
	filled := span / cmp.Or(step, math.Inf(1))
	switch {
	case step > 0 && 1/step > maxRateHz*1.001:
		return fmt.Errorf(`the time steps by %.3g s, faster than the limit of 1 MHz; check its unit`, step)
	case jump > span/2 && (span > reader.MaxDurationS || filled > float64(len(times)+mostFilled)):
		return fault.At(
			f.Line(jumpRow), fmt.Sprintf("the time jumps by %.6g s, too far to fill in", jump),
			"correct it, or split the file here",
		)
	case span > reader.MaxDurationS:
		return reader.TooLong(span)
	case filled > float64(len(times)+mostFilled):
		return fmt.Errorf("its gaps would need %.3g samples filled in; split the file at its pauses", filled)
	}
	return nil
}

// mostFilled is the limit of missing samples: a day at 100 Hz is under it.
const mostFilled = 10_000_000

// Pick returns some rows of a stream.
func Pick(s crutchlab.Stream, rows []int) crutchlab.Stream {
	s.Columns = append(slices.Clip(s.Columns), s.TimeS)
	for i, column := range s.Columns {
		s.Columns[i] = make([]float64, len(rows))
		for to, from := range rows {
			s.Columns[i][to] = column[from]
		}
	}
	s.Columns, s.TimeS = s.Columns[:len(s.Channels)], s.Columns[len(s.Channels)]
	return s
}

// Merge lays streams side by side in one table. Samples of the same instant share a row, a cell
// is empty where its stream has no sample, and equal channels share a column.
func Merge(streams []crutchlab.Stream) crutchlab.Stream {
	var merged crutchlab.Stream
	places := make([][]int, len(streams)) // the merged row of each stream's rows
	for {
		now := math.Inf(1)
		for i, s := range streams {
			if next := len(places[i]); next < len(s.TimeS) {
				now = min(now, s.TimeS[next])
			}
		}
		if !finite(now) {
			break
		}
		for i, s := range streams {
			if next := len(places[i]); next < len(s.TimeS) && s.TimeS[next] == now {
				places[i] = append(places[i], len(merged.TimeS))
			}
		}
		merged.TimeS = append(merged.TimeS, now)
	}
	for i, s := range streams {
		for j, c := range s.Channels {
			at := slices.Index(merged.Channels, c)
			if at < 0 {
				at = len(merged.Channels)
				merged.Channels = append(merged.Channels, c)
				merged.Columns = append(merged.Columns, slices.Repeat([]float64{math.NaN()}, len(merged.TimeS)))
			}
			for from, to := range places[i] {
				merged.Columns[at][to] = s.Columns[j][from]
			}
		}
	}
	return merged
}
