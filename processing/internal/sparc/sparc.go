// Package sparc scores the smoothness of a movement by its spectral arc length
// (Balasubramanian, Melendez-Calderon, Roby-Brami and Burdet, 2015).
package sparc

import (
	"math"
	"math/bits"
)

const (
	paddingBits    = 4 // the transform is 2⁴ times as long as the next power of two
	highestHz      = 10
	leastAmplitude = 0.05
)

// Meter scores movements. It keeps its memory between calls, so it is not safe for
// concurrent use. The zero value is ready.
type Meter struct {
	cosines  map[int][]float64 // 2·cos(2πk/n) for the first bins k, by n
	spectrum []float64
}

// Score returns the SPARC of one movement's speed, which must not be negative:
//
//	−Σ √(1/K² + (M[k] − M[k−1])²), k = 1…K
//
// M is the magnitude spectrum over its peak, and K its last bin up to 10 Hz that reaches 0.05.
// More negative is less smooth. Without movement the result is NaN.
func (m *Meter) Score(speed []float64, rateHz float64) float64 {
	if len(speed) < 2 {
		return math.NaN()
	}
	n := 1 << (bits.Len(uint(len(speed)-1)) + paddingBits)
	last := min(int(highestHz/rateHz*float64(n)), n/2)
	spectrum := m.magnitudes(speed, n, max(last, 0)+1)
	peak := spectrum[0] // a signal without negative values peaks at 0 Hz
	for last > 0 && spectrum[last] < leastAmplitude*peak {
		last--
	}
	if last <= 0 || !(peak > 0) {
		return math.NaN()
	}
	length, previous, step := 0.0, 1.0, 1/float64(last)
	for _, size := range spectrum[1 : last+1] {
		change := size/peak - previous
		length += math.Sqrt(step*step + change*change)
		previous += change
	}
	return -length
}

// magnitudes returns the first bins of the transform of a signal padded to n. So few are needed, and
// so much is padding, that Goertzel's recurrence for each is several times quicker than an FFT.
func (m *Meter) magnitudes(signal []float64, n, bins int) []float64 {
	const together = 4 // bins, whose recurrences the processor can overlap
	if m.cosines == nil {
		m.cosines = map[int][]float64{}
	}
	for k := len(m.cosines[n]); k < bins+together; k++ {
		m.cosines[n] = append(m.cosines[n], 2*math.Cos(2*math.Pi*float64(k)/float64(n)))
	}
	size := func(cos, s1, s2 float64) float64 { return math.Sqrt(max(s1*s1+s2*s2-cos*s1*s2, 0)) }
	m.spectrum = m.spectrum[:0]
	for left := m.cosines[n]; len(m.spectrum) < bins; left = left[together:] {
		var a1, a2, b1, b2, c1, c2, d1, d2 float64
		a, b, c, d := left[0], left[1], left[2], left[3]
		for _, x := range signal {
			a1, a2 = x-a2+a*a1, a1
			b1, b2 = x-b2+b*b1, b1
			c1, c2 = x-c2+c*c1, c1
			d1, d2 = x-d2+d*d1, d1
		}
		m.spectrum = append(m.spectrum, size(a, a1, a2), size(b, b1, b2), size(c, c1, c2), size(d, d1, d2))
	}
	return m.spectrum
}
