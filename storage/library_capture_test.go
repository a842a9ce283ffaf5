package storage

import (
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"crutchlab"
)

func expectError(tb testing.TB, err error, words string) {
	tb.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		tb.Errorf("got error %v, want one that says %q", err, words)
	}
}

func TestLibraryTellsLiveFromInterrupted(t *testing.T) {
	recorder := emptyLibrary(t)
	w := need(recorder.BeginTrial(crutchlab.Trial{Patient: "P1"}))
	succeed(t, w.Append(rampRows(0, 50)))
	id, window := w.Trial().ID, libraryIn(t, recorder.Dir())
	expectSame(t, "status of a live trial", need(window.Trial(id)).Status, crutchlab.Capturing)
	expectSame(t, "its samples", need(window.Recording(id)).Samples(), 50)
	expectError(t, window.DeleteTrial(id), "still being recorded")
	_, err := window.ErasePatient(t.Context(), "P1")
	expectError(t, err, "being recorded")

	backup := filepath.Join(t.TempDir(), "backup.db")
	succeed(t, window.Backup(t.Context(), backup))
	expectError(t, window.Restore(t.Context(), backup), "being recorded")
	succeed(t, window.SetTrialVisit(id, crutchlab.Visit{WeightKg: 60}))
	succeed(t, w.Append(rampRows(50, 80)))

	succeed(t, recorder.Close()) // without Finish
	trial := need(window.Trial(id))
	expectSame(t, "afterwards", []any{trial.Status, trial.Samples, trial.Visit.WeightKg},
		[]any{crutchlab.Interrupted, 80, 60.0})
	expectSame(t, "warning", need(window.Recording(id)).Warnings[0].Code, "interrupted")

	succeed(t, window.Restore(t.Context(), backup))
	trial = need(window.Trial(id))
	expectSame(t, "restored", []any{trial.Status, trial.Samples}, []any{crutchlab.Interrupted, 50})
}

func TestLibraryTakesAChunkAgainAfterAFullDisk(t *testing.T) {
	l := emptyLibrary(t)
	w := need(l.BeginTrial(crutchlab.Trial{Patient: "P1"}))
	succeed(t, w.Append(rampRows(0, 10)))
	l.db.SetMaxOpenConns(1) // the limit belongs to a connection
	need(l.db.Exec(`PRAGMA max_page_count = 1`))
	expectError(t, w.Append(rampRows(10, 5000)), "full disk")
	expectSame(t, "samples after the failure", w.Trial().Samples, 10)
	need(l.db.Exec(`PRAGMA max_page_count = 1000000`))
	succeed(t, errors.Join(w.Append(rampRows(10, 5000)), w.Finish(crutchlab.Complete)))
	expectSame(t, "samples", need(l.Recording(w.Trial().ID)).Streams, rampRows(0, 5000).Streams)
}

func TestLibraryNoticesThatItsFolderWasRemoved(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not remove open files")
	}
	l := emptyLibrary(t)
	w := need(l.BeginTrial(crutchlab.Trial{Patient: "P1"}))
	succeed(t, os.RemoveAll(l.Dir()))
	expectError(t, w.Append(rampRows(0, 10)), "was removed")
	other := addRamp(libraryIn(t, l.Dir()), "P2", 5) // with the same id
	expectError(t, w.Append(rampRows(0, 10)), "was replaced")
	expectSame(t, "the other patient's samples", need(l.Trial(other.ID)).Samples, 5)
}

func TestLibraryStreamsAreMatchedByPosition(t *testing.T) {
	l := emptyLibrary(t)
	w := need(l.BeginTrial(crutchlab.Trial{Patient: "P1"}))
	late, first := rampRows(0, 7).Streams[0], rampRows(0, 3).Streams[0]
	late.Channels[0].Unit = "\xb0C" // Latin-1, as some firmware writes
	succeed(t, w.Append(crutchlab.Recording{Streams: []crutchlab.Stream{{}, late}}))
	late.TimeS, late.Columns, late.Lost = nil, nil, 2
	succeed(t, w.Append(crutchlab.Recording{Streams: []crutchlab.Stream{first, late}}))
	first.Channels = []crutchlab.Channel{{Name: "pressure", Unit: "V"}, late.Channels[1]}
	expectError(t, w.Append(crutchlab.Recording{Streams: []crutchlab.Stream{first}}), "changed its channels")
	rec := need(l.Recording(w.Trial().ID))
	expectSame(t, "rows and losses", []int{
		rec.Streams[0].Rows(), rec.Streams[1].Rows(), rec.Streams[1].Lost,
		w.Trial().Samples,
	}, []int{3, 7, 2, 10})
}

func TestLibraryLaterChunkRevisesHowAllRowsAreRead(t *testing.T) {
	l := emptyLibrary(t)
	w := need(l.BeginTrial(crutchlab.Trial{Patient: "P1"}))
	first, second, third := rampRows(0, 3), rampRows(3, 6), rampRows(6, 9)
	first.Streams[0].Profile.Mounting = "-y,-z,+x"
	second.Streams[0].Calibration.ForceZeroN = 2
	third.Streams[0].Channels[1].Unit = "g"
	succeed(t, errors.Join(w.Append(first), w.Append(second), w.Append(third), w.Finish(crutchlab.Complete)))
	expectSame(t, "setup", setupOf(need(l.Recording(1)).Streams[0]),
		streamSetup{third.Streams[0].Channels, first.Streams[0].Profile, second.Streams[0].Calibration})
}

func TestLibrarySimulatedIsForGood(t *testing.T) {
	l := emptyLibrary(t)
	w := need(l.BeginTrial(crutchlab.Trial{Patient: "P1"}))
	chunk := rampRows(0, 5)
	chunk.Streams[0].Facts[crutchlab.FactSimulated] = "true"
	succeed(t, w.Append(chunk))
	chunk = rampRows(5, 9)
	chunk.Facts, chunk.Streams[0].Facts[crutchlab.FactSimulated] = crutchlab.Facts{crutchlab.FactSimulated: "false"},
		"false"
	succeed(t, errors.Join(w.Append(chunk), w.Finish(crutchlab.Complete)))
	moved := need(l.MoveTrial(w.Trial().ID, "P2"))
	copied := need(l.AddTrial(crutchlab.Trial{Patient: "P3"}, need(l.Recording(moved.ID))))
	expectSame(t, "simulated", []bool{moved.Simulated, copied.Simulated}, []bool{true, true})
	_, err := l.db.Exec(`UPDATE trials SET simulated = 0`)
	expectError(t, err, "stays simulated")
}

func TestLibraryNumbersAreNeverUsedTwice(t *testing.T) {
	l := emptyLibrary(t)
	add := func(wanted int) crutchlab.Trial {
		return need(l.AddTrial(crutchlab.Trial{Patient: "P1", Number: wanted}, rampRows(0, 2)))
	}
	add(0)
	succeed(t, l.DeleteTrial(add(5).ID))
	need(l.MoveTrial(add(5).ID, "P2")) // was 6
	add(6)
	add(3)
	backup := filepath.Join(t.TempDir(), "backup.db")
	succeed(t, l.Backup(t.Context(), backup))
	lost := add(20261221) // 8
	succeed(t, l.Restore(t.Context(), backup))
	expectSame(t, "id after a restore", add(0).ID, lost.ID+1)
	expectSame(t, "numbers", trialNumbers(l, Filter{Patient: "P1"}), []int{1, 7, 3, 9})
}

func TestLibrarySkipsARecordingThatThePatientHas(t *testing.T) {
	l := emptyLibrary(t)
	added := func(patient string, rec crutchlab.Recording) bool {
		pending, err := prepareTrial(crutchlab.Trial{Patient: patient}, rec)
		succeed(t, err)
		added := false
		succeed(t, l.write(func(tx *sql.Tx) (err error) {
			_, added, err = pending.store(tx, false)
			return err
		}))
		return added
	}
	other := rampRows(0, 20)
	other.Streams[0].Columns[0][19] += 1e-9
	got := []bool{
		added("P1", rampRows(0, 20)), added("P1", rampRows(0, 20)), added("P2", rampRows(0, 20)),
		added("P1", other),
	}
	succeed(t, l.DeleteTrial(1))
	expectSame(t, "added", append(got, added("P1", rampRows(0, 20))), []bool{true, false, true, true, true})
}

// With a write-ahead log, only the level "full" syncs each commit.
func TestLibrarySyncsEveryCommit(t *testing.T) {
	const full = 2
	level := 0
	succeed(t, emptyLibrary(t).write(func(tx *sql.Tx) error { return tx.QueryRow(`PRAGMA synchronous`).Scan(&level) }))
	expectSame(t, "level", level, full)
}

func TestLibraryFilesArePrivate(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows files inherit the access rules of the user's folder")
	}
	l := emptyLibrary(t)
	need(l.BeginTrial(crutchlab.Trial{Patient: "P1"}))
	succeed(t, l.AutoBackup(t.Context()))
	succeed(t, filepath.WalkDir(l.Dir(), func(path string, entry fs.DirEntry, err error) error {
		if mode := need(entry.Info()).Mode(); mode&0o077 != 0 {
			t.Errorf("%s is %v", path, mode)
		}
		return err
	}))
}
