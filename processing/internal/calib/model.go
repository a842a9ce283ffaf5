package calib

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

// Model is a sensor's response in the published form, raw = S·T·M·true + offset.
type Model struct {
	Gains     [3]float64    // S, in raw units for each true unit
	Skew      [3]float64    // the entries 21, 31 and 32 of the unit lower-triangular T
	Alignment [3][3]float64 // M, a rotation
}

// Decompose splits the inverse K of a fit's matrix: the Cholesky factor of K·Kᵀ is S·T, and
// M = (S·T)⁻¹·K. It gives false for a matrix that cannot be inverted.
func Decompose(fit crutchlab.Fit) (Model, bool) {
	m := affineOf(fit).m
	var k, alignment mat.Dense
	var square mat.SymDense
	var cholesky mat.Cholesky
	var lower mat.TriDense
	if k.Inverse(rows(m[:])) != nil {
		return Model{}, false
	}
	square.SymOuterK(1, &k)
	if !cholesky.Factorize(&square) {
		return Model{}, false
	}
	cholesky.LTo(&lower)
	if alignment.Solve(&lower, &k) != nil {
		return Model{}, false
	}
	l := matrixOf(&lower)
	return Model{
		Gains:     [3]float64{l[0].X, l[1].Y, l[2].Z},
		Skew:      [3]float64{l[1].X / l[1].Y, l[2].X / l[2].Z, l[2].Y / l[2].Z},
		Alignment: affine{m: matrixOf(&alignment)}.fit().Matrix,
	}, true
}

func (m Model) alignment() matrix { return affineOf(crutchlab.Fit{Matrix: m.Alignment}).m }

// AlignmentDeg is the angle of the rotation M.
func (m Model) AlignmentDeg() float64 {
	return math.Acos(max(-1, min(1, (m.Alignment[0][0]+m.Alignment[1][1]+m.Alignment[2][2]-1)/2))) / degree
}

// Disagreement returns how far from a value b puts the raw reading that a corrects to that value.
func Disagreement(a, b crutchlab.Fit, value r3.Vec) float64 {
	raw := affine{value, identity}.after(affineOf(a)).offset
	return r3.Norm(r3.Sub(affineOf(b).apply(raw), value))
}
