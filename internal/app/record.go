package app

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/storage"
	"crutchlab/storage/files"
)

// Unfiled is the patient of a real walk for which nobody was chosen. Recording never waits for a form.
const Unfiled = "UNFILED"

// Take is one trial to record.
type Take struct {
	Trial     crutchlab.Trial // its patient, visit and test
	Duration  time.Duration   // on the device's clock; 0 leaves it to the test
	OnTrigger bool            // it begins with the first mark from any device
}

func (t Take) duration() time.Duration {
	_, protocol := t.Trial.Test.Completed()
	return cmp.Or(t.Duration, protocol.CaptureFor())
}

// Start begins the take on a recorder that is connected, and returns at once.
func (t Take) Start(recorder *acquisition.Recorder) error {
	if err := t.Trial.Test.Validate(); err != nil {
		return err
	}
	if t.OnTrigger {
		return recorder.CaptureOnTrigger(t.Trial, t.duration())
	}
	return recorder.Capture(t.Trial, t.duration())
}

// Record connects a new recorder, records a take that nobody watches, and closes the recorder. What
// the library's disk refuses goes to the working folder or the like, and the error says where. The
// trial is as the library has it, with the ID 0 if nothing was stored.
func (a *App) Record(
	ctx context.Context, recorder *acquisition.Recorder, take Take, devices ...acquisition.Device,
) (crutchlab.Trial, error) {
	record := recorder.Record
	if take.OnTrigger {
		record = recorder.RecordOnTrigger
	}
	trial, err := record(ctx, take.Trial, take.duration(), devices...)
	err = cmp.Or(err, recorder.Close())
	err = errors.Join(err, a.RescueAnywhere(context.WithoutCancel(ctx), recorder.Unsaved(), "."))
	if trial.ID != 0 && trial.Status == crutchlab.Capturing { // its end never reached the disk, so tell what did
		if stored, err := a.Library.Trial(trial.ID); err == nil {
			trial = stored
		}
		trial.Status = crutchlab.Interrupted
	}
	return trial, err
}

// NewRecorder returns a recorder that stores in the library, and applies its calibrations and profiles.
func (a *App) NewRecorder() *acquisition.Recorder {
	recorder := acquisition.NewRecorder(a.Library, a.Library.CalibrationInForce)
	recorder.ChooseProfiles(func(header []string) (crutchlab.Profile, bool) {
		return files.ProfileFor(a.Library.Dir(), header)
	})
	return recorder
}

// NextVisit is what a patient's next trial starts from, so that like is compared with like.
type NextVisit struct {
	Patient crutchlab.Patient
	Visit   crutchlab.Visit
	Since   time.Time // when the visit's details were true; zero if there are none
	// Test is the one done last or, on a new day, the first one of the last visit. Repeat is false if there was none.
	Test   crutchlab.Test
	Repeat bool
}

// NextVisit looks up how a patient last walked.
func (a *App) NextVisit(code string, today time.Time) (NextVisit, error) {
	var next NextVisit
	var err error
	if next.Patient, err = a.Library.Patient(code); err != nil {
		return next, err
	}
	if next.Visit, next.Since, err = a.Library.LastVisit(code); err != nil {
		return next, err
	}
	trials, err := a.Library.Trials(storage.Filter{Patient: code})
	trials = slices.DeleteFunc(trials, dailyLife)
	if err != nil || len(trials) == 0 {
		return next, err
	}
	last := trials[len(trials)-1]
	if !crutchlab.SameDay(last.Started, today) {
		last = trials[slices.IndexFunc(trials, func(t crutchlab.Trial) bool { return t.Day() == last.Day() })]
	}
	next.Test, next.Repeat = last.Test, true
	next.Test.TapeDistanceM = 0
	return next, nil
}
