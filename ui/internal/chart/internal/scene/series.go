package scene

import (
	"sort"

	"crutchlab/ui/internal/figure"
)

// series is a trace made ready for drawing at any zoom.
type series struct {
	figure.Trace
	extent Range    // of x
	sorted bool     // x never decreases, as in a plot against time
	coarse []points // ever shorter copies that keep every peak
}

type points struct{ x, y []float64 }

func showsPoints(t figure.Trace) bool {
	return t.Style == figure.Points || t.Style == figure.LinePoints
}

func newSeries(t figure.Trace, summarise bool) series {
	const worthSummarising = 8192
	n := min(len(t.X), len(t.Y))
	t.X, t.Y = t.X[:n], t.Y[:n]
	s := series{Trace: t, sorted: n > 0 && drawable(t.X[0]) && drawable(t.X[n-1])}
	for i := 1; i < n && s.sorted; i++ {
		s.sorted = t.X[i-1] <= t.X[i]
	}
	if !s.sorted {
		s.extent = rangeOf(t.X)
		return s
	}
	s.extent = Range{t.X[0], t.X[n-1]}
	for level := (points{t.X, t.Y}); summarise && len(level.x) > worthSummarising; {
		level = level.extremes()
		s.coarse = append(s.coarse, level)
	}
	return s
}

// extremes keeps the least and the greatest of every 16 points, in their order. A block with no
// value stays a break in the line.
func (p points) extremes() points {
	const block = 16
	n := 2 * (len(p.x)/block + 1)
	kept := points{make([]float64, 0, n), make([]float64, 0, n)}
	for start := 0; start < len(p.x); start += block {
		low, high, seen := start, start, nothing
		for i := start; i < min(start+block, len(p.x)); i++ {
			if y := p.y[i]; drawable(y) {
				if y < seen.From {
					low, seen.From = i, y
				}
				if y > seen.To {
					high, seen.To = i, y
				}
			}
		}
		first, second := min(low, high), max(low, high)
		kept.x, kept.y = append(kept.x, p.x[first], p.x[second]), append(kept.y, p.y[first], p.y[second])
	}
	return kept
}

// within returns the points of a sorted series in a range, and one beyond each end.
func (p points) within(r Range) points {
	from := max(sort.SearchFloat64s(p.x, r.From)-1, 0)
	to := min(sort.Search(len(p.x), func(i int) bool { return p.x[i] > r.To })+1, len(p.x))
	return points{p.x[from:to], p.y[from:to]}
}

// visible returns the points in a range from the shortest copy that still has enough of them.
func (s *series) visible(r Range, enough int) points {
	for i := len(s.coarse) - 1; i >= 0; i-- {
		if part := s.coarse[i].within(r); len(part.x) >= enough {
			return part
		}
	}
	return points{s.X, s.Y}.within(r)
}

func (s *series) yRange(x Range) Range {
	if !s.sorted {
		return rangeOf(s.Y)
	}
	return rangeOf(s.visible(x, 1000).y)
}

// nearest returns the index of the sample of a sorted series that is closest to x.
func (s *series) nearest(x float64) int {
	i := min(sort.SearchFloat64s(s.X, x), len(s.X)-1)
	if i > 0 && x-s.X[i-1] < s.X[i]-x {
		return i - 1
	}
	return i
}
