package history

import (
	"context"
	"errors"
	"math"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/storage"
)

func newLibrary(t *testing.T) *storage.Library {
	t.Helper()
	library, err := storage.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = library.Close() })
	return library
}

func addWalk(t *testing.T, library *storage.Library, day int, weightKg float64) int64 {
	t.Helper()
	rec, _ := sim.Generate(sim.Options{Seconds: 8, RateHz: 50})
	trial, err := library.AddTrial(crutchlab.Trial{
		Patient: "P1", Started: time.Date(2026, 3, day, 10, 0, 0, 0, time.Local), Visit: crutchlab.Visit{WeightKg: weightKg},
	}, rec)
	if err != nil {
		t.Fatal(err)
	}
	return trial.ID
}

func TestHistoryFollowsEdits(t *testing.T) {
	library := newLibrary(t)
	addWalk(t, library, 1, 75)
	spoilt, own := addWalk(t, library, 2, 75), addWalk(t, library, 3, 75)
	addWalk(t, library, 4, 75)
	loader := New(library)
	load := func() (History, float64) {
		h, err := loader.Of(t.Context(), own, nil)
		if err != nil {
			t.Fatal(err)
		}
		return h, float64(h.Visit().Indicators.Get("peak_load_pbw").Value)
	}
	_, before := load()
	if err := errors.Join(library.ExcludeTrial(spoilt, "stumbled"), library.SetTrialVisit(own, crutchlab.Visit{WeightKg: 150})); err != nil {
		t.Fatal(err)
	}
	h, after := load()
	if ratio := before / after; math.IsNaN(ratio) || math.Abs(ratio-2) > 1e-6 {
		t.Errorf("twice the weight took the load from %g to %g %%", before, after)
	}
	if previous, ok := h.Previous(); !ok || previous.Date.Day() != 1 || len(h.Visits) != 4 || len(h.SoFar().Progress("cycle_s").Visits) != 2 {
		t.Errorf("previous visit on %v, of %d", previous.Date, len(h.Visits))
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := loader.Of(cancelled, own, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestATrialWithoutSamplesIsLeftOut(t *testing.T) {
	library := newLibrary(t)
	own := addWalk(t, library, 1, 75)
	empty := crutchlab.Trial{Patient: "P1", Simulated: true, Started: time.Date(2026, 3, 1, 11, 0, 0, 0, time.Local)}
	if _, err := library.AddTrial(empty, crutchlab.Recording{}); err != nil {
		t.Fatal(err)
	}
	h, err := New(library).Of(t.Context(), own, nil)
	if err != nil || len(h.Visit().Trials) != 1 || len(h.Visit().LeftOut) != 1 {
		t.Errorf("%+v, %v", h.Visits, err)
	}
}
