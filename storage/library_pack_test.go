package storage

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/seal"
	"crutchlab/storage/internal/database"
)

func init() { seal.WorkFactor = 4 }

func packOf(t *testing.T, l *Library, code, passphrase string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "pack")
	succeed(t, l.Pack(t.Context(), code, path, passphrase))
	return path
}

// portable drops what is a library's own.
func portable(all []wholeTrial) []wholeTrial {
	for i := range all {
		all[i].Trial.ID, all[i].Trial.Revision = 0, 0
	}
	return all
}

func TestPackCarriesAPatientWholeAnyNumberOfTimes(t *testing.T) {
	there, here := libraryOfTwo(t), emptyLibrary(t)
	succeed(t, there.SavePatient(crutchlab.Patient{
		Code: "P1", Name: "Ana Muñoz", BirthDate: "1961-03-02", Identifier: "77", Notes: "two\nlines",
		Prescription: &crutchlab.Prescription{Leg: "left", Operated: "2025-12-01", Stages: []crutchlab.Stage{{}}},
	}))
	succeed(t, errors.Join(there.ExcludeTrial(2, "fell"), there.Reprocess(1, "", crutchlab.Calibration{ForceZeroN: 3})))
	addRamp(there, "P1", 50) // the same samples as trial 2
	typed := crutchlab.Trial{Patient: "P1", Entered: crutchlab.Typed, DurationS: 9}
	need(there.AddTrial(typed, crutchlab.Recording{Marks: []crutchlab.Marker{{Number: 1}, {Number: 2, TimeS: 9}}}))
	succeed(t, there.DeleteTrial(addRamp(there, "P1", 5).ID))

	path := packOf(t, there, "P1", "walk a mile")
	for _, added := range []int{4, 0} {
		got := need(here.Unpack(t.Context(), path, UnpackOptions{Passphrase: "walk a mile"}))
		expectSame(t, "outcome", []int{got.Added, got.Updated, len(got.Trials), len(got.Kept)}, []int{added, 0, 4, 0})
		expectSame(t, "trials", portable(readWhole(here)), portable(readWhole(there)))
		expectSame(t, "patient", need(here.Patients()), need(there.Patients()))
		expectSame(t, "log", changeLog(here, 2), changeLog(there, 2))
	}
	expectSame(t, "damage", need(here.Check(t.Context())).Problems, []string{})
	succeed(t, here.UndoReprocess(1))
}

func TestPackBringsLaterCorrectionsAndKeepsOurOwn(t *testing.T) {
	there, here := libraryOfTwo(t), emptyLibrary(t)
	unpack := func(l *Library, path string) Unpacked { return need(l.Unpack(t.Context(), path, UnpackOptions{})) }
	reasons := func(l *Library) string { return need(l.Trial(1)).Excluded + "/" + need(l.Trial(2)).Excluded }
	old := packOf(t, there, "P1", "")
	unpack(here, old)
	succeed(t, errors.Join(there.ExcludeTrial(1, "fell"), there.ExcludeTrial(2, "theirs"),
		here.ExcludeTrial(2, "ours")))

	got := unpack(here, packOf(t, there, "P1", ""))
	expectSame(t, "outcome", []int{got.Added, got.Updated, len(got.Kept)}, []int{0, 1, 1})
	expectSame(t, "merged", reasons(here), "fell/ours")
	expectSame(t, "the old pack again", len(unpack(here, old).Kept), 0)
	expectSame(t, "after the old pack", reasons(here), "fell/ours")

	succeed(t, here.ExcludeTrial(1, ""))
	addRamp(here, "P1", 9)
	got = unpack(there, packOf(t, here, "P1", ""))
	expectSame(t, "handed back", []any{got.Added, reasons(there)}, []any{1, "/theirs"})

	succeed(t, here.DeleteTrial(1))
	expectSame(t, "a deleted trial stays so", len(unpack(here, old).Trials), 1)
}

func TestUnpackAsksUnlessSomethingShowsOnePerson(t *testing.T) {
	there := libraryOfTwo(t)
	succeed(t, there.SavePatient(crutchlab.Patient{Code: "P1", Name: "Ana Muñoz", BirthYear: 1961}))
	path := packOf(t, there, "P1", "")
	for name, c := range map[string]struct {
		here        crutchlab.Patient
		rows, added int // of a trial that is here; -1 added is a question
	}{
		"another name":           {crutchlab.Patient{Name: "Ana Ruiz"}, 9, -1},
		"another year":           {crutchlab.Patient{Name: "Ana Muñoz", BirthYear: 1962}, 9, -1},
		"nothing but the code":   {crutchlab.Patient{}, 9, -1},
		"the name, spelt anew":   {crutchlab.Patient{Name: "MUNOZ Ana"}, 9, 2},
		"a file that both have":  {crutchlab.Patient{}, 50, 1},
		"a code without a trial": {crutchlab.Patient{}, 0, 2},
	} {
		t.Run(name, func(t *testing.T) {
			here := emptyLibrary(t)
			c.here.Code = "P1"
			succeed(t, here.AddPatient(c.here))
			if c.rows > 0 {
				addRamp(here, "P1", c.rows)
			}
			got, err := here.Unpack(t.Context(), path, UnpackOptions{})
			if c.added >= 0 {
				succeed(t, err)
				expectSame(t, "added", got.Added, c.added)
				return
			}
			expectSame(t, "asked", errors.As(err, new(*CodeTakenError)), true)
			expectSame(t, "patients", need(here.Patients()), []crutchlab.Patient{c.here})
			expectSame(t, "apart", need(here.Unpack(t.Context(), path, UnpackOptions{Code: "P9"})).Added, 2)
			again := need(here.Unpack(t.Context(), path, UnpackOptions{}))
			expectSame(t, "found again", []any{again.Code, again.Added}, []any{"P9", 0})
		})
	}
}

func TestPackOfAMovedTrialNeitherNamesNorJoinsItsFirstPatient(t *testing.T) {
	there, here := libraryOfTwo(t), emptyLibrary(t)
	need(here.Unpack(t.Context(), packOf(t, there, "P1", ""), UnpackOptions{}))
	need(there.MoveTrial(1, "Q2"))
	addRamp(there, "Q2", 7)
	path := packOf(t, there, "Q2", "")
	text := need(io.ReadAll(need(gzip.NewReader(bytes.NewReader(need(os.ReadFile(path)))))))
	if bytes.Contains(text, []byte(`"P1"`)) || bytes.Contains(text, []byte("tired")) {
		t.Error("the pack tells of the first patient")
	}
	got := need(here.Unpack(t.Context(), path, UnpackOptions{}))
	expectSame(t, "outcome", []any{got.Code, got.Added, len(got.Kept)}, []any{"Q2", 1, 1})
}

func TestDamagedPackOrWrongPassphraseChangesNothing(t *testing.T) {
	there, here := libraryOfTwo(t), emptyLibrary(t)
	for _, passphrase := range []string{"", "walk a mile"} {
		path := packOf(t, there, "P1", passphrase)
		sound := need(os.ReadFile(path))
		const gzipHeader = 10 // mostly a time and a system, which nothing reads
		for at := gzipHeader; at < len(sound); at += 1 + (len(sound)-at)/8 {
			flipped := bytes.Clone(sound)
			flipped[at] ^= 0x01
			for _, damaged := range [][]byte{flipped, sound[:at]} {
				succeed(t, os.WriteFile(path, damaged, 0o600))
				if _, err := here.Unpack(t.Context(), path, UnpackOptions{Passphrase: passphrase}); err == nil {
					t.Fatalf("damage at byte %d of %d passed", at, len(sound))
				}
			}
		}
	}
	for _, wrong := range []string{"", "walk a metre"} {
		_, err := here.Unpack(t.Context(), packOf(t, there, "P1", "walk a mile"), UnpackOptions{Passphrase: wrong})
		expectSame(t, "refused for the passphrase", errors.Is(err, ErrPassphrase), true)
	}
	_, err := os.Stat(here.Dir())
	expectSame(t, "no library was made", errors.Is(err, os.ErrNotExist), true)
}

func TestEncryptedBackupRestoresOnlyWholeAndWithItsPassphrase(t *testing.T) {
	l, path := libraryOfTwo(t), filepath.Join(t.TempDir(), "backup")
	succeed(t, l.BackupWith(t.Context(), path, "walk a mile"))
	sealed, before := need(os.ReadFile(path)), readWhole(l)
	expectSame(t, "is age", bytes.HasPrefix(sealed, []byte("age-encryption.org/v1\n")), true)
	addRamp(l, "P1", 5)

	expectSame(t, "without", errors.Is(l.Restore(t.Context(), path), ErrPassphrase), true)
	expectSame(t, "wrong", errors.Is(l.RestoreWith(t.Context(), path, "no"), ErrPassphrase), true)
	succeed(t, os.WriteFile(path+"-cut", sealed[:len(sealed)-1], 0o600))
	expectError(t, l.RestoreWith(t.Context(), path+"-cut", "walk a mile"), "damaged")
	expectSame(t, "untouched", trialNumbers(l, Filter{}), []int{1, 2, 3})

	succeed(t, l.RestoreWith(t.Context(), path, "walk a mile"))
	expectSame(t, "restored", readWhole(l), before)
	expectSame(t, "plain copies", need(filepath.Glob(filepath.Join(l.Dir(), database.ScratchPattern+"*"))), nil)
}

func TestMissingFileBesideItsBackupsIsDamage(t *testing.T) {
	first := need(Open(t.TempDir()))
	addRamp(first, "P1", 5)
	succeed(t, first.Close())
	succeed(t, os.Remove(first.file()))

	l := libraryIn(t, first.Dir())
	expectSame(t, "problems", len(need(l.Check(t.Context())).Problems), 1)
	_, err := l.Trials(Filter{})
	expectError(t, err, "is missing")
	expectError(t, l.AddPatient(crutchlab.Patient{Code: "P2"}), "is missing")
	succeed(t, l.Restore(t.Context(), need(l.Backups())[0].Path))
	expectSame(t, "restored", trialNumbers(l, Filter{}), []int{1})
}
