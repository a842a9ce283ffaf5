package database

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"path/filepath"

	"modernc.org/sqlite"
)

// ScratchPattern matches the names of files that are still being built.
const ScratchPattern = ".crutchlab-*.building"

// Scratch makes an empty private file in a folder and returns its path.
func Scratch(dir string) (string, error) {
	file, err := os.CreateTemp(dir, ScratchPattern)
	if err != nil {
		return "", err
	}
	return file.Name(), file.Close()
}

// build lets fill write a scratch database, then moves that to path.
func build(path string, fill func(scratch string) error) error {
	scratch, err := Scratch(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer Discard(scratch)
	if err := fill(scratch); err != nil {
		return err
	}
	return Install(scratch, path)
}

// Install renames a closed database to path, and syncs both the file and its new name.
func Install(scratch, path string) error {
	file, err := os.OpenFile(scratch, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(scratch, path); err != nil {
		return err
	}
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_, _ = dir.Sync(), dir.Close() // Windows cannot sync a folder
	}
	return nil
}

// Snapshot writes db as it is now to one compact file, while others go on writing. The file
// appears whole or not at all, and holds nothing that was deleted.
func Snapshot(ctx context.Context, db *sql.DB, path string) error {
	return SnapshotWith(ctx, db, path, nil)
}

// SnapshotWith is [Snapshot] with a change, unless that is nil, that is made to the copy alone.
func SnapshotWith(ctx context.Context, db *sql.DB, path string, change func(*sql.Tx) error) error {
	return build(path, func(scratch string) error {
		if _, err := db.ExecContext(ctx, `VACUUM INTO ?`, uri(scratch)+"?mode=rw"); err != nil || change == nil {
			return err
		}
		copied, err := Open(scratch)
		if err != nil {
			return err
		}
		return errors.Join(Transact(copied, false, change), copied.Close())
	})
}

// Replace overwrites db with the database at path in one transaction, so that other programs
// that have db open see either all of the old content or all of the new.
func Replace(ctx context.Context, db *sql.DB, path string) error {
	return replace(ctx, db, path, func() error { return nil })
}

// replace calls vet once it holds the write lock, and gives up if that fails.
func replace(ctx context.Context, db *sql.DB, path string, vet func() error) error {
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	return errors.Join(conn.Raw(func(driverConn any) error {
		restorer, ok := driverConn.(interface {
			NewRestore(source string) (*sqlite.Backup, error)
		})
		if !ok {
			return errors.ErrUnsupported
		}
		copying, err := restorer.NewRestore(uri(path) + "?mode=ro&immutable=1")
		if err != nil {
			return err
		}
		if _, err = copying.Step(0); err == nil {
			err = vet()
		}
		for more := true; more && err == nil; {
			if err = ctx.Err(); err == nil {
				more, err = copying.Step(1024)
			}
		}
		if finishErr := copying.Finish(); err == nil { // rolls back an unfinished copy
			err = finishErr
		}
		return err
	}), conn.Close())
}

// Scrub rewrites db and empties its write-ahead log, so that nothing deleted is left in either.
// VACUUM would do it through a copy in the system's temporary folder; this copy stays beside db's file.
func Scrub(ctx context.Context, db *sql.DB, file string) error {
	const attempts = 3
	err := errWrittenMeanwhile
	for i := 0; i < attempts && errors.Is(err, errWrittenMeanwhile); i++ {
		err = rewrite(ctx, db, filepath.Dir(file))
	}
	if err != nil {
		return err
	}
	var busy, frames, moved int
	if err := db.QueryRowContext(ctx, `PRAGMA wal_checkpoint(truncate)`).Scan(&busy, &frames, &moved); err != nil {
		return err
	}
	if busy != 0 {
		return errors.New("another program is still reading the library")
	}
	return nil
}

var errWrittenMeanwhile = errors.New("another program keeps writing to the library")

// rewrite replaces db with a compact copy of itself, unless something was committed in between.
func rewrite(ctx context.Context, db *sql.DB, dir string) error {
	watcher, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = watcher.Close() }() // it only reads
	commits := func() (version int64, err error) {
		err = watcher.QueryRowContext(ctx, `PRAGMA data_version`).Scan(&version)
		return version, err
	}
	before, err := commits()
	if err != nil {
		return err
	}
	scratch, err := Scratch(dir)
	if err != nil {
		return err
	}
	defer Discard(scratch)
	if _, err := db.ExecContext(ctx, `VACUUM INTO ?`, uri(scratch)+"?mode=rw"); err != nil {
		return err
	}
	return replace(ctx, db, scratch, func() error {
		now, err := commits()
		if err == nil && now != before {
			return errWrittenMeanwhile
		}
		return err
	})
}
