package warning

import "testing"

func TestLongTimesAreWordedInHoursAndMinutes(t *testing.T) {
	for seconds, want := range map[float64]string{
		12.34: "12.3 s", 1000: "16 min 40 s", 3599.7: "1 h 0 min", 45296: "12 h 34 min 56 s",
	} {
		if got := Moment(seconds); got != want {
			t.Errorf("%g s is %q, want %q", seconds, got, want)
		}
	}
}
