package timebase

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"crutchlab"
)

// isCounter is true of a column that mostly goes up by one. A count of marks mostly stays.
func isCounter(values []float64) bool {
	ones, steps, last := 0, 0, math.NaN()
	for _, value := range values {
		if !finite(value) {
			continue
		}
		if steps++; value == last+1 {
			ones++
		}
		last = value
	}
	return 3*ones >= steps-1
}

// modulus guesses where a counter wraps: at the first power of two or ten above its values.
func modulus(values []float64) float64 {
	most := 1.0
	for _, value := range values {
		if finite(value) {
			most = max(most, value)
		}
	}
	return min(math.Exp2(math.Floor(math.Log2(most))+1), math.Pow(10, math.Floor(math.Log10(most+0.5))+1))
}

// unwrapCounter counts on through wraps. A small step back is a late sample, and stays one. Only
// at the usual sizes may samples be lost across a wrap; elsewhere that is likelier a restart.
func unwrapCounter(values []float64) []float64 {
	wrap, slack := modulus(values), 1.0
	if wrap == 1<<8 || wrap == 1<<16 || wrap == 1<<32 {
		slack = 1000
	}
	return unwrap(values, func(float64, float64) float64 { return wrap }, slack)
}

// unwrapClock counts on through the wraps of a 16-bit, 24-bit or 32-bit clock. A clock in seconds
// may have counted milliseconds or microseconds.
func unwrapClock(ticks []float64, unit string) []float64 {
	if slices.IsSorted(ticks) {
		return ticks
	}
	wraps := []float64{1 << 16, 1 << 24, 1 << 32}
	if unit == "s" {
		wraps = []float64{1 << 16 / 1e3, 1 << 32 / 1e6, 1 << 32 / 1e4, 1 << 32 / 1e3}
	}
	const mostSteps = 100 // samples may be lost across a wrap
	slack := mostSteps * medianStep(ticks)
	return unwrap(ticks, func(a, b float64) float64 {
		if i := slices.IndexFunc(wraps, func(wrap float64) bool { return wrap > max(a, b) }); i >= 0 {
			return wraps[i]
		}
		return math.Inf(1)
	}, slack)
}

// unwrap adds a wrap wherever that turns a long step into one of at most slack.
func unwrap(values []float64, wrapOf func(a, b float64) float64, slack float64) []float64 {
	unwrapped := make([]float64, len(values))
	shift, last := 0.0, math.NaN()
	for row, value := range values {
		if step := value - last; finite(step) {
			wrap := wrapOf(last, value)
			if near := min(slack, wrap/4); step < 0 && step+wrap <= near {
				shift += wrap
			} else if shift > 0 && wrap-step <= min(near, slack/8) { // a late sample from before the wrap
				shift -= wrap
			}
		}
		if unwrapped[row] = value + shift; finite(value) {
			last = value
		}
	}
	return unwrapped
}

// Lost counts the samples that are missing between a stream's rows: by its counter where the
// clock bears that out, or else by a steady clock.
func Lost(s crutchlab.Stream) int {
	period := medianStep(s.TimeS)
	if period == 0 {
		return 0
	}
	for i, c := range s.Channels {
		if c.Quantity() == crutchlab.Seq && isCounter(s.Columns[i]) {
			return lostByCounter(s.TimeS, s.Columns[i], period)
		}
	}
	return lostByClock(s.TimeS, period)
}

func lostByCounter(times, counts []float64, period float64) int {
	wrap, lost, last := modulus(counts), 0.0, -1
	wraps := !slices.IsSorted(counts)
	for row, count := range counts {
		if !finite(count) {
			continue
		}
		if last >= 0 {
			step, periods := count-counts[last], (times[row]-times[last])/period
			if wraps && step != 1 { // the clock says how many times it went round
				step += wrap * math.Round((periods-step)/wrap)
			}
			const jitter = 10 // periods by which a receiver's stamps may be off
			if step > 1 && step <= 2*periods+jitter && (count > counts[last] || periods > step/2) {
				lost += step - 1
			}
		}
		last = row
	}
	return int(lost)
}

// lostByClock believes a long step only if nearly all steps are whole periods, and the rows that
// follow do not make up for it.
func lostByClock(times []float64, period float64) int {
	lost, uneven := 0.0, 0
	for row := 1; row < len(times); row++ {
		periods := (times[row] - times[row-1]) / period
		if math.Abs(periods-math.Round(periods)) > 0.25 {
			uneven++
		}
		lost += math.Round(periods) - 1
	}
	if 10*uneven > len(times) {
		return 0
	}
	return int(max(lost, 0))
}

// Marks reads a stream's marker channels. A number held over several rows is one mark.
func Marks(s crutchlab.Stream) []crutchlab.Marker {
	var marks []crutchlab.Marker
	for i, c := range s.Channels {
		if c.Name != crutchlab.Mark && !strings.HasSuffix(c.Name, "."+crutchlab.Mark) {
			continue
		}
		last := 0.0
		for row, value := range s.Columns[i] {
			if value >= 1 && value <= math.MaxInt32 && math.Round(value) != last {
				marks = append(marks, crutchlab.Marker{Number: int(math.Round(value)), TimeS: s.TimeS[row], Source: crutchlab.MarkDevice})
			}
			if last = 0; value >= 1 {
				last = math.Round(value)
			}
		}
	}
	slices.SortStableFunc(marks, func(a, b crutchlab.Marker) int { return cmp.Compare(a.TimeS, b.TimeS) })
	return marks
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
