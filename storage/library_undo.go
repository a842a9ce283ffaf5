package storage

import (
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"

	"crutchlab"
)

// Edit is a transaction in which trials are changed. It is good only within [Library.Edit].
type Edit struct {
	tx      *sql.Tx
	touched []*trialState
	byID    map[int64]*trialState
	batch   int64 // of its repairs
}

// trialState is all that an edit can change of a trial, as it was before.
type trialState struct {
	trial   crutchlab.Trial
	deleted bool
	facts   crutchlab.Facts
	marks   []crutchlab.Marker
	layers  []layer

	revisionAfter int64
}

// Edit makes all of some changes or, if change returns an error, none. Change must call no method of
// the library itself. Undo takes them all back, and refuses if one of the trials has changed since.
// Both are written to the trials' logs.
func (l *Library) Edit(change func(*Edit) error) (undo func() error, err error) {
	e := &Edit{byID: map[int64]*trialState{}}
	if err := l.write(func(tx *sql.Tx) error {
		e.tx = tx
		return change(e)
	}); err != nil {
		return nil, err
	}
	return func() error {
		return l.write(func(tx *sql.Tx) error {
			for _, state := range e.touched {
				if err := state.putBack(tx); err != nil {
					return err
				}
			}
			return nil
		})
	}, nil
}

// editOne changes one trial. It never makes a library.
func (l *Library) editOne(id int64, change func(*Edit) error) error {
	if _, err := l.Trial(id); err != nil {
		return err
	}
	_, err := l.Edit(change)
	return err
}

// remember returns a trial's state before the edit, and reads it the first time.
func (e *Edit) remember(t crutchlab.Trial) (*trialState, error) {
	if state := e.byID[t.ID]; state != nil {
		return state, nil
	}
	state, err := selectState(e.tx, t)
	if err == nil {
		e.touched, e.byID[t.ID] = append(e.touched, state), state
	}
	return state, err
}

func selectState(tx *sql.Tx, t crutchlab.Trial) (state *trialState, err error) {
	state = &trialState{trial: t, revisionAfter: t.Revision}
	if err := tx.QueryRow(`SELECT deleted FROM trials WHERE id = ?`, t.ID).Scan(&state.deleted); err != nil {
		return nil, err
	}
	if state.facts, err = selectFacts(tx, t.ID); err != nil {
		return nil, err
	}
	if state.marks, err = selectMarks(tx, t.ID); err != nil {
		return nil, err
	}
	state.layers, err = selectLayers(tx, t.ID)
	return state, err
}

// change alters one trial, gives it a new revision and logs what differs afterwards.
func (e *Edit) change(id int64, alter func(*crutchlab.Trial) error) error {
	before, err := selectTrial(e.tx, id)
	if err != nil {
		return err
	}
	state, err := e.remember(before)
	if err != nil {
		return err
	}
	after := before
	if err := alter(&after); err != nil {
		return err
	}
	if err := validateChanged(before, after); err != nil {
		return err
	}
	after.Revision = rand.Int64()
	state.revisionAfter = after.Revision
	if err := updateTrial(e.tx, after); err != nil {
		return err
	}
	// A value that was cleared must not come back from the facts that it was taken from.
	if err := changeFacts(e.tx, id, func(facts crutchlab.Facts) crutchlab.Facts {
		kept := after.Facts(nil)
		for key := range before.Facts(nil) {
			if kept[key] == "" {
				delete(facts, key)
			}
		}
		return facts
	}); err != nil {
		return err
	}
	return logDifferences(e.tx, before, after)
}

// validateChanged passes a test that was stored under an earlier version's wider rules, until it is changed.
func validateChanged(before, after crutchlab.Trial) error {
	if after.Test == before.Test {
		after.Test = crutchlab.Test{}
	}
	return validateTrial(after)
}

// changeFinished is change for what cannot be done during a capture.
func (e *Edit) changeFinished(id int64, alter func(*crutchlab.Trial) error) error {
	return e.change(id, func(t *crutchlab.Trial) error {
		if t.Status == crutchlab.Capturing {
			return stillCapturing(*t)
		}
		return alter(t)
	})
}

func stillCapturing(t crutchlab.Trial) error {
	return fmt.Errorf("trial %d of %s is still being recorded; stop the recording first", t.Number, t.Patient)
}

// putBack returns a trial to this state. It gets its old revision too, so that the edit before can be undone next.
func (s *trialState) putBack(tx *sql.Tx) error {
	now, err := selectTrial(tx, s.trial.ID)
	if errors.Is(err, ErrNotFound) || err == nil && (now.UID != s.trial.UID || now.Revision != s.revisionAfter) {
		return fmt.Errorf("trial %d of %s has been changed since, so nothing was undone; correct it by hand",
			s.trial.Number, s.trial.Patient)
	}
	if err != nil {
		return err
	}
	return s.writeOver(tx, now)
}

// writeOver gives a stored trial this state, and logs what that changes.
func (s *trialState) writeOver(tx *sql.Tx, now crutchlab.Trial) error {
	then := now
	then.Patient, then.Number, then.Revision = s.trial.Patient, s.trial.Number, s.trial.Revision
	copyCorrections(&then, s.trial)
	if s.trial.Status != crutchlab.Capturing {
		then.DurationS = s.trial.DurationS // a repair may have scaled it
	}
	if err := fileTrial(tx, then); err != nil {
		return err
	}
	if err := updateTrial(tx, then); err != nil {
		return err
	}
	if err := logDifferences(tx, now, then); err != nil {
		return err
	}
	if err := setDeleted(tx, now.ID, s.deleted); err != nil {
		return err
	}
	if s.trial.Status == crutchlab.Capturing {
		return nil // the capture has added marks and facts since, and no edit could change those
	}
	return s.writeAttachments(tx, now.ID)
}

func (s *trialState) writeAttachments(tx *sql.Tx, id int64) error {
	if err := changeFacts(tx, id, func(crutchlab.Facts) crutchlab.Facts { return s.facts }); err != nil {
		return err
	}
	marks, err := selectMarks(tx, id)
	if err != nil {
		return err
	}
	if err := replaceMarks(tx, id, marks, s.marks); err != nil {
		return err
	}
	step, err := lastReprocessing(tx, id)
	if err != nil {
		return err
	}
	if _, err := tx.Exec(`DELETE FROM reprocessings WHERE trial_id = ?`, id); err != nil {
		return err
	}
	if err := insertLayers(tx, id, s.layers); err != nil {
		return err
	}
	then := 0
	if len(s.layers) > 0 {
		then = s.layers[len(s.layers)-1].Step
	}
	return logChange(tx, id, "calibration", describeStep(step), describeStep(then))
}
