package progress

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/session/screentest"
)

var comfortable10m = crutchlab.Test{Protocol: "10mwt", Pace: crutchlab.Comfortable, TimedDistanceM: 8}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// addWalk files a 10 m walk at a speed, by playing the simulator's faster or slower and dropping its
// IMU. It stands in for a patient's, so it loses the simulator's mark unless the trial has it.
func addWalk(t *testing.T, h *screentest.Harness, trial crutchlab.Trial, month time.Month,
	speed float64,
) crutchlab.Trial {
	t.Helper()
	rec, _ := sim.Generate(sim.Options{Seconds: 16, RateHz: 50, TimedM: 8, Seed: uint64(month)})
	stream := &rec.Streams[0]
	stretch := 8 / speed / (rec.Marks[1].TimeS - rec.Marks[0].TimeS)
	floats.Scale(stretch, stream.TimeS)
	stream.Table = crutchlab.Table{
		Channels: []crutchlab.Channel{{Name: crutchlab.Force, Unit: "N"}},
		Columns:  [][]float64{stream.Column(crutchlab.Force)},
	}
	rec.Facts, stream.Facts = crutchlab.Facts{}, crutchlab.Facts{}
	for i := range rec.Marks {
		rec.Marks[i].TimeS *= stretch
	}
	trial.Started, trial.Test = time.Date(2025, month, 3, 10, 0, 0, 0, time.Local), comfortable10m
	trial, err := h.Library.AddTrial(trial, rec)
	must(t, err)
	return trial
}

func plotted(h *screentest.Harness) figure.Figure { return screentest.All[*chart.Chart](h)[0].Figure() }

func TestPageLeavesOutAndOverlays(t *testing.T) {
	h := screentest.New(t)
	must(t, h.Library.AddPatient(crutchlab.Patient{
		Code: "P1", Sex: "female", BirthYear: 1961, Condition: crutchlab.ChronicStroke,
	}))
	walk := crutchlab.Trial{Patient: "P1", Visit: crutchlab.Visit{WeightKg: 70, Aid: "forearm crutch"}}
	simulated := walk
	simulated.Simulated = true
	addWalk(t, h, walk, time.March, 0.55)
	addWalk(t, h, walk, time.June, 0.64)
	addWalk(t, h, simulated, time.July, 1.5)
	spoilt := addWalk(t, h, walk, time.October, 0.5)
	addWalk(t, h, walk, time.October, 0.75)

	screen := NewScreen(h.Session)
	h.Mount(screen)
	h.WaitText("0.60") // 8 m over the mean of the two times
	if err := h.Library.ExcludeTrial(spoilt.ID, "stumbled"); err != nil {
		t.Fatal(err)
	}
	h.LibraryChanged()
	for _, words := range []string{
		"Trial 4 is left out: stumbled", "Up by 0.11 m/s (17%): less than the minimal detectable change",
		"Up by 0.20 m/s (36%): reaches",
		"Lewek 2019", "Limited community", "1.24 m/s for women",
	} {
		h.WaitText(words)
	}
	panel := plotted(h).Panels[0]
	if got := fmt.Sprintf("%.2f %.2f", panel.Traces[0].Y, panel.Bands[0].High[0]); got != "[0.55 0.64 0.75] 0.70" {
		t.Errorf("plotted %s", got)
	}
	h.Screenshot("progress")

	h.Choose("Peak crutch load")
	h.WaitText("Since the previous visit")
	if label := plotted(h).Panels[0].Y.Label; !strings.HasPrefix(label, "Peak crutch load") {
		t.Errorf("plotted %s", label)
	}
	showOverlay(h.Session, screen.page.history, screen.page.result)
	h.WaitText("Lines are means")
	traces := plotted(h).Panels[0].Traces
	if len(traces) != 2 || traces[1].Name != "Trial 2, 3 Jun 2025" {
		t.Errorf("overlaid %d traces", len(traces))
	}
	h.Screenshot("progress-overlay")
}

func TestCohortCountsEachRealPatientOnce(t *testing.T) {
	h := screentest.New(t)
	h.Mount(NewScreen(h.Session))
	scored := func(code string, edss float64) crutchlab.Trial {
		return crutchlab.Trial{Patient: code, Simulated: code == "DEMO", Visit: crutchlab.Visit{EDSS: &edss}}
	}
	addWalk(t, h, scored("DEMO", 3), time.May, 1)
	showCohort(h.Session)
	h.WaitText("No patient has an EDSS score yet")
	h.Tap("Close")

	addWalk(t, h, scored("P0", 2), time.January, 1.4)
	for i, speed := range []float64{0.9, 0.8, 0.7, 0.5} {
		addWalk(t, h, scored(fmt.Sprint("P", i), 5+float64(i)/2), time.May, speed)
	}
	showCohort(h.Session)
	h.WaitText("Speed 4 0.97 0.017") // as scipy's linregress gives
	for _, words := range []string{"Only 4 patients", "0.260 m/s for each point"} {
		h.WaitText(words)
	}
	h.Screenshot("cohort")
}
