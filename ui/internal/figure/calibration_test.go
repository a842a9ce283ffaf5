package figure

import (
	"slices"
	"testing"
)

func TestThinnedDotsKeepTheWorstErrors(t *testing.T) {
	misses := make([]float64, 10*mostDots)
	misses[13], misses[14] = 9, -7
	got := dots("", ordinals(len(misses)), misses).Y
	if len(got) > mostDots || slices.Max(got) != 9 || slices.Min(got) != -7 {
		t.Errorf("%d dots from %g to %g", len(got), slices.Min(got), slices.Max(got))
	}
}
