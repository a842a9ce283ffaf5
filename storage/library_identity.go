package storage

import (
	"cmp"
	"database/sql"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/details"
	"crutchlab/internal/base/search"
	"crutchlab/internal/base/words"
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
	return words.Join(", ", p.Name, p.Sex, p.Identifier, words.Labelled("born ", p.Born()))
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

// CodeTakenError says that the code of a pack's patient may be another person's in this library.
type CodeTakenError struct {
	Here, Packed crutchlab.Patient
	Differ       bool // their details contradict each other; otherwise nothing shows that they are one
}

func (e *CodeTakenError) Error() string {
	if e.Differ {
		return fmt.Sprintf("the code %s belongs to someone else here (%s) than in the pack (%s)",
			e.Here.Code, describePerson(e.Here), describePerson(e.Packed))
	}
	return fmt.Sprintf("this library already has a patient %s, and nothing shows that it is the person in the pack",
		e.Here.Code)
}

// mergePatient settles whose the trials are, and completes that patient's details.
func (u *unpacking) mergePatient(tx *sql.Tx) error {
	holders, err := u.holders(tx)
	if err != nil {
		return err
	}
	code := cleanCode(cmp.Or(u.options.Code, u.patient.Code))
	if u.options.Code == "" && len(holders) > 0 && !slices.Contains(holders, code) {
		code = holders[0] // an earlier pack was filed under another code
	}
	u.result.Code = code
	known, err := selectPatients(tx, `code = ?`, code)
	if err != nil {
		return err
	}
	p := crutchlab.Patient{Code: code}
	if len(known) > 0 {
		p = known[0]
		if err := u.checkIdentity(tx, p, slices.Contains(holders, code)); err != nil {
			return err
		}
	}
	if p, err = cleanPatient(details.Completed(p, u.patient)); err != nil {
		return err
	}
	if theirs := u.patient.Prescription; theirs != nil && !reflect.DeepEqual(p.Prescription, theirs) {
		u.keep("The pack has another prescription (%s); the one here was kept.", theirs)
	}
	return storePatient(tx, p, true)
}

// holders lists the patients who have some of the pack's trials from an earlier hand-over. A trial
// that was moved between patients, here or there, shows nothing.
func (u *unpacking) holders(tx *sql.Tx) (codes []string, err error) {
	for _, p := range u.trials {
		same, err := selectTrials(tx, `uid = ? AND NOT EXISTS
			(SELECT 1 FROM changes WHERE trial_id = trials.id AND field = ?)`, p.UID, patientField)
		if err != nil {
			return nil, err
		}
		if len(same) > 0 && !p.Moved {
			codes = append(codes, same[0].Patient)
		}
	}
	return codes, nil
}

// checkIdentity refuses to join two records unless something shows them to be of one person.
func (u *unpacking) checkIdentity(tx *sql.Tx, here crutchlab.Patient, holdsSome bool) error {
	switch {
	case u.options.SamePerson || holdsSome:
		return nil
	case differentPeople(here, u.patient):
		return &CodeTakenError{Here: here, Packed: u.patient, Differ: true}
	case here.Name != "" && u.patient.Name != "", here.Identifier != "" && u.patient.Identifier != "":
		return nil // and they agree
	}
	own, err := selectTrials(tx, `code = ?`, here.Code)
	if err != nil || len(own) == 0 && here.Name == "" && here.Identifier == "" {
		return err // nothing of anyone's is under the code
	}
	for _, p := range u.trials {
		same, found, err := findPacked(tx, here.Code, p, nil)
		if err != nil || found && same.Patient == here.Code {
			return err
		}
	}
	return &CodeTakenError{Here: here, Packed: u.patient}
}
