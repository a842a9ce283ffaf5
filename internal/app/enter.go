package app

import (
	"errors"
	"fmt"
	"time"

	"crutchlab"
	"crutchlab/storage"
)

// Result is a test's outcome as a stopwatch or a tape gave it. Exactly one of the two is set.
type Result struct {
	Seconds float64 // of a test over a distance
	Metres  float64 // of a test against the clock
}

const (
	longestEnteredS = 3600
	// fastestWalkMS is well above the fastest mean of healthy adults, 2.53 m/s (Bohannon, Age Ageing 1997;26:15).
	fastestWalkMS = 4
)

// ErrFuture is the error of a result that is dated after today.
var ErrFuture = errors.New("lies in the future; give the day of the test")

// Check returns an error if a result cannot be that of a test.
func (r Result) Check(test crutchlab.Test) error {
	test, p := test.Completed()
	switch {
	case p.DurationS > 0 && (r.Seconds != 0 || !(r.Metres > 0)):
		return fmt.Errorf("the result of the %s is a distance; give the metres walked", p.Name)
	case p.DurationS > 0:
		return checkSpeed(r.Metres, p.DurationS)
	case !p.Marked() && test.TimedDistanceM == 0:
		return errors.New("a result needs a test over a distance or against the clock; choose one")
	case r.Metres != 0 || !(r.Seconds > 0 && r.Seconds <= longestEnteredS):
		return fmt.Errorf("the result of the %s is a time; give the seconds that it took", p.Name)
	}
	return checkSpeed(max(test.TimedDistanceM, 2*p.TurnAtM), r.Seconds)
}

func checkSpeed(metres, seconds float64) error {
	if metres/seconds > fastestWalkMS {
		return fmt.Errorf("%g m in %g s is %.1f m/s, which nobody walks; check the number", metres, seconds,
			metres/seconds)
	}
	return nil
}

// Enter files results that were taken without a tip, each as a trial with no samples, all or none, and
// returns the last. Of t it takes the patient, start, visit, test and notes, and Entered, which is
// [crutchlab.Typed] unless it says otherwise. Without a visit it takes that of the patient's day, if any.
func (a *App) Enter(t crutchlab.Trial, results ...Result) (last crutchlab.Trial, err error) {
	if len(results) == 0 {
		return last, Result{}.Check(t.Test)
	}
	for _, r := range results {
		if err := r.Check(t.Test); err != nil {
			return last, err
		}
	}
	if now := time.Now(); t.Started.IsZero() || t.Started.After(now) && crutchlab.SameDay(t.Started, now) {
		t.Started = now
	} else if t.Started.After(now) {
		return last, fmt.Errorf("%s %w", t.Day(), ErrFuture)
	}
	_, err = a.edit(func(e *storage.Edit) error {
		if t.Visit == (crutchlab.Visit{}) {
			if t.Visit, err = e.VisitOn(t.Patient, t.Started); err != nil {
				return err
			}
		}
		for _, r := range results {
			if last, _, err = e.Add(r.trial(t)); err != nil {
				return err
			}
		}
		return nil
	})
	return last, err
}

// trial puts a result as the analysis reads it: a time as two marks, and a distance as the tape's.
func (r Result) trial(t crutchlab.Trial) (crutchlab.Trial, crutchlab.Recording) {
	source := crutchlab.MarkKey
	t.Source, t.UID = "stopwatch", ""
	if t.Entered != crutchlab.Stopwatch {
		t.Entered, t.Source, source = crutchlab.Typed, "typed in", crutchlab.MarkEdited
	}
	test, protocol := t.Test.Completed()
	t.Test = test
	if r.Seconds == 0 {
		t.DurationS, t.Test.TapeDistanceM = protocol.DurationS, r.Metres
		return t, crutchlab.Recording{}
	}
	t.DurationS = r.Seconds
	marks := []crutchlab.Marker{{Number: 1, Source: source}, {Number: 2, TimeS: r.Seconds, Source: source}}
	return t, crutchlab.Recording{Marks: marks}
}

// SetTapeDistance gives a recorded test against the clock the distance that was measured on the floor.
// Zero takes it away.
func (a *App) SetTapeDistance(id int64, metres float64) (Undo, error) {
	t, err := a.Library.Trial(id)
	if err != nil {
		return nil, err
	}
	if err := (Result{Metres: metres}).Check(t.Test); err != nil && (metres != 0 || t.Entered != "") {
		return nil, err
	}
	return a.Correct(id, func(t *crutchlab.Trial) { t.Test.TapeDistanceM = metres })
}
