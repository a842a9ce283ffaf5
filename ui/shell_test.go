package ui

import (
	"bytes"
	"net"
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

// waitingTip is a device on a loopback port that sends a 10 m walk with its photocells' marks, all
// at once, when it is told to.
func waitingTip(t *testing.T) (address string, walk func() (samples int)) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() }) // only one host comes
	rec, _ := sim.Generate(sim.Options{Seconds: 18, TimedM: 8})
	delete(rec.Facts, crutchlab.FactSimulated)
	delete(rec.Streams[0].Facts, crutchlab.FactSimulated)
	path := filepath.Join(t.TempDir(), "walk.csv")
	if err := storage.Export(t.Context(), path, rec, storage.ExportOptions{}); err != nil {
		t.Fatal(err)
	}
	return "tcp:" + listener.Addr().String(), func() int {
		link, err := listener.Accept()
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = link.Close() }) // all has been sent
		rows, _ := os.ReadFile(path)
		if _, err := link.Write(rows); err != nil {
			t.Fatal(err)
		}
		return rec.Samples()
	}
}

func TestNewPatientThroughTwoTrialsToThePDF(t *testing.T) {
	h := screentest.New(t)
	address, walk := waitingTip(t)
	fill(h.Session, Options{Devices: []string{address}})
	h.Tap("New")
	h.Fill("Code", "P012")
	h.Fill("Name", "Ζωή Núñez")
	h.Fill("Weight (kg)", "77,8")
	h.Tap("Save")
	h.WaitText("P012 · Ζωή Núñez")
	h.Choose("10 m walk, 8 m timed")
	h.Press(fyne.KeySpace)
	samples := walk()
	h.Wait("the walk", func() bool { return h.Recorder.Status().Trial.Samples == samples })
	h.Press(fyne.KeySpace)
	h.WaitText("Saved as P012 trial 1")

	h.Tap("Use stopwatch")
	h.WaitText("2nd of 2 trials")
	h.Press(fyne.KeySpace)
	h.Press(fyne.KeySpace)
	h.Fill("Time (s)", "11,5")
	h.Tap("Save")
	h.WaitText("mean of 2 trials")
	h.WaitText("The test is complete")

	path := filepath.Join(t.TempDir(), "report.pdf")
	h.Answer(path)
	h.Tap("Report (R)")
	h.WaitText("The report is saved")
	if pdf, err := os.ReadFile(path); err != nil || !bytes.HasPrefix(pdf, []byte("%PDF")) {
		t.Fatalf("the report is no PDF: %v", err)
	}
	text, err := exec.Command("pdftotext", path, "-").Output()
	if err != nil {
		t.Skipf("the report's text cannot be read without pdftotext: %v", err)
	}
	for _, words := range []string{"P012", "Ζωή Núñez", "77.8", "10 m walk", "11.5"} {
		if !bytes.Contains(text, []byte(words)) {
			t.Errorf("the report lacks %q:\n%s", words, text)
		}
	}
}

func TestEveryScreenFitsAndSpaceBelongsToRecord(t *testing.T) {
	h := screentest.New(t)
	fill(h.Session, Options{})
	for _, screen := range []session.ScreenName{
		session.Patients, session.Review, session.Calibrate, session.Settings, session.Help,
	} {
		h.Show(screen)
		if need := h.Window.Content().MinSize(); need.Width > firstSize.Width || need.Height > firstSize.Height {
			t.Errorf("%s needs %v, more than %v", screen, need, firstSize)
		}
		h.Press(fyne.KeySpace)
		if h.Recorder.Status().State == acquisition.Capturing {
			t.Fatalf("Space started a trial from %s", screen)
		}
	}
	h.Show(session.Record)
	h.Window.Canvas().FocusNext() // as Tab does, to the navigation
	h.Press(fyne.KeySpace)
	if h.Recorder.Status().State != acquisition.Capturing {
		t.Error("Space did not start a trial")
	}
}

func TestScreenThatWasAwayTakesTheNewTheme(t *testing.T) {
	h := screentest.New(t)
	rec, _ := sim.Generate(sim.Options{Seconds: 6, RateHz: 25})
	if _, err := h.Library.AddTrial(crutchlab.Trial{Patient: "P1"}, rec); err != nil {
		t.Fatal(err)
	}
	fill(h.Session, Options{})
	h.Show(session.Review)
	h.Tap("Indicators")
	h.WaitText("Stance share")
	h.Tap("Signals")
	h.Show(session.Record)
	stale := theme.Color(theme.ColorNameForeground)
	h.SetPreferences(func(p *session.Preferences) { p.Theme = look.ModeDark })
	h.Show(session.Review)
	h.Tap("Indicators")
	h.Wait("light text", func() bool {
		isStale := func(text *canvas.Text) bool { return text.Color == stale }
		return !slices.ContainsFunc(screentest.All[*canvas.Text](h), isStale)
	})
}

func TestNamedAndDroppedFilesOpenInReview(t *testing.T) {
	rec, _ := sim.Generate(sim.Options{Seconds: 6, RateHz: 25})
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
