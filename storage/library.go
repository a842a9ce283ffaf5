package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"

	"crutchlab/internal/base/inuse"
	"crutchlab/storage/internal/database"
)

// ErrNotFound is wrapped by the errors for a trial, patient or calibration that is not there.
var ErrNotFound = errors.New("not in the library")

// Library is a folder that holds patients, trials and calibrations. Its methods may be called
// from any goroutine, and other programs may have the same folder open.
type Library struct {
	dir    string
	schema database.Schema

	mu       sync.Mutex  // guards the six fields below
	db       *sql.DB     // nil until the file exists and has been accepted
	cramped  *sql.DB     // stands in for db while the disk is too full to open that
	opened   fs.FileInfo // the file that db is connected to
	release  func()      // ends the hold on its files
	closed   bool
	captures map[*capture]bool

	writing sync.Mutex // queues this program's writers fairly, which SQLite's polling does not
	changed atomic.Bool
}

// DefaultDir returns the library's usual folder, within the user's data folder.
func DefaultDir() (string, error) {
	data, err := os.UserHomeDir()
	name := "CrutchLab"
	switch xdg := os.Getenv("XDG_DATA_HOME"); {
	case runtime.GOOS == "windows":
		data, err = os.UserCacheDir() // %LocalAppData%: a database must not roam
	case runtime.GOOS == "darwin":
		data, err = os.UserConfigDir()
	case filepath.IsAbs(xdg):
		data, name, err = xdg, "crutchlab", nil
	default:
		data, name = filepath.Join(data, ".local", "share"), "crutchlab"
	}
	if err != nil {
		return "", fmt.Errorf("cannot find your data folder (%w); name a folder with --library", err)
	}
	return filepath.Join(data, name), nil
}

// Open opens the library in a folder. The folder is made when first written to; until then the
// library reads as empty. A library from an earlier version is backed up and upgraded, and one
// from a later version is refused untouched. A damaged one opens, so that it can be checked and
// restored, and its other methods report the damage.
func Open(dir string) (*Library, error) {
	return openLibrary(dir, database.Current())
}

func openLibrary(dir string, schema database.Schema) (*Library, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s is a file, but a library is a folder; name a folder", dir)
	}
	l := &Library{dir: dir, schema: schema, captures: map[*capture]bool{}}
	l.release = inuse.Hold(database.Files(l.file()))
	if _, err := l.connect(false); err != nil && database.FaultOf(err) != database.Damaged && !database.NoRoom(err) {
		l.release()
		return nil, l.explain(err)
	}
	l.noticeInterruptions()
	return l, nil
}

// Dir returns the library's folder.
func (l *Library) Dir() string { return l.dir }

func (l *Library) file() string { return filepath.Join(l.dir, "library.db") }

// Close releases the library. If this program changed it, and the last automatic backup is a day
// old, Close first takes another. A capture left unfinished will be found interrupted.
func (l *Library) Close() error {
	if l.changed.Swap(false) {
		_ = l.AutoBackup(context.Background()) // the work is saved; a full disk must not make it look failed
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = true
	for c := range l.captures {
		c.locks.release()
	}
	clear(l.captures)
	defer l.release()
	return l.disconnect()
}

// read runs work on one consistent view. It does not run when there is no library yet.
func (l *Library) read(work func(*sql.Tx) error) error {
	db, err := l.connect(false)
	if db != nil {
		err = database.Transact(db, true, work)
	}
	return l.explain(err)
}

// write runs work in one synced transaction, making the library if need be.
func (l *Library) write(work func(*sql.Tx) error) error {
	db, err := l.connect(true)
	if err != nil {
		return l.explain(err)
	}
	if err := l.transact(db, work); err != nil {
		return err
	}
	l.changed.Store(true)
	return nil
}

func (l *Library) transact(db *sql.DB, work func(*sql.Tx) error) error {
	l.writing.Lock()
	defer l.writing.Unlock()
	return l.explain(database.Transact(db, false, func(tx *sql.Tx) error {
		if _, err := l.schema.Version(tx); err != nil { // a newer program may have upgraded it since
			return err
		}
		return work(tx)
	}))
}

// explain gives a failure of the database its cause and remedy in plain words.
func (l *Library) explain(err error) error {
	if errors.As(err, new(database.NewerError)) {
		return fmt.Errorf("the library in %s %w", l.dir, err)
	}
	if errors.Is(err, database.ErrMissing) {
		return fmt.Errorf("the library in %s cannot be used: %w; put the file back or restore a backup, "+
			"in Settings or "+
			"with crutch restore; to start afresh, move the backups folder away", l.dir, err)
	}
	if errors.As(err, new(*fs.PathError)) {
		return fmt.Errorf("the library in %s cannot be used: %w; choose a folder that is writable and has free space",
			l.dir, err)
	}
	words, known := map[database.Fault][2]string{
		database.Damaged: {"is damaged", "restore a backup, in Settings or with crutch restore"},
		database.Full:    {"is on a full disk", "free some space"},
		database.Failing: {"cannot be read or written", "check that its disk is connected and has free space"},
		database.Busy:    {"is kept busy by another program", "try again when that has finished"},
		database.Denied:  {"cannot be written to", "check the folder's permissions or choose another"},
	}[database.FaultOf(err)]
	if !known {
		return err
	}
	return fmt.Errorf("the library in %s %s (%w); %s", l.dir, words[0], err, words[1])
}
