package record

import (
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/app"
	"crutchlab/storage"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/session/screentest"
)

func TestFirstStartIsLiveAndSpaceRecords(t *testing.T) {
	b := live(t)
	copies := t.TempDir()
	b.SetPreferences(func(p *session.Preferences) { p.LVMFolder = copies })
	for _, words := range []string{"Simulated", "DEMO", "Sensors alive", "Press Space to record"} {
		b.WaitText(words)
	}
	if b.Window.Canvas().Overlays().Top() != nil {
		t.Fatal("a dialog is in the way")
	}
	if b.Shows("Hz") || b.Shows("Cycles") || b.Shows("Tip calibrated") {
		t.Errorf("the first view has an engineer's words, or a tick over nothing: %s", b.Text())
	}
	b.Press(fyne.KeyS)
	b.WaitText("100.0 Hz · 0 lost")
	b.Choose("Angular rate (rad/s)") // leaves the focus on a selector
	b.begin()
	b.WaitText("Capturing")
	b.Choose("Acceleration (m/s²)")
	b.Press(fyne.KeyM)
	b.markAfter(0.6, fyne.KeyPageDown)
	b.Tap("Reset count: 2")
	b.markAfter(0.6, fyne.KeyUp)
	b.Wait("the live estimate", func() bool { return b.screen.feed.Crutches()[0].State.PitchDeg.Known() })
	trial := b.end()
	b.Screenshot("signals")
	if !session.ReadPreferences(b.App).Signals {
		t.Error("the signals are not remembered")
	}
	b.Press(fyne.KeyS)

	if trial.Patient != crutchlab.DemoPatient || !trial.Simulated || trial.Status != crutchlab.Complete {
		t.Errorf("stored %+v, want a complete simulated trial of the demo patient", trial)
	}
	rec, err := b.Library.Recording(trial.ID)
	if m := rec.Marks; err != nil || len(m) != 3 || m[0].Number+m[1].Number+m[2].Number != 1+2+1 {
		t.Errorf("marks are %v (%v), want numbers 1, 2 and 1", m, err)
	}
	b.Wait("the .lvm copy", func() bool {
		found, _ := filepath.Glob(filepath.Join(copies, "DEMO*.lvm"))
		return len(found) == 1
	})
	b.Tap("Open")
	if len(b.Visited) != 1 || b.Visited[0].TrialID != trial.ID {
		t.Errorf("went to %v, want trial %d", b.Visited, trial.ID)
	}
}

func TestTwoCrutchesFitASmallScreen(t *testing.T) {
	b := live(t, "left=sim", "right=sim")
	b.Choose("6-minute walk")
	b.begin()
	b.end()
	b.Screenshot("record-two")
	fits := b.Window.Content().MinSize()
	b.Press(fyne.KeyS)
	if !b.Shows("Simulator (left)") || !b.Shows("Simulator (right)") || len(b.screen.signals.readouts.columns) != 2 {
		t.Errorf("both crutches should show: %s", b.Text())
	}
	if need := b.Window.Content().MinSize().Max(fits); need.Width > 1100 || need.Height > 640 {
		t.Errorf("the screen needs %v, which leaves no room for the navigation and a task bar at 1366×768", need)
	}
}

func TestRealWalkWithoutPatientIsFiledLater(t *testing.T) {
	b := live(t, startTip(t, 1).address)
	b.WaitText("No patient chosen")
	b.begin()
	if trial := b.end(); trial.Patient != app.Unfiled || trial.Simulated || b.Shows("Simulated") {
		t.Fatalf("stored %+v, want a real trial under %s", trial, app.Unfiled)
	}
	b.Tap("File under…")
	b.Tap("New patient")
	b.Fill("Code", "P7")
	b.Fill("Weight (kg)", "60")
	b.Tap("Save")
	b.WaitText("Saved as P7 trial 1")
	if trial := b.last(); trial.Patient != "P7" || trial.Visit.WeightKg != 60 {
		t.Errorf("stored %+v, want P7 at 60 kg", trial)
	}
}

func TestRateIsAskedForAndSaidToBeIgnored(t *testing.T) {
	b := live(t, "left=sim", "right="+startTip(t, 1).address)
	b.Press(fyne.KeyS)
	b.Choose(otherRate)
	b.Fill("Samples a second (Hz)", "500")
	b.Tap("Set")
	b.WaitText("choose from 10 to 100 Hz")
	b.Fill("Samples a second (Hz)", "40")
	b.Tap("Set")
	b.WaitText("Simulator (left) · 40.0 Hz")
	b.WaitText("ignores the 40 Hz asked for")
}

func TestZeroNeedsAnUnloadedTip(t *testing.T) {
	device := startTip(t, 1)
	b := live(t, device.address)
	b.Wait("a refusal", func() bool {
		b.Press(fyne.KeyZ)
		return b.Shows("is not steady")
	})
	device.peakN.Store(0)
	b.Wait("a zero", func() bool {
		b.Press(fyne.KeyZ)
		return b.Shows("Zeroed")
	})
}

func TestPlotsPauseWhileHiddenAndTheTrialStaysInSight(t *testing.T) {
	b := live(t)
	b.begin()
	b.screen.SetShown(false)
	b.WaitText("A trial of DEMO is being recorded")
	_, edge := b.screen.load.chart.View()
	stored := b.screen.status.Trial.Samples
	b.Wait("more samples", func() bool { return b.screen.status.Trial.Samples > stored+20 })
	if _, now := b.screen.load.chart.View(); now != edge {
		t.Errorf("the hidden plot moved from %g to %g s", edge, now)
	}
	b.screen.SetShown(true)
	if _, now := b.screen.load.chart.View(); now <= edge || b.Shows("is being recorded") {
		t.Errorf("the plot is at %g s after %g s, and the window reads %s", now, edge, b.Text())
	}
}

func TestInterruptedTrialIsPointedOutOnce(t *testing.T) {
	folder := t.TempDir()
	library, err := storage.Open(folder)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := library.BeginTrial(crutchlab.Trial{Patient: "P3"}); err != nil {
		t.Fatal(err)
	}
	if err := library.Close(); err != nil {
		t.Fatal(err)
	}
	b := mount(t, screentest.Open(t, folder))
	b.WaitText("Trial 1 of P3")
	b.Tap("Review it")
	if len(b.Visited) != 1 || b.Visited[0].TrialID != b.last().ID {
		t.Errorf("went to %v", b.Visited)
	}
	b.screen.Start(nil)
	b.waitState(acquisition.Waiting)
	b.begin()
	if b.Shows("was interrupted") {
		t.Error("it was pointed out again")
	}
}
