package crutchlab

import (
	"maps"
	"time"
)

// Trial is a recording's entry in the library.
type Trial struct {
	ID          int64     `json:"id"`
	Patient     string    `json:"patient"`
	Number      int       `json:"number"`  // counts up for each patient, and is never used twice
	Samples     int       `json:"samples"` // those received
	LostSamples int       `json:"lost_samples"`
	Status      Status    `json:"status"`
	Simulated   bool      `json:"simulated"` // once set, never cleared
	Started     time.Time `json:"started"`
	DurationS   float64   `json:"duration_s"`
	Source      string    `json:"source"` // the devices, or the imported file's name
	Visit       Visit     `json:"visit,omitzero"`
	Test        Test      `json:"test,omitzero"`
	Excluded    string    `json:"excluded,omitempty"` // why the trial is left out of averages
	Notes       string    `json:"notes,omitempty"`
	Entered     Entry     `json:"entered,omitempty"` // empty unless the result was taken without a tip

	// UID is a UUID that the trial keeps for good, also in a backup or another library.
	UID string `json:"-"`
	// Revision differs after each change that could alter a finished trial's results. It has no order.
	Revision int64 `json:"-"`
}

// Entry says how a result without samples was taken. Such a trial's seconds are its DurationS, between two marks.
type Entry string

// The ways to a result without a tip.
const (
	Stopwatch Entry = "stopwatch" // timed in the window
	Typed     Entry = "typed"     // copied from paper
)

// SameDay reports whether two times fall on one date, each by the clock of the place where it was
// taken. A trial so keeps its day when the library moves to another time zone.
func SameDay(a, b time.Time) bool { return a.Year() == b.Year() && a.YearDay() == b.YearDay() }

// Day returns the date of the trial's visit, such as "2026-12-21". Trials share it when they are on the [SameDay].
func (t Trial) Day() string { return t.Started.Format(time.DateOnly) }

// Status says whether a trial's capture ended as it should.
type Status string

// The statuses of a trial.
const (
	Capturing   Status = "capturing"
	Complete    Status = "complete"
	Interrupted Status = "interrupted"
)

// Facts returns a copy of base with the trial's weight and test written over it, so that a
// recording alone is enough to analyse or export the trial.
func (t Trial) Facts(base Facts) Facts {
	facts := Facts{}
	maps.Copy(facts, base)
	t.Test.addFacts(facts)
	if t.Visit.WeightKg > 0 {
		facts.SetNumber(FactWeight, t.Visit.WeightKg)
	}
	if t.Visit.Crutches > 0 {
		facts.SetNumber(FactCrutches, float64(t.Visit.Crutches))
	}
	if t.Simulated {
		facts[FactSimulated] = "true"
	}
	return facts
}

// TrialWriter stores one trial while it is captured. The library makes them, and the recorder
// calls each from one goroutine at a time.
type TrialWriter interface {
	// Trial returns the trial as stored so far.
	Trial() Trial
	// Append adds rows, marks and warnings in one commit that is synced to disk: all or nothing,
	// so a failed chunk can be offered again. Streams are matched by position, and the first
	// chunk that has channels at a position declares that stream. Each stream's Lost adds to its
	// total, and facts are merged into those stored. A later chunk may revise the stream's units,
	// profile and calibration, which then hold for all its rows.
	Append(chunk Recording) error
	// Finish ends the trial with a status. It may be called again after an error.
	Finish(status Status) error
}
