package storage

import (
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"crutchlab"
	"crutchlab/storage/internal/database"
)

// Clinic returns the clinic's name, logo, identifier system and own tests. All may be empty.
func (l *Library) Clinic() (clinic crutchlab.Clinic, err error) {
	err = l.read(func(tx *sql.Tx) (err error) {
		clinic, err = selectClinic(tx)
		return err
	})
	return clinic, err
}

func selectClinic(tx *sql.Tx) (clinic crutchlab.Clinic, err error) {
	err = tx.QueryRow(`SELECT value FROM settings WHERE name = 'clinic'`).Scan(database.AsJSON(&clinic))
	if errors.Is(err, sql.ErrNoRows) {
		err = nil
	}
	return clinic, err
}

// ChangeClinic reads the clinic, lets change alter it and stores it, all in one transaction.
func (l *Library) ChangeClinic(change func(*crutchlab.Clinic) error) error {
	return l.write(func(tx *sql.Tx) error {
		clinic, err := selectClinic(tx)
		if err != nil {
			return err
		}
		if err := change(&clinic); err != nil {
			return err
		}
		if err := validateClinic(clinic); err != nil {
			return err
		}
		_, err = tx.Exec(`INSERT OR REPLACE INTO settings VALUES ('clinic', ?)`, database.AsJSON(&clinic))
		return err
	})
}

func validateClinic(c crutchlab.Clinic) error {
	if system := c.IdentifierSystem; system != "" {
		if uri, err := url.Parse(system); err != nil || !uri.IsAbs() || strings.ContainsAny(system, " \t") {
			return fmt.Errorf("%q is not an identifier system; give the URI that your records system uses, "+
				"such as urn:oid:2.16.840.1.113883.19.5", system)
		}
	}
	for _, test := range c.Tests {
		if err := test.Validate(); err != nil {
			return err
		}
	}
	return nil
}
