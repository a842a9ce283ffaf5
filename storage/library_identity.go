package storage

import (
	"database/sql"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/details"
	"crutchlab/internal/base/search"
)

// differentPeople reports whether two records under one code contradict each other on who the patient is.
// What only one of them states is no contradiction.
func differentPeople(a, b crutchlab.Patient) bool {
	differ := func(x, y string) bool {
		return x != "" && y != "" && !strings.EqualFold(strings.TrimSpace(x), strings.TrimSpace(y))
	}
	sameName := search.Matches(a.Name, b.Name) && search.Matches(b.Name, a.Name) // in any order of words
	return a.Name != "" && b.Name != "" && !sameName ||
		a.BirthYear != 0 && b.BirthYear != 0 && a.BirthYear != b.BirthYear ||
		differ(a.BirthDate, b.BirthDate) || differ(a.Sex, b.Sex) || differ(a.Identifier, b.Identifier)
}

func describePerson(p crutchlab.Patient) string {
	parts := []string{p.Name, p.Sex, p.Identifier}
	if born := p.Born(); born != "" {
		parts = append(parts, "born "+born)
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

// adoptDetails gives a patient what an exported file says of them and the library lacks. A file of
// another code is trusted only for a patient who is new, and one that cannot be right is passed over.
func adoptDetails(tx *sql.Tx, code string, stated crutchlab.Patient) error {
	if stated == (crutchlab.Patient{}) {
		return nil
	}
	known, err := selectPatients(tx, `code = ?`, code)
	if err != nil {
		return err
	}
	p := crutchlab.Patient{Code: code}
	if len(known) > 0 {
		p = known[0]
		if cleanCode(stated.Code) != code || differentPeople(p, stated) {
			return nil
		}
	}
	if completed, err := cleanPatient(details.Completed(p, stated)); err == nil {
		return storePatient(tx, completed, true)
	}
	return nil
}
