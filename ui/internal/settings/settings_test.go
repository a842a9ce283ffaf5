package settings

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session/screentest"
)

func addTrial(t *testing.T, h *screentest.Harness, patient string) crutchlab.Trial {
	t.Helper()
	rec, _ := sim.Generate(sim.Options{Seconds: 1})
	trial, err := h.Library.AddTrial(crutchlab.Trial{Patient: patient}, rec)
	if err != nil {
		t.Fatal(err)
	}
	h.LibraryChanged()
	return trial
}

func TestPreferencesAreChosen(t *testing.T) {
	h := screentest.New(t)
	h.Mount(New(h.Session))
	h.WaitText("not a certified medical device")
	h.WaitText("0 patients")
	h.Choose("Dark")
	h.Choose("US Letter")
	folder := t.TempDir()
	h.Answer(filepath.Join(folder, "missing"))
	h.Tap("Choose folder…")
	h.WaitText("cannot be written")
	h.Tap("Close")
	h.Answer(folder)
	h.Tap("Choose folder…")
	if p := h.Preferences(); p.Theme != look.ModeDark || !p.LetterPaper || p.LVMFolder != folder {
		t.Errorf("preferences are %+v", p)
	}
	h.Tap("Turn off")
	if litter, _ := os.ReadDir(folder); h.Preferences().LVMFolder != "" || len(litter) > 0 {
		t.Errorf("folder %q, holding %v", h.Preferences().LVMFolder, litter)
	}
}

func TestBackUpRestoreAndBringBack(t *testing.T) {
	h := screentest.New(t)
	h.Mount(New(h.Session))
	addTrial(t, h, "P1")
	backup := filepath.Join(t.TempDir(), "backup.db")
	h.Answer(backup)
	h.Tap("Back up…")
	h.WaitText("Backed up to")

	if err := h.Library.DeleteTrial(addTrial(t, h, "P2").ID); err != nil {
		t.Fatal(err)
	}
	h.LibraryChanged()
	h.WaitText("P2 · trial 1")
	h.Tap("Check")
	h.WaitText("No damage found in 2 trials")
	h.Screenshot("settings")
	h.Tap("Bring back")
	h.WaitText("2 patients · 2 trials")

	h.Tap("Restore…")
	h.Answer(backup)
	h.Tap("From a file…")
	h.Tap("Replace the library")
	h.WaitText("1 patient · 1 trial")

	h.Tap("Restore…")
	h.WaitText("before a restore")
	h.Screenshot("settings-restore")
	h.Tap("Restore this")
	h.Tap("Replace the library")
	h.WaitText("2 patients · 2 trials")
}

func TestErasingNeedsTheCodeAndNamesTheBackups(t *testing.T) {
	h := screentest.New(t)
	h.Mount(New(h.Session))
	addTrial(t, h, "P1")
	if err := h.Library.AutoBackup(t.Context()); err != nil {
		t.Fatal(err)
	}
	Erase(h.Session, "P1")
	h.Tap("Erase for good")
	h.WaitText("Type P1 to erase")
	h.Screenshot("settings-erase")
	h.Fill("Type the patient's code to confirm", "P1")
	h.Tap("Erase for good")
	h.WaitText("still hold")
	h.Screenshot("settings-erased")
	if _, err := h.Library.Patient("P1"); !errors.Is(err, storage.ErrNotFound) {
		t.Errorf("the patient is still there: %v", err)
	}
	h.Tap("Replace these backups")
	h.WaitText("deleted 1 older one")
}
