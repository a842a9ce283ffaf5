package storage

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"

	"crutchlab"
)

// need returns a call's result, and fails the test through a panic if the call failed.
func need[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func succeed(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func libraryIn(tb testing.TB, dir string) *Library {
	tb.Helper()
	l := need(Open(dir))
	tb.Cleanup(func() {
		l.changed.Store(false) // spares each test an automatic backup
		succeed(tb, l.Close())
	})
	return l
}

func emptyLibrary(tb testing.TB) *Library {
	return libraryIn(tb, filepath.Join(tb.TempDir(), "library"))
}

// rampRows returns rows from..to of a 100 Hz stream whose values follow from the row's number.
func rampRows(from, to int) crutchlab.Recording {
	s := crutchlab.Stream{Facts: crutchlab.Facts{crutchlab.FactDevice: "tip-7"}}
	s.Channels = []crutchlab.Channel{{Name: "force", Unit: "V"}, {Name: "acc_z", Unit: "m/s2"}}
	s.Columns = make([][]float64, 2)
	for row := from; row < to; row++ {
		s.TimeS = append(s.TimeS, float64(row)/100)
		s.Columns[0] = append(s.Columns[0], float64(row%977)/1000)
		s.Columns[1] = append(s.Columns[1], math.Sqrt(float64(row)))
	}
	return crutchlab.Recording{Streams: []crutchlab.Stream{s}}
}

func addRamp(l *Library, patient string, rows int) crutchlab.Trial {
	return need(l.AddTrial(crutchlab.Trial{Patient: patient}, rampRows(0, rows)))
}

func trialNumbers(l *Library, filter Filter) []int {
	numbers := []int{}
	for _, t := range need(l.Trials(filter)) {
		numbers = append(numbers, t.Number)
	}
	return numbers
}

func expectSame[T any](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if !reflect.DeepEqual(got, want) {
		tb.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

// oddName has the characters that mean something in a database's address.
func oddName() string {
	if runtime.GOOS == "windows" {
		return "a b#c%20é Ω'" // which forbids ?
	}
	return "a b?mode=ro#c%20é Ω'"
}

func TestLibraryCaptureRoundTrip(t *testing.T) {
	l := libraryIn(t, filepath.Join(t.TempDir(), oddName()))
	w := need(l.BeginTrial(crutchlab.Trial{Patient: " P1 ", Visit: crutchlab.Visit{WeightKg: 70, EDSS: new(0.0)}}))
	first, second := rampRows(0, 30), rampRows(30, 1234)
	first.Facts = crutchlab.Facts{"weight_kg": "99", "timed_distance_m": "8"}
	first.Streams[0].Profile.Mounting = "-y,-z,+x"
	second.Streams[0].Lost = 3
	second.Marks = []crutchlab.Marker{{Number: 1, TimeS: 2.5, Source: crutchlab.MarkKey}}
	second.Warnings = []crutchlab.Warning{{Code: "gap", Message: "Three were lost."}}
	succeed(t, errors.Join(w.Append(first), w.Append(second), w.Finish(crutchlab.Complete)))

	trial := need(l.Trial(w.Trial().ID))
	expectSame(t, "writer's trial", w.Trial(), trial)
	expectSame(t, "trial", trial, crutchlab.Trial{
		ID: 1, UID: trial.UID, Patient: "P1", Number: 1, Samples: 1234, LostSamples: 3, Status: crutchlab.Complete,
		Started:   trial.Started,
		DurationS: 12.33, Visit: crutchlab.Visit{WeightKg: 70, EDSS: new(0.0)}, Test: crutchlab.Test{TimedDistanceM: 8},
	})
	want := rampRows(0, 1234)
	want.Facts, want.Marks, want.Warnings = crutchlab.Facts{"weight_kg": "70", "timed_distance_m": "8"}, second.Marks,
		second.Warnings
	want.Streams[0].Lost, want.Streams[0].Profile = 3, first.Streams[0].Profile
	expectSame(t, "recording", need(l.Recording(trial.ID)), want)
	if w.Append(first) == nil {
		t.Error("a finished trial took more samples")
	}
	backup := filepath.Join(l.Dir(), oddName())
	succeed(t, l.Backup(t.Context(), backup))
	succeed(t, l.Restore(t.Context(), backup))
	expectSame(t, "health", need(l.Check(t.Context())),
		Health{Patients: 1, Trials: 1, Samples: 1234, Problems: []string{}})
}

func TestLibraryIsNotMadeByReadingOrByBadInput(t *testing.T) {
	l := emptyLibrary(t)
	expectSame(t, "trials", need(l.Trials(Filter{Text: "x"})), []crutchlab.Trial{})
	expectSame(t, "calibration", need(l.CalibrationInForce("tip")), crutchlab.Calibration{})
	expectSame(t, "health", need(l.Check(t.Context())), Health{Problems: []string{}})
	succeed(t, l.AutoBackup(t.Context()))
	_, readErr := l.Recording(1)
	_, eraseErr := l.ErasePatient(t.Context(), "P1")
	for _, err := range []error{readErr, eraseErr, l.DeleteTrial(1), l.UndeleteTrial(1)} {
		if !errors.Is(err, ErrNotFound) {
			t.Errorf("got %v, want ErrNotFound", err)
		}
	}
	_, beginErr := l.BeginTrial(crutchlab.Trial{Patient: "a\nb"})
	_, addErr := l.AddTrial(crutchlab.Trial{Patient: "P1", Visit: crutchlab.Visit{WeightKg: math.NaN()}},
		rampRows(0, 5))
	if slices.Contains([]error{
		beginErr, addErr, l.Restore(t.Context(), "library.go"),
		l.Backup(t.Context(), "unwanted"),
	}, nil) {
		t.Error("bad input was accepted")
	}
	if _, err := os.Stat(l.Dir()); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the folder was made: %v", err)
	}
}

func TestLibraryNumbersAreDistinctAcrossConcurrentWriters(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "library")
	var writers sync.WaitGroup
	for range 4 {
		l := libraryIn(t, dir)
		writers.Go(func() {
			for range 3 {
				w := need(l.BeginTrial(crutchlab.Trial{Patient: "P1"}))
				if err := errors.Join(w.Append(rampRows(0, 10)), w.Finish(crutchlab.Complete)); err != nil {
					t.Error(err)
				}
			}
		})
	}
	writers.Wait()
	numbers := trialNumbers(libraryIn(t, dir), Filter{Text: "complete"})
	slices.Sort(numbers)
	expectSame(t, "numbers", numbers, []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
}
