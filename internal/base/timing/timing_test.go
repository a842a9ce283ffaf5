package timing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestUnwrap(t *testing.T) {
	for name, c := range map[string]struct{ counts, want []float64 }{
		"8 bits":               {[]float64{254, 255, 0, 1}, []float64{254, 255, 256, 257}},
		"decimal":              {[]float64{8, 9, 0, 1}, []float64{8, 9, 10, 11}},
		"15 bits with 20 lost": {[]float64{32756, 32757, 10, 11}, []float64{32756, 32757, 32778, 32779}},
		"signed":               {[]float64{32766, 32767, -32768}, []float64{32766, 32767, 32768}},
		"late across the wrap": {[]float64{254, 0, 255, 1}, []float64{254, 256, 255, 257}},
		"swapped at the start": {[]float64{1, 0, 2, 3}, []float64{1, 0, 2, 3}},
		"restart":              {[]float64{899, 900, 0, 1}, []float64{899, 900, 0, 1}},
	} {
		if got := Unwrap(c.counts); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	if got := Unwrap([]float64{255, math.NaN(), 1}); !math.IsNaN(got[1]) || got[2] != 257 {
		t.Errorf("across an empty cell: got %v", got)
	}
}

func TestLostByCounterTakesWholeTurnsFromTheClock(t *testing.T) {
	timesS, counts := []float64{0, 0.01, 6.02, 6.03}, []float64{200, 201, 802 % 256, 803 % 256}
	if lost := LostByCounter(timesS, counts, 0.01); lost != 600 {
		t.Errorf("%d lost, want 600", lost)
	}
}

func TestPeriodAndLosses(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		stamp  func(n float64) float64
		period float64
		lost   int
	}{
		"steady":             {func(n float64) float64 { return n / 100 }, 0.01, 0},
		"whole milliseconds": {func(n float64) float64 { return math.Floor(n*1000/60) / 1000 }, 1.0 / 60, 0},
		"three in 100 lost":  {func(n float64) float64 { return (n + 3*math.Floor(n/100)) / 100 }, 0.01, 57},
		"45% about a grid":   {func(n float64) float64 { return (n + 0.9*(random.Float64()-0.5)) / 100 }, 0.01, 0},
		"bunches of three":   {func(n float64) float64 { return math.Floor(n/3)*0.03 + math.Mod(n, 3)/1000 }, 0.01, 0},
		"bunches of five":    {func(n float64) float64 { return math.Floor(n/5) / 20 }, 0.01, 0},
	} {
		times := make([]float64, 2000)
		for n := range times {
			times[n] = c.stamp(float64(n))
		}
		if period, _ := Period(times); math.Abs(period/c.period-1) > 1e-3 || LostByClock(times) != c.lost {
			t.Errorf("%s: a period of %g s with %d lost, want %g with %d",
				name, period, LostByClock(times), c.period, c.lost)
		}
	}
	for _, times := range [][]float64{nil, {1}, {2, 2, 2}} {
		if period, _ := Period(times); !math.IsNaN(period) {
			t.Errorf("%v has a period of %g", times, period)
		}
	}
}
