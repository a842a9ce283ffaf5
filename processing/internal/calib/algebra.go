// Package calib fits sensor calibrations to plain slices of samples. Data that cannot support a
// fit is refused with an error that tells the operator what to do next.
package calib

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

const degree = math.Pi / 180

// matrix is a 3×3 matrix by rows.
type matrix [3]r3.Vec

var identity = matrix{{X: 1}, {Y: 1}, {Z: 1}}

func parts(v r3.Vec) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }

func vector(p []float64) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }

func matrixOf(m mat.Matrix) matrix {
	return matrix{vector(mat.Row(nil, 0, m)), vector(mat.Row(nil, 1, m)), vector(mat.Row(nil, 2, m))}
}

func rows(vectors []r3.Vec) *mat.Dense {
	m := mat.NewDense(len(vectors), 3, nil)
	for i, v := range vectors {
		m.SetRow(i, []float64{v.X, v.Y, v.Z})
	}
	return m
}

func (m matrix) apply(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(m[0], v), Y: r3.Dot(m[1], v), Z: r3.Dot(m[2], v)}
}

func (m matrix) times(other matrix) matrix {
	var product mat.Dense
	product.Mul(rows(m[:]), rows(other[:]))
	return matrixOf(&product)
}

func (m matrix) scaled(factor float64) matrix {
	return matrix{r3.Scale(factor, m[0]), r3.Scale(factor, m[1]), r3.Scale(factor, m[2])}
}

// affine is a correction: m · (raw − offset).
type affine struct {
	offset r3.Vec
	m      matrix
}

func affineOf(f crutchlab.Fit) affine {
	return affine{vector(f.Offset[:]), matrix{vector(f.Matrix[0][:]), vector(f.Matrix[1][:]), vector(f.Matrix[2][:])}}
}

func (a affine) apply(raw r3.Vec) r3.Vec { return a.m.apply(r3.Sub(raw, a.offset)) }

func (a affine) applyAll(raw []r3.Vec) []r3.Vec {
	corrected := make([]r3.Vec, len(raw))
	for i, v := range raw {
		corrected[i] = a.apply(v)
	}
	return corrected
}

func (a affine) fit() *crutchlab.Fit {
	return &crutchlab.Fit{Offset: parts(a.offset), Matrix: [3][3]float64{parts(a.m[0]), parts(a.m[1]), parts(a.m[2])}}
}

func mean(vectors []r3.Vec) r3.Vec {
	var sum r3.Vec
	for _, v := range vectors {
		sum = r3.Add(sum, v)
	}
	return r3.Scale(1/float64(len(vectors)), sum)
}

func component(vectors []r3.Vec, axis int) []float64 {
	values := make([]float64, len(vectors))
	for i, v := range vectors {
		values[i] = parts(v)[axis]
	}
	return values
}

func norms(vectors []r3.Vec) []float64 {
	lengths := make([]float64, len(vectors))
	for i, v := range vectors {
		lengths[i] = r3.Norm(v)
	}
	return lengths
}

func angleBetween(a, b r3.Vec) float64 { return math.Atan2(r3.Norm(r3.Cross(a, b)), r3.Dot(a, b)) }

// RMS is the root of the mean square.
func RMS(values []float64) float64 { return floats.Norm(values, 2) / math.Sqrt(float64(len(values))) }

// solve returns the x that minimises ‖a·x − b‖, or false when a does not determine it.
func solve(a *mat.Dense, b []float64) ([]float64, bool) {
	if r, c := a.Dims(); r < c {
		return nil, false
	}
	var x mat.VecDense
	if err := x.SolveVec(a, mat.NewVecDense(len(b), b)); err != nil {
		return nil, false
	}
	return x.RawVector().Data, !floats.HasNaN(x.RawVector().Data)
}

// leastSingular returns a's smallest singular value: how firmly its rows hold the least-held combination
// of the unknowns. An error e in each row can move that combination by about e over this value.
func leastSingular(a *mat.Dense) float64 {
	var svd mat.SVD
	if r, c := a.Dims(); r < c || math.IsNaN(mat.Sum(a)) || !svd.Factorize(a, mat.SVDNone) {
		return 0
	}
	return slices.Min(svd.Values(nil))
}

// squares is a least-squares problem whose unknowns are all of about unit size.
type squares struct {
	count     int
	residuals func(out, x []float64)
}

func (s squares) at(x []float64) []float64 {
	out := make([]float64, s.count)
	s.residuals(out, x)
	return out
}

func (s squares) jacobian(x []float64) *mat.Dense {
	j := mat.NewDense(s.count, len(x), nil)
	fd.Jacobian(j, s.residuals, x, &fd.JacobianSettings{Step: 1e-7})
	return j
}

// minimise runs Gauss–Newton: Newton's method with JᵀJ for the Hessian, and a line search.
func (s squares) minimise(start []float64) []float64 {
	var j *mat.Dense
	var jAt []float64
	jacobian := func(x []float64) *mat.Dense {
		if !slices.Equal(x, jAt) {
			j, jAt = s.jacobian(x), slices.Clone(x)
		}
		return j
	}
	result, _ := optimize.Minimize(optimize.Problem{
		Func: func(x []float64) float64 { r := s.at(x); return floats.Dot(r, r) / 2 },
		Grad: func(grad, x []float64) {
			mat.NewVecDense(len(x), grad).MulVec(jacobian(x).T(), mat.NewVecDense(s.count, s.at(x)))
		},
		Hess: func(hess *mat.SymDense, x []float64) { hess.SymOuterK(1, jacobian(x).T()) },
	}, start, &optimize.Settings{
		MajorIterations: 40, FuncEvaluations: 400, Converger: &optimize.FunctionConverge{Relative: 1e-9, Iterations: 2},
	}, &optimize.Newton{Linesearcher: &optimize.Backtracking{}})
	// A line search that stalls at the minimum is an error to gonum; callers judge the residuals.
	if result == nil || !(result.F < math.Inf(1)) {
		return start
	}
	return result.X
}
