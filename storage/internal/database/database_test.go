package database

import (
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func created(t *testing.T) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "library.db")
	if err := Current().Create(path); err != nil {
		t.Fatal(err)
	}
	return path
}

func connected(t *testing.T, open func(string) (*sql.DB, error), path string) *sql.DB {
	t.Helper()
	db, err := open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func TestCrampedConnectionNeedsNoSharedMemoryAndLetsGo(t *testing.T) {
	path := created(t)
	err := Transact(connected(t, OpenCramped, path), false, func(tx *sql.Tx) error {
		_, err := tx.Exec(`INSERT INTO patients (code) VALUES ('P1')`)
		if _, statErr := os.Stat(path + "-shm"); statErr == nil {
			t.Error("it made a -shm file, for which a full disk has no room")
		}
		return err
	})
	codes, readErr := Column[string](connected(t, Open, path), `SELECT code FROM patients`)
	if err != nil || readErr != nil || len(codes) != 1 {
		t.Errorf("another connection reads %q (%v, %v)", codes, err, readErr)
	}
}

// Scrub relies on this: what it checks cannot change before its copy is in place.
func TestReplaceVetsUnderTheWriteLock(t *testing.T) {
	path, refusal := created(t), errors.New("refused")
	db := connected(t, Open, path)
	other := connected(t, func(path string) (*sql.DB, error) { return sql.Open("sqlite", uri(path)) }, path)
	if _, err := db.Exec(`INSERT INTO patients (code) VALUES ('P1')`); err != nil {
		t.Fatal(err)
	}
	err := replace(t.Context(), db, created(t), func() error {
		if _, err := other.Exec(`INSERT INTO patients (code) VALUES ('P2')`); FaultOf(err) != Busy {
			t.Errorf("another writer got %v, want to be kept out", err)
		}
		return refusal
	})
	codes, _ := Column[string](db, `SELECT code FROM patients`)
	if !errors.Is(err, refusal) || len(codes) != 1 {
		t.Errorf("got %v, and the library holds %q", err, codes)
	}
}
