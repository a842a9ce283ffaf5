package match

import (
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Horn gathers pairs of vectors and finds the rotation that takes the first of each pair closest
// to the second (B. K. P. Horn, J. Opt. Soc. Am. A 4:629, 1987). The zero value is empty.
type Horn struct{ sums [3]r3.Vec }

// Add counts one pair with a weight.
func (h *Horn) Add(from, to r3.Vec, weight float64) {
	for i, part := range [3]float64{from.X, from.Y, from.Z} {
		h.sums[i] = r3.Add(h.sums[i], r3.Scale(weight*part, to))
	}
}

// Merge counts all of another's pairs, with their weights multiplied.
func (h *Horn) Merge(other Horn, weight float64) {
	for i, row := range other.sums {
		h.sums[i] = r3.Add(h.sums[i], r3.Scale(weight, row))
	}
}

// Rotation returns the best rotation, and Σ weight·(rotated from · to), which it maximises.
// Its quaternion is the leading eigenvector of Horn's symmetric matrix.
func (h *Horn) Rotation() (r3.Rotation, float64) {
	x, y, z := h.sums[0], h.sums[1], h.sums[2]
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(4, []float64{
		x.X + y.Y + z.Z, y.Z - z.Y, z.X - x.Z, x.Y - y.X,
		0, x.X - y.Y - z.Z, x.Y + y.X, z.X + x.Z,
		0, 0, y.Y - x.X - z.Z, y.Z + z.Y,
		0, 0, 0, z.Z - x.X - y.Y,
	}), true) {
		return r3.Rotation{Real: 1}, 0
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	q := mat.Col(nil, 3, &vectors)
	if q[0] < 0 {
		q = []float64{-q[0], -q[1], -q[2], -q[3]}
	}
	return r3.Rotation{Real: q[0], Imag: q[1], Jmag: q[2], Kmag: q[3]}, eigen.Values(nil)[3]
}

// Agreement returns Σ weight·(rotated from · to) for a given rotation.
func (h *Horn) Agreement(rotation r3.Rotation) float64 {
	return r3.Dot(rotation.Rotate(r3.Vec{X: 1}), h.sums[0]) + r3.Dot(rotation.Rotate(r3.Vec{Y: 1}), h.sums[1]) +
		r3.Dot(rotation.Rotate(r3.Vec{Z: 1}), h.sums[2])
}
