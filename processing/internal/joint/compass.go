package joint

import (
	"math"
	"math/cmplx"

	"crutchlab/processing/internal/signal"
)

const (
	sightingS = 0.05 // the time between two sightings of a heading
	memoryS   = 10.0 // of sightings: many strides, yet too short for a gyroscope to drift far
)

// stride is the number of samples between two sightings.
func (b *Body) stride() int { return max(signal.Count(sightingS, b.PeriodS), 1) }

// compass follows a slowly drifting heading. Each sighting is a complex number whose argument is
// the heading and whose size is its weight. The heading may jump from one piece to the next.
type compass struct {
	samples   []int
	pieces    []int64
	sightings []complex128
}

func (c *compass) add(sample int, piece int64, sighting complex128) {
	c.samples, c.pieces, c.sightings = append(c.samples, sample), append(c.pieces, piece), append(c.sightings, sighting)
}

// follow returns the heading at each sighting, from those before and after it, the nearer counting more.
func (c *compass) follow() []float64 {
	const keep = 1 - sightingS/memoryS
	sums := make([]complex128, len(c.sightings))
	for k, sighting := range c.sightings {
		sums[k] = sighting
		if k > 0 && c.pieces[k] == c.pieces[k-1] {
			sums[k] += keep * sums[k-1]
		}
	}
	headings := make([]float64, len(sums))
	var later complex128
	for k := len(sums) - 1; k >= 0; k-- {
		if k+1 < len(sums) && c.pieces[k] != c.pieces[k+1] {
			later = 0
		}
		headings[k] = cmplx.Phase(sums[k] + later)
		later = keep * (later + c.sightings[k])
	}
	return headings
}

// atSamples interpolates the headings within each piece, and is NaN in a piece without sightings.
func (c *compass) atSamples(times, headings []float64, piece func(i int) int64) []float64 {
	all, next := signal.Unknown(len(times)), 0
	for i, t := range times {
		for next < len(c.samples) && c.samples[next] <= i {
			next++
		}
		before, after := next > 0 && c.pieces[next-1] == piece(i), next < len(c.samples) && c.pieces[next] == piece(i)
		switch {
		case before && after:
			from, to := times[c.samples[next-1]], times[c.samples[next]]
			all[i] = headings[next-1] + (t-from)/(to-from)*math.Remainder(headings[next]-headings[next-1], 2*math.Pi)
		case before:
			all[i] = headings[next-1]
		case after:
			all[i] = headings[next]
		}
	}
	return all
}
