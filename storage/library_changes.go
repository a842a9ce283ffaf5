package storage

import (
	"database/sql"
	"fmt"
	"os/user"
	"strconv"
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

// Changes returns a trial's log, oldest first.
func (l *Library) Changes(id int64) (changes []Change, err error) {
	err = l.read(func(tx *sql.Tx) error {
		changes, err = database.All(tx, func(c *Change) []any {
			return []any{database.AsTime(&c.Time), &c.Account, &c.Field, &c.Old, &c.New}
		}, `SELECT made, account, field, old_value, new_value FROM changes WHERE trial_id = ? ORDER BY id`, id)
		return err
	})
	return changes, err
}

var accountName = sync.OnceValue(func() string {
	if account, err := user.Current(); err == nil {
		return account.Username
	}
	return ""
})

func logChange(tx *sql.Tx, id int64, field, before, after string) error {
	if before == after {
		return nil
	}
	_, err := tx.Exec(`INSERT INTO changes (trial_id, made, account, field, old_value, new_value) VALUES (?, ?, ?, ?, ?, ?)`,
		id, database.AsTime(new(time.Now())), accountName(), field, before, after)
	return err
}

func logDifferences(tx *sql.Tx, before, after crutchlab.Trial) error {
	old := loggedFields(before)
	for i, field := range loggedFields(after) {
		if err := logChange(tx, after.ID, field.name, old[i].value, field.value); err != nil {
			return err
		}
	}
	return nil
}

type loggedField struct{ name, value string }

func loggedFields(t crutchlab.Trial) []loggedField {
	given := func(value float64, unit string) string {
		if value == 0 {
			return ""
		}
		return fmt.Sprintf("%g%s", value, unit)
	}
	edss := ""
	if t.Visit.EDSS != nil {
		edss = fmt.Sprint(*t.Visit.EDSS)
	}
	return []loggedField{
		{"patient", t.Patient}, {"number", strconv.Itoa(t.Number)},
		{"weight", given(t.Visit.WeightKg, " kg")}, {"EDSS", edss},
		{"aid", t.Visit.Aid}, {"side", t.Visit.Side}, {"crutches", given(float64(t.Visit.Crutches), "")},
		{"test", t.Test.Protocol}, {"pace", string(t.Test.Pace)}, {"timed distance", given(t.Test.TimedDistanceM, " m")},
		{"lowest target load", given(t.Test.TargetLowPBW, " %")}, {"highest target load", given(t.Test.TargetHighPBW, " %")},
		{"left out", t.Excluded},
	}
}
