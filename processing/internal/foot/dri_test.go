package foot

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func TestReverseWeight(t *testing.T) {
	for share, want := range map[float64]float64{0: 0, 0.25: 0.06666, 0.5: 0.5, 0.75: 0.93334, 1: 1} {
		if got := reverseWeight(share); math.Abs(got-want) > 1e-5 {
			t.Errorf("w(%g T) is %.5f, want %.5f", share, got, want)
		}
	}
}

func TestReverseIntegrationRemovesABias(t *testing.T) {
	times, acc := make([]float64, 101), make([]r3.Vec, 101)
	for i := range times {
		times[i] = float64(i) / 100
		acc[i].X = 2*math.Pi*1.4*math.Sin(2*math.Pi*times[i]) + 0.2
	}
	direct, blended := integrate(times, integrate(times, acc))[100].X, directAndReverse(times, acc)[100].X
	if math.Abs(direct-1.4995) > 1e-4 || math.Abs(blended-1.3995) > 1e-4 {
		t.Errorf("direct gives %.4f m and the blend %.4f m, want 1.4995 and 1.3995", direct, blended)
	}
}
