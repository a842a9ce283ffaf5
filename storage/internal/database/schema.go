package database

import (
	"cmp"
	"database/sql"
	"database/sql/driver"
	_ "embed"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"
	"modernc.org/sqlite"
)

// applicationID, "CrLb" in ASCII, marks the file's header as a CrutchLab library.
const applicationID = 0x43724c62

//go:embed schema1.sql
var schema1 string

//go:embed schema2.sql
var schema2 string

// Schema lists migrations: entry i takes a file from version i to version i+1.
type Schema []string

// Current returns the schema that this program writes. Only ever append to it.
func Current() Schema { return Schema{schema1, schema2} }

// NewerError says that a later CrutchLab wrote a file.
type NewerError struct{ Found, Known int }

func (e NewerError) Error() string {
	return fmt.Sprintf("was written by a newer CrutchLab (schema %d; this one knows up to %d) and was left untouched; "+
		"update CrutchLab to use it", e.Found, e.Known)
}

// Querier is a database or a transaction.
type Querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
	QueryRow(query string, args ...any) *sql.Row
}

// Version returns a file's schema version, or an error if it is foreign or newer than s.
func (s Schema) Version(q Querier) (int, error) {
	var id, version int
	if err := q.QueryRow(`PRAGMA application_id`).Scan(&id); err != nil {
		return 0, err
	}
	if err := q.QueryRow(`PRAGMA user_version`).Scan(&version); err != nil {
		return 0, err
	}
	switch {
	case id != applicationID || version < 1:
		return 0, ErrForeign
	case version > len(s):
		return 0, NewerError{Found: version, Known: len(s)}
	}
	return version, nil
}

// Create makes a library at path. It appears whole or not at all.
func (s Schema) Create(path string) error {
	return build(path, func(scratch string) error {
		db, err := Open(scratch)
		if err != nil {
			return err
		}
		if err = s.Upgrade(db); err == nil {
			_, err = db.Exec(`PRAGMA journal_mode = wal`)
		}
		return errors.Join(err, db.Close())
	})
}

// Upgrade runs the migrations that a file lacks, all or none.
func (s Schema) Upgrade(db *sql.DB) error {
	return Transact(db, false, func(tx *sql.Tx) error {
		var version int
		if err := tx.QueryRow(`PRAGMA user_version`).Scan(&version); err != nil || version >= len(s) {
			return err
		}
		for _, migration := range s[version:] {
			if _, err := tx.Exec(migration); err != nil {
				return err
			}
		}
		_, err := tx.Exec(fmt.Sprintf(`PRAGMA application_id = %d; PRAGMA user_version = %d`, applicationID, len(s)))
		return err
	})
}

// Verify returns an [ErrUnreadable] if a file lacks a column of its own version, which SQLite's
// integrity check cannot know.
func (s Schema) Verify(q Querier) error {
	const columns = `SELECT t.name || '.' || c.name FROM sqlite_schema AS t, pragma_table_info(t.name) AS c
		WHERE t.type = 'table'`
	version, err := s.Version(q)
	if err != nil {
		return err
	}
	model, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		return err
	}
	defer func() { _ = model.Close() }() // it is only in memory
	model.SetMaxOpenConns(1)             // each connection would have a database of its own
	if err := s[:version].Upgrade(model); err != nil {
		return err
	}
	wanted, modelErr := Column[string](model, columns)
	found, err := Column[string](q, columns)
	if err := cmp.Or(modelErr, err); err != nil {
		return err
	}
	for _, column := range wanted {
		if !slices.Contains(found, column) {
			return fmt.Errorf("%w: %s", ErrUnreadable, column)
		}
	}
	return nil
}

// The migration to schema 2 makes a name-based UUID for each trial, and SQLite has no hash of its own.
func init() {
	sqlite.MustRegisterDeterministicScalarFunction("crutchlab_uuid", 1,
		func(_ *sqlite.FunctionContext, args []driver.Value) (driver.Value, error) {
			return uuid.NewSHA1(uuid.NameSpaceOID, fmt.Append(nil, args[0])).String(), nil
		})
}
