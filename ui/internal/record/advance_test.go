package record

import (
	"testing"

	"crutchlab"
	"crutchlab/ui/internal/record/internal/guide"
)

func TestEarlyMarkDoesNotFinishTheWalk(t *testing.T) {
	var walk advance
	now := guide.Situation{Test: crutchlab.Test{Protocol: "10mwt"}, Running: true}
	for _, mark := range []struct {
		timeS        float64
		walkedM, atM crutchlab.Value
		next         string
	}{
		{1, 0, 1, "Press M at the 9 m line"},
		{4, 1.2, 1, "Press M at the 9 m line"},
		{15, 9, 9, "Press Space to finish"},
	} {
		now.ElapsedS, now.Marks = mark.timeS, append(now.Marks, crutchlab.Marker{TimeS: mark.timeS})
		walk.follow(now, mark.walkedM)
		next := walk.withoutEarlyMarks(now).Next().Title
		if next != mark.next || crutchlab.Value(walk.atM()).Rounded(3) != float64(mark.atM) {
			t.Errorf("after the mark at %g s it says %q, with the patient at %g m", mark.timeS, next, walk.atM())
		}
	}
	if reading := walk.withoutEarlyMarks(now).Clock(); reading.Digits != "11.0" || !reading.Counts {
		t.Errorf("the stopwatch reads %+v", reading)
	}
}

func TestMinuteWithAGapHasNoDistance(t *testing.T) {
	var walk advance
	now := guide.Situation{Test: crutchlab.Test{Protocol: "6mwt"}, Running: true}
	for second := range 150 {
		now.ElapsedS = float64(second)
		walkedM := crutchlab.Value(second) / 2
		if second == 0 || second == 90 { // the first is left from a trial whose sensor failed
			walkedM = crutchlab.Unknown()
		}
		walk.follow(now, walkedM)
	}
	bars := walk.minutes(now)
	if len(bars) != 3 || bars[0].Label+bars[1].Label+bars[2].Label != "30 m–15 m" || !bars[2].Running {
		t.Errorf("the bars are %+v", bars)
	}
}
