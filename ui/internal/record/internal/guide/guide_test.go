package guide

import (
	"strings"
	"testing"

	"crutchlab"
)

func at(timesS ...float64) (marks []crutchlab.Marker) {
	for _, timeS := range timesS {
		marks = append(marks, crutchlab.Marker{TimeS: timeS})
	}
	return marks
}

func TestGuideFollowsEachKindOfTest(t *testing.T) {
	for _, c := range []struct {
		id          string
		now         Situation
		says, reads string
	}{
		{"10mwt", Situation{Test: crutchlab.Test{Pace: crutchlab.Fast}}, "as fast as is safe", "0.0"},
		{"10mwt-6", Situation{Done: 2}, "3rd of 3 trials", "0.0"},
		{"10mwt", Situation{Done: 2}, "The test is complete", "0.0"},
		{"10mwt", Situation{Done: 2, Running: true}, "Extra trial", "0.0"},
		{"10mwt", Situation{Running: true, Armed: true}, "Waiting for a mark", "0.0"},
		{"10mwt-14", Situation{Running: true, ElapsedS: 1}, "M at the 2 m line", "1.0"},
		{"10mwt-14", Situation{Running: true, ElapsedS: 9, Marks: at(2)}, "M at the 12 m line", "7.0"},
		{"10mwt", Situation{Running: true, ElapsedS: 20, Marks: at(2, 12.5)}, "Space to finish", "10.5"},
		{"10mwt", Situation{Running: true, Marks: at(1, 2, 13)}, "The pair that fits", "11.0"},
		{"10mwt", Situation{Running: true, Stopwatch: true, Marks: at(1, 2, 13)}, "will be asked", "11.0"},
		{"t25fw", Situation{Running: true}, "as you say “go”", "0.0"},
		{"t25fw", Situation{Running: true, ElapsedS: 190, Marks: at(5)}, "limit has passed", "185.0"},
		{"t25fw", Situation{Running: true, ElapsedS: 190, Marks: at(5, 20)}, "Space to finish", "15.0"},
		{"tug", Situation{}, "a line at 3 m", "0.0"},
		{"tug", Situation{Running: true, ElapsedS: 4, Marks: at(1)}, "seated again", "3.0"},
		{"6mwt", Situation{Running: true, ElapsedS: 121, Marks: at(40, 80)}, "4 minutes to go”2 laps", "3:59"},
		{"2mwt", Situation{Running: true, ElapsedS: 121}, "Time is up", "0:00"},
		{"", Situation{Stopwatch: true}, "Choose a test", "0:00"},
	} {
		c.now.Test.Protocol = c.id
		step := c.now.Next()
		if said := c.now.Position() + step.Title + step.Detail; !strings.Contains(said, c.says) {
			t.Errorf("%s says %q, want %q", c.id, said, c.says)
		}
		if got := c.now.Clock().Digits; got != c.reads {
			t.Errorf("%s reads %s beside %q, want %s", c.id, got, c.says, c.reads)
		}
	}
}
