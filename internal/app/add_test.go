package app

import (
	"path/filepath"
	"slices"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/storage"
)

func TestAddToLibraryKeepsEditedMarksAlsoOfAWalkThatIsThere(t *testing.T) {
	library, err := storage.Open(filepath.Join(t.TempDir(), "library"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = library.Close() })
	a, w := New(library), Walk{Path: "walk.csv"}
	w.Recording, _ = sim.Generate(sim.Options{Seconds: 3})
	var last Added
	for i, timeS := range []float64{1, 2} {
		w.Recording.Marks = []crutchlab.Marker{{Number: 1, TimeS: timeS, Source: crutchlab.MarkEdited}}
		if last, err = a.AddToLibrary(t.Context(), w, "P1"); err != nil || last.Already != (i == 1) {
			t.Fatalf("got %+v, %v", last, err)
		}
		if stored, err := a.OpenTrial(1); err != nil || !slices.Equal(stored.Recording.Marks, w.Recording.Marks) {
			t.Errorf("the marks are %v (%v), want %v", stored.Recording.Marks, err, w.Recording.Marks)
		}
	}
	if err := last.Undo(); err != nil {
		t.Fatal(err)
	}
	if stored, err := a.OpenTrial(1); err != nil || stored.Recording.Marks[0].TimeS != 1 {
		t.Errorf("after the undo the marks are %v (%v)", stored.Recording.Marks, err)
	}
}
