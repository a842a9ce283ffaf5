package storage

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"crutchlab"
	"crutchlab/storage/internal/database"
)

// Patients lists every patient, in order of code.
func (l *Library) Patients() ([]crutchlab.Patient, error) { return l.patientsWhere(`true`) }

// Patient returns the patient with a code.
func (l *Library) Patient(code string) (crutchlab.Patient, error) {
	patients, err := l.patientsWhere(`code = ?`, cleanCode(code))
	if err != nil {
		return crutchlab.Patient{}, err
	}
	if len(patients) == 0 {
		return crutchlab.Patient{}, fmt.Errorf("patient %q is %w; check the code", code, ErrNotFound)
	}
	return patients[0], nil
}

func (l *Library) patientsWhere(where string, args ...any) ([]crutchlab.Patient, error) {
	patients := []crutchlab.Patient{}
	err := l.read(func(tx *sql.Tx) (err error) {
		patients, err = database.All(tx, func(p *crutchlab.Patient) []any {
			return []any{&p.Code, &p.Name, &p.BirthYear, &p.Sex, &p.HeightCm, &p.Condition, &p.Notes}
		}, `SELECT code, name, birth_year, sex, height_cm, condition, notes FROM patients
			WHERE `+where+` ORDER BY code COLLATE NOCASE, code`, args...)
		return err
	})
	return patients, err
}

// AddPatient adds a patient, and refuses a code that is taken.
func (l *Library) AddPatient(p crutchlab.Patient) error { return l.putPatient(p, false) }

// SavePatient adds a patient, or replaces the details of the one with the same code.
func (l *Library) SavePatient(p crutchlab.Patient) error { return l.putPatient(p, true) }

func (l *Library) putPatient(p crutchlab.Patient, replace bool) error {
	code, err := validCode(p.Code)
	if err != nil {
		return err
	}
	if err := validatePatient(p); err != nil {
		return err
	}
	return l.write(func(tx *sql.Tx) error {
		err := tx.QueryRow(`INSERT INTO patients (code, name, birth_year, sex, height_cm, condition, notes)
			VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)
			ON CONFLICT DO UPDATE SET name = ?2, birth_year = ?3, sex = ?4, height_cm = ?5, condition = ?6, notes = ?7 WHERE ?8
			RETURNING code`,
			code, strings.TrimSpace(p.Name), p.BirthYear, p.Sex, p.HeightCm, p.Condition, p.Notes, replace).Scan(&code)
		if errors.Is(err, sql.ErrNoRows) {
			return fmt.Errorf("there is already a patient %q; choose that patient or another code", code)
		}
		return err
	})
}

// LastVisit returns the visit of a patient's latest trial that has one, as the default for the
// next, and when that was. Real trials go before simulated ones. Both results are zero if there is none.
func (l *Library) LastVisit(code string) (crutchlab.Visit, time.Time, error) {
	trials, err := l.trialsWhere(`code = ? AND NOT deleted`, cleanCode(code))
	for _, simulated := range []bool{false, true} {
		for _, t := range slices.Backward(trials) {
			if t.Simulated == simulated && t.Visit != (crutchlab.Visit{}) {
				return t.Visit, t.Started, err
			}
		}
	}
	return crutchlab.Visit{}, time.Time{}, err
}

// cleanCode makes codes that look the same be the same. Case matters, as it does in pseudonyms.
func cleanCode(code string) string { return norm.NFC.String(strings.TrimSpace(code)) }

func validCode(code string) (string, error) {
	const longest = 100
	switch code = cleanCode(code); {
	case code == "":
		return "", errors.New("the patient has no code; give one, such as P012")
	case utf8.RuneCountInString(code) > longest:
		return "", fmt.Errorf("the patient code %.20q… is over %d characters long; give a shorter one", code, longest)
	case !utf8.ValidString(code) || strings.ContainsFunc(code, unicode.IsControl):
		return "", fmt.Errorf("the patient code %q has a line break or another unprintable character; type it again", code)
	}
	return code, nil
}
