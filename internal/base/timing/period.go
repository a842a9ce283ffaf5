// Package timing reads a device's counter and clock: where the counter wraps, the period between
// samples, and how many were lost. Links, files and analyses all use it, so that they agree.
package timing

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const (
	// lookRows is how many rows are taken together to see through jitter and bursts.
	lookRows = 20
	// mostSorted is how many steps, evenly spread, give a median. It keeps the cost linear.
	mostSorted = 20_000
)

// Period returns the usual time between samples, in the unit of the times, or NaN when they never
// advance. On a steady clock it is the mean of the steps near the median, which neither losses nor
// the clock's rounding move: 16, 17, 17 ms is 60 Hz. On a jittery or coarse one, single steps say
// little, and it comes from spans of many rows. Times that are not numbers are passed over.
func Period(times []float64) (period float64, steady bool) {
	if slices.ContainsFunc(times, math.IsNaN) {
		times = slices.DeleteFunc(slices.Clone(times), math.IsNaN)
	}
	if len(times) < 2 {
		return math.NaN(), false
	}
	if steps := sortedSteps(times, 1); isSteady(steps) {
		return meanStepNear(times, 1, median(steps), 0.5), true
	}
	rows := min(3*lookRows, (len(times)+3)/4)
	if centre := median(sortedSteps(times, rows)); centre > 0 {
		return meanStepNear(times, rows, centre, 0.1), false
	}
	if last := len(times) - 1; times[last] > times[0] {
		return (times[last] - times[0]) / float64(last), false
	}
	return math.NaN(), false
}

// isSteady reports whether the median of some sorted steps is the period. It is not when stamps
// come in bunches: then most steps are alike too, but the few between bunches take most of the time.
func isSteady(steps []float64) bool {
	const (
		nearShare  = 0.4  // of the steps lie within a tenth of the median
		shortShare = 0.02 // and at most so many are far shorter, since a loss only lengthens a step
	)
	centre, near, short := median(steps), 0.0, 0.0
	for _, step := range steps {
		if math.Abs(step-centre) < 0.1*centre {
			near++
		} else if step < 0.6*centre {
			short++
		}
	}
	usual := steps[:len(steps)-(len(steps)+18)/20] // without the longest twentieth
	n := float64(len(steps))
	return near >= nearShare*n && short <= shortShare*n && stat.Mean(usual, nil) <= 2*centre
}

// sortedSteps returns the mean step in each stretch of some rows, in rising order.
func sortedSteps(times []float64, rows int) []float64 {
	stretches := len(times) - rows
	steps := make([]float64, min(stretches, mostSorted))
	for i := range steps {
		from := int(int64(i) * int64(stretches) / int64(len(steps)))
		steps[i] = (times[from+rows] - times[from]) / float64(rows)
	}
	slices.Sort(steps)
	return steps
}

func median(sorted []float64) float64 { return sorted[(len(sorted)-1)/2] }

// meanStepNear averages the stretches whose mean step is within a share of a centre.
func meanStepNear(times []float64, rows int, centre, share float64) float64 {
	sum, count := 0.0, 0.0
	for i := rows; i < len(times); i++ {
		if step := (times[i] - times[i-rows]) / float64(rows); math.Abs(step-centre) < share*centre {
			sum, count = sum+step, count+1
		}
	}
	return sum / count
}

// Losses returns how many samples are missing before each row, given what [Period] found. A long
// step is a loss only as far as the rows after it stay late: after a mere delay they catch up.
func Losses(times []float64, period float64, steady bool) []int32 {
	lost := make([]int32, len(times))
	for i := 1; i < len(times); i++ {
		if !(times[i]-times[i-1] > 1.5*period) {
			continue
		}
		// The earliest that row i is due, as the rows before it and those from it on have it.
		before, after, slots := math.Inf(1), math.Inf(1), 0.0
		for j := i - 1; j >= max(i-lookRows, 0); j-- {
			slots += 1 + float64(lost[j+1])
			before = min(before, times[j]+slots*period)
			if lost[j] > lookRows { // across a long gap the count is too rough to compare
				break
			}
		}
		for j := i; j < min(i+lookRows, len(times)); j++ {
			after = min(after, times[j]-float64(j-i)*period)
		}
		late := min(after-before, times[i]-times[i-1])
		if !steady && (i < lookRows || i+lookRows > len(times)) && late < lookRows/2*period {
			continue // too few rows on one side to tell
		}
		if steady || late > 0.7*period {
			lost[i] = int32(min(max(math.Round(late/period), 0), math.MaxInt32))
		}
	}
	return lost
}

// LostByClock counts the samples missing among rising times, by [Period] and [Losses].
func LostByClock(times []float64) int {
	period, steady := Period(times)
	total := 0
	for _, lost := range Losses(times, period, steady) {
		total += int(lost)
	}
	return total
}

// ErrNoTime is the fault of a file that says nothing of when its samples were taken.
var ErrNoTime = errors.New(`it has no time column and no rate; name a column "time [s]", ` +
	`add a line "# rate_hz: 100" above the header, or choose a profile`)
