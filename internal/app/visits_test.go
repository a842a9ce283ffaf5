package app

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/storage"
)

// ward is a library that tests fill with visits.
type ward struct {
	*App
	t testing.TB
}

func newWard(t testing.TB) ward {
	t.Helper()
	library, err := storage.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = library.Close() })
	return ward{New(library), t}
}

func (w ward) check(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

// realWalk is a generated 10 m walk without the simulator's mark, which only a test may take off.
func realWalk(options sim.Options) crutchlab.Recording {
	options.Seconds, options.TimedM = 16, 8
	rec, _ := sim.Generate(options)
	delete(rec.Facts, crutchlab.FactSimulated)
	for _, stream := range rec.Streams {
		delete(stream.Facts, crutchlab.FactSimulated)
	}
	return rec
}

func marchTrial(code string, day int) crutchlab.Trial {
	return crutchlab.Trial{
		Patient: code, Started: time.Date(2026, 3, day, 10, 0, 0, 0, time.Local), Visit: crutchlab.Visit{WeightKg: 75},
		Test: crutchlab.Test{Protocol: "10mwt", Pace: crutchlab.Comfortable, TimedDistanceM: 8},
	}
}

// walk stores a walk on a day of March, whose marks are slower than the walker's by some seconds.
func (w ward) walk(day int, slowerS float64, options sim.Options) (trial crutchlab.Trial, timeS float64) {
	w.t.Helper()
	options.RateHz = 50
	rec := realWalk(options)
	rec.Marks[1].TimeS += slowerS
	trial, err := w.Library.AddTrial(marchTrial("P1", day), rec)
	w.check(err)
	return trial, rec.Marks[1].TimeS - rec.Marks[0].TimeS
}

func (w ward) history() clinical.History {
	w.t.Helper()
	h, err := w.History(w.t.Context(), "P1", nil)
	w.check(err)
	return h
}

func TestKeptResultsAreTheAnalysisAndFollowEdits(t *testing.T) {
	w := newWard(t)
	w.walk(1, 0, sim.Options{TwoCrutches: true})
	spoilt, _ := w.walk(2, 0, sim.Options{})
	own, _ := w.walk(3, 0, sim.Options{})
	fresh := w.history()
	trials, err := w.Library.Trials(storage.Filter{})
	w.check(err)
	if kept, _ := w.Library.Summaries(resultsVersion(), trials); len(kept) != 3 {
		t.Errorf("%d results were kept", len(kept))
	}
	if kept := w.history(); fmt.Sprint(kept) != fmt.Sprint(fresh) {
		t.Errorf("kept results differ:\n%v\n%v", kept, fresh)
	}

	w.check(w.Library.ExcludeTrial(spoilt.ID, "stumbled"))
	w.check(w.Library.SetTrialVisit(own.ID, crutchlab.Visit{WeightKg: 150}))
	h := w.history()
	load := func(h clinical.History) float64 {
		return float64(h.Visits[2].Main().Indicators.Get("peak_load_pbw").Value)
	}
	if ratio := load(fresh) / load(h); !(math.Abs(ratio-2) < 1e-6) {
		t.Errorf("twice the weight took the load from %g to %g %%", load(fresh), load(h))
	}
	if before, ok := h.Before(own.Test, own.Started, false); !ok || before.Date.Day() != 1 {
		t.Errorf("the visit before is on %v", before.Date)
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := w.History(cancelled, "P1", nil); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestATrialWithoutSamplesIsLeftOut(t *testing.T) {
	w := newWard(t)
	own, _ := w.walk(1, 0, sim.Options{})
	w.walk(2, 0, sim.Options{})
	_, err := w.Library.AddTrial(marchTrial("P1", 1), crutchlab.Recording{})
	w.check(err)
	visit, err := w.VisitOf(t.Context(), own.ID)
	if err != nil || len(visit.Tests) != 1 || len(visit.Main().Trials) != 1 || len(visit.Main().LeftOut) != 1 {
		t.Errorf("%+v, %v", visit, err)
	}
}

type exportedObservation struct {
	ID, Status string
	Subject    struct {
		Identifier struct{ System, Value string }
	}
	ValueQuantity struct{ Value float64 }
}

// fhirSpeed exports a trial, and returns the first Observation.
func (w ward) fhirSpeed(id int64) exportedObservation {
	w.t.Helper()
	path := filepath.Join(w.t.TempDir(), "bundle.json")
	w.check(w.ExportFHIR(w.t.Context(), path, id, gait.Options{}))
	text, err := os.ReadFile(path)
	w.check(err)
	var bundle struct {
		Entry []struct{ Resource exportedObservation }
	}
	w.check(json.Unmarshal(text, &bundle))
	return bundle.Entry[0].Resource
}

func TestFHIRCarriesTheVisitsMeanUnderOneIdentifier(t *testing.T) {
	w := newWard(t)
	first, firstS := w.walk(1, -0.5, sim.Options{})
	alone := w.fhirSpeed(first.ID)
	second, secondS := w.walk(1, 0.5, sim.Options{})
	nextDay, _ := w.walk(2, 0, sim.Options{})
	mean := w.fhirSpeed(second.ID)
	want := crutchlab.Value(16 / (firstS + secondS)).Rounded(2)
	if mean.ValueQuantity.Value != want || mean.Status != "final" || mean != w.fhirSpeed(first.ID) {
		t.Errorf("%+v, want %g m/s from either trial", mean, want)
	}
	if mean.ID != alone.ID || mean.ID == w.fhirSpeed(nextDay.ID).ID {
		t.Error("the identifier changed with a second trial, or is another visit's too")
	}

	w.check(w.Library.ExcludeTrial(second.ID, "stumbled"))
	if own := w.fhirSpeed(second.ID); own.Status == "final" || own.ID == mean.ID {
		t.Errorf("a trial that is left out gave %+v", own)
	}
	w.check(w.Library.ExcludeTrial(first.ID, "wrong patient"))
	if own := w.fhirSpeed(first.ID); own.Status == "final" || own.ID != mean.ID {
		t.Errorf("the mean was not withdrawn: %+v", own)
	}

	w.check(w.Library.ChangeClinic(func(c *crutchlab.Clinic) error {
		c.IdentifierSystem = "urn:oid:1.2.3"
		return nil
	}))
	if got := fmt.Sprint(w.fhirSpeed(nextDay.ID).Subject.Identifier); got != "{ P1}" {
		t.Errorf("a bare code went out as %s", got)
	}
	w.check(w.Library.SavePatient(crutchlab.Patient{Code: "P1", Identifier: "4711"}))
	if got := fmt.Sprint(w.fhirSpeed(nextDay.ID).Subject.Identifier); got != "{urn:oid:1.2.3 4711}" {
		t.Errorf("the record number went out as %s", got)
	}
}

// table writes a table and returns its columns by name.
func (w ward) table(request TableRequest) map[string][]string {
	w.t.Helper()
	path := filepath.Join(w.t.TempDir(), "table.csv")
	w.check(w.WriteTable(w.t.Context(), path, request))
	text, err := os.ReadFile(path)
	w.check(err)
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	w.check(err)
	columns := map[string][]string{}
	for _, record := range records[1:] {
		for i, name := range records[0] {
			columns[name] = append(columns[name], record[i])
		}
	}
	return columns
}

func TestTablesHoldTheWholeVisitsMeans(t *testing.T) {
	w := newWard(t)
	first, firstS := w.walk(1, -0.5, sim.Options{TwoCrutches: true})
	second, secondS := w.walk(1, 0.5, sim.Options{TwoCrutches: true})
	near := func(cells []string, want, tolerance float64) bool {
		got, err := strconv.ParseFloat(cells[0], 64)
		return err == nil && len(cells) == 1 && math.Abs(got-want) <= tolerance
	}
	own := w.history().Visits[0].Main().Results[1]
	trials := w.table(TableRequest{Trials: []crutchlab.Trial{second}})
	for column, want := range map[string]float64{
		"id": float64(second.ID), "timed_s": secondS, "visit_speed_m_s": 16 / (firstS + secondS), "visit_trials": 2,
		"left_peak_load_pbw":  float64(own.Sides["left"].Get("peak_load_pbw").Value),
		"right_peak_load_pbw": float64(own.Sides["right"].Get("peak_load_pbw").Value),
	} {
		if !near(trials[column], want, 1e-5) {
			t.Errorf("%s is %q, want %g", column, trials[column], want)
		}
	}
	both := []crutchlab.Trial{first, second}
	visits := w.table(TableRequest{Kind: TableOfVisits, Trials: both})
	if !near(visits["speed_m_s"], 16/(firstS+secondS), 1e-5) {
		t.Errorf("the visits' speeds are %q", visits["speed_m_s"])
	}
	cycles := w.table(TableRequest{Kind: TableOfCycles, Trials: both, Options: gait.Options{Method: gait.CAHRS}})
	ids, methods := slices.Compact(cycles["id"]), slices.Compact(cycles["method"])
	if fmt.Sprint(ids, methods) != "[1 2] [cahrs]" || len(cycles["cycle"]) < 32 {
		t.Errorf("%d cycles of trials %q by %q", len(cycles["cycle"]), ids, methods)
	}
}

func TestOneReportNeverMixesMethods(t *testing.T) {
	w := newWard(t)
	var trials []crutchlab.Trial
	for range 2 {
		rec, _ := sim.Generate(sim.Options{Seconds: 14, RateHz: 50, Body: true})
		trial, err := w.Library.AddTrial(marchTrial("P1", 1), rec)
		w.check(err)
		trials = append(trials, trial)
	}
	options := gait.Options{Method: gait.CAHRS, Legs: gait.LegsPublished, ToS: 12}
	walks, err := w.AnalyzeAlike(t.Context(), trials, Walk{}, options)
	w.check(err)
	for _, walk := range walks {
		if a := walk.Analysis; a.Method != gait.CAHRS || a.Body.Method != gait.LegsPublished || a.Section.EndS < 13 {
			t.Errorf("%s: %s and %s, to %g s", walk.Name(), a.Method, a.Body.Method, a.Section.EndS)
		}
	}
}

func TestPatientsAreNeverMixedInAReport(t *testing.T) {
	walk := func(id int64, code string) Walk { return Walk{Trial: crutchlab.Trial{ID: id, Patient: code}} }
	for _, walks := range [][]Walk{{walk(1, "A"), walk(2, "B")}, {walk(1, "A"), walk(0, "")}, {}} {
		if _, err := Reports(t.Context(), nil, walks); err == nil {
			t.Errorf("%v were accepted", walks)
		}
	}
}

func TestCohortGoesBackToAVisitThatCounts(t *testing.T) {
	w := newWard(t)
	scored, empty := marchTrial("P1", 1), marchTrial("P1", 2)
	scored.Visit.EDSS, empty.Visit.EDSS = new(6.0), new(6.5)
	_, err := w.Library.AddTrial(scored, realWalk(sim.Options{RateHz: 50}))
	w.check(err)
	_, err = w.Library.AddTrial(empty, crutchlab.Recording{})
	w.check(err)
	w.walk(3, 0, sim.Options{})
	groups, err := w.Groups()
	w.check(err)
	visits, err := w.Cohort(t.Context(), groups[0], nil)
	if err != nil || len(visits) != 1 || *visits[0].Visit.EDSS != 6 {
		t.Errorf("%d visits, %v", len(visits), err)
	}
}
