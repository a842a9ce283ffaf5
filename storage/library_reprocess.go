package storage

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/storage/internal/database"
)

// Reprocess lays a calibration over the one that a trial was recorded with, for the samples of one
// tip, or for all when tip is empty. The raw samples and the original calibration are kept.
func (l *Library) Reprocess(id int64, tip string, c crutchlab.Calibration) error {
	if c == (crutchlab.Calibration{}) {
		return errors.New("there is no calibration to reprocess with; calibrate the tip first")
	}
	if err := c.Validate(); err != nil {
		return err
	}
	return l.edit(id, func(tx *sql.Tx, t *crutchlab.Trial) error {
		if t.Status == crutchlab.Capturing {
			return stillCapturing(*t)
		}
		streams, err := selectStreams(tx, id)
		if err != nil {
			return err
		}
		streams = slices.DeleteFunc(streams, func(s streamRow) bool { return tip != "" && s.facts[crutchlab.FactDevice] != tip })
		if len(streams) == 0 {
			return fmt.Errorf("trial %d of %s has no samples from the tip %q; choose a trial that was recorded with it", t.Number, t.Patient, tip)
		}
		step, err := lastReprocessing(tx, id)
		if err != nil {
			return err
		}
		for _, s := range streams {
			if _, err := tx.Exec(`INSERT INTO reprocessings VALUES (?, ?, ?, ?)`, id, s.position, step+1, database.AsJSON(&c)); err != nil {
				return err
			}
		}
		return logChange(tx, id, "calibration", describeStep(step), describeStep(step+1))
	})
}

// UndoReprocess takes back a trial's latest [Library.Reprocess].
func (l *Library) UndoReprocess(id int64) error {
	return l.edit(id, func(tx *sql.Tx, t *crutchlab.Trial) error {
		step, err := lastReprocessing(tx, id)
		if err != nil {
			return err
		}
		if step == 0 {
			return fmt.Errorf("trial %d of %s already has the calibration that it was recorded with", t.Number, t.Patient)
		}
		if _, err := tx.Exec(`DELETE FROM reprocessings WHERE trial_id = ? AND step = ?`, id, step); err != nil {
			return err
		}
		return logChange(tx, id, "calibration", describeStep(step), describeStep(step-1))
	})
}

// Reprocessed reports whether a trial has a reprocessing to undo.
func (l *Library) Reprocessed(id int64) (bool, error) {
	step := 0
	err := l.read(func(tx *sql.Tx) (err error) {
		step, err = lastReprocessing(tx, id)
		return err
	})
	return step > 0, err
}

func lastReprocessing(tx *sql.Tx, id int64) (step int, err error) {
	err = tx.QueryRow(`SELECT ifnull(max(step), 0) FROM reprocessings WHERE trial_id = ?`, id).Scan(&step)
	return step, err
}

func selectReprocessings(tx *sql.Tx, s streamRow) ([]crutchlab.Calibration, error) {
	return database.All(tx, func(c *crutchlab.Calibration) []any { return []any{database.AsJSON(c)} },
		`SELECT calibration FROM reprocessings WHERE trial_id = ? AND stream = ? ORDER BY step`, s.trial, s.position)
}

func describeStep(step int) string {
	if step == 0 {
		return "as recorded"
	}
	return fmt.Sprintf("reprocessing %d", step)
}
