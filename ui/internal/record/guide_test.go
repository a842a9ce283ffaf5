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
	"crutchlab/processing"
	"crutchlab/ui/internal/sound"
)

func TestGuideFollowsEachKindOfTest(t *testing.T) {
	marks := []crutchlab.Marker{{TimeS: 2}, {TimeS: 12.5}}
	for _, c := range []struct {
		id   string
		now  situation
		step func(situation) step
		want string
	}{
		{"10mwt", situation{pace: crutchlab.Fast}, situation.before, "lines at 1 and 9 m"},
		{"10mwt", situation{pace: crutchlab.Fast}, situation.before, "as fast as is safe"},
		{"10mwt-6", situation{done: 2}, situation.before, "Trial 3 of 3"},
		{"10mwt", situation{done: 2}, situation.before, "The test is complete"},
		{"10mwt-14", situation{}, situation.during, "M at the 2 m line"},
		{"10mwt-14", situation{marks: marks[:1]}, situation.during, "M at the 12 m line"},
		{"10mwt", situation{marks: marks}, situation.during, "8 m took 10.50 s"},
		{"t25fw", situation{}, situation.during, "as you say “go”"},
		{"6mwt", situation{elapsedS: 121}, situation.during, "4 min to go"},
		{"2mwt", situation{elapsedS: 120}, situation.during, "Time is up"},
	} {
		c.now.protocol, _ = crutchlab.FindProtocol(c.id)
		if got := c.step(c.now); !strings.Contains(got.title+got.detail, c.want) {
			t.Errorf("%s gives %q, want %q", c.id, got, c.want)
		}
	}
}

func TestSpoiltTrialIsLeftOutAndWalkedAgain(t *testing.T) {
	b := live(t)
	b.Choose("Timed 25-Foot Walk")
	b.WaitText("Trial 1 of 2")
	b.begin()
	if test := b.end().Test; test != (crutchlab.Test{Protocol: "t25fw", Pace: crutchlab.Fast, TimedDistanceM: 7.62}) {
		t.Errorf("stored %+v", test)
	}
	b.WaitText("Trial 2 of 2")
	b.Tap("Leave out…")
	b.Tap("Leave out")
	b.WaitText("Give a reason")
	b.Screenshot("leave-out")
	b.Fill("Reason", "Stumbled")
	b.Tap("Leave out")
	b.WaitText("Left out of the mean: Stumbled")
	b.WaitText("Trial 1 of 2")
	b.Tap("Take back in")
	b.WaitText("Trial 2 of 2")
}

func TestTwoMinuteWalkRunsOnTheDeviceClockAndEndsByItself(t *testing.T) {
	b := live(t, startTip(t, 40).address)
	b.Choose("2-minute walk")
	b.WaitText("02:00")
	b.Press(fyne.KeySpace)
	b.WaitText("Saved as")
	b.waitTone(sound.TimeUp)
	b.Wait("the trial to count", func() bool { return b.screen.plan.done() == 1 })
	if trial := b.last(); trial.Status != crutchlab.Complete || math.Abs(trial.DurationS-120-overrunS) > 0.1 {
		t.Errorf("stored %+v", trial)
	}
}

func TestFalseStartDoesNotCompleteATest(t *testing.T) {
	b := live(t)
	b.Choose("6-minute walk")
	b.begin()
	b.end()
	b.Wait("the list of trials", func() bool { return len(b.screen.plan.stored) == 1 })
	if done := b.screen.plan.done(); done != 0 {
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
	b.Tap("Choose the patient")
	b.Screenshot("choose")
	b.Fill("Who is walking?", "p01")
	b.Press(fyne.KeyReturn)
	b.WaitText("P012 today: still as on")
	test.Type(b.Window.Canvas().Focused(), "77,8") // over the 80 that is proposed
	b.Screenshot("visit")
	b.Press(fyne.KeyReturn)
	b.WaitText("sends no accelerometer readings")
	b.begin()
	if got := b.end(); got.Patient != "P012" || got.Test != earlier.Test || got.Visit != (crutchlab.Visit{WeightKg: 77.8, Aid: "cane"}) {
		t.Errorf("stored %+v", got)
	}

	b.Wait("the list of trials", func() bool { return len(b.screen.plan.stored) == 2 })
	b.Tap("77.8 kg · cane")
	b.Fill("Weight (kg)", "78.7")
	b.Tap("Save")
	if before, _ := b.Library.Trial(stored.ID); before.Visit.WeightKg != 80 || b.last().Visit.WeightKg != 78.7 {
		t.Errorf("a correction should change today's trial alone: %v and %v", before.Visit, b.last().Visit)
	}
}

func TestGaugeAndTonesFollowTheTarget(t *testing.T) {
	device := startTip(t, 2)
	device.peakN.Store(147) // 30 % of 50 kg
	b := live(t, device.address)
	b.Tap("None")
	b.Fill("At least", "10")
	b.Fill("At most", "20")
	b.Choose("kg")
	b.Screenshot("target")
	b.Tap("Set")
	b.WaitText("needs the patient's weight")
	b.screen.plan.visit.WeightKg = 50
	b.Tap("Set")
	b.WaitText("10 to 20 kg")

	b.Press(fyne.KeyG)
	b.WaitText("Good 15 kg")
	b.Screenshot("gauge")
	b.begin()
	device.peakN.Store(300)
	b.WaitText("Press less")
	b.waitTone(sound.Over)
	device.peakN.Store(80)
	b.WaitText("Press more")
	b.waitTone(sound.Under)
	b.Press(fyne.KeyEscape)
	if test := b.end().Test; b.Window.FullScreen() || test.TargetLowPBW != 20 || test.TargetHighPBW != 40 {
		t.Errorf("full screen is %t, and the test is %+v", b.Window.FullScreen(), test)
	}
}

func TestOverloadIsToldOnceAndASpikeNever(t *testing.T) {
	target, start := processing.LoadTarget{LowPBW: 10, HighPBW: 20}, time.Now()
	var j judgement
	var told []processing.Verdict
	for i, frame := range []struct {
		stances    int
		load, peak processing.Value
	}{
		{0, 90, 0}, {0, 15, 0}, {0, 15, 0}, {1, 0, 15}, // a spike in a good stance
		{1, 25, 15}, {1, 26, 15}, {1, 27, 15}, {1, 26, 15}, {2, 0, 27},
		{2, 5, 27}, {3, 0, 5},
	} {
		if v := j.take(start.Add(time.Duration(i)*50*time.Millisecond), frame.stances, frame.load, frame.peak, target); v != processing.NoVerdict {
			told = append(told, v)
		}
	}
	if len(told) != 3 || told[0] != processing.InTarget || told[1] != processing.OverTarget || told[2] != processing.UnderTarget {
		t.Errorf("told %v, want in, over and under", told)
	}
}

func TestVisitIsPlannedFromTheKeyboardAndFollowsACorrectionInReview(t *testing.T) {
	b := live(t, startTip(t, 1).address)
	b.Press(fyne.KeyN)
	b.WaitText("New patient")
	b.Fill("Code", "P7")
	b.Fill("Weight (kg)", "87")
	b.Press(fyne.KeyReturn)
	b.WaitText("87 kg")
	b.begin()
	if b.screen.HandleKey(fyne.KeyN) {
		t.Error("N opened a dialog in a trial")
	}
	first := b.end()
	b.Wait("the list of trials", func() bool { return len(b.screen.plan.stored) == 1 })

	if err := b.Library.SetTrialVisit(first.ID, crutchlab.Visit{WeightKg: 78, Aid: "cane"}); err != nil {
		t.Fatal(err)
	}
	b.LibraryChanged()
	b.WaitText("78 kg · cane")
	b.Press(fyne.KeyR)
	b.WaitText("Save the report of 1 trial")
}

func TestClickerMarksEvenAfterAListWasUsed(t *testing.T) {
	b := live(t)
	b.begin()
	b.Choose(noSensor)
	if b.Press(fyne.KeyRight); b.screen.status.Counter != 1 || b.screen.plots.sensor.Selected != noSensor {
		t.Errorf("%d marks, and the list reads %q", b.screen.status.Counter, b.screen.plots.sensor.Selected)
	}
}
