package storage_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/storage"
)

var noError, fileWith = fixture.Must, fixture.File

func readText(t *testing.T, name, content string, profile crutchlab.Profile) crutchlab.Recording {
	t.Helper()
	rec, err := storage.ReadRecording(t.Context(), fileWith(t, name, content), profile)
	noError(t, err)
	return rec
}

func steadyRows(n int) string {
	var rows strings.Builder
	for i := range n {
		fmt.Fprintf(&rows, "%.2f,%.3f\n", float64(i)/100, float64(i%7))
	}
	return rows.String()
}

const cleanFile = "# weight_kg: 77.8\ntime [s],force [N]\n0.00,12.5\n0.02,1250.5\n0.04,13\n0.06,14\n"

func unmadeLibrary(t *testing.T) *storage.Library {
	t.Helper()
	library, err := storage.Open(filepath.Join(t.TempDir(), "library"))
	noError(t, err)
	t.Cleanup(func() { noError(t, library.Close()) })
	return library
}

func TestImportIsAllOrNothing(t *testing.T) {
	library, options := unmadeLibrary(t), storage.ImportOptions{Patient: "P1"}
	good, other := fileWith(t, "a.csv", cleanFile),
		fileWith(t, "b.csv", "# started: 2019-05-06T10:00:00Z\ntime,force\n"+steadyRows(9))
	if _, err := library.Import(t.Context(), []string{good, fileWith(t, "bad.csv", "x")}, options); err == nil ||
		!strings.Contains(err.Error(), "bad.csv") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(library.Dir()); err == nil {
		t.Error("a failed import made the library")
	}
	results, err := library.Import(t.Context(), []string{good, other, good}, options)
	noError(t, err)
	a, b, again := results[0], results[1], results[2]
	if a.Trial.Number != 1 || a.Trial.Samples != 4 || a.Trial.Visit.WeightKg != 77.8 || a.Trial.Source != "a.csv" ||
		b.Trial.Number != 2 || b.Trial.Started.Year() != 2019 || !again.Skipped || again.Trial.ID != a.Trial.ID {
		t.Errorf("got %+v", results)
	}
}

func TestCopiesStayInTheirFolderAndAreNotImportedTwice(t *testing.T) {
	library, dir := unmadeLibrary(t), filepath.Join(t.TempDir(), "copies")
	rec := readText(t, "a.csv", cleanFile, crutchlab.Profile{})
	trial, err := library.AddTrial(crutchlab.Trial{Patient: "P1"}, rec)
	noError(t, err)
	for _, want := range []string{"P1_001.lvm", "P1_001-2.lvm"} {
		if path, err := library.CopyAsLVM(t.Context(), trial.ID, dir); err != nil || path != filepath.Join(dir, want) {
			t.Errorf("got %s, %v", path, err)
		}
	}
	noError(t, os.WriteFile(filepath.Join(dir, "P2_5.csv"), []byte(cleanFile), 0o600))
	noError(t, os.WriteFile(filepath.Join(dir, "P2_4.csv"), []byte("time,force\n0,x\n"), 0o600))
	noError(t, os.WriteFile(filepath.Join(dir, "readme.txt"), []byte("hello"), 0o600))
	files, err := storage.ListFolder(t.Context(), dir, "{patient}_{trial}*")
	noError(t, err)
	done := 0.0
	results, err := library.ImportFolder(t.Context(), files,
		storage.ImportOptions{Progress: func(fraction float64) { done = fraction }})
	noError(t, err)
	var got strings.Builder
	for _, r := range results {
		fmt.Fprintf(&got, "(%d,%t,%t)", r.Trial.Number, r.Skipped, r.Err != nil)
	}
	if got.String() != "(0,false,true)(1,true,false)(1,true,false)(0,false,true)(5,false,false)" || done != 1 {
		t.Errorf("got %s at %g", &got, done)
	}
	for code, want := range map[string]string{
		"../../etc/x": "_.._etc_x_002", `C:\a`: "C_a_002", "con": "_con_002",
		"..": "__002", "Núñez": "Núñez_002",
	} {
		if got := storage.FileName(crutchlab.Trial{Patient: code, Number: 2}); got != want {
			t.Errorf("%q is named %q, want %q", code, got, want)
		}
	}
}
