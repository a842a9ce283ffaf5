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
		{"patient", t.Patient},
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
