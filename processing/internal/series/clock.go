package series

import (
	"math"

	"crutchlab/processing/internal/signal"
)

// lookRows is how many rows are taken together to see through jitter and bursts.
const lookRows = 20

// period returns the usual time between samples. On a steady clock that is the mean of the steps
// near the median, which losses do not move. On a jittery one, single steps say little, and it
// comes from spans of many rows.
func period(times []float64) (periodS float64, steady bool) {
	steps := spans(times, 1)
	median := signal.Median(steps)
	near, short := 0, 0
	for _, step := range steps {
		if math.Abs(step-median) < 0.1*median {
			near++
		} else if step < 0.6*median {
			short++
		}
	}
	if 5*near >= 2*len(steps) && 50*short <= len(steps) {
		return meanNear(steps, median, 0.5), true
	}
	steps = spans(times, min(3*lookRows, (len(times)+3)/4))
	if median = signal.Median(steps); median > 0 {
		return meanNear(steps, median, 0.1), false
	}
	if last := len(times) - 1; last > 0 && times[last] > times[0] {
		return (times[last] - times[0]) / float64(last), false
	}
	return math.NaN(), false
}

// spans returns the mean step over each stretch of some rows.
func spans(times []float64, rows int) []float64 {
	steps := make([]float64, max(len(times)-rows, 0))
	for i := range steps {
		steps[i] = (times[i+rows] - times[i]) / float64(rows)
	}
	return steps
}

func meanNear(values []float64, centre, tolerance float64) float64 {
	sum, count := 0.0, 0.0
	for _, v := range values {
		if math.Abs(v-centre) < tolerance*centre {
			sum, count = sum+v, count+1
		}
	}
	return sum / count
}

// losses returns how many samples are missing before each row. A long step is a loss only as far
// as the rows after it stay late: after a mere delay they catch up.
func losses(times []float64, periodS float64, steady bool) []int32 {
	lost := make([]int32, len(times))
	for i := 1; i < len(times); i++ {
		if !(times[i]-times[i-1] > 1.5*periodS) {
			continue
		}
		// The earliest that row i is due, as the rows before it and those from it on have it.
		before, after, slots := math.Inf(1), math.Inf(1), 0.0
		for j := i - 1; j >= max(i-lookRows, 0); j-- {
			slots += 1 + float64(lost[j+1])
			before = min(before, times[j]+slots*periodS)
			if lost[j] > lookRows { // across a long gap the count is too rough to compare
				break
			}
		}
		for j := i; j < min(i+lookRows, len(times)); j++ {
			after = min(after, times[j]-float64(j-i)*periodS)
		}
		late := min(after-before, times[i]-times[i-1])
		if !steady && (i < lookRows || i+lookRows > len(times)) && late < lookRows/2*periodS {
			continue // too few rows on one side to tell
		}
		if steady || late > 0.7*periodS {
			lost[i] = int32(signal.Count(late, periodS))
		}
	}
	return lost
}
