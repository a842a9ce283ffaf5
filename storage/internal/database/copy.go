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
	return build(path, func(scratch string) error {
		_, err := db.ExecContext(ctx, `VACUUM INTO ?`, uri(scratch)+"?mode=rw")
		return err
	})
}

// Replace overwrites db with the database at path in one transaction, so that other programs
// that have db open see either all of the old content or all of the new.
func Replace(ctx context.Context, db *sql.DB, path string) error {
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
func Scrub(ctx context.Context, db *sql.DB) error {
	if _, err := db.ExecContext(ctx, `VACUUM`); err != nil {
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
