package record

import (
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/acquisition"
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
	if b.screen.refresh(); closed || !b.screen.capturing() {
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
		if rec, err := storage.ReadRecording(t.Context(), file, crutchlab.Profile{}); err != nil || rec.Samples() != held || !rec.Facts.Simulated() {
			t.Errorf("%s has %d samples (%v), want %d marked as simulated", file, rec.Samples(), err, held)
		}
	}
	if b.screen.ConfirmClose(func() { closed = true }); !closed || b.Shows("Saved as") {
		t.Errorf("closed is %t, and the window reads %s", closed, b.Text())
	}
}

func TestHeldTrialReachesTheLibraryWhenThereIsRoomAgain(t *testing.T) {
	b, disk := liveOnFullDisk(t)
	b.Press(fyne.KeySpace)
	b.WaitText("no space left on device")
	b.Press(fyne.KeySpace)
	b.Wait("the trial's end", func() bool { return b.screen.status.Captures == 1 })
	disk.full.Store(false)
	b.WaitText("Saved as DEMO #1")
}

func TestConnectPanelExplainsRemembersAndShowsRawLines(t *testing.T) {
	device := startTip(t, 1)
	b := live(t)
	b.Tap("Connect…")
	missing := filepath.Join(t.TempDir(), "ttyUSB9")
	b.Fill("Address", "serial:"+missing)
	b.Tap("Connect")
	b.Wait("the remedy in the panel", func() bool { return strings.Count(b.Text(), "plug the device in") == 2 })
	b.Screenshot("connect")
	b.Fill("Address", device.address)
	b.Tap("Add a device")
	b.Tap("Connect")
	b.WaitText("Choose a device in every row")
	lists := screentest.All[*look.Select](b.Harness)
	lists[len(lists)-4].SetSelected("Simulator")
	b.Screenshot("connect-two")
	b.Tap("Connect")
	b.Wait("the panel to close", func() bool { return b.Window.Canvas().Overlays().Top() == nil })

	if err := b.Recorder.Connect(); err != nil {
		t.Fatal(err)
	}
	b.WaitText("Not connected")
	b.screen.Start(nil)
	b.waitState(acquisition.Waiting)
	if d := b.screen.status.Devices; len(d) != 2 || d[0].Device.String() != "left="+device.address || d[1].Device.String() != "right=sim" {
		t.Fatalf("the next start connected to %v", d)
	}
	b.Tap("Connect…")
	b.Tap("Raw console")
	b.Tap("Hide samples")
	b.Fill("Hide samples", "hello")
	b.Tap("Send")
	b.WaitText("> hello")
	b.Screenshot("console")
}
