package record

import (
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/ui/internal/sound"
)

func TestGaugeAndTonesFollowTheTarget(t *testing.T) {
	device := startTip(t, 7)
	device.peakN.Store(147) // 30 % of 50 kg
	b := live(t, device.address)
	b.Choose("Timed Up and Go")
	b.Choose(newTraining)
	b.WaitText("At least")
	b.Fill("At least", "10")
	b.Fill("At most", "20")
	b.Choose("kg")
	b.Screenshot("target")
	b.Tap("Set")
	b.WaitText("needs the patient's weight")
	b.screen.plan.visit.WeightKg = 50
	b.Tap("Set")
	b.WaitText("10 to 20 kg")
	b.WaitText("Test Weight-bearing training")

	b.Press(fyne.KeyG)
	b.WaitText("Good 1 5 kg") // each digit is a text of its own
	if !b.awake {
		t.Error("the screen may sleep under the gauge")
	}
	b.begin()
	device.peakN.Store(300)
	b.WaitText("Press less on the crutch")
	b.waitTone(sound.Over)
	device.peakN.Store(80)
	b.WaitText("Press more on the crutch")
	b.waitTone(sound.Under)
	b.Screenshot("gauge")
	device.peakN.Store(0)
	b.WaitText("Use the crutch no load for")
	b.Press(fyne.KeySpace)
	b.WaitText("In target")
	if b.Shows("There is no accelerometer") {
		t.Error("the score is explained by a warning that has nothing to do with it")
	}
	b.Screenshot("score")
	b.Press(fyne.KeyEscape)
	if test := b.last().Test; b.Window.FullScreen() || test.TargetLowPBW != 20 || test.TargetHighPBW != 40 {
		t.Errorf("full screen is %t, and the test is %+v", b.Window.FullScreen(), test)
	}
}

func TestEachCrutchHasItsOwnScore(t *testing.T) {
	left, right := startTip(t, 1), startTip(t, 1)
	right.peakN.Store(400)
	b := live(t, "left="+left.address, "right="+right.address)
	b.choose("P1", crutchlab.Visit{WeightKg: 75, Crutches: 2})
	if err := b.screen.plan.setTarget(target{low: 10, high: 30}); err != nil {
		t.Fatal(err)
	}
	b.begin()
	b.markAfter(3.2, fyne.KeyEscape)
	b.end()
	b.Screenshot("two-scores")
	b.WaitText("Left 100 % Right 0 %")
}

func TestPrescriptionSetsTheGaugeOnlyWithEveryCrutchMeasured(t *testing.T) {
	device := startTip(t, 7)
	b := live(t, device.address)
	b.choose("P1", crutchlab.Visit{WeightKg: 50, Crutches: 2})
	b.screen.plan.stopReread()
	b.screen.plan.person.Prescription = &crutchlab.Prescription{
		Leg: "left", Operated: time.Now().AddDate(0, 0, -30).Format(time.DateOnly),
		Stages: []crutchlab.Stage{{Limit: 10, InKg: true, UntilWeek: 4}, {Limit: 50}},
	}
	b.Press(fyne.KeyG)
	b.WaitText("Left leg: at most 50% · week 5")
	b.WaitText("One of the two crutches has no tip")
	if b.Shows("Left leg, estimated") {
		t.Error("the leg's load is given from one of two crutches")
	}

	b.screen.plan.visit.Crutches = 1
	b.WaitText("Less on the leg press more on the crutch")
	b.WaitText("no guarantee of safety")
	b.Screenshot("gauge-leg")
	device.peakN.Store(450)
	b.WaitText("Good")
}
