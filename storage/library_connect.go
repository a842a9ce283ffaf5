package storage

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"slices"

	"crutchlab/storage/internal/database"
)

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
