package validation_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"crutchlab"
)

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	t.Logf("%s: off by %.3g", what, got-want)
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g ± %g", what, got, want, tolerance)
	}
}

// bench makes a recording from a header and a function of time. A rate of 0 gives rows without times.
func bench(header string, rows int, rateHz float64, row func(t float64) []float64) crutchlab.Recording {
	s := crutchlab.Stream{Table: crutchlab.Table{Channels: crutchlab.Profile{}.Channels(strings.Split(header, ","))}}
	s.Columns = make([][]float64, len(s.Channels))
	for i := range rows {
		t := float64(i)
		if rateHz > 0 {
			t /= rateHz
			s.TimeS = append(s.TimeS, t)
		}
		for c, value := range row(t) {
			s.Columns[c] = append(s.Columns[c], value)
		}
	}
	return crutchlab.Recording{Streams: []crutchlab.Stream{s}}
}

func benchNoise(seed uint64) func() float64 { return rand.New(rand.NewPCG(seed, 6)).NormFloat64 }
