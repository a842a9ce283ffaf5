package storage

import (
	"cmp"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/storage/internal/database"
)

// SetMarks replaces a trial's marks. Those at a time that had no mark become
// [crutchlab.MarkEdited], unless the marks are exactly as they once were, as after an undo.
func (l *Library) SetMarks(id int64, marks []crutchlab.Marker) error {
	return l.editOne(id, func(e *Edit) error { return e.SetMarks(id, marks) })
}

// SetMarks is [Library.SetMarks] within an edit.
func (e *Edit) SetMarks(id int64, marks []crutchlab.Marker) error {
	marks = slices.SortedStableFunc(slices.Values(marks), func(a, b crutchlab.Marker) int {
		return cmp.Compare(a.TimeS, b.TimeS)
	})
	return e.changeFinished(id, func(t *crutchlab.Trial) error {
		old, err := selectMarks(e.tx, id)
		if err != nil {
			return err
		}
		var undoing bool
		err = e.tx.QueryRow(`SELECT EXISTS (SELECT 1 FROM changes
			WHERE trial_id = ? AND field = 'marks' AND old_value = ?)`,
			id, describeMarks(marks)).Scan(&undoing)
		if err == nil && !undoing {
			err = attributeMarks(marks, old, t.DurationS)
		}
		if err != nil {
			return err
		}
		return replaceMarks(e.tx, id, old, marks)
	})
}

func replaceMarks(tx *sql.Tx, id int64, old, marks []crutchlab.Marker) error {
	if _, err := tx.Exec(`DELETE FROM marks WHERE trial_id = ?`, id); err != nil {
		return err
	}
	if err := insertMarks(tx, id, marks); err != nil {
		return err
	}
	return logChange(tx, id, "marks", describeMarks(old), describeMarks(marks))
}

// attributeMarks sets each mark's source, so that one placed by hand cannot pass for a photocell's.
// A mark that keeps its time may be given as edited, or as a key press again, which chooses among several.
func attributeMarks(marks, old []crutchlab.Marker, durationS float64) error {
	for i, m := range marks {
		kept := slices.IndexFunc(old, func(o crutchlab.Marker) bool { return o.TimeS == m.TimeS })
		switch {
		case kept < 0 && !inRange(m.TimeS, 0, durationS):
			return fmt.Errorf("mark %d at %g s lies outside the trial; give a time from 0 to %.2f s",
				m.Number, m.TimeS, durationS)
		case kept < 0:
			marks[i].Source = crutchlab.MarkEdited
		case m.Source == crutchlab.MarkEdited:
		case m.Source != crutchlab.MarkKey || old[kept].Source != crutchlab.MarkEdited:
			marks[i].Source = old[kept].Source
		}
	}
	return nil
}

func selectMarks(tx *sql.Tx, id int64) ([]crutchlab.Marker, error) {
	return database.All(tx, func(m *crutchlab.Marker) []any { return []any{&m.Number, &m.TimeS, &m.Source} },
		`SELECT number, time_s, source FROM marks WHERE trial_id = ? ORDER BY time_s, id`, id)
}

func insertMarks(tx *sql.Tx, id int64, marks []crutchlab.Marker) error {
	for _, m := range marks {
		if _, err := tx.Exec(`INSERT INTO marks (trial_id, number, time_s, source) VALUES (?, ?, ?, ?)`,
			id, m.Number, m.TimeS, m.Source); err != nil {
			return err
		}
	}
	return nil
}

func describeMarks(marks []crutchlab.Marker) string {
	parts := make([]string, len(marks))
	for i, m := range marks {
		parts[i] = fmt.Sprintf("%d at %.10g s (%s)", m.Number, m.TimeS, m.Source)
	}
	return strings.Join(parts, ", ")
}
