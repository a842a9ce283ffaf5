package storage

import (
	"context"
	"database/sql"
	"fmt"
	"path/filepath"
	"strings"

	"crutchlab/storage/internal/database"
)

// Erasure is what erasing a patient removed, and what it could not reach.
type Erasure struct {
	Trials  int      // deleted ones too
	Backups []Backup // those of the library's own backups that hold the patient, or may
}

// String says what is gone and what is not.
func (e Erasure) String() string {
	held := "None of the library's own backups holds them."
	if len(e.Backups) > 0 {
		var dates []string
		for _, b := range e.Backups {
			dates = append(dates, b.Time.Format("2 Jan 2006 15:04"))
		}
		held = fmt.Sprintf("The library's backups of %s still hold them, until they are replaced. They are in %s.",
			strings.Join(dates, ", "), filepath.Dir(e.Backups[0].Path))
	}
	return fmt.Sprintf("The patient and all their trials (%d) are erased from the library.\n\n%s\n\n"+
		"Backups, exports and reports that were saved elsewhere are not changed.", e.Trials, held)
}

// ErasePatient removes a patient, with every trial, sample and log entry, and rewrites the file so
// that nothing of them is left in it. It cannot be undone, and is refused during a capture.
func (l *Library) ErasePatient(ctx context.Context, code string) (Erasure, error) {
	var erasure Erasure
	p, err := l.Patient(code)
	if err != nil {
		return erasure, err
	}
	if err := l.withoutCaptures(func() error {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := l.write(func(tx *sql.Tx) (err error) {
			erasure.Trials, err = deletePatient(tx, p.Code)
			return err
		}); err != nil {
			return err
		}
		return l.scrub(context.WithoutCancel(ctx)) // past this point there is no way back
	}); err != nil {
		return erasure, err
	}
	backups, err := l.Backups()
	for _, b := range backups {
		if mayHold(b, p.Code) {
			erasure.Backups = append(erasure.Backups, b)
		}
	}
	return erasure, err
}

func deletePatient(tx *sql.Tx, code string) (trials int, err error) {
	err = tx.QueryRow(`SELECT count(*) FROM trials JOIN patients ON patients.id = patient_id WHERE code = ?`, code).
		Scan(&trials)
	if err != nil {
		return 0, err
	}
	for _, statement := range []string{
		`DELETE FROM patients WHERE code = ?1`,
		// The logs of trials that were moved to someone else hold the patient's code and, up to the move, their visit.
		`UPDATE changes SET old_value = '(erased)',
				new_value = iif(changes.made = move.made, changes.new_value, '(erased)')
			FROM changes AS move WHERE move.trial_id = changes.trial_id AND move.field = 'patient'
			AND move.old_value = ?1 AND (changes.id < move.id OR changes.made = move.made)
			AND changes.field NOT IN ('patient', 'number', 'marks', 'calibration', 'deleted')`,
		`UPDATE changes SET old_value = '(erased)' WHERE field = 'patient' AND old_value = ?1`,
		`UPDATE changes SET new_value = '(erased)' WHERE field = 'patient' AND new_value = ?1`,
	} {
		if _, err := tx.Exec(statement, code); err != nil {
			return 0, err
		}
	}
	return trials, nil
}

func (l *Library) scrub(ctx context.Context) error {
	l.removeScratch(l.dir, 0)
	l.removeScratch(l.backupDir(), 0)
	db, err := l.connect(false)
	if db != nil {
		l.writing.Lock()
		defer l.writing.Unlock()
		err = database.Scrub(ctx, db, l.file())
	}
	if err != nil {
		return fmt.Errorf("the patient is removed, but traces may remain in the library's file (%w); "+
			"back up and restore into a new folder to be rid of them", err)
	}
	return nil
}

// mayHold is true as well of a backup that cannot be searched.
func mayHold(b Backup, code string) bool {
	db, err := database.Peek(b.Path)
	if err != nil || b.Reason == damagedFile {
		return true
	}
	defer func() { _ = db.Close() }() // nothing was written
	holds := true
	_ = db.QueryRow(`SELECT EXISTS (SELECT 1 FROM patients WHERE code = ?)`,
		code).Scan(&holds) // stays true on an error
	return holds
}
