package progress

import (
	"fmt"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/ui/internal/session/screentest"
)

// fillClinic stores 1,000 patients and 20,000 trials. The patient "long" has 50 visits of four recorded
// walks; the others' trials have no samples, which the list never reads.
func fillClinic(b *testing.B, h *screentest.Harness) {
	b.Helper()
	start := time.Date(2024, 1, 1, 10, 0, 0, 0, time.Local)
	for i := range 19_800 {
		started := start.Add(time.Duration(i) * time.Minute)
		trial := crutchlab.Trial{Patient: fmt.Sprintf("P%03d", i%999), Started: started}
		_, err := h.Library.AddTrial(trial, crutchlab.Recording{})
		must(b, err)
	}
	must(b, h.Library.AddPatient(crutchlab.Patient{Code: "long", Condition: crutchlab.MultipleSclerosis}))
	rec, _ := sim.Generate(sim.Options{Seconds: 16, TimedM: 8})
	for i := range 200 {
		trial := crutchlab.Trial{Patient: "long", Started: start.AddDate(0, 0, 7*(i/4)), Test: comfortable10m}
		if i%4 > 1 {
			trial.Test.Pace = crutchlab.Fast
		}
		_, err := h.Library.AddTrial(trial, rec)
		must(b, err)
	}
}

// BenchmarkPatients measures until the widgets are laid out, without painting them.
func BenchmarkPatients(b *testing.B) {
	h := screentest.New(b)
	fillClinic(b, h)
	_, err := h.Lab.History(b.Context(), "long", nil) // as after each visit was recorded
	must(b, err)
	var screen *Screen
	b.Run("open", func(b *testing.B) {
		for b.Loop() {
			screen = NewScreen(h.Session)
			h.Mount(screen)
			h.Wait("the list", func() bool { return len(screen.roster.all) == 1000 })
			screen.page.cancel()
		}
	})
	b.Run("50 visits", func(b *testing.B) {
		screen = NewScreen(h.Session)
		h.Mount(screen)
		h.Wait("the list", func() bool { return len(screen.roster.all) == 1000 })
		for b.Loop() {
			screen.page.forget()
			screen.choose("long")
			h.Wait("the visits", func() bool { return len(screen.page.rows) == 50 })
		}
	})
}
