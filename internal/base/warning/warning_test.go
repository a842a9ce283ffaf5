package warning

import (
	"slices"
	"testing"

	"crutchlab"
)

func TestRankedPutsTheGravestFirstAndKeepsEveryMessage(t *testing.T) {
	note := crutchlab.Warning{Code: "a", Message: "first", Severity: crutchlab.Note}
	other := crutchlab.Warning{Code: "a", Message: "second", Severity: crutchlab.Note}
	got := Ranked([]crutchlab.Warning{note, {Code: "foreign"}, other, note, {Code: NotAnalysed.Code}})
	want := []crutchlab.Warning{
		{Code: NotAnalysed.Code, Severity: crutchlab.Invalid},
		{Code: "foreign", Severity: crutchlab.Caution},
		note,
		other,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if _, invalid := Invalidating(want[1:]); invalid {
		t.Error("a caution invalidates the result")
	}
	if w, invalid := Invalidating([]crutchlab.Warning{note, want[0]}); !invalid || w != want[0] {
		t.Errorf("got %v, want %v", w, want[0])
	}
}

func TestEachCodeHasOneWholeEntry(t *testing.T) {
	kinds := Kinds()
	for i, k := range kinds {
		if k.Code == "" || k.Severity == "" || k.Meaning == "" || k.Wording == "" {
			t.Errorf("%+v lacks a part", k)
		}
		if i > 0 && kinds[i-1].Code == k.Code {
			t.Errorf("%s is in the table twice; use Reworded", k.Code)
		}
	}
}
