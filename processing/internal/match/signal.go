// Package match lines up two records of one motion: in time by correlation, and in space by
// Horn's method.
package match

import (
	"math"
	"slices"
	"sort"
)

// Signal is values at times that never decrease, in seconds. NaN is a missing value.
type Signal struct{ T, V []float64 }

// Quantile returns the value below which the fraction p of the numbers lie, or NaN when there
// are none. NaNs are skipped, and the input is not changed.
func Quantile(values []float64, p float64) float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(sorted) == 0 {
		return math.NaN()
	}
	slices.Sort(sorted)
	whole, part := math.Modf(p * float64(len(sorted)-1))
	low := sorted[int(whole)]
	if part == 0 {
		return low
	}
	return low + part*(sorted[int(whole)+1]-low)
}

// Median is the [Quantile] at one half.
func Median(values []float64) float64 { return Quantile(values, 0.5) }

// Period returns the usual time between samples, or NaN when time never advances. It is the mean
// of the ordinary steps, so that neither gaps nor coarse time stamps mislead it.
func Period(times []float64) float64 {
	var steps []float64
	for i := 1; i < len(times); i++ {
		steps = append(steps, times[i]-times[i-1])
	}
	limit := 3 * Median(slices.DeleteFunc(slices.Clone(steps), func(step float64) bool { return step <= 0 }))
	sum, count := 0.0, 0.0
	for _, step := range steps {
		if step <= limit {
			sum, count = sum+step, count+1
		}
	}
	return sum / count
}

// Grid returns times from first to last, a step apart.
func Grid(first, last, step float64) []float64 {
	times := make([]float64, int((last-first)/step+1e-6)+1)
	for i := range times {
		times[i] = first + float64(i)*step
	}
	return times
}

// Clock converts one record's time to another's: t + Shift + Drift·(t − Origin).
type Clock struct{ Shift, Drift, Origin float64 }

// At converts a time.
func (c Clock) At(t float64) float64 { return t + c.Shift + c.Drift*(t-c.Origin) }

// Sample interpolates the signal at rising times, converted by a clock. The result is NaN outside
// the signal and inside gaps longer than maxGap.
func (s Signal) Sample(times []float64, clock Clock, maxGap float64) []float64 {
	values := make([]float64, len(times))
	next := 0
	if len(times) > 0 {
		next = sort.SearchFloat64s(s.T, clock.At(times[0]))
	}
	for i, own := range times {
		t := clock.At(own)
		for next < len(s.T) && s.T[next] < t {
			next++
		}
		switch {
		case next < len(s.T) && s.T[next]-t < 1e-9:
			values[i] = s.V[next]
		case next == 0 || next == len(s.T) || s.T[next]-s.T[next-1] > maxGap:
			values[i] = math.NaN()
		default:
			share := (t - s.T[next-1]) / (s.T[next] - s.T[next-1])
			values[i] = s.V[next-1] + share*(s.V[next]-s.V[next-1])
		}
	}
	return values
}

// MaxGap is the longest step that may be interpolated across.
func (s Signal) MaxGap() float64 { return max(0.1, 3.5*Period(s.T)) }

// Smoothed returns the centred moving mean over a width in seconds. Missing values stay missing.
func (s Signal) Smoothed(width float64) Signal {
	smooth := make([]float64, len(s.V))
	sum, count, from, to := 0.0, 0.0, 0, 0
	reach := width/2 + 1e-9
	for i, t := range s.T {
		for ; to < len(s.T) && s.T[to] <= t+reach; to++ {
			if !math.IsNaN(s.V[to]) {
				sum, count = sum+s.V[to], count+1
			}
		}
		for ; s.T[from] < t-reach; from++ {
			if !math.IsNaN(s.V[from]) {
				sum, count = sum-s.V[from], count-1
			}
		}
		if smooth[i] = sum / count; math.IsNaN(s.V[i]) {
			smooth[i] = math.NaN()
		}
	}
	return Signal{s.T, smooth}
}

// Slope returns the rate of change a second, measured over a width in seconds.
func (s Signal) Slope(width float64) Signal {
	gap := s.MaxGap()
	before, after := s.Sample(s.T, Clock{Shift: -width / 2}, gap), s.Sample(s.T, Clock{Shift: width / 2}, gap)
	for i := range after {
		after[i] = (after[i] - before[i]) / width
	}
	return Signal{s.T, after}
}

// Highest returns the centred moving maximum over a width in seconds, skipping missing values.
func (s Signal) Highest(width float64) Signal {
	highest := make([]float64, len(s.V))
	var falling []int // positions in the window whose values no later one exceeds
	to := 0
	for i, t := range s.T {
		for ; to < len(s.T) && s.T[to] <= t+width/2; to++ {
			for len(falling) > 0 && s.V[falling[len(falling)-1]] <= s.V[to] {
				falling = falling[:len(falling)-1]
			}
			if !math.IsNaN(s.V[to]) {
				falling = append(falling, to)
			}
		}
		for len(falling) > 0 && s.T[falling[0]] < t-width/2 {
			falling = falling[1:]
		}
		if highest[i] = math.NaN(); len(falling) > 0 {
			highest[i] = s.V[falling[0]]
		}
	}
	return Signal{s.T, highest}
}

// Map returns the signal with a function applied to each value.
func (s Signal) Map(f func(float64) float64) Signal {
	values := make([]float64, len(s.V))
	for i, v := range s.V {
		values[i] = f(v)
	}
	return Signal{s.T, values}
}
