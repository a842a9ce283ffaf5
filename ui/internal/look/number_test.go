package look

import (
	"math"
	"testing"
)

func TestFormatRoundsAsTheReportDoes(t *testing.T) {
	for value, want := range map[float64]string{0.625: "0.63", -0.125: "–0.13", -0.004: "0.00", math.Inf(1): Unknown} {
		if got := Format(value, 2); got != want {
			t.Errorf("%g is %q, want %q", value, got, want)
		}
	}
}
