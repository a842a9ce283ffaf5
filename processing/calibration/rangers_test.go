package calibration

import (
	"math"
	"strings"
	"testing"

	"crutchlab/internal/base/sim"
)

func TestABoxShowsTheRangersAndTheirDelay(t *testing.T) {
	checks, err := CheckRangers(t.Context(), sim.GenerateBox(22, 1), sim.BoxLengthM)
	if err != nil || len(checks) != 2 {
		t.Fatalf("got %v, %v", checks, err)
	}
	for _, c := range checks {
		right := math.Abs(float64(c.LengthM)-sim.BoxLengthM) < 0.015 &&
			math.Abs(float64(c.DelayS)-sim.RangerDelayS) < 0.006
		if !right || c.Passes != 6 || c.Problem != "" {
			t.Errorf("got %+v", c)
		}
	}
}

func TestADelayIsWithheldUnlessTheBoxWasSeenRightBothWays(t *testing.T) {
	for _, c := range []struct {
		seconds, boxM float64
		problem       string
	}{
		{5, sim.BoxLengthM, "a pass each way"},
		{9, 0.4, "of a box of 40 cm"},
	} {
		checks, err := CheckRangers(t.Context(), sim.GenerateBox(c.seconds, 1), c.boxM)
		if err != nil || !strings.Contains(checks[0].Problem, c.problem) || checks[0].DelayS.Known() {
			t.Errorf("got %+v, %v; want %q", checks, err, c.problem)
		}
	}
	walk, _ := sim.Generate(sim.Options{Seconds: 2})
	if _, err := CheckRangers(t.Context(), walk, 0.3); err == nil || !strings.Contains(err.Error(), "no ranger") {
		t.Errorf("a crutch gave %v", err)
	}
}
