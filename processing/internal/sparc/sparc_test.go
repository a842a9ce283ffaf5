package sparc

import (
	"math"
	"testing"
)

func minimumJerk(t float64) float64 {
	if t < 0 || t > 1 {
		return 0
	}
	return 9 * t * t * (1 - t) * (1 - t)
}

func TestReferenceValues(t *testing.T) {
	var meter Meter
	for _, c := range []struct {
		name        string
		speed       func(t float64) float64
		first, last int
		want        float64
	}{
		{"two reaches", func(t float64) float64 { return minimumJerk(t) + minimumJerk(t-0.8) }, 0, 180, -2.024269},
		{"one reach", minimumJerk, 0, 100, -1.405829},
		{"Gaussian", func(t float64) float64 { return math.Exp(-5 * t * t) }, -100, 99, -1.414031},
	} {
		var speed []float64
		for i := c.first; i <= c.last; i++ {
			speed = append(speed, c.speed(float64(i)/100))
		}
		if got := meter.Score(speed, 100); !(math.Abs(got-c.want) < 1e-6) {
			t.Errorf("%s: got %.6f, want %.6f", c.name, got, c.want)
		}
	}
}

func TestNoMovementHasNoScore(t *testing.T) {
	for _, speed := range [][]float64{nil, {1}, {0, 0, 0}, {1, math.NaN(), 1}} {
		if got := new(Meter).Score(speed, 100); !math.IsNaN(got) {
			t.Errorf("%v: got %g, want NaN", speed, got)
		}
	}
}
