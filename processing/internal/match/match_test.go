package match

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
)

func TestSignalOperationsByHand(t *testing.T) {
	nan := math.NaN()
	s := Signal{[]float64{0, 1, 2, 3, 4, 5, 6, 20, 21, 22}, []float64{0, 3, 0, 6, nan, 1, 1, 7, 1, 1}}
	for name, c := range map[string]struct{ got, want []float64 }{
		"sampled":  {s.Sample([]float64{-1, 0.25, 2.5, 3, 10}, Clock{}, 2), []float64{nan, 0.75, 3, 6, nan}},
		"shifted":  {s.Sample([]float64{0, 1}, Clock{Shift: 0.5, Drift: 1}, 2), []float64{1.5, 3}},
		"smoothed": {s.Smoothed(2).V, []float64{0, 1, 3, 6, nan, 1, 1, 7, 3, 1}},
		"highest":  {s.Highest(2).V, []float64{3, 3, 6, 6, 6, 1, 1, 7, 7, 1}},
	} {
		if !floats.Same(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestHornFindsAQuarterTurn(t *testing.T) {
	var h Horn
	h.Add(r3.Vec{X: 1}, r3.Vec{Y: 1}, 2)
	h.Add(r3.Vec{Z: 1}, r3.Vec{Z: 1}, 1)
	q, agreement := h.Rotation()
	got, want := []float64{q.Real, q.Imag, q.Jmag, q.Kmag, agreement}, []float64{
		math.Sqrt2 / 2, 0, 0, math.Sqrt2 / 2,
		3,
	}
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestShiftsFindTheOtherClocksLead(t *testing.T) {
	chirp := func(leadS float64) Signal {
		times := Grid(0, 10, 0.01)
		return Signal{times, times}.Map(func(t float64) float64 {
			return math.Sin((t - leadS + 3) * (t - leadS + 3) / 2)
		})
	}
	if got := Shifts(chirp(0), chirp(1.5))[0].Shift; math.Abs(got-1.5) > 0.011 {
		t.Errorf("got %g s, want 1.5", got)
	}
}
