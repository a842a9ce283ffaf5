package record

import (
	"math"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/sound"
)

// walk records a trial whose two marks are some seconds apart on the device's clock.
func (b *bench) walk(seconds float64) crutchlab.Trial {
	b.Helper()
	b.begin()
	b.markAfter(1, fyne.KeyM)
	b.markAfter(seconds, fyne.KeyM)
	b.markAfter(1, fyne.KeyEscape)
	return b.end()
}

func TestSpoiltTrialIsLeftOutAndWalkedAgain(t *testing.T) {
	b := live(t, startTip(t, 16).address)
	b.choose("P1", crutchlab.Visit{WeightKg: 70})
	b.Choose("Timed 25-Foot Walk")
	b.WaitText("1st of 2 trials")
	if test := b.walk(6).Test; test != (crutchlab.Test{Protocol: "t25fw", Pace: crutchlab.Fast, TimedDistanceM: 7.62}) {
		t.Errorf("stored %+v", test)
	}
	b.WaitText("2nd of 2 trials")
	b.Tap("Leave out…")
	b.Fill("Reason", "Stumbled")
	b.Tap("Leave out")
	b.WaitText("Left out of the mean: Stumbled")
	b.WaitText("No trial counts yet")
	b.WaitText("1st of 2 trials")
	b.Tap("Take back in")
	b.WaitText("2nd of 2 trials")
}

func TestWellMarkedWalkCountsThoughNobodyStopsIt(t *testing.T) {
	b := live(t, startTip(t, 60).address)
	b.choose("P1", crutchlab.Visit{WeightKg: 70})
	b.Choose("Timed 25-Foot Walk")
	b.begin()
	b.Press(fyne.KeyM)
	b.markAfter(10, fyne.KeyM)
	b.WaitText("2nd of 2 trials")
	if trial := b.last(); trial.DurationS < 180 || trial.Excluded != "" {
		t.Errorf("stored %+v", trial)
	}
}

func TestBouncedKeyMakesOneMarkAndOneMarkCompletesNothing(t *testing.T) {
	b := live(t, startTip(t, 1).address)
	b.choose("P1", crutchlab.Visit{WeightKg: 70})
	b.Choose("Timed Up and Go")
	b.begin()
	b.Press(fyne.KeyDown)
	b.Press(fyne.KeyDown)
	b.WaitText("Press M when seated again")
	if len(b.screen.status.Marks) != 1 || !b.awake {
		t.Errorf("the marks are %v, and the screen is awake: %t", b.screen.status.Marks, b.awake)
	}
	b.end()
	if b.screen.results.done() != 0 || b.Shows("The test is complete") || b.awake {
		t.Errorf("the screen is awake: %t, and reads %s", b.awake, b.Text())
	}
}

func TestInvalidTrialShowsEveryWarningAndNoFigure(t *testing.T) {
	b := live(t, startTip(t, 1).address)
	b.choose("P1", crutchlab.Visit{})
	b.Choose("10 m walk, 8 m timed")
	b.begin()
	b.Press(fyne.KeyM)
	b.markAfter(0.7, fyne.KeyM)
	b.markAfter(0.3, fyne.KeyEscape)
	b.end()
	b.Screenshot("invalid")
	result, _ := b.screen.results.lastResult()
	if !result.Invalid() || len(result.Warnings) < 2 || !b.Shows("No trial counts yet") {
		t.Fatalf("8 m in 0.7 s has the warnings %v, and the screen reads %s", result.Warnings, b.Text())
	}
	text := b.Text()
	for _, w := range result.Warnings {
		var found bool
		_, text, found = strings.Cut(text, w.Message)
		if !found {
			t.Errorf("%q is missing, or out of order", w.Message)
		}
	}
}

func TestTwoMinuteWalkEndsByItselfAndTakesATapesDistance(t *testing.T) {
	b := live(t, startTip(t, 30).address)
	b.choose("P1", crutchlab.Visit{WeightKg: 70})
	b.Choose("2-minute walk")
	b.WaitText("Time left")
	b.begin()
	b.markAfter(5, fyne.KeyM)
	b.markAfter(5, fyne.KeyM)
	b.WaitText("The test is complete")
	b.waitTone(sound.Minute)
	b.waitTone(sound.TimeUp)
	if trial := b.last(); trial.Status != crutchlab.Complete || math.Abs(trial.DurationS-122) > 0.1 {
		t.Errorf("stored %+v", trial)
	}
	b.Tap("Tape…")
	b.Fill("Length of a lap (m)", "30")
	b.Fill("And then (m)", "12,5")
	b.Tap("Save")
	b.Wait("the distance", func() bool { return b.screen.results.today.Outcome().Value == 72.5 })
	b.WaitText("By tape")
}

func TestFalseStartDoesNotCompleteATest(t *testing.T) {
	b := live(t)
	b.Choose("6-minute walk")
	b.begin()
	b.end()
	if done := b.screen.results.done(); done != 0 {
		t.Errorf("%d trials count as done", done)
	}
}

func TestReturningPatientConfirmsTheVisitAndRepeatsTheTest(t *testing.T) {
	b := live(t, startTip(t, 1).address)
	rec, _ := sim.Generate(sim.Options{Seconds: 1})
	earlier := crutchlab.Trial{
		Patient: "P012", Started: time.Now().AddDate(0, -1, 0), Visit: crutchlab.Visit{WeightKg: 80, Aid: "cane"},
		Test: crutchlab.Test{Protocol: "10mwt-6", Pace: crutchlab.Fast, TimedDistanceM: 6},
	}
	stored, err := b.Library.AddTrial(earlier, rec)
	if err != nil {
		t.Fatal(err)
	}
	b.SetPreferences(func(p *session.Preferences) { p.Examiner = "A. Ruiz" })
	b.screen.Open(session.Destination{Patient: "P012"})
	b.Press(fyne.KeySpace)
	if b.screen.running() {
		t.Fatal("a trial began before the patient had been read")
	}
	b.WaitText("P012 today: still as on")
	test.Type(b.Window.Canvas().Focused(), "77,8") // over the 80 that is proposed
	b.Press(fyne.KeyReturn)
	b.screen.stage.flash("", "")
	b.WaitText("sends no accelerometer or gyroscope readings")
	b.begin()
	got := b.end()
	visit := crutchlab.Visit{WeightKg: 77.8, Aid: "cane", Examiner: "A. Ruiz"}
	if got.Patient != "P012" || got.Test != earlier.Test || got.Visit != visit {
		t.Errorf("stored %+v", got)
	}

	b.Tap("77.8 kg · cane")
	b.Fill("Weight (kg)", "78.7")
	b.Tap("Save")
	b.Wait("the correction", func() bool { return b.last().Visit.WeightKg == 78.7 })
	if before, _ := b.Library.Trial(stored.ID); before.Visit.WeightKg != 80 {
		t.Errorf("the correction reached an earlier day: %v", before.Visit)
	}
}

func TestNothingOfThePreviousPatientStays(t *testing.T) {
	device := startTip(t, 7)
	b := live(t, device.address)
	b.choose("P1", crutchlab.Visit{WeightKg: 50})
	if err := b.screen.plan.setTarget(target{high: 20}); err != nil {
		t.Fatal(err)
	}
	b.begin()
	b.WaitText("Press less")
	b.end()
	device.silent.Store(true)
	b.WaitText("has stopped sending")
	b.choose("P2", crutchlab.Visit{WeightKg: 90})
	b.WaitText("No trial yet today")
	state := b.screen.feedback.loads[0].coach.State()
	if b.Shows("P1") || b.Shows("at most") || state.Judged.Known() || b.screen.feed.Crutches()[0].State.Cycles != 0 {
		t.Errorf("the load is %+v, and the screen reads %s", state, b.Text())
	}
}

func TestPatientIsNotKeptOvernight(t *testing.T) {
	b := live(t, startTip(t, 1).address)
	b.choose("P1", crutchlab.Visit{WeightKg: 50, Notes: "Tired today"})
	b.screen.now = func() time.Time { return time.Now().AddDate(0, 0, 1) }
	b.WaitText("No patient chosen")
	if visit := b.screen.plan.trial().Visit; visit != (crutchlab.Visit{}) {
		t.Errorf("the next trial would have yesterday's %+v", visit)
	}
}

func TestVisitIsPlannedFromTheKeyboardAndFollowsACorrectionInReview(t *testing.T) {
	b := live(t, startTip(t, 1).address)
	b.Press(fyne.KeyN)
	b.WaitText("New patient")
	b.Fill("Code", "P7")
	b.Fill("Weight (kg)", "87")
	b.Fill("Examiner", "A. Ruiz")
	b.Press(fyne.KeyReturn)
	b.WaitText("87 kg")
	b.begin()
	if b.screen.HandleKey(fyne.KeyN) {
		t.Error("N opened a dialog in a trial")
	}
	first := b.end()
	b.Wait("the list of trials", func() bool { return b.screen.plan.latest.ID == first.ID })

	if _, err := b.Lab.CorrectVisit(first.ID, crutchlab.Visit{WeightKg: 78, Aid: "cane"}); err != nil {
		t.Fatal(err)
	}
	b.LibraryChanged()
	b.WaitText("78 kg · cane")
	b.Press(fyne.KeyC)
	b.Wait("the summary", func() bool { return strings.Contains(b.App.Clipboard().Content(), "P7") })

	b.Press(fyne.KeyN)
	b.WaitText("New patient")
	b.Fill("Code", "P8")
	b.Press(fyne.KeyReturn)
	b.Wait("the next patient", func() bool { return b.screen.plan.person.Code == "P8" })
	if visit := b.screen.plan.visit; visit != (crutchlab.Visit{Examiner: "A. Ruiz"}) {
		t.Errorf("the next patient's visit is %+v, want the examiner alone", visit)
	}
}

func TestClickerMarksEvenAfterAListWasUsed(t *testing.T) {
	b := live(t)
	b.Press(fyne.KeyS)
	b.begin()
	b.Choose(noSensor)
	b.Press(fyne.KeyDown)
	if chosen := b.screen.signals.sensor.Selected; b.screen.status.Counter != 1 || chosen != noSensor {
		t.Errorf("%d marks, and the list reads %q", b.screen.status.Counter, chosen)
	}
}

func TestTrialStartsOnADevicesMark(t *testing.T) {
	device := startTip(t, 1)
	b := live(t, device.address)
	b.Press(fyne.KeyS)
	b.Tap("Start on a mark")
	b.Press(fyne.KeySpace)
	b.WaitText("Waiting for a mark")
	received := b.screen.status.Devices[0].Received
	b.Wait("samples that are not stored", func() bool { return b.screen.status.Devices[0].Received > received+30 })
	device.marker.Store(1)
	b.Wait("stored samples", func() bool { return b.screen.status.Trial.Samples > 0 })
	rec, err := b.Library.Recording(b.end().ID)
	if err != nil || len(rec.Marks) != 1 || rec.Marks[0].TimeS != 0 {
		t.Errorf("the marks are %v (%v), want one at the start", rec.Marks, err)
	}
}

func TestNewestTrialIsTheOpenOneAndKeepsItsLibraryName(t *testing.T) {
	b := live(t, startTip(t, 16).address)
	b.choose("P1", crutchlab.Visit{WeightKg: 70})
	b.Choose("Timed Up and Go")
	b.walk(6)
	b.WaitText("Saved as P1 trial 1")
	b.Choose("Timed 25-Foot Walk")
	b.WaitText("No trial of this test yet")
	b.WaitText("Today, Up and Go: ")
	b.walk(6)
	b.WaitText("Saved as P1 trial 2")
	b.walk(6)
	b.WaitText("mean of 2 trials")
	if !b.Shows("Saved as P1 trial 3") || !b.Shows("Trial 3") || b.Shows("Trial 1") {
		t.Error("the card does not open the trial just walked, under the name that the report gives it")
	}

	// On a slow computer the card is drawn while the new trial is still being analysed.
	card, unanalysed := b.screen.results, crutchlab.Trial{ID: 99, Patient: "P1", Started: time.Now()}
	card.add(unanalysed)
	card.update()
	if card.selected != unanalysed.ID {
		t.Errorf("trial %d will stay open in place of the new one", card.selected)
	}
}
