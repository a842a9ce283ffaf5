package progress

import (
	"fmt"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/session/screentest"
)

// addWalk files a 10 m walk that was timed at a speed. It stands in for a patient's, so it loses
// the simulator's mark unless the trial has it.
func addWalk(t *testing.T, h *screentest.Harness, trial crutchlab.Trial, month time.Month, speed float64) crutchlab.Trial {
	t.Helper()
	rec, _ := sim.Generate(sim.Options{Seconds: 3 + 8/speed, RateHz: 50, Seed: uint64(month)})
	delete(rec.Facts, crutchlab.FactSimulated)
	delete(rec.Streams[0].Facts, crutchlab.FactSimulated)
	rec.Marks = []crutchlab.Marker{{Number: 1, TimeS: 2, Source: crutchlab.MarkKey}, {Number: 2, TimeS: 2 + 8/speed, Source: crutchlab.MarkKey}}
	trial.Started = time.Date(2026, month, 3, 10, 0, 0, 0, time.Local)
	trial.Test = crutchlab.Test{Protocol: "10mwt", Pace: crutchlab.Comfortable, TimedDistanceM: 8}
	trial, err := h.Library.AddTrial(trial, rec)
	if err != nil {
		t.Fatal(err)
	}
	return trial
}

func TestTabFollowsAPatient(t *testing.T) {
	h := screentest.New(t)
	if err := h.Library.AddPatient(crutchlab.Patient{Code: "P1", Sex: "female", BirthYear: 1961, Condition: crutchlab.ChronicStroke}); err != nil {
		t.Fatal(err)
	}
	walk := crutchlab.Trial{Patient: "P1", Visit: crutchlab.Visit{WeightKg: 70, Aid: "forearm crutch"}}
	simulated := walk
	simulated.Simulated = true
	addWalk(t, h, walk, time.March, 0.55)
	addWalk(t, h, walk, time.June, 0.64)
	addWalk(t, h, simulated, time.July, 1.5)
	spoilt, latest := addWalk(t, h, walk, time.October, 0.5), addWalk(t, h, walk, time.October, 0.75)

	tab := NewTab(h.Session)
	h.Mount(tab)
	h.WaitText("Progress needs a patient")
	tab.Show(latest)
	h.WaitText("0.60") // 8 m over the mean of the two times
	if err := h.Library.ExcludeTrial(spoilt.ID, "stumbled"); err != nil {
		t.Fatal(err)
	}
	tab.Show(latest)
	for _, words := range []string{
		"Trial 4 is left out: stumbled", "Up by 0.11 m/s: less than the minimal detectable change", "Up by 0.20 m/s: reaches",
		"Lewek 2019", "Limited community", "1.24 m/s for women", "3 visits", "Not shown: 1 trial",
	} {
		h.WaitText(words)
	}
	panel := screentest.All[*chart.Chart](h)[0].Figure().Panels[0]
	if got := fmt.Sprintf("%.2f %.2f", panel.Traces[0].Y, panel.Bands[0].High[0]); got != "[0.55 0.64 0.75] 0.70" {
		t.Errorf("plotted %s", got)
	}
	h.Screenshot("progress")

	h.Choose("Peak crutch load")
	h.WaitText("no confirmed threshold")
	h.Choose(overlaid)
	h.WaitText("Lines are means")
	traces := screentest.All[*chart.Chart](h)[0].Figure().Panels[0].Traces
	if len(traces) != 2 || traces[1].Name != "Trial 2, 3 Jun 2026" || len(tab.other.Options) != 3 {
		t.Errorf("overlaid %d traces, from %q", len(traces), tab.other.Options)
	}
	h.Screenshot("progress-overlay")
}

func TestCohortCountsEachRealPatientOnce(t *testing.T) {
	h := screentest.New(t)
	h.Mount(NewTab(h.Session))
	addWalk(t, h, crutchlab.Trial{Patient: "DEMO", Simulated: true, Visit: crutchlab.Visit{EDSS: new(3.0)}}, time.May, 1)
	ShowCohort(h.Session)
	h.WaitText("No patient has an EDSS score yet")
	h.Tap("Close")

	addWalk(t, h, crutchlab.Trial{Patient: "P0", Visit: crutchlab.Visit{EDSS: new(2.0)}}, time.January, 1.4)
	for i, speed := range []float64{0.9, 0.8, 0.7, 0.5} {
		addWalk(t, h, crutchlab.Trial{Patient: fmt.Sprint("P", i), Visit: crutchlab.Visit{EDSS: new(5 + float64(i)/2)}}, time.May, speed)
	}
	ShowCohort(h.Session)
	for _, words := range []string{"Only 4 patients", "0.97", "0.017", "0.260 m/s for each point"} { // as scipy's linregress gives
		h.WaitText(words)
	}
	h.Screenshot("cohort")
}
