package step

import (
	"slices"

	"crutchlab/processing/internal/signal"
)

// grid is the length and the period of evenly spaced signals.
type grid struct {
	n       int
	periodS float64
}

// lowPass is a second-order Butterworth filter, run both ways so that it has no delay.
type lowPass struct {
	share  float64   // the cut-off, as a share of the sampling rate
	weight []float64 // the filter's answer to a signal of ones
}

const (
	ringingCycles = 2   // after so many periods of the cut-off, a ten-thousandth of a pulse is left
	highestShare  = 0.4 // of the sampling rate, for a cut-off
)

func (g grid) lowPass(cutOffHz float64) lowPass {
	f := lowPass{share: min(cutOffHz*g.periodS, highestShare)}
	f.weight = f.bothWays(slices.Repeat([]float64{1}, g.n))
	return f
}

// bothWays takes the signal as zero beyond its ends.
func (f lowPass) bothWays(values []float64) []float64 {
	out := make([]float64, len(values)+int(ringingCycles/f.share))
	copy(out, values)
	signal.LowPassFromZero(out, f.share)
	return out[:len(values)]
}

// of returns the slow part of a signal. Near an end it is a mean of the samples that there are,
// so a walk need not begin with standing.
func (f lowPass) of(values []float64) []float64 {
	out := f.bothWays(values)
	for i := range out {
		out[i] /= f.weight[i]
	}
	return out
}

// above returns the fast part of a signal.
func (f lowPass) above(values []float64) []float64 {
	out := f.of(values)
	for i, slow := range out {
		out[i] = values[i] - slow
	}
	return out
}

// level is [lowPass.of] for a signal on the floor.
func (f lowPass) level(values []complex128) []complex128 {
	x, y := parts(values)
	x, y = f.of(x), f.of(y)
	return each(len(values), func(i int) complex128 { return complex(x[i], y[i]) })
}

func parts(values []complex128) (x, y []float64) {
	x = each(len(values), func(i int) float64 { return real(values[i]) })
	y = each(len(values), func(i int) float64 { return imag(values[i]) })
	return x, y
}

// each makes a signal sample by sample.
func each[T any](n int, value func(i int) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

// integral starts at 0, and uses the trapezoidal rule.
func integral[T float64 | complex128](values []T, period T) []T {
	sums := make([]T, len(values))
	for i := 1; i < len(values); i++ {
		sums[i] = sums[i-1] + (values[i-1]+values[i])*period/2
	}
	return sums
}

// derivative uses central differences, and one-sided ones at the ends.
func derivative[T float64 | complex128](values []T, period T) []T {
	last := len(values) - 1
	return each(len(values), func(i int) T {
		if i == 0 || i == last {
			return (values[min(i+1, last)] - values[max(i-1, 0)]) / period
		}
		return (values[i+1] - values[i-1]) / (2 * period)
	})
}
