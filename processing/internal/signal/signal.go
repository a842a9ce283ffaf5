// Package signal holds small operations on sampled signals. None changes its input unless it says so.
package signal

import (
	"math"
	"slices"
	"sort"
)

// Run is the samples from From up to, but not including, To.
type Run struct{ From, To int }

// Len is the number of samples.
func (r Run) Len() int { return r.To - r.From }

// Runs returns the longest stretches of the first n samples that pass a test.
func Runs(n int, test func(i int) bool) []Run {
	var runs []Run
	for i := range n {
		if !test(i) {
			continue
		}
		if last := len(runs) - 1; last >= 0 && runs[last].To == i {
			runs[last].To++
		} else {
			runs = append(runs, Run{i, i + 1})
		}
	}
	return runs
}

// Within returns the samples whose times, which rise, lie from start to end inclusive.
func Within(times []float64, start, end float64) Run {
	from := firstAfter(times, math.Nextafter(start, math.Inf(-1)))
	if math.IsNaN(start) {
		from = len(times)
	}
	return Run{from, max(from, firstAfter(times, end))}
}

// firstAfter returns the first sample later than a time. It looks first where even times would have it.
func firstAfter(times []float64, t float64) int {
	if last := len(times) - 1; last > 0 && t >= times[0] && t < times[last] {
		guess := min(max(int((t-times[0])/(times[last]-times[0])*float64(last)), 0), last-1)
		if times[guess] <= t && t < times[guess+1] {
			return guess + 1
		}
	}
	return sort.Search(len(times), func(i int) bool { return times[i] > t })
}

// Count is the whole number of samples nearest to a duration. It cannot overflow.
func Count(seconds, periodS float64) int {
	if count := math.Round(seconds / periodS); count > 0 {
		return int(min(count, 1<<30))
	}
	return 0
}

// Unknown returns n NaNs.
func Unknown(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// Locate returns the sample at or before a time and the fraction of the way to the next.
// Beyond the ends it returns the end itself.
func Locate(times []float64, t float64) (i int, fraction float64) {
	i = max(firstAfter(times, t)-1, 0)
	if i+1 < len(times) && t > times[i] {
		fraction = (t - times[i]) / (times[i+1] - times[i])
	}
	return i, fraction
}

// At interpolates linearly and holds the end values. It is NaN when there are no values.
func At(times, values []float64, t float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	i, fraction := Locate(times, t)
	if fraction == 0 {
		return values[i]
	}
	return values[i] + fraction*(values[i+1]-values[i])
}

// Smooth returns the mean over half samples either side. Near the ends the window shrinks on
// both sides, so a straight line stays as it is. The values must be finite.
func Smooth(values []float64, half int) []float64 {
	smooth := make([]float64, len(values))
	sum, from, to := 0.0, 0, 0
	for i := range values {
		reach := min(half, i, len(values)-1-i)
		for ; to <= i+reach; to++ {
			sum += values[to] - values[0]
		}
		for ; from < i-reach; from++ {
			sum -= values[from] - values[0]
		}
		smooth[i] = values[0] + sum/float64(to-from)
	}
	return smooth
}

// Sharpened is [Smooth] with the peaks put back to their height. A mean over w samples lowers a
// peak by its curvature times (w² − 1)/24, and smoothing a second time shows that curvature. It
// also restores what an earlier mean over blurred samples took. The values must be finite.
func Sharpened(values []float64, half int, blurred float64) []float64 {
	smooth := Smooth(values, half)
	if half == 0 {
		return smooth
	}
	gain := 1 + max(blurred*blurred-1, 0)/float64(4*half*(half+1))
	for i, twice := range Smooth(smooth, half) {
		smooth[i] += gain * (smooth[i] - twice)
	}
	return smooth
}

// Bridge fills, in place, each run of NaN that lasts at most longestS: by a straight line, or
// at the ends with the nearest value.
func Bridge(times, values []float64, longestS float64) {
	for _, hole := range Runs(len(values), func(i int) bool { return math.IsNaN(values[i]) }) {
		before, after := hole.From-1, hole.To
		if hole.Len() == len(values) || times[min(after, len(times)-1)]-times[max(before, 0)] > longestS {
			continue
		}
		for i := hole.From; i < hole.To; i++ {
			switch {
			case before < 0:
				values[i] = values[after]
			case after == len(values):
				values[i] = values[before]
			default:
				share := (times[i] - times[before]) / (times[after] - times[before])
				values[i] = values[before] + share*(values[after]-values[before])
			}
		}
	}
}

// Foot returns the time at which a hump's flank would reach zero. It walks from sample start in
// the direction step (±1), no further than sample limit, to where the values fall through the
// levels high and then low, and extends the line through those two crossings by at most reachS.
func Foot(times, values []float64, start, limit, step int, low, high, reachS float64) float64 {
	i := start
	crossing := func(level float64) float64 {
		for i != limit && values[i+step] > level {
			i += step
		}
		if i == limit || values[i] <= level {
			return times[i]
		}
		return times[i] + (times[i+step]-times[i])*(values[i]-level)/(values[i]-values[i+step])
	}
	upper := crossing(high)
	lower := crossing(low)
	reach := min(math.Abs(lower-upper)*low/(high-low), reachS, math.Abs(times[limit]-lower))
	return lower + float64(step)*reach
}

// Shift replaces, in place, each value by the one that comes a delay later, or earlier if the
// delay is negative. The end values are held.
func Shift(times, values []float64, delayS float64) {
	source, next := slices.Clone(values), 0
	for i, t := range times {
		for next < len(times) && times[next] <= t+delayS {
			next++
		}
		switch next {
		case 0:
			values[i] = source[0]
		case len(times):
			values[i] = source[next-1]
		default:
			fraction := (t + delayS - times[next-1]) / (times[next] - times[next-1])
			values[i] = source[next-1] + fraction*(source[next]-source[next-1])
		}
	}
}

// Merged returns runs in order, with those that touch or overlap joined.
func Merged(runs []Run) []Run {
	var merged []Run
	for _, r := range slices.SortedFunc(slices.Values(runs), func(a, b Run) int { return a.From - b.From }) {
		if last := len(merged) - 1; last >= 0 && r.From <= merged[last].To {
			merged[last].To = max(merged[last].To, r.To)
		} else if r.Len() > 0 {
			merged = append(merged, r)
		}
	}
	return merged
}

// Resample returns a signal at other times, with NaN where it has no sample within two of its
// periods. A step over jump is an angle that wraps, and is not interpolated.
func Resample(to, from []float64, fromPeriodS float64, values []float64, jump float64) []float64 {
	if slices.Equal(to, from) {
		return values
	}
	result := Unknown(len(to))
	for k, t := range to {
		i, fraction := Locate(from, t)
		if i >= len(from) || !(math.Abs(t-from[i]) < 2*fromPeriodS) {
			continue
		}
		result[k] = values[i]
		if fraction > 0 && math.Abs(values[i+1]-values[i]) < jump {
			result[k] += fraction * (values[i+1] - values[i])
		}
	}
	return result
}

// MeanOver is a signal's mean over time, by trapezoids. It is NaN when there are no values.
func MeanOver(times, values []float64, startS, endS float64) float64 {
	if values == nil {
		return math.NaN()
	}
	area, t, value := 0.0, startS, At(times, values, startS)
	for r := Within(times, startS, endS); r.From < r.To; r.From++ {
		area += (times[r.From] - t) * (values[r.From] + value) / 2
		t, value = times[r.From], values[r.From]
	}
	return (area + (endS-t)*(At(times, values, endS)+value)/2) / (endS - startS)
}
