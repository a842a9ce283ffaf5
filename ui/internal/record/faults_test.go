package record

import (
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/session/screentest"
	"crutchlab/ui/internal/sound"
)

func TestSilenceAndUnplugAreAnnouncedWithinOneTrial(t *testing.T) {
	device := startTip(t, 1)
	b := live(t, device.address)
	b.begin()
	device.unplug.Store(true)
	b.WaitText("is disconnected")
	b.waitTone(sound.Fault)
	device.unplug.Store(false)
	b.Wait("the reconnection", func() bool { return b.screen.alarm.notice.Text() == "" })
	device.silent.Store(true)
	b.WaitText("has stopped sending")
	b.WaitText("No data")
	b.Screenshot("record-silent")
	if trial := b.end(); trial.Number != 1 || trial.LostSamples == 0 {
		t.Errorf("stored %+v, want one trial with the gap counted", trial)
	}
}

func TestClosingInMidCaptureAsksFirst(t *testing.T) {
	b := live(t)
	closed := false
	b.begin()
	b.screen.ConfirmClose(func() { closed = true })
	b.Tap("Keep recording")
	b.screen.refresh()
	if closed || !b.screen.capturing() {
		t.Fatal("the trial should go on")
	}
	b.screen.ConfirmClose(func() { closed = true })
	b.Tap("Stop and close")
	b.Wait("the window to close", func() bool { return closed })
	if trial := b.last(); trial.Status != crutchlab.Complete {
		t.Errorf("the trial is %s", trial.Status)
	}
}

func TestEndOfTheProgramStillWritesTheLVMCopy(t *testing.T) {
	b, copies := live(t), t.TempDir()
	b.SetPreferences(func(p *session.Preferences) { p.LVMFolder = copies })
	b.begin()
	if err := b.Close(); err != nil {
		t.Fatal(err)
	}
	if found, _ := filepath.Glob(filepath.Join(copies, "*.lvm")); len(found) != 1 {
		t.Errorf("the folder holds %v", found)
	}
}

func TestFullDiskIsAnnouncedAndTheSamplesSavedElsewhere(t *testing.T) {
	b, _ := liveOnFullDisk(t)
	b.Press(fyne.KeySpace)
	b.WaitText("no space left on device")
	b.Screenshot("record-disk")
	b.Press(fyne.KeySpace)
	b.Wait("the trial's end", func() bool { return b.screen.status.Captures == 1 })
	held := b.Recorder.Unsaved()[0].Recording.Samples()

	closed, elsewhere := false, t.TempDir()
	b.screen.ConfirmClose(func() { closed = true })
	b.Answer(elsewhere)
	b.Tap("Save elsewhere…")
	b.WaitText("The whole trial was saved as")
	files, _ := filepath.Glob(filepath.Join(elsewhere, "*.csv"))
	if closed || len(files) != 1 {
		t.Fatalf("closed is %t and the folder holds %v", closed, files)
	}
	for _, file := range files {
		rec, err := storage.ReadRecording(t.Context(), file, crutchlab.Profile{})
		if err != nil || rec.Samples() != held || !rec.Facts.Simulated() {
			t.Errorf("%s has %d samples (%v), want %d marked as simulated", file, rec.Samples(), err, held)
		}
	}
	b.screen.ConfirmClose(func() { closed = true })
	if !closed || b.Shows("Saved as") {
		t.Errorf("closed is %t, and the window reads %s", closed, b.Text())
	}
}

func TestNoBannerCoversTheAlarm(t *testing.T) {
	b, disk := liveOnFullDisk(t)
	defer disk.full.Store(false) // so that the trial is saved when the test ends
	b.screen.session.Announce(look.Warning, "An earlier trial was interrupted.")
	b.Press(fyne.KeySpace)
	b.WaitText("no space left on device")
	place, banners := b.App.Driver().AbsolutePositionForObject, b.screen.session.Banners
	bottom, top := place(banners).Y+banners.Size().Height, place(b.screen.alarm.notice).Y
	if bottom > top {
		t.Errorf("the banners reach down to %g, and the alarm begins at %g", bottom, top)
	}
}

func TestHeldTrialReachesTheLibraryWhenThereIsRoomAgain(t *testing.T) {
	b, disk := liveOnFullDisk(t)
	b.Press(fyne.KeySpace)
	b.WaitText("no space left on device")
	b.Press(fyne.KeySpace)
	b.Wait("the trial's end", func() bool { return b.screen.status.Captures == 1 })
	disk.full.Store(false)
	b.WaitText("Saved as DEMO trial 1")
}

func TestImpossibleForceIsToldInTheWalkAndGivesNoFigure(t *testing.T) {
	device := startTip(t, 7)
	b := live(t, device.address)
	b.choose("P1", crutchlab.Visit{WeightKg: 50})
	b.begin()
	b.WaitText("30 % BW")
	b.Wait("a cycle", func() bool { return b.screen.feed.Crutches()[0].State.Cycles > 0 })
	if len(b.heard) > 0 || b.screen.alarm.notice.Visible() {
		t.Fatalf("a good walk sounds %v and reads %s", b.heard, b.Text())
	}
	device.peakN.Store(235786)
	b.waitTone(sound.Fault)
	b.markAfter(3, fyne.KeyEscape)
	b.WaitText("Check the sensors")
	b.Screenshot("impossible")
	if label := b.screen.feed.LoadFigure(b.screen.view(""), b.screen.status).Panels[0].Y.Label; label != unknownForce {
		t.Errorf("the counts are plotted as %q", label)
	}
	if judged := b.screen.feedback.loads[0].coach.State().Judged; judged.Known() {
		t.Errorf("the last step is given as %g%% of body weight", judged)
	}
}

const unknownForce = "Uncalibrated force (unit unknown)"

func TestCountsThatSwingLikeNewtonsGiveNoLoad(t *testing.T) {
	device := startTip(t, 7)
	device.restN.Store(84000)
	b := live(t, device.address)
	b.choose("P1", crutchlab.Visit{WeightKg: 50})
	b.Wait("a step", func() bool {
		loads := b.screen.feedback.loads
		return len(loads) > 0 && loads[0].coach.State().Judged.Known()
	})
	b.WaitText("– % BW Not in newtons")
	if label := b.screen.feed.LoadFigure(b.screen.view(""), b.screen.status).Panels[0].Y.Label; label != unknownForce {
		t.Errorf("the counts are plotted as %q", label)
	}
}

func TestRowsWithoutNamesLeadToTheirSetUp(t *testing.T) {
	device := startTip(t, 1)
	device.nameless.Store(true)
	b := mount(t, screentest.New(t), device.address)
	b.WaitText("This device needs setting up")
	b.Screenshot("unplaced")
	for _, words := range []string{"Initializing", "Connecting", "failed", "Switch it on"} {
		if b.Shows(words) {
			t.Errorf("the screen also says %q: %s", words, b.Text())
		}
	}
	b.Tap("Set up this device…")
	b.Wait("the dialog", func() bool { return b.Window.Canvas().Overlays().Top() != nil })
}

func TestAbsentTipGivesOneMessageAndAWayOn(t *testing.T) {
	b := mount(t, screentest.New(t), "serial:"+filepath.Join(t.TempDir(), "ttyUSB9"))
	b.WaitText("No samples are coming")
	b.Screenshot("absent")
	if strings.Count(b.Text(), "ttyUSB9") != 1 || b.Shows("Initializing") || b.Shows("Connecting") {
		t.Errorf("the screen reads %s", b.Text())
	}
	b.Tap("Use the stopwatch")
	b.WaitText("Timing without a tip")
	if b.Shows("ttyUSB9") {
		t.Errorf("the stopwatch still speaks of the tip: %s", b.Text())
	}
}
