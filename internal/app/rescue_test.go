package app_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/app"
	"crutchlab/storage"
	"crutchlab/storage/files"
)

// forceRamp has the rows from first to end − 1 of a force that counts them, at 100 Hz.
func forceRamp(first, end int) crutchlab.Recording {
	s := crutchlab.Stream{Table: crutchlab.Table{
		Channels: []crutchlab.Channel{{Name: crutchlab.Force, Unit: "N"}}, Columns: make([][]float64, 1),
	}}
	for row := first; row < end; row++ {
		s.TimeS = append(s.TimeS, float64(row)/100)
		s.Columns[0] = append(s.Columns[0], float64(row))
	}
	return crutchlab.Recording{Streams: []crutchlab.Stream{s}}
}

func rescuedForce(t *testing.T, path string) []float64 {
	t.Helper()
	rec, err := files.ReadRecording(t.Context(), path, crutchlab.Profile{})
	if err != nil {
		t.Fatal(err)
	}
	return rec.Streams[0].Column(crutchlab.Force)
}

func TestRescueOfALongTrialIsWholeOrSaysThatItIsNot(t *testing.T) {
	library, err := storage.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = library.Close() }() // the test has its answers by then
	trial, err := library.AddTrial(crutchlab.Trial{Patient: "P1"}, forceRamp(0, 300))
	if err != nil {
		t.Fatal(err)
	}
	inMemory := forceRamp(200, 500)
	inMemory.Warnings = []crutchlab.Warning{{Code: "partial", Message: "Its start is in the library."}}
	unsaved, folder := []acquisition.Unsaved{{Trial: trial, Recording: inMemory}}, t.TempDir()

	whole, err := app.New(library).Rescue(t.Context(), folder, unsaved)
	if err != nil || !strings.Contains(whole[0].String(), "the whole trial") {
		t.Fatalf("got %v, %v", whole, err)
	}
	if got := rescuedForce(t, whole[0].Path); !slices.Equal(got, forceRamp(0, 500).Streams[0].Columns[0]) {
		t.Errorf("the file has %d rows from %g, want all 500", len(got), got[0])
	}

	unsaved[0].Trial.ID++ // one that cannot be read back
	part, err := app.New(library).Rescue(t.Context(), folder, unsaved)
	if err != nil || part[0].Path == whole[0].Path {
		t.Fatalf("got %v, %v, want a second file", part, err)
	}
	if said := part[0].String(); strings.Contains(said, "whole") || !strings.Contains(said, "from 2.0 s on") {
		t.Errorf("it says %q of a trial without its start", said)
	}
}

func TestRescueKeepsBothTheCalibratedAndTheRawForce(t *testing.T) {
	rec := forceRamp(0, 50)
	rec.Streams[0].Calibration.ForceZeroN = 10
	rescued, err := app.New(nil).Rescue(t.Context(), t.TempDir(), []acquisition.Unsaved{{Recording: rec}})
	if err != nil {
		t.Fatal(err)
	}
	calibrated, raw := rescuedForce(t, rescued[0].Path), rescuedForce(t, rescued[0].RawPath)
	if calibrated[30] != 20 || raw[30] != 30 {
		t.Errorf("the force is %g N calibrated and %g N raw, want 20 and 30", calibrated[30], raw[30])
	}
}

func TestRescueGoesOnToAFolderThatWorks(t *testing.T) {
	notAFolder, good := filepath.Join(t.TempDir(), "file"), t.TempDir()
	if err := os.WriteFile(notAFolder, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	unsaved := []acquisition.Unsaved{{Recording: forceRamp(0, 50)}}
	said := app.New(nil).RescueAnywhere(t.Context(), unsaved, notAFolder, good)
	found, _ := filepath.Glob(filepath.Join(good, "*"))
	if len(found) != 1 || said == nil || !strings.Contains(said.Error(), found[0]) {
		t.Errorf("the folder holds %v, and it says %v", found, said)
	}
}
