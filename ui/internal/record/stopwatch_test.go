package record

import (
	"math"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/ui/internal/sound"
)

// byHand is the screen as a stopwatch, with a function that lets seconds pass and then presses a key.
func byHand(t *testing.T, test string) (*bench, func(seconds float64, key fyne.KeyName)) {
	t.Helper()
	b, now := live(t), time.Now()
	b.screen.now = func() time.Time { return now }
	b.choose("P1", crutchlab.Visit{WeightKg: 70})
	b.Tap("Use stopwatch")
	b.Choose(test)
	return b, func(seconds float64, key fyne.KeyName) {
		now = now.Add(time.Duration(seconds * float64(time.Second)))
		b.Press(key)
	}
}

func TestStopwatchTimesATestByTheSameKeys(t *testing.T) {
	b, after := byHand(t, "10 m walk, 8 m timed")
	after(0, fyne.KeySpace)
	after(2, fyne.KeyM)
	after(0.1, fyne.KeyM) // a bounce
	after(9.9, fyne.KeyM)
	b.Screenshot("stopwatch")
	after(3, fyne.KeySpace)
	b.WaitText("Trial 1 10.00 s 0.80 m/s")
	after(20, fyne.KeyM) // without Space first
	after(15, fyne.KeyM)
	after(1, fyne.KeySpace)
	b.WaitText("The test is complete")
	if speed := b.screen.results.today.Outcome().Value; math.Abs(float64(speed)-16.0/25) > 1e-6 {
		t.Errorf("the mean is %g m/s, want 16 m in 25 s", speed)
	}
	if trial := b.last(); trial.Entered != crutchlab.Stopwatch || trial.Simulated || trial.Samples != 0 {
		t.Errorf("stored %+v, want a real result by hand, though the simulator is connected", trial)
	}
}

func TestStopwatchAsksWhichOfThreeMarksCount(t *testing.T) {
	b, after := byHand(t, "Timed Up and Go")
	for _, seconds := range []float64{0, 2, 14} {
		after(seconds, fyne.KeyM)
	}
	closed := false
	b.screen.ConfirmClose(func() { closed = true })
	b.Tap("Keep timing")
	after(1, fyne.KeySpace)
	b.WaitText("Which time counts?")
	b.Screenshot("which-time")
	b.Tap("14.00 s, from mark 2 to mark 3")
	b.Tap("Save")
	b.WaitText("Saved as P1 trial 1")
	if trial := b.last(); trial.DurationS != 14 || closed {
		t.Errorf("stored %+v, and closed is %t", trial, closed)
	}
}

func TestAWalkThatEndsAfterMidnightIsStillSaidToBeSaved(t *testing.T) {
	b, _ := byHand(t, "10 m walk, 8 m timed")
	b.screen.results.add(crutchlab.Trial{ID: 7, Patient: "P1", Number: 3, Started: time.Now().AddDate(0, 0, -1)})
	b.WaitText("Saved as P1 trial 3")
	if b.screen.results.last.ID != 0 {
		t.Error("yesterday's trial was taken for one of today's")
	}
}

func TestStopwatchCountsTheLapsOfATimedWalk(t *testing.T) {
	b, after := byHand(t, "2-minute walk")
	after(0, fyne.KeySpace)
	for range 3 {
		after(35, fyne.KeyM)
	}
	b.WaitText("3 laps so far")
	b.Screenshot("laps")
	after(15, fyne.KeyEscape)
	b.WaitText("Distance by tape")
	b.waitTone(sound.TimeUp)
	b.Tap("Save")
	b.WaitText("Give the length of a lap")
	b.Fill("Length of a lap (m)", "30")
	b.Fill("And then (m)", "8")
	b.Screenshot("tape")
	b.Tap("Save")
	b.WaitText("The test is complete")
	if trial := b.last(); trial.Test.TapeDistanceM != 98 || b.Preferences().LapM != 30 {
		t.Errorf("stored %+v", trial)
	}
}
