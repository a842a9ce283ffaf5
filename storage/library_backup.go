package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"crutchlab/storage/internal/database"
)

// The reasons for which the library keeps a backup. Each is part of a file's name.
const (
	dailyBackup   = "automatic"
	flawedBackup  = "automatic-with-damage" // kept apart, so that these never push out the sound ones
	beforeUpgrade = "before-upgrade"
	beforeRestore = "before-restore"
	damagedFile   = "damaged-library"

	backupsKept  = 3 // for each reason
	backupLayout = "2006-01-02T150405.000Z"
)

// Backup is a copy that the library keeps of itself.
type Backup struct {
	Path   string
	Time   time.Time
	Reason string // "automatic", "before-upgrade", "before-restore", "automatic-with-damage" or "damaged-library"
	Bytes  int64
}

// Backup writes the whole library, with its saved profiles, to one private file, also during a capture.
// The file appears whole or not at all.
func (l *Library) Backup(ctx context.Context, path string) error {
	db, err := l.connectForBackup()
	if err != nil {
		return err
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || l.owns(info)) {
		return fmt.Errorf("%s is a folder, a device or the library itself; give the name of a new file", path)
	}
	err = l.snapshotWithProfiles(ctx, db, path)
	var pathErr *fs.PathError
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err() // SQLite only says "interrupted"
	case database.FaultOf(err) == database.Damaged:
		return l.explain(err)
	case errors.As(err, &pathErr):
		err = pathErr.Err // without the scratch file's name
	}
	return fmt.Errorf("cannot write %s: %w; choose a folder that exists, is writable and has free space", path, err)
}

func (l *Library) connectForBackup() (*sql.DB, error) {
	l.noticeInterruptions()
	db, err := l.connect(false)
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case database.NoRoom(err) && l.cramped != nil:
		return l.cramped, nil // a copy needs no upgrade
	case err != nil:
		return nil, l.explain(err)
	case db == nil:
		return nil, fmt.Errorf("there is no library in %s yet, so there is nothing to back up", l.dir)
	}
	return db, nil
}

func (l *Library) owns(file fs.FileInfo) bool {
	return slices.ContainsFunc(database.Files(l.file()), func(path string) bool {
		own, err := os.Stat(path)
		return err == nil && os.SameFile(own, file)
	})
}

func (l *Library) backupDir() string { return filepath.Join(l.dir, "backups") }

func (l *Library) backupPath(reason string) string {
	return filepath.Join(l.backupDir(), time.Now().UTC().Format(backupLayout)+"_"+reason+".db")
}

// Backups lists the copies that the library keeps in its own folder, newest first.
func (l *Library) Backups() ([]Backup, error) {
	entries, err := os.ReadDir(l.backupDir())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, l.explain(err)
	}
	var backups []Backup
	for _, entry := range slices.Backward(entries) {
		name, isDatabase := strings.CutSuffix(entry.Name(), ".db")
		stamp, reason, _ := strings.Cut(name, "_")
		taken, stampErr := time.Parse(backupLayout, stamp)
		if info, err := entry.Info(); isDatabase && stampErr == nil && err == nil {
			backups = append(backups, Backup{
				filepath.Join(l.backupDir(), entry.Name()), taken.Local(), reason,
				info.Size(),
			})
		}
	}
	return backups, nil
}

// AutoBackup takes an automatic backup, unless there is one from the last 20 hours or the library
// is empty, and keeps the latest three. A program that stays open should call it now and then.
func (l *Library) AutoBackup(ctx context.Context) error {
	db, err := l.connect(false)
	if db == nil {
		return l.explain(err)
	}
	lock, err := l.lock(backupLock, false, 0)
	if lock == nil {
		return l.explain(err) // or another program is taking it
	}
	defer heldLocks{lock}.release()
	backups, err := l.Backups()
	if err != nil || slices.ContainsFunc(backups, func(b Backup) bool {
		return strings.HasPrefix(b.Reason, dailyBackup) && time.Since(b.Time).Abs() < 20*time.Hour
	}) {
		return err
	}
	return l.takeAutomaticBackup(ctx, db)
}

func (l *Library) takeAutomaticBackup(ctx context.Context, db *sql.DB) error {
	l.removeScratch(l.backupDir(), time.Hour)
	path, err := l.keepBackup(ctx, db, dailyBackup)
	if err != nil {
		return l.explain(err)
	}
	health, err := l.checkFile(ctx, path)
	if err != nil {
		return err
	}
	if len(health.Problems) > 0 {
		err = os.Rename(path, l.backupPath(flawedBackup))
	}
	return errors.Join(err, l.pruneBackups(dailyBackup), l.pruneBackups(flawedBackup))
}

// ReplaceBackups takes a fresh automatic backup and then deletes some of the library's own, such
// as those that hold an erased patient.
func (l *Library) ReplaceBackups(ctx context.Context, unwanted []Backup) error {
	own, err := l.Backups()
	if err != nil {
		return err
	}
	db, err := l.connect(false)
	if db == nil {
		return l.explain(err)
	}
	if err := l.takeAutomaticBackup(ctx, db); err != nil {
		return err
	}
	for _, b := range own {
		if slices.ContainsFunc(unwanted, func(u Backup) bool { return u.Path == b.Path }) {
			err = errors.Join(err, database.Remove(b.Path))
		}
	}
	return err
}

func (l *Library) keepBackup(ctx context.Context, db *sql.DB, reason string) (string, error) {
	if err := os.MkdirAll(l.backupDir(), 0o700); err != nil {
		return "", err
	}
	path := l.backupPath(reason)
	return path, database.Snapshot(ctx, db, path)
}

func (l *Library) pruneBackups(reason string) error {
	backups, err := l.Backups()
	backups = slices.DeleteFunc(backups, func(b Backup) bool { return b.Reason != reason })
	for _, old := range backups[min(len(backups), backupsKept):] {
		err = errors.Join(err, database.Remove(old.Path))
	}
	return err
}

// removeScratch deletes the half-made copies that a killed program left in a folder.
func (l *Library) removeScratch(dir string, olderThan time.Duration) {
	entries, _ := os.ReadDir(dir) // a missing folder has none
	for _, entry := range entries {
		scratch, _ := filepath.Match(database.ScratchPattern+"*", entry.Name())
		if info, err := entry.Info(); scratch && err == nil && time.Since(info.ModTime()) >= olderThan {
			_ = os.Remove(filepath.Join(dir, entry.Name())) // tried again next time
		}
	}
}
