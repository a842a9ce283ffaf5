package storage

import (
	"cmp"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"crutchlab"
	"crutchlab/storage/internal/block"
	"crutchlab/storage/internal/database"
)

// AddCalibration files a calibration in its tip's history and returns it with its id. A zero date
// is now. Adding the same one again, as from a file, returns the first. No stored trial changes.
func (l *Library) AddCalibration(c crutchlab.CalibrationRecord) (crutchlab.CalibrationRecord, error) {
	switch {
	case c.Tip == "":
		return c, errors.New("the calibration names no tip; give the tip's name")
	case c.Result == crutchlab.Calibration{}:
		return c, errors.New("the calibration is empty; fit it again")
	case !rectangular(c.Raw, c.Raw.Rows()):
		return c, errors.New("the calibration's raw columns differ in length")
	}
	if err := c.Result.Validate(); err != nil {
		return c, err
	}
	if c.Date.IsZero() {
		c.Date = time.Now().Round(0)
	}
	c.Residuals = maps.Clone(c.Residuals)
	maps.DeleteFunc(c.Residuals, func(_ string, v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
	raw := block.Encode(c.Raw.Columns, 0, c.Raw.Rows())
	err := l.write(func(tx *sql.Tx) error {
		same, err := selectCalibrations(tx, `tip = ? AND sensor = ? AND result = ?`,
			c.Tip, c.Sensor, database.AsJSON(&c.Result))
		if err != nil {
			return err
		}
		for _, old := range same {
			if old.Date.Equal(c.Date) {
				c.ID = old.ID
				if c.Withdrawn.IsZero() || !old.Withdrawn.IsZero() {
					c.Withdrawn = old.Withdrawn
					return nil
				}
				return setWithdrawn(tx, c.ID, c.Withdrawn) // news from another computer
			}
		}
		return tx.QueryRow(`INSERT INTO calibrations
			(tip, sensor, procedure, made, operator, result, residuals, raw_channels, raw, equipment, withdrawn)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING id`,
			c.Tip, c.Sensor, c.Procedure, database.AsTime(&c.Date), c.Operator,
			database.AsJSON(&c.Result), database.AsJSON(&c.Residuals), database.AsJSON(&c.Raw.Channels), raw,
			c.Equipment, withdrawal{&c.Withdrawn}).Scan(&c.ID)
	})
	return c, err
}

// withdrawal is a time in a column that is empty for the zero one.
type withdrawal struct{ at *time.Time }

func (w withdrawal) Value() (driver.Value, error) {
	if w.at.IsZero() {
		return "", nil
	}
	return database.AsTime(w.at).Value()
}

func (w withdrawal) Scan(cell any) error {
	if cell == "" {
		return nil
	}
	return database.AsTime(w.at).Scan(cell)
}

func setWithdrawn(tx *sql.Tx, id int64, at time.Time) error {
	_, err := tx.Exec(`UPDATE calibrations SET withdrawn = ? WHERE id = ?`, withdrawal{&at}, id)
	return err
}

// SetCalibrationWithdrawn takes a calibration out of use, or with the zero time puts it back.
// It returns the calibration without its raw samples. No stored trial changes.
func (l *Library) SetCalibrationWithdrawn(id int64, at time.Time) (c crutchlab.CalibrationRecord, err error) {
	err = l.write(func(tx *sql.Tx) error {
		if err := setWithdrawn(tx, id, at); err != nil {
			return err
		}
		found, err := selectCalibrations(tx, `id = ?`, id)
		if len(found) > 0 {
			c = found[0]
		}
		return err
	})
	if err == nil && c.ID == 0 {
		err = fmt.Errorf("calibration %d is %w", id, ErrNotFound)
	}
	return c, err
}

// Calibrations returns a tip's history, oldest first and without raw samples.
func (l *Library) Calibrations(tip string) (history []crutchlab.CalibrationRecord, err error) {
	err = l.read(func(tx *sql.Tx) error {
		history, err = selectCalibrations(tx, `tip = ?`, tip)
		return err
	})
	return history, err
}

// CalibrationRecord returns one calibration with its raw samples.
func (l *Library) CalibrationRecord(id int64) (c crutchlab.CalibrationRecord, err error) {
	err = l.read(func(tx *sql.Tx) error {
		found, err := selectCalibrations(tx, `id = ?`, id)
		if err != nil || len(found) == 0 {
			return err
		}
		c = found[0]
		c.Raw, err = selectCalibrationRaw(tx, id)
		return err
	})
	if err == nil && c.ID == 0 {
		err = fmt.Errorf("calibration %d is %w", id, ErrNotFound)
	}
	return c, err
}

func selectCalibrationRaw(tx *sql.Tx, id int64) (raw crutchlab.Table, err error) {
	var data []byte
	if err := tx.QueryRow(`SELECT raw_channels, raw FROM calibrations WHERE id = ?`, id).
		Scan(database.AsJSON(&raw.Channels), &data); err != nil {
		return raw, err
	}
	raw.Columns = make([][]float64, len(raw.Channels))
	if err := block.Append(raw.Columns, data); err != nil {
		return raw, fmt.Errorf("%w: the raw samples of calibration %d", database.ErrUnreadable, id)
	}
	return raw, nil
}

func selectCalibrations(tx *sql.Tx, where string, args ...any) ([]crutchlab.CalibrationRecord, error) {
	history, err := database.All(tx, func(c *crutchlab.CalibrationRecord) []any {
		return []any{
			&c.ID, &c.Tip, &c.Sensor, &c.Procedure, database.AsTime(&c.Date), &c.Operator,
			database.AsJSON(&c.Result), database.AsJSON(&c.Residuals), &c.Equipment,
			withdrawal{&c.Withdrawn},
		}
	}, `SELECT id, tip, sensor, procedure, made, operator, result, residuals, equipment, withdrawn
		FROM calibrations WHERE `+where, args...)
	slices.SortFunc(history, func(a, b crutchlab.CalibrationRecord) int {
		return cmp.Or(a.Date.Compare(b.Date), cmp.Compare(a.ID, b.ID))
	})
	return history, err
}

// CalibrationInForce returns the latest calibration of each of a tip's sensors, put together.
// Withdrawn ones do not count. It is zero for a tip that was never calibrated.
// The calibrations filed under [crutchlab.TipAt] become its Left and Right.
func (l *Library) CalibrationInForce(tip string) (crutchlab.Calibration, error) {
	inForce, err := l.latestCalibrations(tip)
	for site, side := range map[string]**crutchlab.Calibration{"left": &inForce.Left, "right": &inForce.Right} {
		if name := crutchlab.TipAt(tip, site); err == nil && name != tip {
			var c crutchlab.Calibration
			if c, err = l.latestCalibrations(name); c != (crutchlab.Calibration{}) {
				*side = &c
			}
		}
	}
	return inForce, err
}

func (l *Library) latestCalibrations(tip string) (crutchlab.Calibration, error) {
	history, err := l.Calibrations(tip)
	var inForce crutchlab.Calibration
	for _, c := range history {
		if c.Withdrawn.IsZero() {
			inForce = supersede(inForce, c.Result)
		}
	}
	return inForce, err
}

// supersede lays a later calibration over an earlier one. A zero belongs to the force curve that
// it was measured with, so a new curve drops it.
func supersede(earlier, later crutchlab.Calibration) crutchlab.Calibration {
	if later.Force != nil {
		earlier.ForceZeroN = 0
	}
	return later.Over(earlier)
}

// Tips lists the tips that have a calibration, in order of name.
func (l *Library) Tips() (tips []string, err error) {
	err = l.read(func(tx *sql.Tx) error {
		tips, err = database.Column[string](tx, `SELECT DISTINCT tip FROM calibrations ORDER BY tip`)
		return err
	})
	return tips, err
}
