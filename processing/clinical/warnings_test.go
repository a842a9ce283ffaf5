package clinical

import (
	"slices"
	"testing"

	"crutchlab"
)

func TestTrialsShareAWarningThatDiffersOnlyInItsFigures(t *testing.T) {
	var v VisitResult
	for i, messages := range [][]string{
		{"It reads 10.00 for 9.81.", "It is 2 m off.", "It leans -3°.", "A gap at 4 s.", "A gap at 9 s."},
		{"It reads 9.93 for 9.81.", "It is 2 m off.", "It leans 5°."},
	} {
		r := TrialResult{Trial: crutchlab.Trial{ID: int64(i + 1), Number: i + 1}}
		for _, text := range messages {
			r.Warnings = append(r.Warnings, crutchlab.Warning{Code: "test", Severity: crutchlab.Caution, Message: text})
		}
		v.Results, v.Trials = append(v.Results, r), append(v.Trials, r.Trial)
	}
	var got []string
	for _, w := range v.Warnings() {
		got = append(got, w.Message)
	}
	want := []string{
		"Trial 1 / Trial 2: It reads 10.00 / 9.93 for 9.81.", "It is 2 m off.", "Trial 1 / Trial 2: It leans -3 / 5°.",
		"Trial 1: A gap at 4 s.", "Trial 1: A gap at 9 s.",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the warnings are %q", got)
	}
}
