package storage

import (
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"time"

	"crutchlab"
)

// Trial returns a trial as the edit has left it so far, unless it is deleted.
func (e *Edit) Trial(id int64) (crutchlab.Trial, error) {
	trials, err := selectTrials(e.tx, `trials.id = ? AND NOT deleted`, id)
	return onlyTrial(id, trials, err)
}

// Day returns a patient's trials that are on the [crutchlab.SameDay] as a time, oldest first.
func (e *Edit) Day(code string, day time.Time) ([]crutchlab.Trial, error) {
	trials, err := selectTrials(e.tx, `code = ? AND NOT deleted`, cleanCode(code))
	return slices.DeleteFunc(trials, func(t crutchlab.Trial) bool { return !crutchlab.SameDay(t.Started, day) }), err
}

// VisitOn returns the visit of a patient's latest real trial of a day, by preference one with a weight.
// It is zero if there is none.
func (e *Edit) VisitOn(code string, day time.Time) (visit crutchlab.Visit, err error) {
	trials, err := e.Day(code, day)
	for _, t := range trials {
		if !t.Simulated && t.Visit != (crutchlab.Visit{}) && (t.Visit.WeightKg > 0 || visit.WeightKg == 0) {
			visit = t.Visit
		}
	}
	return visit, err
}

// Correct lets a function change a trial's Visit, Test, Notes and Excluded. Other changes are ignored.
func (e *Edit) Correct(id int64, correct func(*crutchlab.Trial)) error {
	return e.change(id, func(t *crutchlab.Trial) error {
		corrected := *t
		correct(&corrected)
		copyCorrections(t, corrected)
		return nil
	})
}

func copyCorrections(to *crutchlab.Trial, from crutchlab.Trial) {
	to.Visit, to.Test = from.Visit, from.Test
	to.Notes, to.Excluded = strings.TrimSpace(from.Notes), strings.TrimSpace(from.Excluded)
}

func (l *Library) correct(id int64, correct func(*crutchlab.Trial)) error {
	return l.editOne(id, func(e *Edit) error { return e.Correct(id, correct) })
}

// SetTrialVisit corrects the weight, EDSS and aid of one trial.
func (l *Library) SetTrialVisit(id int64, visit crutchlab.Visit) error {
	return l.correct(id, func(t *crutchlab.Trial) { t.Visit = visit })
}

// SetTest corrects which test a trial was.
func (l *Library) SetTest(id int64, test crutchlab.Test) error {
	return l.correct(id, func(t *crutchlab.Trial) { t.Test = test })
}

// ExcludeTrial leaves a spoilt trial out of averages, for a reason. An empty reason takes it back in.
func (l *Library) ExcludeTrial(id int64, reason string) error {
	return l.correct(id, func(t *crutchlab.Trial) { t.Excluded = reason })
}

// MoveTrial files a trial under another patient, with that patient's next number, and returns it.
// The visit described the first patient, so it stays behind: the trial takes the other's real visit
// of the same day, or else has none. An unknown code creates the patient.
func (l *Library) MoveTrial(id int64, code string) (crutchlab.Trial, error) {
	if err := l.editOne(id, func(e *Edit) error { return e.Move(id, code) }); err != nil {
		return crutchlab.Trial{}, err
	}
	return l.Trial(id)
}

// Move is [Library.MoveTrial] within an edit.
func (e *Edit) Move(id int64, code string) error {
	code, err := validCode(code)
	if err != nil {
		return err
	}
	return e.change(id, func(t *crutchlab.Trial) error {
		if t.Patient == code {
			return nil
		}
		if t.Visit, err = e.VisitOn(code, t.Started); err != nil {
			return err
		}
		if _, t.Number, err = takeNumber(e.tx, code, 0); err != nil {
			return err
		}
		t.Patient = code
		return fileTrial(e.tx, *t)
	})
}

// fileTrial stores a trial's patient and number.
func fileTrial(tx *sql.Tx, t crutchlab.Trial) error {
	patients, err := selectPatients(tx, `code = ?`, t.Patient)
	if err != nil {
		return err
	}
	if len(patients) == 0 {
		return fmt.Errorf("patient %q is %w any more", t.Patient, ErrNotFound)
	}
	_, err = tx.Exec(`UPDATE trials SET patient_id = (SELECT id FROM patients WHERE code = ?), number = ? WHERE id = ?`,
		t.Patient, t.Number, t.ID)
	return err
}

// DeleteTrial hides a trial until [Library.UndeleteTrial]. Only erasing its patient removes its data.
func (l *Library) DeleteTrial(id int64) error {
	return l.editOne(id, func(e *Edit) error { return e.SetDeleted(id, true) })
}

// UndeleteTrial brings back a deleted trial, with its number.
func (l *Library) UndeleteTrial(id int64) error {
	trials, err := l.trialsWhere(`trials.id = ?`, id)
	if _, err := onlyTrial(id, trials, err); err != nil {
		return err
	}
	_, err = l.Edit(func(e *Edit) error { return e.SetDeleted(id, false) })
	return err
}

// SetDeleted hides a trial or brings it back.
func (e *Edit) SetDeleted(id int64, deleted bool) error {
	return e.changeFinished(id, func(*crutchlab.Trial) error { return setDeleted(e.tx, id, deleted) })
}

func setDeleted(tx *sql.Tx, id int64, deleted bool) error {
	result, err := tx.Exec(`UPDATE trials SET deleted = ?1 WHERE id = ?2 AND deleted != ?1`, deleted, id)
	if err != nil {
		return err
	}
	if n, err := result.RowsAffected(); n == 0 {
		return err
	}
	if deleted {
		return logChange(tx, id, deletedField, "no", "yes")
	}
	return logChange(tx, id, deletedField, "yes", "no")
}
