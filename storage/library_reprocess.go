package storage

import (
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"slices"

	"crutchlab"
	"crutchlab/storage/internal/database"
)

// Reprocess lays a calibration over the one that a trial was recorded with, for the samples of one
// tip, or for all when tip is empty. The raw samples and the original calibration are kept.
func (l *Library) Reprocess(id int64, tip string, c crutchlab.Calibration) error {
	return l.editOne(id, func(e *Edit) error { return e.Reprocess(id, map[string]crutchlab.Calibration{tip: c}) })
}

// Reprocess is [Library.Reprocess] within an edit, for several tips as one step.
func (e *Edit) Reprocess(id int64, byTip map[string]crutchlab.Calibration) error {
	return e.changeFinished(id, func(t *crutchlab.Trial) error {
		streams, err := selectStreams(e.tx, id)
		if err != nil {
			return err
		}
		var layers []layer
		for _, tip := range slices.Sorted(maps.Keys(byTip)) {
			c, found := byTip[tip], len(layers)
			if c == (crutchlab.Calibration{}) {
				return errors.New("there is no calibration to reprocess with; calibrate the tip first")
			}
			if err := c.Validate(); err != nil {
				return err
			}
			for _, s := range streams {
				if tip == "" || s.facts[crutchlab.FactDevice] == tip {
					layers = append(layers, layer{Stream: s.position, Calibration: c})
				}
			}
			if len(layers) == found {
				return fmt.Errorf("trial %d of %s has no samples from the tip %q; "+
					"choose a trial that was recorded with it",
					t.Number, t.Patient, tip)
			}
		}
		return addStep(e.tx, id, layers)
	})
}

// layer is a row of the reprocessings table: what one step lays over one stream.
type layer struct {
	Stream      int                   `json:"stream"`
	Step        int                   `json:"step"`
	Calibration crutchlab.Calibration `json:"calibration"`
	Repair      *streamRepair         `json:"repair,omitempty"`
}

// addStep makes some layers a trial's next step.
func addStep(tx *sql.Tx, id int64, layers []layer) error {
	step, err := lastReprocessing(tx, id)
	if err != nil || len(layers) == 0 {
		return err
	}
	for i := range layers {
		layers[i].Step = step + 1
	}
	if err := insertLayers(tx, id, layers); err != nil {
		return err
	}
	return logChange(tx, id, "calibration", describeStep(step), describeStep(step+1))
}

func insertLayers(tx *sql.Tx, id int64, layers []layer) error {
	for _, l := range layers {
		_, err := tx.Exec(`INSERT INTO reprocessings (trial_id, stream, step, calibration, repair) VALUES (?, ?, ?,
			?, ?)`,
			id, l.Stream, l.Step, database.AsJSON(&l.Calibration), database.AsJSON(&l.Repair))
		if err != nil {
			return err
		}
	}
	return nil
}

// selectLayers returns a trial's layers in order of step.
func selectLayers(tx *sql.Tx, id int64) ([]layer, error) {
	return database.All(tx, func(l *layer) []any {
		return []any{&l.Stream, &l.Step, database.AsJSON(&l.Calibration), database.AsJSON(&l.Repair)}
	}, `SELECT stream, step, calibration, repair FROM reprocessings WHERE trial_id = ? ORDER BY step, stream`, id)
}

// UndoReprocess takes back a trial's latest [Library.Reprocess] or [Edit.Repair].
func (l *Library) UndoReprocess(id int64) error {
	return l.editOne(id, func(e *Edit) error { return e.UndoReprocess(id) })
}

// UndoReprocess is [Library.UndoReprocess] within an edit.
func (e *Edit) UndoReprocess(id int64) error {
	return e.change(id, func(t *crutchlab.Trial) error {
		step, err := lastReprocessing(e.tx, id)
		if err != nil {
			return err
		}
		if step == 0 {
			return fmt.Errorf("trial %d of %s already has the calibration that it was recorded with", t.Number,
				t.Patient)
		}
		var scale float64
		err = e.tx.QueryRow(`SELECT ifnull(max(repair ->> 'time_scale'), 1) FROM reprocessings
			WHERE trial_id = ? AND step = ?`, id, step).Scan(&scale)
		if err != nil {
			return err
		}
		if err := scaleTimes(e.tx, t, 1/scale); err != nil {
			return err
		}
		if _, err := e.tx.Exec(`DELETE FROM reprocessings WHERE trial_id = ? AND step = ?`, id, step); err != nil {
			return err
		}
		return logChange(e.tx, id, "calibration", describeStep(step), describeStep(step-1))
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

func describeStep(step int) string {
	if step == 0 {
		return "as recorded"
	}
	return fmt.Sprintf("reprocessing %d", step)
}
