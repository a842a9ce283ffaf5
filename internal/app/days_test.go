package app

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/storage"
)

// addDay stores a recording as one of daily life on a day of March.
func (w ward) addDay(day int, rec crutchlab.Recording) crutchlab.Trial {
	w.t.Helper()
	trial := marchTrial("P1", day)
	trial.Test, trial.Visit.Crutches = crutchlab.Test{Protocol: crutchlab.DayProtocol}, 1
	trial, err := w.Library.AddTrial(trial, rec)
	w.check(err)
	return trial
}

func TestDaysAreKeptAndFollowThePrescription(t *testing.T) {
	w := newWard(t)
	rec, _ := sim.Generate(sim.Options{Seconds: 60, RateHz: 50})
	first, second := w.addDay(2, rec), w.addDay(3, rec)
	if visits := w.history().Visits; len(visits) != 0 {
		t.Errorf("days made %d visits", len(visits))
	}
	ctx, cancel := context.WithCancel(t.Context())
	_, err := w.Days(ctx, "P1", func(fraction float64) {
		if fraction > 0.5 {
			cancel()
		}
	})
	kept, _ := w.Library.Summaries(resultsVersion()+" day ", []crutchlab.Trial{first, second})
	if !errors.Is(err, context.Canceled) || kept[first.ID] == nil {
		t.Errorf("cancelling in the second day gave %v, and kept %d", err, len(kept))
	}

	outside := func(limit float64) (minutes, walked float64) {
		plan := &crutchlab.Prescription{Leg: "left", Operated: "2026-03-01", Stages: []crutchlab.Stage{{Limit: limit}}}
		w.check(w.Library.SavePatient(crutchlab.Patient{Code: "P1", Prescription: plan}))
		days, err := w.Days(t.Context(), "P1", nil)
		w.check(err)
		figures := days[0].Figures()
		return float64(figures.Get("outside_prescription_min").Value), float64(figures.Get("walking_min").Value)
	}
	// The simulator puts a fifth of its weight on the crutch at the peak, so the leg has over 80%.
	if minutes, walked := outside(50); !(walked > 0.9) || math.Abs(minutes-walked) > 1e-9 {
		t.Errorf("%g of %g minutes were outside a limit of 50%%", minutes, walked)
	}
	if minutes, _ := outside(99); minutes != 0 {
		t.Errorf("%g minutes were outside a limit of 99%%", minutes)
	}

	table := w.table(TableRequest{Kind: TableOfDays, Trials: []crutchlab.Trial{first, second}})
	if fmt.Sprint(table["date"], table["day"], table["bouts"]) != "[2026-03-02 2026-03-03] [0 1] [1 1]" {
		t.Errorf("the table of days is %v", table)
	}
	test, _ := w.walk(4, 0, sim.Options{})
	rows := w.table(TableRequest{Trials: []crutchlab.Trial{first, test}})["date"]
	if fmt.Sprint(rows) != "[2026-03-04]" {
		t.Errorf("the table of trials has rows for %v, want the test's alone", rows)
	}
	if r, err := w.Week(t.Context(), "P1", "2026-03-02", nil); err != nil || len(r.Week.Days) != 1 {
		t.Errorf("the week to the first day has %d days (%v)", len(r.Week.Days), err)
	}
}

// wholeDay is 24 hours of force and IMU at 50 Hz: in every ten minutes, one of walking and nine of standing.
func wholeDay() crutchlab.Recording {
	const rateHz, rounds = 50, 24 * 6
	rec, _ := sim.Generate(sim.Options{Seconds: 600, RateHz: rateHz, StandS: 540})
	round := rec.Streams[0]
	day := &rec.Streams[0]
	day.TimeS, day.Table = make([]float64, rounds*round.Rows()), crutchlab.Table{}
	for i := range day.TimeS {
		day.TimeS[i] = float64(i) / rateHz
	}
	for c, channel := range round.Channels {
		if kind, _, _ := strings.Cut(channel.Name, "_"); kind == crutchlab.Force || kind == "acc" || kind == "gyr" {
			day.Channels = append(day.Channels, channel)
			day.Columns = append(day.Columns, slices.Repeat(round.Columns[c], rounds))
		}
	}
	return rec
}

// BenchmarkDays reads and summarises three stored days, and reports the most memory that this took.
func BenchmarkDays(b *testing.B) {
	const days = 3
	w := newWard(b)
	var outdated []storage.KeptSummary
	for i := range days {
		outdated = append(outdated, storage.KeptSummary{Trial: w.addDay(1+i, wholeDay()), Data: []byte{0}})
	}
	debug.FreeOSMemory()
	peak := make(chan uint64)
	ctx, stop := context.WithCancel(b.Context())
	go func() {
		samples := []metrics.Sample{
			{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"},
		}
		var most uint64
		for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
			metrics.Read(samples)
			most = max(most, samples[0].Value.Uint64()-samples[1].Value.Uint64())
		}
		peak <- most
	}()
	for b.Loop() {
		w.check(w.Library.KeepSummaries("another version", outdated...))
		summaries, err := w.Days(b.Context(), "P1", nil)
		if err != nil || len(summaries) != days || len(summaries[0].Bouts) == 0 {
			b.Fatal(len(summaries), "days;", err)
		}
	}
	stop()
	b.ReportMetric(float64(<-peak)/1e6, "peak-MB")
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N*days), "s/day")
}
