package ui

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	fynestorage "fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/base/sim"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/session/screentest"
)

// walkFor waits until the running trial has lasted some seconds.
func walkFor(h *screentest.Harness, seconds float64) {
	h.Wait("the walk", func() bool {
		status := h.Recorder.Status()
		return status.State == acquisition.Capturing && status.Trial.DurationS >= seconds
	})
}

func TestNewPatientThroughTwoTrialsToThePDF(t *testing.T) {
	h := screentest.New(t)
	fill(h.Session, Options{})
	h.Tap("New")
	h.Fill("Code", "P012")
	h.Fill("Name", "Ζωή Núñez")
	h.Fill("Weight (kg)", "77,8")
	h.Tap("Save")
	h.Choose("10 m walk, 8 m timed")
	for _, trial := range []string{"1", "2"} {
		h.WaitText("Trial " + trial + " of 2")
		h.Press(fyne.KeySpace)
		walkFor(h, 0.1)
		h.WaitText("press M at the 1 m line")
		h.Press(fyne.KeyM)
		h.WaitText("Press M at the 9 m line")
		walkFor(h, h.Recorder.Status().ElapsedS+3.5)
		h.Press(fyne.KeyPageDown)
		h.WaitText("8 m took")
		walkFor(h, h.Recorder.Status().ElapsedS)
		h.Press(fyne.KeySpace)
		h.WaitText("Saved as P012 #" + trial)
	}
	h.WaitText("Mean of 2 trials")
	h.WaitText("The test is complete")

	path := filepath.Join(t.TempDir(), "report.pdf")
	h.Answer(path)
	h.Tap("Report")
	h.WaitText("The report is saved")
	if pdf, err := os.ReadFile(path); err != nil || !bytes.HasPrefix(pdf, []byte("%PDF")) {
		t.Fatalf("the report is no PDF: %v", err)
	}
	text, err := exec.Command("pdftotext", path, "-").Output()
	if err != nil {
		t.Skipf("the report's text cannot be read without pdftotext: %v", err)
	}
	for _, words := range []string{"P012", "Ζωή Núñez", "77.8", "10 m walk", "key press"} {
		if !bytes.Contains(text, []byte(words)) {
			t.Errorf("the report lacks %q:\n%s", words, text)
		}
	}
}

func TestEveryScreenFitsAndSpaceBelongsToRecord(t *testing.T) {
	h := screentest.New(t)
	fill(h.Session, Options{})
	for _, screen := range []session.ScreenName{session.Review, session.Calibrate, session.Settings} {
		h.Show(screen)
		if need := h.Window.Content().MinSize(); need.Width > firstSize.Width || need.Height > firstSize.Height {
			t.Errorf("%s needs %v, more than %v", screen, need, firstSize)
		}
		if h.Press(fyne.KeySpace); h.Recorder.Status().State == acquisition.Capturing {
			t.Fatalf("Space started a trial from %s", screen)
		}
	}
	h.Show(session.Record)
	h.Window.Canvas().FocusNext() // as Tab does, to the navigation
	if h.Press(fyne.KeySpace); h.Recorder.Status().State != acquisition.Capturing {
		t.Error("Space did not start a trial")
	}
}

func TestScreenThatWasAwayTakesTheNewTheme(t *testing.T) {
	h := screentest.New(t)
	rec, _ := sim.Generate(sim.Options{Seconds: 6})
	if _, err := h.Library.AddTrial(crutchlab.Trial{Patient: "P1"}, rec); err != nil {
		t.Fatal(err)
	}
	fill(h.Session, Options{})
	h.SetPreferences(func(p *session.Preferences) { p.Theme = look.ModeLight })
	h.Show(session.Review)
	h.Tap("Indicators")
	h.WaitText("Stance share")
	h.Tap("Signals")
	h.Show(session.Settings)
	stale := theme.Color(theme.ColorNameForeground)
	h.Choose("Dark")
	h.Show(session.Review)
	h.Tap("Indicators")
	h.Wait("light text", func() bool {
		return !slices.ContainsFunc(screentest.All[*canvas.Text](h), func(text *canvas.Text) bool { return text.Color == stale })
	})
}

func TestNamedAndDroppedFilesOpenInReview(t *testing.T) {
	rec, _ := sim.Generate(sim.Options{Seconds: 6})
	named, dropped := filepath.Join(t.TempDir(), "named.csv"), filepath.Join(t.TempDir(), "dropped ü.csv")
	for _, path := range []string{named, dropped} {
		if err := storage.Export(t.Context(), path, rec, storage.ExportOptions{}); err != nil {
			t.Fatal(err)
		}
	}
	h := screentest.New(t)
	sh := fill(h.Session, Options{File: named})
	h.WaitText("named.csv")
	h.Show(session.Record)
	h.WaitText(crutchlab.DemoPatient)
	sh.dropped(fyne.Position{}, []fyne.URI{fynestorage.NewFileURI(dropped)})
	h.WaitText("dropped ü.csv")
}
