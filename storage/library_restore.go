package storage

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"crutchlab"
	"crutchlab/storage/internal/database"
)

// Restore replaces the library's content with a backup's, also while other programs have it open,
// but not during a capture. The backup is checked first, and after an error nothing has changed.
// What the library held is kept as a backup of its own, so a restore can be undone.
// The backup's profiles are then saved, apart from those whose names are taken.
func (l *Library) Restore(ctx context.Context, path string) error {
	return l.RestoreWith(ctx, path, "")
}

// restore restores the plain database at path, which messages call name.
func (l *Library) restore(ctx context.Context, path, name string) error {
	if err := l.vetBackup(ctx, path, name); err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	return l.withoutCaptures(func() error {
		staged, err := database.Scratch(l.dir)
		if err != nil {
			return l.explain(err)
		}
		defer database.Discard(staged)
		profiles, err := l.stage(ctx, path, name, staged)
		if err == nil {
			err = l.swapIn(ctx, staged)
		}
		if err != nil {
			return cmp.Or(ctx.Err(), l.explain(err))
		}
		_ = l.pruneBackups(beforeRestore) // the restore is done; the next one tries again
		return l.addProfiles(profiles)
	})
}

func (l *Library) vetBackup(ctx context.Context, path, name string) error {
	const remedy = "choose a file that Back up or crutch backup wrote"
	info, err := os.Stat(path)
	if err != nil {
		return fmt.Errorf("cannot read %s: %w; %s", path, errors.Unwrap(err), remedy)
	}
	if !info.Mode().IsRegular() || l.owns(info) {
		return fmt.Errorf("%s is a folder, a device or the library itself; %s", path, remedy)
	}
	version, err := l.peekVersion(path)
	switch {
	case errors.As(err, new(database.NewerError)):
		return fmt.Errorf("%s %w", name, err)
	case database.FaultOf(err) == database.Denied:
		return fmt.Errorf("cannot read %s; check its permissions", path)
	case err != nil:
		return fmt.Errorf("%s is damaged or is not a CrutchLab backup, so nothing was restored; %s", name, remedy)
	case version < len(l.schema):
		return nil // it is checked once its copy is upgraded
	}
	return l.requireSound(ctx, path, name)
}

func (l *Library) requireSound(ctx context.Context, path, name string) error {
	health, err := l.checkFile(ctx, path)
	if err == nil && len(health.Problems) > 0 {
		err = errors.New(health.Problems[0])
	}
	if err != nil {
		return fmt.Errorf("%s was not restored, because %s; choose another backup", name, err.Error())
	}
	return nil
}

// stage makes an up-to-date copy of a backup, which is itself never written to, and returns its profiles.
func (l *Library) stage(ctx context.Context, path, name, staged string) (profiles []crutchlab.Profile, err error) {
	source, err := database.Peek(path)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(database.Snapshot(ctx, source, staged), source.Close()); err != nil {
		return nil, err
	}
	db, err := database.Open(staged)
	if err != nil {
		return nil, err
	}
	if err = l.schema.Upgrade(db); err == nil {
		profiles, err = takeProfiles(db)
	}
	if err == nil {
		_, err = db.Exec(`UPDATE trials SET status = 'interrupted' WHERE status = 'capturing';
			PRAGMA journal_mode = wal`)
	}
	if err := errors.Join(err, db.Close()); err != nil {
		return nil, err
	}
	return profiles, l.requireSound(ctx, staged, name)
}

// swapIn puts a staged copy in the library's place.
func (l *Library) swapIn(ctx context.Context, staged string) error {
	db, err := l.connect(false)
	if db != nil {
		l.writing.Lock()
		defer l.writing.Unlock()
		var previous string
		if previous, err = l.keepBackup(ctx, db, beforeRestore); err == nil {
			if err = carryCounters(previous, staged); err == nil {
				err = database.Replace(ctx, db, staged)
			}
			if err == nil {
				return nil
			}
			database.Discard(previous)
		}
	}
	if err != nil && database.FaultOf(err) != database.Damaged {
		return err
	}
	// There is no file, or one too damaged for SQLite to work on.
	l.mu.Lock()
	defer l.mu.Unlock()
	_ = l.disconnect() // closing a damaged file may well fail
	return l.whileSettingUp(func() error {
		if err := l.setAside(); err != nil {
			return err
		}
		return database.Install(staged, l.file())
	})
}

// carryCounters keeps the ids and trial numbers that were given out since a backup from being
// given out again: reports and exported files already bear them.
func carryCounters(previous, staged string) error {
	db, err := database.Open(staged)
	if err != nil {
		return err
	}
	db.SetMaxOpenConns(1) // an attachment belongs to one connection
	if _, err = db.Exec(`ATTACH ? AS previous`, previous); err == nil {
		err = database.Transact(db, false, func(tx *sql.Tx) error {
			_, err := tx.Exec(`
				INSERT OR IGNORE INTO main.numbers SELECT restored.id, number FROM previous.numbers
					JOIN previous.patients AS old ON old.id = patient_id JOIN main.patients AS restored USING (code);
				INSERT INTO main.sqlite_sequence SELECT * FROM previous.sqlite_sequence
					WHERE name NOT IN (SELECT name FROM main.sqlite_sequence);
				UPDATE main.sqlite_sequence AS restored SET seq = old.seq FROM previous.sqlite_sequence AS old
					WHERE old.name = restored.name AND old.seq > restored.seq`)
			return err
		})
	}
	return errors.Join(err, db.Close())
}

// setAside moves the library's files, if there are any, among the backups, for an expert to salvage.
func (l *Library) setAside() error {
	targets := database.Files(l.backupPath(damagedFile))
	for i, file := range database.Files(l.file()) {
		if _, err := os.Stat(file); errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err := os.MkdirAll(l.backupDir(), 0o700); err != nil {
			return err
		}
		if err := os.Rename(file, targets[i]); err != nil {
			return fmt.Errorf("cannot move the damaged library aside: %w; close the other programs that use it", err)
		}
	}
	return nil
}
