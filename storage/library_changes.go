package storage

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"os/user"
	"strconv"
	"strings"
	"sync"
	"time"

	"crutchlab"
	"crutchlab/storage/internal/database"
)

// Change is one entry in the log of what was altered in a stored trial.
type Change struct {
	Time    time.Time
	Account string // who was logged in to the computer
	Field   string // such as "patient", "weight" or "marks"
	Old     string // empty when there was no value
	New     string
}

// The fields of the log that the library looks for again.
const (
	patientField = "patient"
	deletedField = "deleted"
)

// Changes returns a trial's log, oldest first.
func (l *Library) Changes(id int64) (changes []Change, err error) {
	err = l.read(func(tx *sql.Tx) error {
		changes, err = selectChanges(tx, id)
		return err
	})
	return changes, err
}

func selectChanges(tx *sql.Tx, id int64) ([]Change, error) {
	return database.All(tx, func(c *Change) []any {
		return []any{database.AsTime(&c.Time), &c.Account, &c.Field, &c.Old, &c.New}
	}, `SELECT made, account, field, old_value, new_value FROM changes WHERE trial_id = ? ORDER BY id`, id)
}

var accountName = sync.OnceValue(func() string {
	if account, err := user.Current(); err == nil {
		return account.Username
	}
	return ""
})

// insertChanges adds to a trial's log the entries in which something changed.
func insertChanges(tx *sql.Tx, id int64, entries ...Change) error {
	for _, c := range entries {
		if c.Old == c.New {
			continue
		}
		_, err := tx.Exec(`INSERT INTO changes (trial_id, made, account, field, old_value, new_value)
			VALUES (?, ?, ?, ?, ?, ?)`, id, database.AsTime(&c.Time), c.Account, c.Field, c.Old, c.New)
		if err != nil {
			return err
		}
	}
	return nil
}

func logChange(tx *sql.Tx, id int64, field, before, after string) error {
	return insertChanges(tx, id, Change{time.Now(), accountName(), field, before, after})
}

// logDifferences gives all its entries one time, by which those of a move can be told from later ones.
func logDifferences(tx *sql.Tx, before, after crutchlab.Trial) error {
	var entries []Change
	old, now := loggedFields(before), time.Now()
	for i, field := range loggedFields(after) {
		entries = append(entries, Change{now, accountName(), field.name, old[i].value, field.value})
	}
	return insertChanges(tx, after.ID, entries...)
}

type loggedField struct{ name, value string }

func loggedFields(t crutchlab.Trial) []loggedField {
	given := func(value float64, unit string) string {
		if value == 0 {
			return ""
		}
		return fmt.Sprintf("%g%s", value, unit)
	}
	score := func(value *float64) string {
		if value == nil {
			return ""
		}
		return fmt.Sprint(*value)
	}
	v, test, more := t.Visit, t.Test, ""
	if rest := detailsOf(t).Test; rest != (crutchlab.Test{}) {
		text, _ := json.Marshal(rest) // it has been validated
		more = strings.NewReplacer(`"`, "", ":", ": ", ",", ", ").Replace(strings.Trim(string(text), "{}"))
	}
	return []loggedField{
		{patientField, t.Patient},
		{"number", strconv.Itoa(t.Number)},
		{"weight", given(v.WeightKg, " kg")},
		{"EDSS", score(v.EDSS)},
		{"aid", v.Aid},
		{"side", v.Side},
		{"crutches", given(float64(v.Crutches), "")},
		{"affected leg", v.AffectedLeg},
		{"assistance", v.Assistance},
		{"orthosis", v.Orthosis},
		{"pain", score(v.Pain)},
		{"Borg", score(v.Borg)},
		{"examiner", v.Examiner},
		{"visit notes", v.Notes},
		{"test", test.Protocol},
		{"pace", string(test.Pace)},
		{"timed distance", given(test.TimedDistanceM, " m")},
		{"lowest target load", given(test.TargetLowPBW, " %")},
		{"highest target load", given(test.TargetHighPBW, " %")},
		{"test details", more},
		{"notes", t.Notes},
		{"left out", t.Excluded},
	}
}
