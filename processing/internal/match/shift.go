package match

import (
	"cmp"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/stat"
)

const (
	finestStepS  = 0.02    // of the coarse search; Refine does the rest
	mostSteps    = 1 << 18 // bounds the search's memory, however long the records
	leastOverlap = 0.4     // of the shorter record
	mostShifts   = 8
)

// Candidate is a shift at which two signals look alike: b's time is a's plus Shift.
type Candidate struct {
	Shift, Step float64 // Step is the resolution of Shift
	Overlap     float64 // the share of the shorter signal that the other covers
	score       float64
}

// Shifts returns the likeliest shifts between two signals, best first: the peaks of the size of
// their correlation coefficient, taken over the overlap alone. A repeating motion has many peaks,
// so the caller should judge them by a model of its own.
func Shifts(a, b Signal) []Candidate {
	if len(a.T) < 4 || len(b.T) < 4 {
		return nil
	}
	lengths := a.T[len(a.T)-1] - a.T[0] + b.T[len(b.T)-1] - b.T[0]
	step := max(finestStepS, lengths/(mostSteps-4))
	fft := fourier.NewFFT(1 << bits.Len(uint(lengths/step)+2))
	x, y := newSpectra(fft, a, step), newSpectra(fft, b, step)
	count := correlate(fft, x.present, y.present)
	sumX, sumY := correlate(fft, x.values, y.present), correlate(fft, x.present, y.values)
	sumXX, sumYY := correlate(fft, x.squares, y.present), correlate(fft, x.present, y.squares)
	sumXY := correlate(fft, x.values, y.values)

	all := make([]Candidate, 0, x.length+y.length)
	for lag := 1 - x.length; lag < y.length; lag++ {
		i := (lag + fft.Len()) % fft.Len()
		n := count[i]
		c := Candidate{Shift: b.T[0] - a.T[0] + float64(lag)*step, Step: step, Overlap: n / min(x.count, y.count)}
		varX, varY := sumXX[i]-sumX[i]*sumX[i]/n, sumYY[i]-sumY[i]*sumY[i]/n
		if n > 4 && c.Overlap >= leastOverlap && min(varX, varY) > 0.02*n {
			c.score = math.Abs(sumXY[i]-sumX[i]*sumY[i]/n) / math.Sqrt(varX*varY) * math.Pow(c.Overlap, 0.05)
		}
		all = append(all, c)
	}
	return peaks(all)
}

func peaks(all []Candidate) []Candidate {
	var found []Candidate
	for i := 1; i+1 < len(all); i++ {
		if all[i].score > all[i-1].score && all[i].score >= all[i+1].score {
			found = append(found, all[i])
		}
	}
	slices.SortFunc(found, func(a, b Candidate) int { return cmp.Compare(b.score, a.score) })
	return found[:min(len(found), mostShifts)]
}

// spectra are the transforms of a standardised signal, of its square and of where it has values.
type spectra struct {
	values, squares, present []complex128
	length                   int
	count                    float64
}

func newSpectra(fft *fourier.FFT, s Signal, step float64) spectra {
	even := s.Smoothed(step).Sample(Grid(s.T[0], s.T[len(s.T)-1], step), Clock{}, s.MaxGap())
	known := slices.DeleteFunc(slices.Clone(even), math.IsNaN)
	mean, sd := stat.MeanStdDev(known, nil)
	values, squares, present := make([]float64, fft.Len()), make([]float64, fft.Len()), make([]float64, fft.Len())
	for i, v := range even {
		if z := (v - mean) / sd; !math.IsNaN(z) {
			values[i], squares[i], present[i] = z, z*z, 1
		}
	}
	return spectra{
		fft.Coefficients(nil, values), fft.Coefficients(nil, squares), fft.Coefficients(nil, present),
		len(even), float64(len(known)),
	}
}

// correlate returns Σ x[i]·y[i+lag] for each lag, the negative ones wrapped round to the end.
func correlate(fft *fourier.FFT, x, y []complex128) []float64 {
	product := make([]complex128, len(x))
	for i := range x {
		product[i] = cmplx.Conj(x[i]) * y[i] / complex(float64(fft.Len()), 0)
	}
	return fft.Sequence(nil, product)
}

// Refine returns where a cost is least near a guess, to a sixty-fourth of the reach, and the cost
// there. It scans rather than descends, because interpolation puts kinks into such costs.
func Refine(guess, reach float64, cost func(float64) float64) (at, least float64) {
	at, least = guess, cost(guess)
	for range 3 {
		reach /= 4
		centre := at
		for _, k := range []float64{-1, 1, -2, 2, -3, 3} {
			if c := cost(centre + k*reach); c < least || math.IsNaN(least) {
				at, least = centre+k*reach, c
			}
		}
	}
	return at, least
}
