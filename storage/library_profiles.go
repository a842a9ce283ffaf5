package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/storage/files"
	"crutchlab/storage/internal/database"
)

// firstSchemaWithSettings is the first in which a backup has a place for the profiles.
const firstSchemaWithSettings = 2

// snapshotWithProfiles copies the library together with its saved profiles, which are files beside
// it, so that another computer that restores the copy knows the same devices.
func (l *Library) snapshotWithProfiles(ctx context.Context, db *sql.DB, path string) error {
	var profiles []crutchlab.Profile
	builtIn := files.ProfileNames("")
	for _, name := range files.ProfileNames(l.dir) {
		if slices.Contains(builtIn, name) {
			continue
		}
		// One that cannot be read is of no use here either, and must not stop the backup.
		if p, err := files.LoadProfile(l.dir, name); err == nil {
			p.Name = name
			profiles = append(profiles, p)
		}
	}
	if version, _ := l.schema.Version(db); len(profiles) == 0 || version < firstSchemaWithSettings {
		return database.Snapshot(ctx, db, path)
	}
	return database.SnapshotWith(ctx, db, path, func(tx *sql.Tx) error {
		_, err := tx.Exec(`INSERT OR REPLACE INTO settings VALUES ('profiles', ?)`, database.AsJSON(&profiles))
		return err
	})
}

// takeProfiles removes the profiles from a copy of a backup, and returns them.
func takeProfiles(db *sql.DB) (profiles []crutchlab.Profile, err error) {
	err = db.QueryRow(`DELETE FROM settings WHERE name = 'profiles' RETURNING value`).Scan(database.AsJSON(&profiles))
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return profiles, err
}

// addProfiles saves those of a backup's profiles that the library lacks.
func (l *Library) addProfiles(profiles []crutchlab.Profile) error {
	here := files.ProfileNames(l.dir)
	for _, p := range profiles {
		if slices.Contains(here, p.Name) {
			continue
		}
		if err := files.SaveProfile(l.dir, p); err != nil {
			return fmt.Errorf("the trials were restored, but not the profile %q: %w", p.Name, err)
		}
	}
	return nil
}
