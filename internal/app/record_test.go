package app_test

import (
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/storage"
)

func TestNextVisitBeginsWithTheLastVisitsFirstTest(t *testing.T) {
	library, err := storage.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = library.Close() }() // the test has its answers by then
	day := time.Date(2026, 3, 2, 10, 0, 0, 0, time.Local)
	for i, test := range []crutchlab.Test{{Protocol: "10mwt"}, {Protocol: "2mwt", TapeDistanceM: 90}} {
		trial := crutchlab.Trial{
			Patient: "P1", Started: day.Add(time.Duration(i) * time.Minute), Test: test,
			Visit: crutchlab.Visit{WeightKg: 70, Notes: "Tired"},
		}
		if _, err := library.AddTrial(trial, forceRamp(0, 10)); err != nil {
			t.Fatal(err)
		}
	}
	logged := crutchlab.Trial{
		Patient: "P1", Started: day.AddDate(0, 0, 3), Test: crutchlab.Test{Protocol: crutchlab.DayProtocol},
		Visit: crutchlab.Visit{WeightKg: 71},
	}
	if _, err := library.AddTrial(logged, forceRamp(0, 10)); err != nil { // a logger's day is no visit
		t.Fatal(err)
	}
	for today, want := range map[time.Time]string{day.Add(time.Hour): "2mwt", day.AddDate(0, 1, 0): "10mwt"} {
		next, err := app.New(library).NextVisit("P1", today)
		if err != nil || next.Test != (crutchlab.Test{Protocol: want}) || next.Visit.WeightKg != 70 {
			t.Errorf("on %v the next is %+v (%v), want %s without a tape's distance", today, next, err, want)
		}
	}
}
