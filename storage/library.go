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
	"slices"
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

// disconnect needs l.mu.
func (l *Library) disconnect() (err error) {
	for _, db := range []*sql.DB{l.cramped, l.db} {
		if db != nil {
			err = errors.Join(err, db.Close())
		}
	}
	l.db, l.cramped = nil, nil
	return err
}

// connect returns the database, or nil when there is none and create is false.
func (l *Library) connect(create bool) (*sql.DB, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed {
		return nil, errors.New("the library is closed")
	}
	info, err := os.Stat(l.file())
	switch missing := errors.Is(err, fs.ErrNotExist); {
	case l.db != nil && missing: // SQLite would go on writing to a file that no longer has a name
		return nil, database.ErrGone
	case missing && l.hasBackups(): // a new, empty library would hide the loss, and in time push the backups out
		return nil, database.ErrMissing
	case missing && !create:
		return nil, nil
	case missing:
		if err = l.whileSettingUp(l.create); err == nil {
			info, err = os.Stat(l.file())
		}
	}
	if err != nil {
		return nil, err
	}
	if !os.SameFile(info, l.opened) {
		_ = l.disconnect() // another program has replaced a damaged file
	}
	l.opened = info
	if l.db == nil {
		l.db, err = l.accept()
	}
	if database.NoRoom(err) {
		return l.connectCramped(err)
	}
	return l.db, err
}

// connectCramped lets a library be read, and so backed up, on a full disk. For one that still needs
// its upgrade it returns the error that prevented that. It needs l.mu.
func (l *Library) connectCramped(cause error) (*sql.DB, error) {
	if l.cramped == nil {
		l.cramped, _ = database.OpenCramped(l.file()) // the first error is the one to report
	}
	if l.cramped != nil {
		if version, err := l.schema.Version(l.cramped); err == nil && version == len(l.schema) {
			return l.cramped, nil
		}
	}
	return nil, cause
}

func (l *Library) hasBackups() bool {
	backups, _ := l.Backups() // a folder that cannot be listed shows none
	return slices.ContainsFunc(backups, func(b Backup) bool { return b.Reason != damagedFile })
}

func (l *Library) create() error {
	if _, err := os.Stat(l.file()); !errors.Is(err, fs.ErrNotExist) {
		return err // another program was first
	}
	if err := l.setAside(); err != nil { // a log without its database would be replayed into the new one
		return err
	}
	return l.schema.Create(l.file())
}

// accept opens the file if its version is known, and brings that up to date.
func (l *Library) accept() (*sql.DB, error) {
	if _, err := l.peekVersion(l.file()); errors.As(err, new(database.NewerError)) {
		return nil, err // even opening it for writing could move its log into it
	}
	db, err := database.Open(l.file())
	if err != nil {
		return nil, err
	}
	version, err := l.schema.Version(db)
	if err == nil {
		_, err = db.Exec(`PRAGMA journal_mode = wal`) // a backup put in place by hand has none
	}
	if err == nil && version < len(l.schema) {
		err = l.whileSettingUp(func() error { return l.upgrade(db) })
	}
	if err != nil {
		_ = db.Close() // the first error is the one to report
		return nil, err
	}
	return db, nil
}

func (l *Library) peekVersion(path string) (int, error) {
	db, err := database.Peek(path)
	if err != nil {
		return 0, err
	}
	defer func() { _ = db.Close() }() // nothing was written
	return l.schema.Version(db)
}

func (l *Library) upgrade(db *sql.DB) error {
	if version, err := l.schema.Version(db); err != nil || version == len(l.schema) {
		return err
	}
	if _, err := l.keepBackup(context.Background(), db, beforeUpgrade); err != nil {
		return err
	}
	return l.schema.Upgrade(db)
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
		return fmt.Errorf("the library in %s cannot be used: %w; put the file back or restore a backup, in Settings or "+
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
