package review

import (
	"math"
	"slices"
	"testing"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session/screentest"
)

func TestMarksAreCorrectedAndRestored(t *testing.T) {
	b := newBench(t)
	trial := b.add("P1", sim.Options{})
	original := b.change(b.mount).Recording.Marks
	b.Tap("Signals")
	moved := b.change(func() { b.dragTime(original[1].TimeS, 17) })
	if m := must(b.Library.Recording(trial.ID)).Marks[1]; math.Abs(m.TimeS-17) > 0.05 ||
		moved.Analysis.Timing.Source != gait.TimingEdited {
		t.Errorf("the stored mark is %v, and the timing %s", m, moved.Analysis.Timing.Source)
	}
	if back := b.change(func() { b.Tap("Undo") }); !slices.Equal(back.Recording.Marks, original) {
		t.Errorf("after Undo the marks are %v, want %v", back.Recording.Marks, original)
	}

	b.Tap("Marks…")
	b.Tap("Remove")
	b.Tap("Add a mark")
	b.Fill("New mark", "99")
	b.Tap("Save")
	b.wantText("lies outside the walk")
	b.Screenshot("review-marks")
	b.Fill("New mark", "1,5")
	marks := b.change(func() { b.Tap("Save") }).Recording.Marks
	if len(marks) != 2 || marks[0].TimeS != 1.5 || marks[0].Number != 1 || marks[1].TimeS != original[0].TimeS {
		t.Errorf("the marks are %v", marks)
	}
	b.more("Change log")
	b.WaitText("Marks before: 1 at")
	b.Screenshot("review-log")
}

func TestTrialIsLeftOutReweighedMovedAndDeleted(t *testing.T) {
	b := newBench(t)
	b.add("P2", sim.Options{Seconds: 3})
	trial := b.add("P1", sim.Options{Seconds: 8})
	b.change(b.mount)

	b.more("Leave out of averages…")
	b.Tap("Leave out")
	b.wantText("Give a reason")
	b.Fill("Reason", "stumbled")
	b.change(func() { b.Tap("Leave out") })
	b.wantText("Left out", "left out of averages: stumbled")

	b.more("Weight and visit…")
	b.Fill("Weight (kg)", "60,5")
	if a := b.change(func() { b.Tap("Save") }).Analysis; a.WeightKg != 60.5 {
		t.Errorf("analysed with %g kg", a.WeightKg)
	}
	b.more("Test and target…")
	b.Choose("Timed 25-Foot Walk")
	if test := b.change(
		func() { b.Tap("Save") },
	).Trial.Test; test.Protocol != "t25fw" || test.TimedDistanceM != 7.62 ||
		test.TargetHighPBW != 20 {
		t.Errorf("the test is %+v", test)
	}

	b.more("Move to another patient…")
	screentest.All[*look.Entry](b.Harness)[0].SetText("P2")
	b.change(func() { b.Press(fyne.KeyReturn) })
	b.wantText("P2 · Trial 2")

	b.more("Delete the trial")
	b.WaitText("No walk is open")
	if back := b.change(func() { b.Tap("Undo") }); back.Trial.ID != trial.ID {
		t.Errorf("trial %d came back", back.Trial.ID)
	}
}

func TestReprocessingIsAskedForAndUndone(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{Seconds: 10})
	before := b.change(b.mount)
	b.more("Reprocess with the newer calibration…")
	b.WaitText("no newer calibration")
	b.Tap("Close")

	must(b.Library.AddCalibration(crutchlab.CalibrationRecord{
		Tip: before.Recording.Streams[0].Facts[crutchlab.FactDevice], Sensor: crutchlab.SensorForce, Operator: "test",
		Result: crutchlab.Calibration{Force: &crutchlab.Curve{Points: [][2]float64{{0, 0}, {1, 2}}}},
	}))
	b.more("Reprocess with the newer calibration…")
	peak := func(w *walk) float64 { return float64(w.Analysis.Cycles[1].PeakForceN) }
	if after := b.change(func() { b.Tap("Reprocess") }); math.Abs(peak(after)/peak(before)-2) > 0.05 {
		t.Errorf("the peak went from %g to %g N", peak(before), peak(after))
	}
	if undone := b.change(func() { b.more("Undo the reprocessing") }); peak(undone) != peak(before) {
		t.Errorf("after undoing, the peak is %g N", peak(undone))
	}
}

func TestErasingThePatientClearsTheScreen(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{Seconds: 3})
	b.change(b.mount)
	b.more("Erase the patient…")
	b.Fill("Type the patient's code to confirm", "P1")
	b.Press(fyne.KeyReturn)
	b.WaitText("No walk is open")
	b.WaitText("The library is empty")
}

func TestCorrectingTheWeightKeepsAnotherTrialsAid(t *testing.T) {
	b := newBench(t)
	withCane := b.add("P1", sim.Options{Seconds: 3})
	if err := b.Library.SetTrialVisit(withCane.ID, crutchlab.Visit{WeightKg: 77.8, Aid: "cane"}); err != nil {
		t.Fatal(err)
	}
	b.add("P1", sim.Options{Seconds: 3, Seed: 2})
	b.change(b.mount)
	b.more("Weight and visit…")
	b.Fill("Weight (kg)", "60")
	b.Choose("forearm crutch")
	if visit := b.change(
		func() { b.Tap("Save") },
	).Trial.Visit; visit != (crutchlab.Visit{WeightKg: 60, Aid: "forearm crutch"}) {
		t.Errorf("the open trial has %+v", visit)
	}
	if visit := b.change(
		func() { b.Press(fyne.KeyDown) },
	).Trial.Visit; visit != (crutchlab.Visit{WeightKg: 60, Aid: "cane"}) {
		t.Errorf("the trial below it has %+v", visit)
	}
	b.Press(fyne.KeyRight)
	if name := b.screen.tabs.current.name; name != "Signals" {
		t.Errorf("the right arrow went to %s", name)
	}
}
