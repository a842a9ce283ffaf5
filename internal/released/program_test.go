package released

import (
	"math"
	"path/filepath"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/storage"
	"crutchlab/ui/report"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// This is a program as 1.0.0 allowed it to be written, with the figures that it then gave.
func TestAProgramOfTheFirstReleaseRuns(t *testing.T) {
	near := func(what string, got processing.Value, want, within float64) {
		t.Helper()
		if !(math.Abs(float64(got)-want) <= within) {
			t.Errorf("%s is %g, want %g", what, got, want)
		}
	}
	input := func(name string) string { return filepath.Join("testdata", "input", name) }
	library := must(storage.Open(t.TempDir()))
	defer func() { _ = library.Close() }()

	paths := []string{input("walk.csv")}
	trial := must(library.Import(t.Context(), paths, storage.ImportOptions{Patient: "P1"}))[0].Trial
	rec := must(library.Recording(trial.ID))
	a := must(processing.Analyze(t.Context(), rec, processing.Options{}))
	near("the distance", a.DistanceM, 8.91, 0.03)
	if rows := processing.CycleSheet(a).Rows; len(rows) != len(a.Cycles) || len(rows) == 0 {
		t.Errorf("%d rows for %d cycles", len(rows), len(a.Cycles))
	}

	earlier := trial
	earlier.ID, earlier.Started = 0, trial.Started.Add(-30*24*time.Hour)
	visits := processing.AverageVisits([]processing.TrialResult{
		{Trial: earlier, Indicators: a.Indicators, Timing: a.Timing},
		{Trial: trial, Indicators: a.Indicators, Timing: a.Timing},
	})
	if len(visits) != 2 {
		t.Fatalf("got %d visits", len(visits))
	}
	near("the visit's speed", visits[1].Indicators.Get("speed_m_s").Value, 0.72, 0.01)

	loads := []crutchlab.Recording{must(storage.ReadRecording(t.Context(), input("loads.csv"), crutchlab.Profile{}))}
	fit := must(processing.Calibrate(crutchlab.SensorForce, loads, processing.CalibrationOptions{}))
	near("the load at 1.5 V", processing.Value(fit.Record.Result.Force.At(1.5)), 200, 0.5)

	walk := report.Walk{Trial: trial, Recording: rec, Analysis: a}
	if err := report.Write(t.Context(), filepath.Join(t.TempDir(), "walk.pdf"), report.A4, library, walk); err != nil {
		t.Error(err)
	}
}
