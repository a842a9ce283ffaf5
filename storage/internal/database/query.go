package database

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"slices"
	"time"
)

// Transact runs work in one transaction, which is committed unless work fails.
func Transact(db *sql.DB, readOnly bool, work func(*sql.Tx) error) error {
	tx, err := db.BeginTx(context.Background(), &sql.TxOptions{ReadOnly: readOnly})
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // does nothing after a commit
	if err := work(tx); err != nil || readOnly {
		return err
	}
	return tx.Commit()
}

// Each calls visit for each row of a query.
func Each(q Querier, visit func(*sql.Rows) error, query string, args ...any) error {
	rows, err := q.Query(query, args...)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }() // Err reports what matters
	for rows.Next() {
		if err := visit(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// All returns a value for each row of a query; fields says where in a value the columns go.
func All[T any](q Querier, fields func(*T) []any, query string, args ...any) ([]T, error) {
	all := []T{}
	err := Each(q, func(rows *sql.Rows) error {
		if len(all) == cap(all) {
			all = slices.Grow(all, len(all)+1) // append grows a long slice by only a quarter
		}
		all = all[:len(all)+1]
		return rows.Scan(fields(&all[len(all)-1])...)
	}, query, args...)
	return all, err
}

// Column returns the values of a query for one column.
func Column[T any](q Querier, query string, args ...any) ([]T, error) {
	return All(q, func(value *T) []any { return []any{value} }, query, args...)
}

// JSON is a column that holds a value as JSON text.
type JSON[T any] struct{ value *T }

// AsJSON stores or scans a value as JSON text.
func AsJSON[T any](value *T) JSON[T] { return JSON[T]{value} }

// Value implements [driver.Valuer].
func (j JSON[T]) Value() (driver.Value, error) {
	text, err := json.Marshal(j.value)
	return string(text), err
}

// Scan implements [sql.Scanner].
func (j JSON[T]) Scan(column any) error {
	text, _ := column.(string)
	if err := json.Unmarshal([]byte(text), j.value); err != nil {
		return fmt.Errorf("%w: %w", ErrUnreadable, err)
	}
	return nil
}

// Time is a column that holds an instant, with its offset from UTC.
type Time struct{ value *time.Time }

// AsTime stores or scans an instant.
func AsTime(value *time.Time) Time { return Time{value} }

// Value implements [driver.Valuer].
func (t Time) Value() (driver.Value, error) {
	text, err := t.value.MarshalText()
	return string(text), err
}

// Scan implements [sql.Scanner].
func (t Time) Scan(column any) (err error) {
	text, _ := column.(string)
	if *t.value, err = time.Parse(time.RFC3339, text); err != nil {
		return fmt.Errorf("%w: %w", ErrUnreadable, err)
	}
	return nil
}
