// Package patients holds the dialogs about a patient: choosing, adding and editing one, their visits
// and prescription, results taken without a tip, and handing them over to another library.
package patients

import (
	"context"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// NewPatient asks for a patient and stores them. Saved may be nil.
func NewPatient(s *session.Session, saved func(code string)) {
	newPatient(s, crutchlab.Patient{}, false, func(code string, _ *crutchlab.Visit) {
		if saved != nil {
			saved(code)
		}
	})
}

// NewPatientToday asks for a patient, who is stored, and today's visit. The library keeps a visit with
// its trials, so that is handed on and not stored.
func NewPatientToday(s *session.Session, saved func(code string, visit *crutchlab.Visit)) {
	newPatient(s, crutchlab.Patient{}, true, saved)
}

func newPatient(s *session.Session, proposed crutchlab.Patient, today bool, saved func(string, *crutchlab.Visit)) {
	person, answers := newPatientForm(s, proposed), &answers{}
	day := newVisitForm(crutchlab.Visit{Examiner: s.Preferences().Examiner})
	content, entries := look.Column(person.content()), person.entries()
	if today {
		content.Objects = append(content.Objects, look.Heading("Today's visit"), day.compact())
		entries = append(entries, day.entries()...)
	}
	var visit *crutchlab.Visit
	session.ShowSaveForm(s, "New patient", wideForm, content, "Save", func() (session.Work[string], error) {
		patient := person.read(answers)
		if today {
			visit = new(day.read(answers))
		}
		return func(context.Context) (string, error) {
			if err := s.Lab.AddPatient(patient); err != nil {
				return "", err
			}
			return storage.ParsePatientCode(patient.Code)
		}, answers.verdict()
	}, func(code string) { saved(code, visit) }).SubmitOnEnter(entries...)
	person.condition.OnSubmitted = person.code.OnSubmitted
}

// withPatient reads a stored patient for a dialog.
func withPatient(s *session.Session, code string, show func(crutchlab.Patient)) {
	session.Prepare(s, func(context.Context) (crutchlab.Patient, error) { return s.Library.Patient(code) }, show)
}

// EditPatient shows a stored patient's form. Saved may be nil.
func EditPatient(s *session.Session, code string, saved func(code string)) {
	withPatient(s, code, func(stored crutchlab.Patient) {
		form, answers := newPatientForm(s, stored), &answers{}
		form.code.Disable()
		session.ShowSaveForm(s, "Patient "+code, wideForm, form.content(), "Save",
			func() (session.Work[string], error) {
				patient := form.read(answers)
				return func(context.Context) (string, error) {
					return code, s.Lab.SavePatient(patient)
				}, answers.verdict()
			}, saved).SubmitOnEnter(form.entries()[1:]...)
		form.condition.OnSubmitted = form.name.OnSubmitted
	})
}

type patientForm struct {
	stored                       crutchlab.Patient // keeps what the form does not show
	code, name, identifier, born *look.Entry
	height, notes                *look.Entry
	measures                     *look.Button
	sex                          *look.Select
	condition                    *look.SelectEntry
}

func newPatientForm(s *session.Session, p crutchlab.Patient) *patientForm {
	f := &patientForm{
		stored:     p,
		code:       filled("Such as P012", p.Code),
		name:       filled("Optional", p.Name),
		identifier: filled("In your records system", p.Identifier),
		born:       filled("2 Mar 1968, or 1968", p.Born()),
		height:     look.NewEntry("Optional"),
		notes:      filled("Optional", p.Notes),
		sex:        optional(p.Sex, "female", "male", "other"),
		condition: look.NewSelectEntry([]string{
			string(crutchlab.MultipleSclerosis), string(crutchlab.ChronicStroke), string(crutchlab.SubacuteStroke),
			string(crutchlab.Parkinsons), string(crutchlab.HipFracture), string(crutchlab.JointReplacement),
			string(crutchlab.OlderAdult),
		}),
	}
	f.height.SetNumber(p.HeightCm)
	f.measures = look.NewButton("Measures…", nil, func() {
		editMeasures(s, f.stored.Measures, func(m crutchlab.BodyMeasures) { f.stored.Measures = m })
	})
	f.condition.SetText(string(p.Condition))
	return f
}

func (f *patientForm) entries() []*look.Entry {
	return []*look.Entry{f.code, f.name, f.identifier, f.born, f.height, f.notes}
}

func (f *patientForm) content() fyne.CanvasObject {
	return look.Column(
		look.Fields(look.Field("Code", f.code), look.Field("Name", f.name),
			look.Field("Record number", f.identifier), look.Field("Date of birth", f.born)),
		look.Fields(look.Field("Sex", f.sex), look.Field("Height (cm)", f.height),
			look.Field("Condition", f.condition), look.Field("For body-worn units", f.measures)),
		look.Field("Notes", f.notes))
}

func (f *patientForm) read(a *answers) crutchlab.Patient {
	p := f.stored
	p.Code, p.Name, p.Identifier, p.Notes = typed(f.code), typed(f.name), typed(f.identifier), typed(f.notes)
	p.Sex, p.Condition = chosen(f.sex), crutchlab.Condition(strings.TrimSpace(f.condition.Text))
	born := parse(a, f.born, parseBirth)
	p.BirthYear, p.BirthDate = born.BirthYear, born.BirthDate
	p.HeightCm = parse(a, f.height, storage.ParseHeight)
	return p
}

// parseBirth reads a date of birth, or only its year, into an otherwise empty patient.
func parseBirth(text string) (p crutchlab.Patient, doubt string, err error) {
	year := text
	if _, err := strconv.Atoi(strings.TrimSpace(text)); err != nil {
		date, err := app.ParseDate(text)
		if err != nil {
			return p, "", err
		}
		p.BirthDate, year = date.Format(time.DateOnly), strconv.Itoa(date.Year())
	}
	p.BirthYear, doubt, err = storage.ParseBirthYear(year)
	return p, doubt, err
}
