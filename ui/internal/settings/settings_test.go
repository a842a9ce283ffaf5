package settings

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/assets"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/seal"
	"crutchlab/internal/base/sim"
	"crutchlab/storage"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/session/screentest"
)

func init() { seal.WorkFactor = 4 }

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
	h := screentest.Open(t, t.TempDir())
	h.Mount(New(h.Session))
	h.WaitText("not a certified medical device")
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
	h := screentest.Open(t, t.TempDir())
	h.Mount(New(h.Session))
	h.Tap("Library")
	addTrial(t, h, "P1")
	backup := filepath.Join(t.TempDir(), "backup.db")
	h.Tap("Back up…")
	h.Fill("Passphrase", "walk a mile")
	h.Tap("Save as…")
	h.WaitText("passphrases differ")
	h.Fill("The same again", "walk a mile")
	h.Screenshot("settings-backup")
	h.Answer(backup)
	h.Tap("Save as…")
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
	h.Announce(look.Success, "Something was changed.", look.NewButton("Undo", nil, func() {}))
	h.Answer(backup)
	h.Tap("From a file…")
	h.Tap("Replace the library")
	h.WaitText("backup.db is encrypted")
	h.Fill("Passphrase", "walk a metre")
	h.Tap("Open")
	h.WaitText("That is not the passphrase")
	h.Fill("Passphrase", "walk a mile")
	h.Tap("Open")
	h.WaitText("1 patient · 1 trial")
	if len(h.Banners.Objects) > 0 {
		t.Error("an Undo outlives the library that it belongs to")
	}

	h.Tap("Restore…")
	h.WaitText("before a restore")
	h.Screenshot("settings-restore")
	h.Tap("Restore this")
	h.Tap("Replace the library")
	h.WaitText("2 patients · 2 trials")
}

func TestErasingNeedsTheCodeAndNamesTheBackups(t *testing.T) {
	h := screentest.Open(t, t.TempDir())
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

func TestClinicIsNamedAndGivenALogo(t *testing.T) {
	h := screentest.Open(t, t.TempDir())
	h.Mount(New(h.Session))
	h.Tap("Edit…")
	h.Fill("Name", "Riverside Rehabilitation")
	h.Fill("Identifier system", "our records")
	h.Tap("Save")
	h.WaitText("is not an identifier system")
	h.Fill("Identifier system", "urn:oid:1.2.3")
	h.Tap("Save")

	logo := filepath.Join(t.TempDir(), "logo.png")
	if err := os.WriteFile(logo, assets.Icon, 0o600); err != nil {
		t.Fatal(err)
	}
	h.Answer(logo)
	h.Tap("Choose a logo…")
	h.WaitText("Remove the logo")
	h.Tap("Add a test…")
	h.Fill("Name", "Corridor")
	h.Fill("Or duration (s)", "180")
	h.Tap("Save")
	h.WaitText("Corridor (180 s)")
	h.Screenshot("settings-general")
	clinic, err := h.Library.Clinic()
	if err != nil || clinic.Name != "Riverside Rehabilitation" || clinic.IdentifierSystem != "urn:oid:1.2.3" {
		t.Errorf("stored %q and %q (%v)", clinic.Name, clinic.IdentifierSystem, err)
	}
	h.Tap("Remove")
	h.Tap("Remove the test")
	h.WaitText("None yet")
}

func TestProfilesAreRenamedWithoutReplacingAnother(t *testing.T) {
	h := screentest.Open(t, t.TempDir())
	for _, name := range []string{"a bench", "ward"} {
		profile := crutchlab.Profile{Name: name, Units: map[string]string{"acc": "g"}}
		if err := files.SaveProfile(h.Library.Dir(), profile); err != nil {
			t.Fatal(err)
		}
	}
	fixture.Must(t, h.Recorder.Connect(acquisition.Device{Address: "sim", Profile: crutchlab.Profile{Name: "ward"}}))
	h.SetPreferences(func(p *session.Preferences) { p.Devices = []session.Device{{Address: "sim", Profile: "ward"}} })
	h.Mount(New(h.Session))
	h.Tap("Profiles")
	h.Tap("Edit…") // the last, which is ward's
	h.Fill("Name", "A bench")
	h.Tap("Save")
	h.WaitText("already a profile")
	h.Fill("Name", "ward 3")
	h.Fill("Description", "The blue crutch.")
	h.Tap("Save")
	h.WaitText("ward 3 The blue crutch.")
	h.Screenshot("settings-profiles")
	if p, err := files.LoadProfile(h.Library.Dir(), "ward 3"); err != nil || p.Units["acc"] != "g" {
		t.Errorf("saved %+v, %v", p, err)
	}
	inUse, next := h.Recorder.Status().Devices[0].Device.Profile, h.Preferences().Devices[0].Profile
	if inUse.Description != "The blue crutch." || next != "ward 3" {
		t.Errorf("the device uses %+v, and next time %q", inUse, next)
	}
	h.Tap("Remove")
	h.Tap("Remove the profile")
	h.Wait("only a bench", func() bool { return h.Shows("a bench") && !h.Shows("ward") })
}

func TestTrialsAreRepairedAndTheRepairUndone(t *testing.T) {
	h := screentest.Open(t, t.TempDir())
	h.Mount(New(h.Session))
	h.Tap("Library")
	first, second, other := addTrial(t, h, "P1"), addTrial(t, h, "P1"), addTrial(t, h, "Q2")
	mountings := func() (all string) {
		for _, trial := range []crutchlab.Trial{first, second, other} {
			rec, err := h.Library.Recording(trial.ID)
			if err != nil {
				t.Fatal(err)
			}
			all += "[" + string(rec.Streams[0].Profile.Mounting) + "]"
		}
		return all
	}
	h.Tap("Repair trials…")
	h.Fill("Which trials", "p1")
	h.Fill("Mounting of the IMU", "-x,-y,+z")
	h.Choose("kgf")
	h.Screenshot("repair")
	h.Tap("Preview")
	h.WaitText("force unit: N to kgf; mounting: none to -x,-y,+z")
	h.Screenshot("repair-preview")
	h.Tap("Repair")
	if got := mountings(); got != "[-x,-y,+z][-x,-y,+z][]" {
		t.Errorf("repaired to %s", got)
	}
	h.Tap("Undo the last repair")
	h.WaitText("2 trials: P1 trial")
	h.Tap("Undo it")
	h.WaitText("Took back the repair of 2 trials")
	if got := mountings(); got != "[][][]" {
		t.Errorf("undone to %s", got)
	}
}

func TestAPackAsksWhoseTheCodeIs(t *testing.T) {
	pack := filepath.Join(t.TempDir(), "P1.crutchpack")
	t.Run("there", func(t *testing.T) {
		h := screentest.Open(t, t.TempDir())
		addTrial(t, h, "P1")
		h.Mount(New(h.Session))
		patients.Pack(h.Session, "P1")
		h.Answer(pack)
		h.Tap("Save as…")
		h.WaitText("P1 is packed")
	})
	h := screentest.Open(t, t.TempDir())
	if err := h.Library.AddPatient(crutchlab.Patient{Code: "P1", Name: "Ana Muñoz", BirthYear: 1961}); err != nil {
		t.Fatal(err)
	}
	h.Mount(New(h.Session))
	h.Tap("Library")
	h.Answer(pack)
	h.Tap("Take in a patient…")
	h.WaitText("Is this the same person?")
	h.Screenshot("unpack")
	h.Fill("Or give the pack's patient another code", "P9")
	h.Tap("Use this code")
	h.WaitText("P9: 1 trial added")
}
