package processing_test

import (
	"math"
	"testing"

	"crutchlab/processing"
)

func TestLoadTargetJudgesPeaks(t *testing.T) {
	target := processing.LoadTarget{LowPBW: 10, HighPBW: 20}
	for peak, want := range map[processing.Value]processing.Verdict{
		9.9: processing.UnderTarget, 10: processing.InTarget, 20: processing.InTarget, 20.1: processing.OverTarget,
		processing.PercentOfWeight(147.1, 75): processing.OverTarget,
		processing.PercentOfWeight(147, 75):   processing.InTarget,
		processing.PercentOfWeight(147, 0):    processing.NoVerdict,
	} {
		if got := target.Judge(peak); got != want {
			t.Errorf("a peak of %g%% gives verdict %d, want %d", peak, got, want)
		}
	}
	if got := (processing.LoadTarget{}).Judge(15); got != processing.NoVerdict {
		t.Errorf("no target gives verdict %d", got)
	}
}

func TestLoadTargetRefusesImpossibleRanges(t *testing.T) {
	for _, limits := range [][2]float64{{0, 0}, {20, 10}, {-1, 10}, {10, 101}, {math.NaN(), 10}} {
		if (processing.LoadTarget{LowPBW: limits[0], HighPBW: limits[1]}).Validate() == nil {
			t.Errorf("%v was accepted", limits)
		}
	}
	if err := (processing.LoadTarget{HighPBW: 20}).Validate(); err != nil {
		t.Errorf("an upper limit alone was refused: %v", err)
	}
}
