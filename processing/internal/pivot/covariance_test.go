package pivot

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
)

func wantNear(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g", name, got, want)
	}
}

func randomVector(random *rand.Rand) (x vector) {
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

// moving returns a filter that has integrated a tenth of a second of a brisk swing, with some error.
func moving(x vector) Filter {
	f := NewFilter(Model{HeightSDM: 1, GyroBias: x.get(gyroBias), AccBias: x.get(accBias)}, geom.Identity)
	f.Attitude, f.Velocity = corrected(geom.FromEuler(1, 0.3, -0.1), r3.Vec{X: 1, Y: 2}, x.get(angle), x.get(velocity))
	f.rows = f.Attitude.Rows()
	for range 11 {
		f.Advance(0.01, r3.Vec{X: 1, Z: 10}, r3.Vec{X: 0.2, Y: -1, Z: 0.3}, false)
	}
	return f
}

func TestTheTransitionIsTheIntegratorsDerivative(t *testing.T) {
	const nudge = 1e-6
	estimate := moving(vector{})
	for part := range height {
		var x, unit [1]vector
		x[0][part], unit[0][part] = nudge, 1
		truth := moving(x[0])
		turn := truth.Attitude.Mul(estimate.Attitude.Inverse())
		estimate.pending.forward(unit[:])
		wantVec(t, "the error of attitude", unit[0].get(angle), r3.Scale(1/nudge, turn.Log()), 1e-4)
		speed := r3.Sub(truth.Velocity, turn.Rotate(estimate.Velocity))
		wantVec(t, "the error of velocity", unit[0].get(velocity), r3.Scale(1/nudge, speed), 1e-3)
	}
}

func TestBackwardIsTheTransposeOfForward(t *testing.T) {
	random, f := rand.New(rand.NewPCG(1, 2)), moving(vector{})
	x, y := randomVector(random), randomVector(random)
	moved, back := [1]vector{x}, y
	f.pending.forward(moved[:])
	f.pending.backward(&back)
	wantNear(t, "x·Fᵀy", x.dot(&back, states), y.dot(&moved[0], states), 1e-12)
}

func dense(p *matrix) *mat.Dense {
	d := mat.NewDense(states, states, nil)
	for i := range p {
		d.SetRow(i, p[i][:])
	}
	return d
}

func TestPredictIsTheDenseProduct(t *testing.T) {
	random, f := rand.New(rand.NewPCG(3, 4)), moving(vector{})
	var transposed matrix
	for i := range states {
		transposed[i][i] = 1
		x := randomVector(random)
		for j := range x {
			f.covariance[j].subtract(-x[j], &x, states)
		}
	}
	f.pending.forward(transposed[:])
	f.pending.angleVariance, f.pending.speedSpread = 0.5, spread{{X: 2, Y: 1}, {X: 1, Y: 3}, {Z: 4}}
	var noise matrix
	for i := range 3 {
		noise[angle+i][angle+i] = 0.5
		noise[velocity+i].set(velocity, f.pending.speedSpread[i])
	}
	var want mat.Dense
	want.Product(dense(&transposed).T(), dense(&f.covariance), dense(&transposed))
	want.Add(&want, dense(&noise))
	f.predict()
	if !mat.EqualApprox(dense(&f.covariance), &want, 1e-7) {
		t.Errorf("P is\n%.4f\nwant\n%.4f", mat.Formatted(dense(&f.covariance)), mat.Formatted(&want))
	}
}

// With variances of 4 and 1, a covariance of 1 and noise of 1, the gains are 0.8 and 0.2.
func TestOneMeasurement(t *testing.T) {
	f := Filter{size: states}
	p := &f.covariance
	p[velocity][velocity], p[angle][angle], p[angle][velocity], p[velocity][angle] = 4, 1, 1, 1
	f.measure(&sensitivity{kind: ofBound}, 10, 1)
	wantVec(t, "corrections", r3.Vec{X: f.correction[velocity], Y: f.correction[angle]}, r3.Vec{X: 8, Y: 2}, 1e-12)
	got := r3.Vec{X: p[velocity][velocity], Y: p[angle][velocity], Z: p[angle][angle]}
	wantVec(t, "covariances", got, r3.Vec{X: 0.8, Y: 0.2, Z: 0.8}, 1e-12)

	f.measure(&sensitivity{kind: ofBound}, 10, 1) // two such measurements are one of half the variance
	wantNear(t, "the correction after two", f.correction[velocity], 10*4/4.5, 1e-12)
}
