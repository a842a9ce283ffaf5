package calib

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"
)

// fitSphere returns the correction that takes the best sphere through the points to the unit
// sphere. ‖p‖² = 2c·p + k is linear in the centre c.
func fitSphere(points []r3.Vec) (affine, bool) {
	if len(points) < 4 {
		return affine{}, false
	}
	middle := mean(points)
	design, target := mat.NewDense(len(points), 4, nil), make([]float64, len(points))
	for i, p := range points {
		p = r3.Sub(p, middle)
		design.SetRow(i, []float64{2 * p.X, 2 * p.Y, 2 * p.Z, 1})
		target[i] = r3.Norm2(p)
	}
	x, ok := solve(design, target)
	if !ok {
		return affine{}, false
	}
	radius := math.Sqrt(x[3] + r3.Norm2(vector(x)))
	return affine{r3.Add(middle, vector(x)), identity.scaled(1 / radius)}, radius > 0
}

// quadric returns a row for each point with the nine terms of pᵀAp + 2b·p.
func quadric(points []r3.Vec) *mat.Dense {
	design := mat.NewDense(len(points), 9, nil)
	for i, p := range points {
		design.SetRow(i, []float64{
			p.X * p.X, p.Y * p.Y, p.Z * p.Z, 2 * p.X * p.Y, 2 * p.X * p.Z, 2 * p.Y * p.Z,
			2 * p.X, 2 * p.Y, 2 * p.Z,
		})
	}
	return design
}

func symmetric(x []float64) matrix {
	return matrix{{X: x[0], Y: x[3], Z: x[4]}, {X: x[3], Y: x[1], Z: x[5]}, {X: x[4], Y: x[5], Z: x[2]}}
}

// power raises a symmetric matrix to a power, or gives false unless it is positive definite.
func power(m matrix, exponent float64) (matrix, bool) {
	var eigen mat.EigenSym
	dense := rows(m[:])
	if math.IsNaN(0*mat.Sum(dense)) || !eigen.Factorize(mat.NewSymDense(3, dense.RawMatrix().Data), true) {
		return matrix{}, false
	}
	values := eigen.Values(nil)
	if values[0] <= 1e-14*values[2] {
		return matrix{}, false
	}
	for i, v := range values {
		values[i] = math.Pow(v, exponent)
	}
	var vectors, product mat.Dense
	eigen.VectorsTo(&vectors)
	product.Product(&vectors, mat.NewDiagDense(3, values), vectors.T())
	return matrixOf(&product), true
}

// gram returns mᵀm, the A of the ellipsoid that m takes to the unit sphere.
func (m matrix) gram() matrix { return matrixOf(rows(m[:]).T()).times(m) }

func covariance(points []r3.Vec) *mat.SymDense {
	var c mat.SymDense
	stat.CovarianceMatrix(&c, rows(points), nil)
	return &c
}

// fitEllipsoid finds (p − V)ᵀA(p − V) = 1 and returns the symmetric correction A^½·(p − V).
// The points are whitened first, so that neither their offset nor their unit matters. The linear
// fit then starts a search that minimises Σ(‖corrected‖ − 1)².
func fitEllipsoid(points []r3.Vec) (affine, bool) {
	if len(points) < 9 {
		return affine{}, false
	}
	whitening, ok := power(matrixOf(covariance(points)), -0.5)
	if !ok {
		return affine{}, false
	}
	white := affine{mean(points), whitening}
	first, ok := linearEllipsoid(white.applyAll(points))
	if !ok {
		return affine{}, false
	}
	fit := first.after(white)
	fit = toUnitSphere(fit.applyAll(points), 9).after(fit)
	fit.m, ok = power(fit.m.gram(), 0.5)
	return fit, ok
}

func linearEllipsoid(points []r3.Vec) (affine, bool) {
	ones := make([]float64, len(points))
	for i := range ones {
		ones[i] = 1
	}
	x, ok := solve(quadric(points), ones)
	if !ok {
		return affine{}, false
	}
	inverse, ok := power(symmetric(x), -1)
	if !ok {
		return affine{}, false
	}
	centre := r3.Scale(-1, inverse.apply(vector(x[6:])))
	root, ok := power(symmetric(x).scaled(1/(1-r3.Dot(centre, vector(x[6:])))), 0.5)
	return affine{centre, root}, ok
}

// toUnitSphere refines points that already lie near the unit sphere. With six unknowns it adjusts
// the offsets and gains; with nine, the cross terms too.
func toUnitSphere(points []r3.Vec, unknowns int) affine {
	correction := func(x []float64) affine {
		var all [9]float64
		copy(all[:], x)
		return affine{vector(all[:]), symmetric(all[3:])}
	}
	problem := squares{len(points), func(out, x []float64) {
		c := correction(x)
		for i, p := range points {
			out[i] = math.Sqrt(r3.Norm2(c.apply(p))) - 1 // far quicker than r3.Norm, and nothing here can overflow
		}
	}}
	return correction(problem.minimise([]float64{0, 0, 0, 1, 1, 1, 0, 0, 0}[:unknowns]))
}

// after returns the one correction that does first and then a.
func (a affine) after(first affine) affine {
	offset := parts(a.offset)
	back, ok := solve(rows(first.m[:]), offset[:])
	if !ok {
		return first
	}
	return affine{r3.Add(first.offset, vector(back)), a.m.times(first.m)}
}

func directions(vectors []r3.Vec) []r3.Vec {
	units := make([]r3.Vec, len(vectors))
	for i, v := range vectors {
		units[i] = r3.Unit(v)
	}
	return units
}
