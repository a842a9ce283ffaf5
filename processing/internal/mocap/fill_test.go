package mocap

import (
	"math"
	"testing"

	"crutchlab/processing/internal/match"
)

func wave(times []float64, hz float64) []float64 {
	return match.Signal{V: times}.Map(func(t float64) float64 { return math.Sin(2 * math.Pi * hz * t) }).V
}

func TestLowPassHasNoLagAndHalvesTheCutoff(t *testing.T) {
	times := match.Grid(0, 4, 0.01)
	for hz, gain := range map[float64]float64{1: 1, cutoffHz: 0.5, 40: 0} {
		values, want := wave(times, hz), wave(times, hz)
		lowPass(values, 0.01)
		for i := range values {
			if math.Abs(values[i]-gain*want[i]) > 0.002 {
				t.Fatalf("%g Hz at %g s is %g, want %g", hz, times[i], values[i], gain*want[i])
			}
		}
	}
}

func TestFillBridgesShortGapsOnly(t *testing.T) {
	times := match.Grid(0, 4, 0.01)
	values, want := wave(times, 0.5), wave(times, 0.5)
	for i := range values {
		if 40 < i && i < 60 || 200 < i && i < 260 {
			values[i] = math.NaN()
		}
	}
	_, even, err := Fill(times, [][]float64{values})
	if err != nil {
		t.Fatal(err)
	}
	if short, long := even[0][50], even[0][230]; !(math.Abs(short-want[50]) < 0.005) || !math.IsNaN(long) {
		t.Errorf("the gaps hold %g and %g, want %g and NaN", short, long, want[50])
	}
}
