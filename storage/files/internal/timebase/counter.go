package timebase

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/timing"
)

// isCounter is true of a column that mostly goes up by one. A count of marks mostly stays.
func isCounter(values []float64) bool {
	ones, steps, last := 0, 0, math.NaN()
	for _, value := range values {
		if !finite(value) {
			continue
		}
		steps++
		if value == last+1 {
			ones++
		}
		last = value
	}
	return 3*ones >= steps-1
}

// wrapsS are the spans of the usual clocks of milliseconds and microseconds.
var wrapsS = []float64{1 << 16 / 1e3, 1 << 32 / 1e6, 1 << 32 / 1e4, 1 << 32 / 1e3}

// WrapsS returns the whole wraps of a usual clock that explain a step back, to within half a second.
func WrapsS(backS float64) (float64, bool) {
	for _, wrap := range slices.Backward(wrapsS) {
		if whole := wrap * math.Ceil(backS/wrap); whole-backS < 0.5 {
			return whole, true
		}
	}
	return 0, false
}

// unwrapClock counts on through the wraps of a 16-bit, 24-bit or 32-bit clock. A clock in seconds
// may have counted milliseconds or microseconds.
func unwrapClock(ticks []float64, unit string) []float64 {
	if slices.IsSorted(ticks) {
		return ticks
	}
	wraps := []float64{1 << 16, 1 << 24, 1 << 32}
	if unit == "s" {
		wraps = wrapsS
	}
	const mostSteps = 100 // samples may be lost across a wrap
	slack := mostSteps * period(ticks)
	unwrapped := make([]float64, len(ticks))
	shift, last := 0.0, math.NaN()
	for row, tick := range ticks {
		step, highest := tick-last, max(tick, last)
		if i := slices.IndexFunc(wraps, func(wrap float64) bool { return wrap > highest }); i >= 0 {
			wrap, near := wraps[i], min(slack, wraps[i]/4)
			if step < 0 && step+wrap <= near {
				shift += wrap
			} else if shift > 0 && wrap-step <= min(near, slack/8) { // a late sample from before the wrap
				shift -= wrap
			}
		}
		unwrapped[row] = tick + shift
		if finite(tick) {
			last = tick
		}
	}
	return unwrapped
}

// Lost counts the samples that are missing between a stream's rows: by its counter where the
// clock bears that out, or else by a steady clock.
func Lost(s crutchlab.Stream) int {
	step := period(s.TimeS)
	if step == 0 {
		return 0
	}
	for i, c := range s.Channels {
		if c.Quantity() == crutchlab.Seq && isCounter(s.Columns[i]) {
			return timing.LostByCounter(s.TimeS, s.Columns[i], step)
		}
	}
	times := leadTimes(s)
	lost := timing.LostByClock(times)
	if lost > 0 && len(slices.Compact(slices.Clone(times))) < len(times) {
		// Rows that repeat a time fill places of their own, however far from the long steps.
		places := int(math.Round((times[len(times)-1]-times[0])/period(times))) + 1
		lost = min(lost, max(places-len(times), 0))
	}
	return lost
}

// leadTimes are the times of a stream's rows, or of its first sensor's where that has only some of them.
func leadTimes(s crutchlab.Stream) []float64 {
	i := slices.IndexFunc(s.Channels, func(c crutchlab.Channel) bool { return c.Quantity() == "gyr_x" })
	if i < 0 {
		i = slices.IndexFunc(s.Channels, func(c crutchlab.Channel) bool { return c.Quantity() == crutchlab.Force })
	}
	if i < 0 || !slices.ContainsFunc(s.Columns[i], math.IsNaN) {
		return s.TimeS
	}
	var times []float64
	for row, value := range s.Columns[i] {
		if !math.IsNaN(value) {
			times = append(times, s.TimeS[row])
		}
	}
	if 4*len(times) > 3*len(s.TimeS) { // just some empty cells
		return s.TimeS
	}
	return times
}

// Marks reads a stream's marker channels. A number held over several rows is one mark. One that is
// held from the first row is none: it is a count that was not reset.
func Marks(s crutchlab.Stream) []crutchlab.Marker {
	var marks []crutchlab.Marker
	for i, c := range s.Channels {
		if c.Name != crutchlab.Mark && !strings.HasSuffix(c.Name, "."+crutchlab.Mark) {
			continue
		}
		column, last := s.Columns[i], 0
		if len(column) > 1 && column[0] == column[1] {
			last = markNumber(column[0])
		}
		for row, value := range column {
			number := markNumber(value)
			if number != 0 && number != last {
				marks = append(marks,
					crutchlab.Marker{Number: number, TimeS: s.TimeS[row], Source: crutchlab.MarkDevice})
			}
			last = number
		}
	}
	slices.SortStableFunc(marks, func(a, b crutchlab.Marker) int { return cmp.Compare(a.TimeS, b.TimeS) })
	return marks
}

func markNumber(value float64) int {
	if value >= 1 && value <= math.MaxInt32 {
		return int(math.Round(value))
	}
	return 0
}

// MarkerColumn is the marker channel for some marks: each at its nearest row that is free.
func MarkerColumn(times []float64, marks []crutchlab.Marker) []float64 {
	column := make([]float64, len(times))
	for _, mark := range marks {
		row, _ := slices.BinarySearch(times, mark.TimeS)
		if row == len(times) || row > 0 && mark.TimeS-times[row-1] < times[row]-mark.TimeS {
			row--
		}
		for row >= 0 && row < len(times)-1 && column[row] != 0 {
			row++
		}
		if row >= 0 {
			column[row] = float64(mark.Number)
		}
	}
	return column
}

// LostWhileOn is [Lost] for a logger, which was switched off in any gap of a minute or more.
func LostWhileOn(s crutchlab.Stream) (lost int) {
	const offS = 60 - 1e-3
	from := 0
	for to := 1; to <= len(s.TimeS); to++ {
		if to < len(s.TimeS) && s.TimeS[to]-s.TimeS[to-1] < offS {
			continue
		}
		if to-from == len(s.TimeS) {
			return s.Lost
		}
		part := s
		part.TimeS, part.Columns = s.TimeS[from:to], nil
		for _, column := range s.Columns {
			part.Columns = append(part.Columns, column[from:to])
		}
		lost, from = lost+Lost(part), to
	}
	return lost
}
