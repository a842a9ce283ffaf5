// Package sparc scores the smoothness of a movement by its spectral arc length
// (Balasubramanian, Melendez-Calderon, Roby-Brami and Burdet, 2015).
package sparc

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

const (
	paddingBits    = 4 // the transform is 2⁴ times as long as the next power of two
	highestHz      = 10
	leastAmplitude = 0.05
)

// Meter scores movements. It keeps its transforms between calls, so it is not safe for
// concurrent use. The zero value is ready.
type Meter struct {
	transforms map[int]*fourier.FFT
	padded     []float64
	spectrum   []complex128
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
	spectrum := m.transform(speed)
	peak := cmplx.Abs(spectrum[0]) // a signal without negative values peaks at 0 Hz
	last := min(int(highestHz/rateHz*float64(len(m.padded))), len(spectrum)-1)
	for last > 0 && cmplx.Abs(spectrum[last]) < leastAmplitude*peak {
		last--
	}
	if last <= 0 || !(peak > 0) {
		return math.NaN()
	}
	length, previous := 0.0, 1.0
	for _, c := range spectrum[1 : last+1] {
		magnitude := cmplx.Abs(c) / peak
		length += math.Hypot(1/float64(last), magnitude-previous)
		previous = magnitude
	}
	return -length
}

func (m *Meter) transform(speed []float64) []complex128 {
	n := 1 << (bits.Len(uint(len(speed)-1)) + paddingBits)
	if m.transforms == nil {
		m.transforms = map[int]*fourier.FFT{}
	}
	if m.transforms[n] == nil {
		m.transforms[n] = fourier.NewFFT(n)
	}
	if cap(m.padded) < n {
		m.padded, m.spectrum = make([]float64, n), make([]complex128, n/2+1)
	}
	m.padded = m.padded[:n]
	clear(m.padded[copy(m.padded, speed):])
	return m.transforms[n].Coefficients(m.spectrum[:n/2+1], m.padded)
}
