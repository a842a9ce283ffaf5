package storage

import (
	"cmp"
	"database/sql"
	"fmt"
	"strings"
	"time"

	"crutchlab"
)

// edit changes one trial and logs what differs afterwards. It never makes a library.
func (l *Library) edit(id int64, change func(tx *sql.Tx, t *crutchlab.Trial) error) error {
	if _, err := l.Trial(id); err != nil {
		return err
	}
	return l.write(func(tx *sql.Tx) error { return editTrial(tx, id, change) })
}

func editTrial(tx *sql.Tx, id int64, change func(tx *sql.Tx, t *crutchlab.Trial) error) error {
	before, err := selectTrial(tx, id)
	if err != nil {
		return err
	}
	after := before
	if err := change(tx, &after); err != nil {
		return err
	}
	if err := cmp.Or(validateVisit(after.Visit), validateTest(after.Test)); err != nil {
		return err
	}
	if err := updateTrial(tx, after); err != nil {
		return err
	}
	// A value that was cleared must not come back from the facts that it was taken from.
	if err := changeFacts(tx, id, func(facts crutchlab.Facts) crutchlab.Facts {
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
	return logDifferences(tx, before, after)
}

// SetTrialVisit corrects the weight, EDSS and aid of one trial.
func (l *Library) SetTrialVisit(id int64, visit crutchlab.Visit) error {
	return l.edit(id, func(_ *sql.Tx, t *crutchlab.Trial) error {
		t.Visit = visit
		return nil
	})
}

func selectDay(tx *sql.Tx, code string, day time.Time) ([]crutchlab.Trial, error) {
	return selectTrials(tx, `code = ? AND substr(started, 1, 10) = ? AND NOT deleted`, code, day.Format(time.DateOnly))
}

// SetTest corrects which test a trial was.
func (l *Library) SetTest(id int64, test crutchlab.Test) error {
	return l.edit(id, func(_ *sql.Tx, t *crutchlab.Trial) error {
		t.Test = test
		return nil
	})
}

// ExcludeTrial leaves a spoilt trial out of averages, for a reason. An empty reason takes it back in.
func (l *Library) ExcludeTrial(id int64, reason string) error {
	return l.edit(id, func(_ *sql.Tx, t *crutchlab.Trial) error {
		t.Excluded = strings.TrimSpace(reason)
		return nil
	})
}

// MoveTrial files a trial under another patient, with that patient's next number, and returns it.
// If that patient has a real visit on the same day, the trial takes it; otherwise it keeps its own,
// and the weight should be checked. An unknown code creates the patient.
func (l *Library) MoveTrial(id int64, code string) (crutchlab.Trial, error) {
	code, err := validCode(code)
	if err != nil {
		return crutchlab.Trial{}, err
	}
	if err := l.edit(id, func(tx *sql.Tx, t *crutchlab.Trial) error {
		if t.Patient == code {
			return nil
		}
		sameDay, err := selectDay(tx, code, t.Started)
		if err != nil {
			return err
		}
		for _, other := range sameDay {
			if !other.Simulated && other.Visit.WeightKg > 0 {
				t.Visit = other.Visit
			}
		}
		patientID, number, err := takeNumber(tx, code, 0)
		if err != nil {
			return err
		}
		t.Patient, t.Number = code, number
		_, err = tx.Exec(`UPDATE trials SET patient_id = ?, number = ? WHERE id = ?`, patientID, number, id)
		return err
	}); err != nil {
		return crutchlab.Trial{}, err
	}
	return l.Trial(id)
}

func stillCapturing(t crutchlab.Trial) error {
	return fmt.Errorf("trial %d of %s is still being recorded; stop the recording first", t.Number, t.Patient)
}

// DeleteTrial hides a trial until [Library.UndeleteTrial]. Only erasing its patient removes its data.
func (l *Library) DeleteTrial(id int64) error {
	return l.edit(id, func(tx *sql.Tx, t *crutchlab.Trial) error {
		if t.Status == crutchlab.Capturing {
			return stillCapturing(*t)
		}
		return setDeleted(tx, id, true)
	})
}

// UndeleteTrial brings back a deleted trial, with its number.
func (l *Library) UndeleteTrial(id int64) error {
	trials, err := l.trialsWhere(`trials.id = ?`, id)
	if _, err := onlyTrial(id, trials, err); err != nil {
		return err
	}
	return l.write(func(tx *sql.Tx) error { return setDeleted(tx, id, false) })
}

func setDeleted(tx *sql.Tx, id int64, deleted bool) error {
	result, err := tx.Exec(`UPDATE trials SET deleted = ?1 WHERE id = ?2 AND deleted != ?1`, deleted, id)
	if err != nil {
		return err
	}
	if n, err := result.RowsAffected(); n == 0 {
		return err
	}
	words := map[bool]string{false: "no", true: "yes"}
	return logChange(tx, id, "deleted", words[!deleted], words[deleted])
}
