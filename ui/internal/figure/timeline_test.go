package figure

import "testing"

func TestAClockAxisStepsAndReadsAsAClock(t *testing.T) {
	for _, c := range []struct {
		leastHours float64
		want       string // the tick after 09:00
	}{{2.5, "12:00"}, {0.2, "09:15"}, {0.003, "09:00:15"}, {30, "09:00"}} {
		step := ClockStep(c.leastHours)
		if got := ClockText(9+step, step); got != c.want {
			t.Errorf("a step of at least %g h leads to %s, want %s", c.leastHours, got, c.want)
		}
	}
}
