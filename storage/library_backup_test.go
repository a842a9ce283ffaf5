package storage

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/storage/internal/block"
	"crutchlab/storage/internal/database"
)

// folderContent returns every file under a folder, by its path there.
func folderContent(tb testing.TB, dir string) map[string][]byte {
	tb.Helper()
	files := map[string][]byte{}
	succeed(tb, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path], err = os.ReadFile(filepath.Join(dir, path))
		}
		return err
	}))
	return files
}

func backupReasons(l *Library) []string {
	var reasons []string
	for _, b := range need(l.Backups()) {
		reasons = append(reasons, b.Reason)
	}
	return reasons
}

// damagedLibrary returns a library of two trials after damage to its closed file, and a sound backup.
// The damage is told where the third block of the first trial lies.
func damagedLibrary(t *testing.T, damage func(file []byte, block int) []byte) (l *Library, backup string) {
	t.Helper()
	l, backup = emptyLibrary(t), filepath.Join(t.TempDir(), "backup.db")
	addRamp(l, "P1", 3000)
	addRamp(l, "P2", 10)
	succeed(t, errors.Join(l.Backup(t.Context(), backup), l.Close()))
	file := need(os.ReadFile(l.file()))
	at := bytes.Index(file, block.Encode(storedColumns(rampRows(1000, 1500).Streams[0]), 0, 500)[:600])
	if at < 0 {
		t.Fatal("the block is not in the file")
	}
	succeed(t, os.WriteFile(l.file(), damage(file, at), 0o600))
	return libraryIn(t, l.Dir()), backup
}

func flipSample(file []byte, block int) []byte {
	file[block+100] ^= 1
	return file
}

func wipePage(file []byte, block int) []byte {
	clear(file[block/4096*4096:][:4096])
	return file
}

func TestLibraryOpensATrialAroundDamage(t *testing.T) {
	for name, damage := range map[string]func([]byte, int) []byte{"a bit": flipSample, "a page": wipePage} {
		t.Run(name, func(t *testing.T) {
			l, _ := damagedLibrary(t, damage)
			rec := need(l.Recording(1))
			s := rec.Streams[0]
			// A page holds the heads of several blocks; a bit belongs to one.
			if name == "a bit" && s.Rows() != 2500 || s.TimeS[s.Rows()-1] != 29.99 || slices.Contains(s.TimeS, 12) {
				t.Errorf("%d rows, up to %g s", s.Rows(), s.TimeS[s.Rows()-1])
			}
			expectSame(t, "warning", rec.Warnings[0].Code, "damaged")
			problems := strings.Join(need(l.Check(t.Context())).Problems, "\n")
			if !strings.Contains(problems, "trial 1 of P1") || strings.Contains(problems, "P2") {
				t.Errorf("problems: %s", problems)
			}
		})
	}
}

func TestLibraryIsRestoredFromAnyDamage(t *testing.T) {
	for name, damage := range map[string]func([]byte, int) []byte{
		"a bit": flipSample, "a page": wipePage,
		"the header": func(file []byte, _ int) []byte { return wipePage(file, 0) },
		"the format": func(file []byte, _ int) []byte { return slices.Replace(file, 47, 48, 99) },
		"cut short":  func(file []byte, _ int) []byte { return file[:len(file)/2] },
		"emptied":    func([]byte, int) []byte { return nil },
		"a unit": func(file []byte, _ int) []byte {
			return bytes.ReplaceAll(file, []byte(`"unit":"V"`), []byte(`"unit":"N"`))
		},
		"the schema": func(file []byte, _ int) []byte {
			return bytes.ReplaceAll(file, []byte("height_cm "), []byte("heighx_cm "))
		},
	} {
		t.Run(name, func(t *testing.T) {
			l, backup := damagedLibrary(t, damage)
			if len(need(l.Check(t.Context())).Problems) == 0 {
				t.Error("the damage was not found")
			}
			succeed(t, l.Restore(t.Context(), backup))
			expectSame(t, "health", need(l.Check(t.Context())),
				Health{Patients: 2, Trials: 2, Samples: 3010, Problems: []string{}})
			expectSame(t, "backups, with what was replaced", len(need(l.Backups())), 2)
			addRamp(l, "P1", 5)
		})
	}
}

func TestLibraryIsUnchangedByAFailedRestore(t *testing.T) {
	damaged, sound := damagedLibrary(t, flipSample)
	succeed(t, damaged.Close())
	l, dir := emptyLibrary(t), t.TempDir()
	addRamp(l, "P9", 5)
	whole := need(os.ReadFile(sound))
	newer := slices.Clone(whole)
	newer[63] = 99 // the last byte of user_version
	for name, content := range map[string][]byte{
		"empty": nil, "text": []byte("time,force\n"),
		"cut": whole[:len(whole)-5000], "newer": newer,
	} {
		succeed(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	for path, words := range map[string]string{
		filepath.Join(dir, "empty"): "not a CrutchLab backup", filepath.Join(dir, "text"): "not a CrutchLab backup",
		filepath.Join(dir, "cut"): "damaged", filepath.Join(dir, "newer"): "newer CrutchLab",
		filepath.Join(dir, "absent"): "cannot read",
		dir:                          "is a folder", l.file(): "the library itself", damaged.file(): "trial 1 of P1",
	} {
		expectError(t, l.Restore(t.Context(), path), words)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	expectSame(t, "cancelled", l.Restore(cancelled, sound), context.Canceled)
	expectError(t, l.Backup(t.Context(), l.file()), "the library itself")
	expectError(t, l.Backup(t.Context(), filepath.Join(dir, "absent", "backup.db")), "cannot write")
	expectSame(t, "patients", need(l.Patients()), []crutchlab.Patient{{Code: "P9"}})
	expectSame(t, "backups", backupReasons(l), nil)
	expectSame(t, "files beside the backups", len(folderContent(t, dir)), 4)
}

func TestLibraryRestoreIsSeenByAnotherProgram(t *testing.T) {
	l, backup := emptyLibrary(t), filepath.Join(t.TempDir(), "backup.db")
	addRamp(l, "P1", 5)
	succeed(t, l.Backup(t.Context(), backup))
	other := libraryIn(t, l.Dir())
	addRamp(other, "P1", 5)
	succeed(t, l.Restore(t.Context(), backup))
	addRamp(other, "P1", 5)
	expectSame(t, "numbers", trialNumbers(l, Filter{}), []int{1, 3})

	elsewhere := emptyLibrary(t)
	succeed(t, elsewhere.Restore(t.Context(), backup))
	expectSame(t, "restored into a new folder", trialNumbers(elsewhere, Filter{}), []int{1})
}

func TestBackupCarriesTheProfilesAndReplacesNone(t *testing.T) {
	for _, passphrase := range []string{"", "correct horse"} {
		l, backup := emptyLibrary(t), filepath.Join(t.TempDir(), "backup.db")
		addRamp(l, "P1", 5)
		ward := crutchlab.Profile{Name: "ward", Columns: []string{"time", "force"}, Tip: "ward tip", RateHz: 50}
		succeed(t, SaveProfile(l.Dir(), ward))
		succeed(t, SaveProfile(l.Dir(), crutchlab.Profile{Name: "lab", RateHz: 20}))
		succeed(t, l.BackupWith(t.Context(), backup, passphrase))

		elsewhere, own := emptyLibrary(t), crutchlab.Profile{Name: "lab", RateHz: 100}
		succeed(t, SaveProfile(elsewhere.Dir(), own))
		succeed(t, elsewhere.RestoreWith(t.Context(), backup, passphrase))
		for _, want := range []crutchlab.Profile{ward, own} {
			got, err := LoadProfile(elsewhere.Dir(), want.Name)
			succeed(t, err)
			expectSame(t, want.Name, got, want)
		}
	}
}

func TestLibraryKeepsAFewAutomaticBackups(t *testing.T) {
	l := emptyLibrary(t)
	addRamp(l, "P1", 5)
	for day := 5; day > 0; day-- {
		succeed(t, errors.Join(l.AutoBackup(t.Context()), l.AutoBackup(t.Context()))) // the second is not due
		name := time.Now().UTC().AddDate(0, 0, -day).Format(backupLayout) + "_automatic.db"
		succeed(t, os.Rename(need(l.Backups())[0].Path, filepath.Join(l.backupDir(), name)))
	}
	succeed(t, l.Close())
	backups := need(l.Backups())
	if len(backups) != backupsKept || time.Since(backups[0].Time) > time.Hour ||
		time.Since(backups[2].Time) > 49*time.Hour {
		t.Errorf("kept %v", backups)
	}

	damaged, _ := damagedLibrary(t, flipSample)
	succeed(t, errors.Join(os.RemoveAll(damaged.backupDir()), damaged.AutoBackup(t.Context())))
	expectSame(t, "backup of a damaged library", backupReasons(damaged), []string{flawedBackup})
}

func TestLibraryUpgradeIsBackedUpAndThenRefusedByTheOlderProgram(t *testing.T) {
	old := emptyLibrary(t)
	addRamp(old, "P1", 5)
	_, err := openLibrary(old.Dir(), append(database.Current(), `CREATE TABLE half (way); not SQL`))
	expectError(t, err, "syntax error")
	addRamp(old, "P1", 5) // a failed upgrade changes nothing

	next := need(openLibrary(old.Dir(), append(database.Current(), `CREATE TABLE half (way)`)))
	_, err = old.AddTrial(crutchlab.Trial{Patient: "P1"}, rampRows(0, 5))
	expectError(t, err, "newer CrutchLab")
	before := need(next.Backups())[0]
	expectSame(t, "backup", []any{before.Reason, need(old.peekVersion(before.Path))},
		[]any{beforeUpgrade, len(database.Current())})
	succeed(t, next.Restore(t.Context(), before.Path)) // an older backup is upgraded on its way in
	expectSame(t, "trials", trialNumbers(next, Filter{}), []int{1, 2})
	succeed(t, errors.Join(old.Close(), next.Close()))

	files := folderContent(t, old.Dir())
	_, err = Open(old.Dir())
	expectError(t, err, "update CrutchLab")
	if !maps.EqualFunc(files, folderContent(t, old.Dir()), bytes.Equal) {
		t.Error("the newer library was touched")
	}
}

func TestLibraryErasesEveryTrace(t *testing.T) {
	l := emptyLibrary(t)
	const code, name = "QZ-417", "Xochitl Wyrzykowska"
	succeed(t, l.SavePatient(crutchlab.Patient{Code: code, Name: name, Notes: strings.Repeat(name, 500)}))
	succeed(t, l.DeleteTrial(addRamp(l, code, 2000).ID))
	need(l.MoveTrial(addRamp(l, code, 5).ID, "P2"))
	succeed(t, l.AutoBackup(t.Context()))
	other := libraryIn(t, l.Dir())
	need(other.Patients())

	erasure := need(l.ErasePatient(t.Context(), code))
	expectSame(t, "erasure", erasure, Erasure{Trials: 1, Backups: need(l.Backups())})
	if !strings.Contains(erasure.String(), "still hold") {
		t.Errorf("it says: %s", erasure)
	}
	succeed(t, l.ReplaceBackups(t.Context(), erasure.Backups))
	samples := block.Encode(storedColumns(rampRows(500, 1000).Streams[0]), 0, 500)[:600]
	for path, content := range folderContent(t, l.Dir()) {
		for _, trace := range [][]byte{[]byte(code), []byte(name), samples} {
			if bytes.Contains(content, trace) {
				t.Errorf("%s still holds %.20q", path, trace)
			}
		}
	}
	expectSame(t, "what is left", need(other.Check(t.Context())),
		Health{Patients: 1, Trials: 1, Samples: 5, Problems: []string{}})
	expectSame(t, "backups", backupReasons(l), []string{dailyBackup})
}
