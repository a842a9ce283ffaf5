package feed

import (
	"testing"

	"crutchlab"
)

func (c *Crutch) bear(fromS, toS, periodS float64, forceN crutchlab.Value) {
	c.State.Load, c.State.Stance = forceN, true
	for timeS := fromS; timeS < toS; timeS += periodS {
		c.queueLoad(timeS)
	}
}

func TestSumWaitsForALatePartnerAndNeverCountsASilentOneAsZero(t *testing.T) {
	left, right := &Crutch{}, &Crutch{}
	left.bear(0, 1, 0.125, 100)
	right.bear(0, 0.6, 0.25, 50)
	sums := Loads(left, right)
	if len(sums) != 5 || sums[4] != (Load{TimeS: 0.5, Force: 150, Down: 2}) {
		t.Fatalf("got %v, want 150 N up to the right crutch's last sample", sums)
	}
	right.bear(0.75, 1.1, 0.25, 70)
	sums = Loads(left, right)
	if len(sums) != 3 || sums[0].Force != 150 || sums[1].Force != 170 {
		t.Fatalf("got %v, want the three that had waited", sums)
	}
	left.bear(1, 3, 0.125, 100)
	sums = Loads(left, right)
	if last := sums[len(sums)-1]; last.Force.Known() || last.TimeS < 2 {
		t.Errorf("with the right crutch silent, the last sum is %v", last)
	}
}
