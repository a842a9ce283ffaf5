package step

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// Polygon is corners on the floor, anticlockwise.
type Polygon []complex128

// Hull returns the convex hull of points by Andrew's monotone chain, or nil if one is NaN.
func Hull(points []complex128) Polygon {
	if slices.ContainsFunc(points, cmplx.IsNaN) {
		return nil
	}
	sorted := slices.SortedFunc(slices.Values(points), func(a, b complex128) int {
		return cmp.Or(cmp.Compare(real(a), real(b)), cmp.Compare(imag(a), imag(b)))
	})
	lower := leftTurns(sorted)
	slices.Reverse(sorted)
	return append(lower, leftTurns(sorted)...)
}

// leftTurns returns the half of a hull that runs from the first point up to, but without, the last.
func leftTurns(points []complex128) Polygon {
	var chain Polygon
	for _, p := range points {
		for n := len(chain); n >= 2 && cross(chain[n-1]-chain[n-2], p-chain[n-2]) <= 0; n-- {
			chain = chain[:n-1]
		}
		chain = append(chain, p)
	}
	return chain[:max(len(chain)-1, 0)]
}

// AreaM2 is NaN for a polygon without corners.
func (p Polygon) AreaM2() float64 {
	if len(p) == 0 {
		return math.NaN()
	}
	twice := 0.0
	for i := 2; i < len(p); i++ {
		twice += cross(p[i-1]-p[0], p[i]-p[0])
	}
	return twice / 2
}
