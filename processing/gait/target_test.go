package gait_test

import (
	"math"
	"testing"

	"crutchlab"
	"crutchlab/processing/gait"
)

func TestLoadTargetJudgesPeaks(t *testing.T) {
	target := gait.LoadTarget{LowPBW: 10, HighPBW: 20}
	for peak, want := range map[crutchlab.Value]gait.Verdict{
		9.9: gait.UnderTarget, 10: gait.InTarget, 20: gait.InTarget, 20.1: gait.OverTarget,
		gait.PercentOfWeight(147.1, 75): gait.OverTarget,
		gait.PercentOfWeight(147, 75):   gait.InTarget,
		gait.PercentOfWeight(147, 0):    gait.NoVerdict,
	} {
		if got := target.Judge(peak); got != want {
			t.Errorf("a peak of %g%% gives verdict %d, want %d", peak, got, want)
		}
	}
	if got := (gait.LoadTarget{}).Judge(15); got != gait.NoVerdict {
		t.Errorf("no target gives verdict %d", got)
	}
}

func TestLoadTargetRefusesImpossibleRanges(t *testing.T) {
	for _, limits := range [][2]float64{{0, 0}, {20, 10}, {-1, 10}, {10, 101}, {math.NaN(), 10}} {
		if (gait.LoadTarget{LowPBW: limits[0], HighPBW: limits[1]}).Validate() == nil {
			t.Errorf("%v was accepted", limits)
		}
	}
	if err := (gait.LoadTarget{HighPBW: 20}).Validate(); err != nil {
		t.Errorf("an upper limit alone was refused: %v", err)
	}
}
