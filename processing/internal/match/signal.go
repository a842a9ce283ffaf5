// Package match lines up two records of one motion: in time by correlation, and in space by
// Horn's method.
package match

import (
	"math"
	"slices"
	"sort"

	"crutchlab/internal/base/timing"
	"crutchlab/processing/internal/signal"
)

// Signal is values at times that never decrease, in seconds. NaN is a missing value.
type Signal struct{ T, V []float64 }

// Period is the usual time between samples, or NaN when time never advances.
func (s Signal) Period() float64 {
	period, _ := timing.Period(s.T)
	return period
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
			values[i] = signal.At(s.T[next-1:next+1], s.V[next-1:next+1], t)
		}
	}
	return values
}

// MaxGap is the longest step that may be interpolated across.
func (s Signal) MaxGap() float64 { return max(0.1, 3.5*s.Period()) }

// Smoothed returns the centred moving mean over a width in seconds. Each stretch between gaps and
// missing values is smoothed by itself.
func (s Signal) Smoothed(width float64) Signal {
	smooth, gap, half := slices.Clone(s.V), s.MaxGap(), 0
	if period := s.Period(); period > 0 {
		half = int(width/2/period + 1e-6)
	}
	for _, run := range signal.Runs(len(s.V), func(i int) bool { return !math.IsNaN(s.V[i]) }) {
		from := run.From
		for to := from + 1; to <= run.To; to++ {
			if to == run.To || s.T[to]-s.T[to-1] > gap {
				copy(smooth[from:], signal.Smooth(s.V[from:to], half))
				from = to
			}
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
		highest[i] = math.NaN()
		if len(falling) > 0 {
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

// Evenly times values at a rate, from 0.
func Evenly(values []float64, rateHz float64) Signal {
	return Signal{Grid(0, float64(len(values)-1)/rateHz, 1/rateHz), values}
}
