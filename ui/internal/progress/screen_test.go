package progress

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/session/screentest"
)

func TestScreenFollowsAPatientAcrossAids(t *testing.T) {
	h := screentest.New(t)
	screen := NewScreen(h.Session)
	h.Mount(screen)
	h.WaitText("No patients yet")

	must(t, h.Library.AddPatient(crutchlab.Patient{Code: "P1", Name: "Muñoz", Condition: crutchlab.MultipleSclerosis}))
	h.LibraryChanged()
	h.WaitText("No visits yet")
	on := func(aid string, crutches int) crutchlab.Trial {
		return crutchlab.Trial{Patient: "P1", Visit: crutchlab.Visit{WeightKg: 70, Aid: aid, Crutches: crutches}}
	}
	addWalk(t, h, on("forearm crutch", 2), time.March, 0.48)
	addWalk(t, h, on("forearm crutch", 2), time.June, 0.70)
	addWalk(t, h, on("cane", 1), time.October, 0.53)
	h.LibraryChanged()
	for _, words := range []string{
		"24% slower than on 3 Jun: beyond measurement error", "The aid differs: 1 cane, after 2 forearm crutches",
		"Up by 0.05 m/s (10%)", "0.53 m/s –24%", "0.70 m/s +46%",
	} {
		h.WaitText(words)
	}
	chart := plotted(h)
	got := fmt.Sprintf("%.2f %s", chart.Panels[0].Traces[0].Y, chart.Marks[0].Label)
	if got != "[0.48 0.70 0.53] to 1 cane" {
		t.Errorf("plotted %s", got)
	}

	screen.page.visits.list.Select(1)
	h.WaitText("46% faster than on 3 Mar")
	h.Tap("Copy summary")
	h.WaitText("on the clipboard")
	text := h.App.Clipboard().Content()
	if !strings.Contains(text, "3 June 2025") || !strings.Contains(text, "0.70 m/s") {
		t.Errorf("the clipboard holds:\n%s", text)
	}
	path := filepath.Join(t.TempDir(), "visit.pdf")
	h.Answer(path)
	h.Tap("Report")
	h.WaitText("The report is saved")
	_, err := os.Stat(path)
	must(t, err)
	h.Tap("Close")
	h.Tap("Record")
	if to := h.Visited[len(h.Visited)-1]; to.Screen != session.Record || to.Patient != "P1" {
		t.Errorf("Record went to %+v", to)
	}
}

func TestSearchNeverShowsAnothersFigures(t *testing.T) {
	h := screentest.New(t)
	must(t, h.Library.AddPatient(crutchlab.Patient{Code: "P2", Name: "Muñoz"}))
	addWalk(t, h, crutchlab.Trial{Patient: "p1"}, time.March, 0.48)
	addWalk(t, h, crutchlab.Trial{Patient: "P1"}, time.June, 0.70)
	screen := NewScreen(h.Session)
	h.Mount(screen)
	h.WaitText("0.70 m/s") // whoever walked last
	find := func(text string) {
		screen.roster.search.SetText(text)
		screen.roster.search.OnSubmitted(text)
	}
	find("p1")
	if h.Shows("0.70") {
		t.Errorf("while p1 loads, the window reads:\n%s", h.Text())
	}
	h.WaitText("0.48 m/s")
	find("munoz")
	h.WaitText("P2 · Muñoz")
	find("nobody")
	h.WaitText("No code or name matches")
}

func TestDailyLifeStandsBesideTheClinic(t *testing.T) {
	h := screentest.New(t)
	addWalk(t, h, crutchlab.Trial{Patient: "P1"}, time.March, 0.9)
	rec, _ := sim.Generate(sim.Options{Seconds: 65, RateHz: 50})
	rec.Facts, rec.Streams[0].Facts = crutchlab.Facts{}, crutchlab.Facts{}
	_, err := h.Library.AddTrial(crutchlab.Trial{
		Patient: "P1", Started: time.Date(2025, 3, 5, 9, 0, 0, 0, time.Local),
		Test: crutchlab.Test{Protocol: crutchlab.DayProtocol},
	}, rec)
	must(t, err)
	h.Mount(NewScreen(h.Session))
	h.WaitText("In daily life, 27 Feb to 5 Mar 2025")
	h.Choose(dailyLife)
	h.WaitText("In the clinic 0.90 m/s on 3 Mar 2025")
	h.WaitText("Wed 5 Mar 2025*")
	h.Choose("Usual speed")
	if levels := plotted(h).Panels[0].Levels; len(levels) != 1 || math.Abs(levels[0].At-0.9) > 1e-6 {
		t.Errorf("the clinic's speed is drawn at %v", levels)
	}
	h.Tap("Copy summary")
	if text := h.App.Clipboard().Content(); !strings.HasPrefix(text, "Daily life of 27 Feb to 5 Mar 2025, P1") {
		t.Errorf("the clipboard holds:\n%s", text)
	}
	h.Answer(filepath.Join(t.TempDir(), "week.pdf"))
	h.Tap("Report")
	h.WaitText("The report is saved")
	h.Tap("Close")
	h.Choose(comfortable10m.Title())
	h.WaitText("There is no earlier result")
}
