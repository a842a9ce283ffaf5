package signal

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

var nan = math.NaN()

func same(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool {
		return math.Abs(x-y) < 1e-9 ||
			math.IsNaN(x) && math.IsNaN(y)
	})
}

func TestOperationsAgainstWorkedValues(t *testing.T) {
	times, values := []float64{0, 1, 2, 4}, []float64{10, 20, 0, 40}
	inPlace := func(values []float64, change func([]float64)) []float64 {
		values = slices.Clone(values)
		change(values)
		return values
	}
	mean, sd := MeanSD([]float64{2, nan, 4, 6})
	parabola := []float64{-16, -9, -4, -1, 0, -1, -4, -9, -16}
	for name, c := range map[string][2][]float64{
		"At": {
			{At(times, values, -1), At(times, values, 0.5), At(times, values, 3), At(times, values, 9)},
			{10, 15, 20, 40},
		},
		"Smooth":    {Smooth([]float64{0, 3, 9, 0, 6}, 1), {0, 4, 4, 5, 6}},
		"Sharpened": {Sharpened(parabola, 1, 0)[4:5], {0}},
		"Quantiles": {Quantiles([]float64{4, nan, 1, 3, 2}, 0, 0.5, 0.75, 1), {1, 2, 3, 4}},
		"MeanSD":    {{mean, sd}, {4, 2}},
		"MeanOver":  {{MeanOver(times, values, 0.5, 3)}, {(8.75 + 10 + 10) / 2.5}},
		"Foot":      {{Foot([]float64{0, 1, 2, 3, 4}, []float64{0, 0, 10, 20, 30}, 4, 0, -1, 5, 15, 9)}, {1}},
		"Resample":  {Resample([]float64{0.5, 1.5, 9}, times, 1, values, 15), {15, 20, nan}},
		"Bridge": {
			inPlace([]float64{nan, 2, nan, 8}, func(v []float64) { Bridge(times, v, 3) }), {2, 2, 4, 8},
		},
		"Bridge, too long": {
			inPlace([]float64{1, 2, nan, 8}, func(v []float64) { Bridge(times, v, 2) }), {1, 2, nan, 8},
		},
		"Shift earlier": {inPlace(values, func(v []float64) { Shift(times, v, 0.5) }), {15, 10, 10, 40}},
		"Shift later":   {inPlace(values, func(v []float64) { Shift(times, v, -0.5) }), {10, 15, 10, 30}},
	} {
		if !same(c[0], c[1]) {
			t.Errorf("%s gives %v, want %v", name, c[0], c[1])
		}
	}
}

func TestRuns(t *testing.T) {
	for name, c := range map[string][2][]Run{
		"Runs":   {Runs(6, func(i int) bool { return i != 2 && i != 3 }), {{0, 2}, {4, 6}}},
		"Within": {{Within([]float64{0, 1, 2, 3}, 1, 2), Within([]float64{0, 1}, 0.2, 0.4)}, {{1, 3}, {1, 1}}},
		"Merged": {Merged([]Run{{7, 9}, {0, 4}, {1, 2}, {4, 5}}), {{0, 5}, {7, 9}}},
	} {
		if !slices.Equal(c[0], c[1]) {
			t.Errorf("%s gives %v, want %v", name, c[0], c[1])
		}
	}
}

func TestQuantilesAreThoseOfTheSortedValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for n := 1; n < 200; n++ {
		values := make([]float64, n)
		for i := range values {
			values[i] = float64(random.IntN(1 + n%7*n)) // some have many ties
		}
		fractions := []float64{random.Float64(), 0, 0.5, 1, 0.2, random.Float64()}
		sorted := slices.Sorted(slices.Values(values))
		for i, got := range Quantiles(values, fractions...) {
			if want := stat.Quantile(fractions[i], stat.Empirical, sorted, nil); got != want {
				t.Fatalf("the %g quantile of %v is %g, want %g", fractions[i], values, got, want)
			}
		}
	}
}
