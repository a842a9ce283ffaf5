package signal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Quantiles returns quantiles of the values that are not NaN, or NaNs when there are none. Each is the least
// value that so great a fraction does not exceed. A long signal is thinned to 5,000 values first.
func Quantiles(values []float64, fractions ...float64) []float64 {
	const most = 5000
	known := make([]float64, 0, min(len(values), most))
	for i := range cap(known) {
		if len(values) > most {
			i = int(int64(i) * int64(len(values)) / most)
		}
		if !math.IsNaN(values[i]) {
			known = append(known, values[i])
		}
	}
	if len(known) == 0 {
		return Unknown(len(fractions))
	}
	quantiles := make([]float64, len(fractions))
	for i, fraction := range fractions {
		quantiles[i] = ranked(known, max(int(math.Ceil(fraction*float64(len(known))))-1, 0))
	}
	return quantiles
}

// ranked returns the value that would stand at a place if all were sorted, and changes their order.
// It is Hoare's selection, which takes a quarter of a sort's time.
func ranked(values []float64, place int) float64 {
	for low, high := 0, len(values)-1; low < high; {
		first, middle, last := values[low], values[place], values[high]
		pivot := max(min(first, middle), min(max(first, middle), last))
		i, j := low, high
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		if j < place {
			low = i
		}
		if place < i {
			high = j
		}
	}
	return values[place]
}

// Median is the middle value, or the lower of the middle two.
func Median(values []float64) float64 { return Quantiles(values, 0.5)[0] }

// MeanSD returns the mean and the sample standard deviation of the values that are not NaN.
// The mean of none and the deviation of one are NaN.
func MeanSD(values []float64) (mean, sd float64) {
	known := values
	if floats.HasNaN(values) {
		known = slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	}
	if len(known) == 0 {
		return math.NaN(), math.NaN()
	}
	return stat.MeanStdDev(known, nil)
}

// PiledAtTop reports whether more values lie on the greatest one than a peak puts there, as at the end of a
// sensor's range: more than just under it, and in a coarse signal over three times as many as on its next step.
// Sign is −1 to judge the least value instead. Values beyond ±limit are passed over.
func PiledAtTop(values []float64, sign, limit float64) (top float64, piled bool) {
	const nearShare, peakRatio = 0.02, 3 // a parabola's top step holds up to 1/(√2 − 1) times its next
	low, next, high := math.Inf(1), math.Inf(-1), math.Inf(-1)
	for _, v := range values {
		switch v *= sign; {
		case !(math.Abs(v) <= limit):
			continue
		case v > high:
			next, high = high, v
		case v > next && v < high:
			next = v
		}
		if v < low {
			low = v
		}
	}
	on, near, onNext, nearFrom := 0, 0, 0, high-nearShare*(high-low)
	for _, v := range values {
		if v *= sign; v == high {
			on++
		} else if v > nearFrom && v < high {
			near++
		}
		if v == next {
			onNext++
		}
	}
	return sign * high, on > near && (on > peakRatio*onNext || onNext < 2) && 2*on <= len(values)
}
