package report

import (
	"path/filepath"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
)

func TestAFullWeekIsOnePage(t *testing.T) {
	t.Parallel()
	library := emptyLibrary(t)
	check(t, library.ChangeClinic(func(c *crutchlab.Clinic) error {
		c.Name = "Riverside Clinic"
		return nil
	}))
	plan := &crutchlab.Prescription{Leg: "left", Operated: "2026-03-01", Stages: []crutchlab.Stage{{Limit: 50}}}
	check(t, library.AddPatient(crutchlab.Patient{Code: "P1", Prescription: plan}))
	rec, _ := sim.Generate(sim.Options{Seconds: 15, RateHz: 50})
	rec.Warnings = []crutchlab.Warning{{Code: "a", Message: "One."}, {Code: "b", Message: "Two."}, {Code: "c"}}
	for day := 1; day <= 9; day++ {
		_, err := library.AddTrial(crutchlab.Trial{
			Patient: "P1", Started: time.Date(2026, 3, day, 9, 0, 0, 0, time.Local),
			Test: crutchlab.Test{Protocol: crutchlab.DayProtocol}, Visit: crutchlab.Visit{WeightKg: 75, Crutches: 1},
		}, rec)
		check(t, err)
	}
	for _, paper := range []Paper{A4, Letter} {
		path := filepath.Join(t.ArtifactDir(), string(paper)+".pdf")
		check(t, WriteWeek(t.Context(), path, paper, library, "P1", "2026-03-08", nil))
		pages := pagesOf(t, path)
		wantWords(t, pages, "2 to 8 Mar 2026", "Page 1 of 1", "SIMULATED", "Bouts 1 1 1 1 1 1 1 –", "need three days",
			"at most 50% of body weight", "no guarantee of safety", "cycles of up to 8 s")
		wantNoWords(t, pages, "9 Mar")
	}
}

func TestABoutIsSharedBetweenItsSlots(t *testing.T) {
	shares := walkingShares(clinical.Day{Bouts: []gait.Span{{StartS: 450, EndS: 900}, {StartS: 86250, EndS: 86500}}})
	if got := [4]float64{shares[0], shares[1], shares[2], shares[143]}; got != [4]float64{0.25, 0.5, 0, 0.25} {
		t.Errorf("the shares are %v", got)
	}
}
