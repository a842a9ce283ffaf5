package pivot

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
)

func alongX(values ...float64) (vectors []r3.Vec) {
	for _, x := range values {
		vectors = append(vectors, r3.Vec{X: x})
	}
	return vectors
}

func TestAnEdgeIsAChangeThatNoTrendExplains(t *testing.T) {
	for samples, want := range map[[3]float64]float64{{0, 4, 8}: 0, {0, 0, 8}: 8, {0, 8, 8}: 0, {0, 4, 9}: 1} {
		v := alongX(samples[:]...)
		w := window{earlier: v[0], before: v[1], here: v[2]}
		wantVec(t, "edge", w.edge(), r3.Vec{X: want}, 0)
	}
}

func TestAJoltSplitsIntoEdgeAndSpike(t *testing.T) {
	for name, test := range map[string]struct {
		acc         []r3.Vec
		edge, spike float64
	}{
		"a step":            {alongX(0, 0, 0, 0, 8, 8, 8), 0.04, 0},
		"a spike":           {alongX(0, 0, 0, 0, 10, 0, 0), 0, 0.2},
		"a spike on a step": {alongX(0, 0, 0, 0, 18, 8, 8), 0.04, 0.2},
	} {
		var d doubt
		d.separate(series.IMU{TimeS: []float64{0, 0.02, 0.04, 0.06, 0.08}, PeriodS: 0.02, Acc: test.acc}, 4)
		wantVec(t, name+": edge", d.edge, r3.Vec{X: test.edge}, 1e-12)
		wantVec(t, name+": spike", d.spike, r3.Vec{X: test.spike}, 1e-12)
	}
}

// The third of a run, with a deviation of 2 and a slope of 1, adds (3² − 2²)·2² + 3³/3.
func TestDoubtfulSamplesBuildUp(t *testing.T) {
	w := window{here: r3.Vec{X: 1}}
	if got := w.guessed(2, 3); got != 29 {
		t.Errorf("variance = %g, want 29", got)
	}
}

func TestAJoltsDoubtTurnsWithTheSensor(t *testing.T) {
	var s spread
	s.add(&doubt{speed: 1, edge: r3.Vec{X: 10}}, geom.Exp(r3.Vec{Z: math.Pi / 2}))
	got := r3.Vec{X: s.along(r3.Vec{X: 1}), Y: s.along(r3.Vec{Y: 1}), Z: s.along(geom.Up)}
	wantVec(t, "variances", got, r3.Vec{X: 31, Y: 131, Z: 31}, 1e-9)
}
