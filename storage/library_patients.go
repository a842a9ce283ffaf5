package storage

import (
	"cmp"
	"database/sql"
	"errors"
	"fmt"
	"reflect"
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
		patients, err = selectPatients(tx, where, args...)
		return err
	})
	return patients, err
}

func selectPatients(tx *sql.Tx, where string, args ...any) ([]crutchlab.Patient, error) {
	return database.All(tx, func(p *crutchlab.Patient) []any {
		// The details come first, since the columns complete them.
		return []any{database.AsJSON(p), &p.Code, &p.Name, &p.BirthYear, &p.Sex, &p.HeightCm, &p.Condition, &p.Notes}
	}, `SELECT details, code, name, birth_year, sex, height_cm, condition, notes FROM patients
		WHERE `+where+` ORDER BY code COLLATE NOCASE, code`, args...)
}

// RosterEntry is a patient with a count of their trials, deleted ones apart.
type RosterEntry struct {
	Patient crutchlab.Patient
	Trials  int
	Last    time.Time // the start of the latest; zero without one
}

// Roster lists every patient, in order of code, without reading their trials.
func (l *Library) Roster() ([]RosterEntry, error) {
	roster := []RosterEntry{}
	err := l.read(func(tx *sql.Tx) error {
		patients, err := selectPatients(tx, `true`)
		if err != nil {
			return err
		}
		counts, err := database.All(tx, func(e *RosterEntry) []any {
			return []any{&e.Patient.Code, &e.Trials, database.AsTime(&e.Last)}
		}, `SELECT code, count(*), max(started) FROM trials JOIN patients ON patients.id = patient_id
			WHERE NOT deleted GROUP BY patient_id`)
		byCode := make(map[string]RosterEntry, len(counts))
		for _, count := range counts {
			byCode[count.Patient.Code] = count
		}
		for _, p := range patients {
			entry := byCode[p.Code]
			entry.Patient = p
			roster = append(roster, entry)
		}
		return err
	})
	return roster, err
}

// AddPatient adds a patient, and refuses a code that is taken.
func (l *Library) AddPatient(p crutchlab.Patient) error { return l.putPatient(p, false) }

// SavePatient adds a patient, or replaces the details of the one with the same code.
func (l *Library) SavePatient(p crutchlab.Patient) error { return l.putPatient(p, true) }

func (l *Library) putPatient(p crutchlab.Patient, replace bool) error {
	p, err := cleanPatient(p)
	if err != nil {
		return err
	}
	return l.write(func(tx *sql.Tx) error { return storePatient(tx, p, replace) })
}

// cleanPatient returns a patient as the library would keep them, or says why it cannot.
func cleanPatient(p crutchlab.Patient) (_ crutchlab.Patient, err error) {
	if p.Code, err = validCode(p.Code); err != nil {
		return p, err
	}
	p.Name, p.Identifier = strings.TrimSpace(p.Name), strings.TrimSpace(p.Identifier)
	if born, err := time.Parse(time.DateOnly, p.BirthDate); err == nil {
		p.BirthYear = cmp.Or(p.BirthYear, born.Year())
		if p.BirthYear != born.Year() {
			p.BirthDate = "" // a program that knows only the year has corrected it
		}
	}
	return p, validatePatient(p)
}

func storePatient(tx *sql.Tx, p crutchlab.Patient, replace bool) error {
	before, err := selectPatients(tx, `code = ?`, p.Code)
	if err != nil {
		return err
	}
	if len(before) > 0 && !replace {
		return fmt.Errorf("there is already a patient %q; choose that patient or another code", p.Code)
	}
	details := p // what schema 1 has no columns for
	details.Code, details.Name, details.Sex, details.Condition, details.Notes = "", "", "", "", ""
	details.BirthYear, details.HeightCm = 0, 0
	var id int64
	err = tx.QueryRow(`INSERT INTO patients (code, name, birth_year, sex, height_cm, condition, notes, details)
		VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)
		ON CONFLICT DO UPDATE SET name = ?2, birth_year = ?3, sex = ?4, height_cm = ?5, condition = ?6, notes = ?7,
			details = ?8
		RETURNING id`,
		p.Code, p.Name, p.BirthYear, p.Sex, p.HeightCm, p.Condition, p.Notes, database.AsJSON(&details)).Scan(&id)
	if err == nil && len(before) > 0 && !sameForResults(before[0], p) {
		_, err = tx.Exec(`UPDATE trials SET revision = random() WHERE patient_id = ?`, id)
	}
	return err
}

// sameForResults compares what an analysis may take from the patient.
func sameForResults(a, b crutchlab.Patient) bool {
	return a.Measures == b.Measures && a.HeightCm == b.HeightCm && reflect.DeepEqual(a.Prescription, b.Prescription)
}

// LastVisit returns the visit of a patient's latest trial that has one, as the default for the
// next, and when that was. Real trials go before simulated ones. Both results are zero if there is none.
// Pain, exertion, examiner and notes are not carried over from another day.
func (l *Library) LastVisit(code string) (crutchlab.Visit, time.Time, error) {
	trials, err := l.trialsWhere(`code = ? AND NOT deleted`, cleanCode(code))
	trials = slices.DeleteFunc(trials, func(t crutchlab.Trial) bool { return t.Visit == crutchlab.Visit{} })
	if len(trials) == 0 {
		return crutchlab.Visit{}, time.Time{}, err
	}
	slices.Reverse(trials)
	last := slices.MinFunc(trials, func(a, b crutchlab.Trial) int { return visitRank(a) - visitRank(b) })
	return carriedOver(last), last.Started, err
}

// visitRank is lowest for the trials that say most of how a patient walks. A logger's day has only a weight.
func visitRank(t crutchlab.Trial) int {
	switch {
	case t.Simulated:
		return 2
	case t.Test.Protocol == crutchlab.DayProtocol:
		return 1
	}
	return 0
}

// carriedOver returns what of a trial's visit may still hold today.
func carriedOver(t crutchlab.Trial) crutchlab.Visit {
	v := t.Visit
	if !crutchlab.SameDay(t.Started, time.Now()) {
		v.Pain, v.Borg, v.Examiner, v.Notes = nil, nil, "", ""
	}
	return v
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
		return "", fmt.Errorf("the patient code %q has a line break or another unprintable character; type it again",
			code)
	}
	return code, nil
}
