package ui

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"

	"crutchlab/acquisition"
	"crutchlab/internal/app"
	"crutchlab/storage"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/session/screentest"
)

// awayFromHome keeps a test from the user's own choice of library.
func awayFromHome(t *testing.T) {
	t.Helper()
	for _, variable := range []string{"HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME", "LOCALAPPDATA", "APPDATA"} {
		t.Setenv(variable, t.TempDir())
	}
}

func TestChangingLibraryWaitsForTheTrialAndIsRemembered(t *testing.T) {
	awayFromHome(t)
	h := screentest.New(t)
	f := &frame{app: h.App, window: h.Window, queue: h.Do}
	first, err := storage.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	other, notAFolder := t.TempDir(), filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(notAFolder, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	f.open(first, Options{})
	t.Cleanup(func() { _ = f.session.Close() }) // the test has its answers by then
	record := func() {
		h.Press(fyne.KeySpace)
		h.Wait("a stored sample", func() bool {
			status := f.session.Recorder.Status()
			return status.State == acquisition.Capturing && status.Trial.ID != 0
		})
	}

	record()
	f.session.ChangeLibrary(other)
	h.WaitText("A trial is being recorded")
	h.Tap("Close")
	h.Press(fyne.KeySpace)
	h.WaitText("Saved as")
	f.session.ChangeLibrary(notAFolder)
	h.WaitText("That did not work")
	h.Tap("Close")
	if f.session.Library != first {
		t.Fatal("a failure changed the library")
	}

	f.session.ChangeLibrary(other)
	h.WaitText("is open, now and at the next start")
	f.session.Show(session.Record)
	record()
	trials, err := f.session.Library.Trials(storage.Filter{})
	if chosen, _ := app.ChosenLibrary(); err != nil || len(trials) != 1 || chosen != other {
		t.Errorf("the other library holds %v (%v), and %q is remembered", trials, err, chosen)
	}
}

func TestRememberedLibraryThatHasGoneIsNotMadeAnew(t *testing.T) {
	awayFromHome(t)
	gone := filepath.Join(t.TempDir(), "stick")
	if err := errors.Join(app.ChooseLibrary(gone), os.Remove(gone)); err != nil {
		t.Fatal(err)
	}
	library, missing, err := openFirstLibrary("")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = library.Close() }() // nothing was written
	if _, err := os.Stat(gone); missing != gone || err == nil {
		t.Errorf("%q is said to be missing, and the folder gives %v", missing, err)
	}
}
