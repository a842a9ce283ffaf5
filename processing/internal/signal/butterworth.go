package signal

import (
	"math"
	"slices"
)

// LowPassFromZero runs a second-order Butterworth filter over a signal, in place, forwards and backwards
// so that it has no delay. The cut-off is a share of the sampling rate. Each pass starts from zero.
func LowPassFromZero(values []float64, cutOff float64) {
	k := math.Tan(math.Pi * cutOff)
	scale := 1 / (1 + math.Sqrt2*k + k*k)
	b0, a1, a2 := k*k*scale, 2*(k*k-1)*scale, (1-math.Sqrt2*k+k*k)*scale
	for range 2 {
		var x1, x2, y1, y2 float64
		for i, x := range values {
			values[i] = b0*(x+2*x1+x2) - a1*y1 - a2*y2
			x1, x2, y1, y2 = x, x1, values[i], y1
		}
		slices.Reverse(values)
	}
}
