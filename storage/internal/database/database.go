// Package database opens, creates, upgrades and copies the library's SQLite file.
package database

import (
	"database/sql"
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

// Open connects to an existing file for reading and writing. Commits are synced to disk, and what
// is deleted is overwritten. A transaction takes the write lock at once, unless it is read-only,
// so that two writers queue instead of failing half-way.
func Open(path string) (*sql.DB, error) {
	return connect(path, forWriting)
}

const forWriting = "mode=rw&_txlock=immediate&_pragma=synchronous(full)&_pragma=fullfsync(on)" +
	"&_pragma=foreign_keys(on)&_pragma=secure_delete(on)&_pragma=journal_size_limit(16777216)"

// OpenCramped is [Open] for a disk too full for the -shm file, through which connections share the
// write-ahead log. SQLite does without it under an exclusive lock, which is held for one call at a time.
func OpenCramped(path string) (*sql.DB, error) {
	db, err := connect(path, "_pragma=locking_mode(exclusive)&"+forWriting)
	if err == nil {
		db.SetMaxOpenConns(1)
		db.SetMaxIdleConns(0)
	}
	return db, err
}

// Peek connects to a file without changing it or leaving anything beside it.
func Peek(path string) (*sql.DB, error) {
	if _, err := os.Stat(path + "-wal"); err == nil {
		return connect(path, "mode=ro") // the newest commits are in the write-ahead log
	}
	return connect(path, "mode=ro&immutable=1")
}

// useOwnLocks makes SQLite's locks survive when other code in this program closes the same file,
// which drops ordinary POSIX locks. It works only on Linux and not for the -shm file, so package
// inuse also keeps that code away.
var useOwnLocks = sync.OnceFunc(func() { _, _ = sqlite.OFDLocking(true) })

func connect(path, options string) (*sql.DB, error) {
	useOwnLocks()
	return sql.Open("sqlite", uri(path)+"?_pragma=busy_timeout(30000)&"+options)
}

// uri escapes a path, in which ?, # and % would otherwise mean something to SQLite.
func uri(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	path = filepath.ToSlash(path)
	if !strings.HasPrefix(path, "/") {
		path = "/" + path // a Windows drive letter
	}
	return (&url.URL{Scheme: "file", Path: path}).String()
}

// Files lists a database's file and those that SQLite keeps beside it.
func Files(path string) []string {
	return []string{path, path + "-wal", path + "-shm", path + "-journal"}
}

// Remove deletes those of a closed database's files that exist.
func Remove(path string) (err error) {
	for _, file := range Files(path) {
		if failure := os.Remove(file); !errors.Is(failure, os.ErrNotExist) {
			err = errors.Join(err, failure)
		}
	}
	return err
}

// Discard removes a scratch database. What it cannot remove is swept up later by its name.
func Discard(path string) { _ = Remove(path) }

// Fault is a kind of failure that has a remedy of its own.
type Fault int

// The faults.
const (
	Other Fault = iota
	Damaged
	Full
	Busy
	Denied
	Failing
)

// ErrForeign says that a file is empty or belongs to another program.
var ErrForeign = errors.New("the file is not a CrutchLab library")

// ErrGone says that a file was removed while it was open.
var ErrGone = errors.New("its file was removed, or its disk disconnected")

// ErrMissing says that a folder has a library's backups, but not its file.
var ErrMissing = errors.New("its file library.db is missing, though its backups are there")

// ErrUnreadable says that a stored value is not what was written.
var ErrUnreadable = errors.New("a stored value cannot be read")

// NoRoom reports whether an error is one that a full disk gives.
func NoRoom(err error) bool {
	fault := FaultOf(err)
	return fault == Full || fault == Failing
}

// FaultOf classifies an error.
func FaultOf(err error) Fault {
	var failure *sqlite.Error
	switch {
	case errors.Is(err, ErrForeign), errors.Is(err, ErrGone), errors.Is(err, ErrMissing), errors.Is(err, ErrUnreadable):
		return Damaged
	case errors.Is(err, syscall.ENOSPC):
		return Full
	case errors.Is(err, os.ErrPermission):
		return Denied
	case !errors.As(err, &failure):
		return Other
	case strings.Contains(failure.Error(), "unsupported file format"): // a damaged header, under a general code
		return Damaged
	}
	return faultsByCode[failure.Code()&0xff]
}

var faultsByCode = map[int]Fault{
	codes.SQLITE_CORRUPT: Damaged, codes.SQLITE_NOTADB: Damaged,
	codes.SQLITE_FULL: Full, codes.SQLITE_IOERR: Failing,
	codes.SQLITE_BUSY: Busy, codes.SQLITE_LOCKED: Busy,
	codes.SQLITE_READONLY: Denied, codes.SQLITE_CANTOPEN: Denied, codes.SQLITE_PERM: Denied,
}
