package app

import (
	"time"

	"crutchlab"
	"crutchlab/storage"
)

// edit makes one change, all or nothing.
func (a *App) edit(change func(*storage.Edit) error) (Undo, error) { return a.Library.Edit(change) }

// editTrial is edit for a trial that must be there, and not deleted.
func (a *App) editTrial(id int64, change func(*storage.Edit) error) (Undo, error) {
	if _, err := a.Library.Trial(id); err != nil {
		return nil, err
	}
	return a.edit(change)
}

// Correct lets a function change one trial's Visit, Test, Notes and Excluded.
func (a *App) Correct(id int64, correct func(*crutchlab.Trial)) (Undo, error) {
	return a.editTrial(id, func(e *storage.Edit) error { return e.Correct(id, correct) })
}

// CorrectVisit replaces the visit of one trial.
func (a *App) CorrectVisit(id int64, visit crutchlab.Visit) (Undo, error) {
	return a.Correct(id, func(t *crutchlab.Trial) { t.Visit = visit })
}

// CorrectTest replaces the test of one trial.
func (a *App) CorrectTest(id int64, test crutchlab.Test) (Undo, error) {
	return a.Correct(id, func(t *crutchlab.Trial) { t.Test = test })
}

// SetNotes replaces the notes on one trial.
func (a *App) SetNotes(id int64, notes string) (Undo, error) {
	return a.Correct(id, func(t *crutchlab.Trial) { t.Notes = notes })
}

// Exclude leaves a trial out of averages, for a reason. An empty reason takes it back in.
func (a *App) Exclude(id int64, reason string) (Undo, error) {
	return a.Correct(id, func(t *crutchlab.Trial) { t.Excluded = reason })
}

// CorrectedVisit applies to a visit the correction that turned before into after. The weight, scores,
// examiner and notes belong to the day. The aid, with the assistance and the orthosis, changes only
// where it was the one corrected, since a patient may try several.
func CorrectedVisit(visit, before, after crutchlab.Visit) crutchlab.Visit {
	if visit.Aid != before.Aid || visit.Side != before.Side || visit.Crutches != before.Crutches {
		after.Aid, after.Side, after.Crutches = visit.Aid, visit.Side, visit.Crutches
		after.Assistance, after.Orthosis = visit.Assistance, visit.Orthosis
	}
	if visit.Assistance != before.Assistance {
		after.Assistance = visit.Assistance
	}
	if visit.Orthosis != before.Orthosis {
		after.Orthosis = visit.Orthosis
	}
	return after
}

// CorrectDay applies [CorrectedVisit] to each of a patient's trials of a day.
func (a *App) CorrectDay(code string, day time.Time, before, after crutchlab.Visit) (Undo, error) {
	return a.edit(func(e *storage.Edit) error {
		trials, err := e.Day(code, day)
		if err != nil {
			return err
		}
		for _, t := range trials {
			err := e.Correct(t.ID, func(t *crutchlab.Trial) { t.Visit = CorrectedVisit(t.Visit, before, after) })
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// SetMarks replaces a trial's marks.
func (a *App) SetMarks(id int64, marks []crutchlab.Marker) (Undo, error) {
	return a.editTrial(id, func(e *storage.Edit) error { return e.SetMarks(id, marks) })
}

// FileUnder moves a trial to another patient and returns it. The first patient's visit stays behind:
// the trial gets the given one or, if that is nil, the other patient's of the same day, or else none.
func (a *App) FileUnder(id int64, code string, visit *crutchlab.Visit) (moved crutchlab.Trial, undo Undo, err error) {
	undo, err = a.editTrial(id, func(e *storage.Edit) (err error) {
		if err = e.Move(id, code); err == nil && visit != nil {
			err = e.Correct(id, func(t *crutchlab.Trial) { t.Visit = *visit })
		}
		if err == nil {
			moved, err = e.Trial(id)
		}
		return err
	})
	return moved, undo, err
}

// Delete hides a trial. Only erasing its patient removes its data.
func (a *App) Delete(id int64) (Undo, error) {
	return a.editTrial(id, func(e *storage.Edit) error { return e.SetDeleted(id, true) })
}

// Undelete brings back a deleted trial, with its number.
func (a *App) Undelete(id int64) (Undo, error) {
	return a.edit(func(e *storage.Edit) error { return e.SetDeleted(id, false) })
}
