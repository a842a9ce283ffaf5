// Package patients holds the dialogs that add, edit and choose a patient, and a visit's form.
package patients

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// NewPatientToday asks for a patient, who is stored, and today's visit. The library keeps a visit with
// its trials, so that is handed on and not stored.
func NewPatientToday(s *session.Session, saved func(code string, visit *crutchlab.Visit)) {
	newPatient(s, "", newVisitForm(crutchlab.Visit{}), saved)
}

func newPatient(s *session.Session, code string, today *visitForm, saved func(string, *crutchlab.Visit)) {
	person, answers := newPatientForm(crutchlab.Patient{Code: code}), &answers{}
	content := look.Column(person.content())
	entries := []*look.Entry{person.code, person.name, person.born, person.height, person.notes}
	if today != nil {
		content.Objects = append(content.Objects, look.Heading("Today's visit"), today.content())
		entries = append(entries, today.weight, today.edss)
	}
	var d *session.Dialog
	d = s.ShowForm("New patient", formWidth, content, "Save", func() error {
		patient := person.read(answers)
		var visit *crutchlab.Visit
		if today != nil {
			visit = new(today.read(answers))
		}
		if err := answers.verdict(); err != nil {
			return err
		}
		if err := s.Library.AddPatient(patient); err != nil {
			return err
		}
		d.Close()
		s.LibraryChanged()
		saved(patient.Code, visit)
		return nil
	})
	d.SubmitOnEnter(entries...)
	person.condition.OnSubmitted = person.code.OnSubmitted
}

// EditPatient shows a stored patient's form. Saved may be nil.
func EditPatient(s *session.Session, code string, saved func(code string)) {
	patient, err := s.Library.Patient(code)
	if err != nil {
		s.ShowError(err)
		return
	}
	form, answers := newPatientForm(patient), &answers{}
	form.code.Disable()
	s.ShowForm("Patient "+code, formWidth, form.content(), "Save", func() error {
		patient := form.read(answers)
		if err := answers.verdict(); err != nil {
			return err
		}
		if err := s.Library.SavePatient(patient); err != nil {
			return err
		}
		s.LibraryChanged()
		if saved != nil {
			saved(code)
		}
		return nil
	}).SubmitOnEnter(form.name, form.born, form.height, form.notes)
}

type patientForm struct {
	code, name, born, height, notes *look.Entry
	sex                             *look.Select
	condition                       *widget.SelectEntry
}

func newPatientForm(p crutchlab.Patient) *patientForm {
	f := &patientForm{
		code: look.NewEntry("Such as P012"), name: look.NewEntry("Optional"), born: look.NewEntry("Optional"),
		height: look.NewEntry("Optional"), notes: look.NewEntry("Optional"),
		sex: optional(p.Sex, "female", "male", "other"),
		condition: widget.NewSelectEntry([]string{
			string(crutchlab.MultipleSclerosis), string(crutchlab.ChronicStroke), string(crutchlab.SubacuteStroke),
			string(crutchlab.Parkinsons), string(crutchlab.HipFracture), string(crutchlab.OlderAdult),
		}),
	}
	f.code.SetText(p.Code)
	f.name.SetText(p.Name)
	f.born.SetNumber(float64(p.BirthYear))
	f.height.SetNumber(p.HeightCm)
	f.notes.MultiLine = strings.Contains(p.Notes, "\n")
	f.notes.SetText(p.Notes)
	f.condition.PlaceHolder = "Choose or type"
	f.condition.SetText(string(p.Condition))
	return f
}

func (f *patientForm) content() fyne.CanvasObject {
	return look.Column(
		look.Fields(look.Field("Code", f.code), look.Field("Name", f.name)),
		look.Fields(look.Field("Year of birth", f.born), look.Field("Sex", f.sex), look.Field("Height (cm)", f.height)),
		look.Fields(look.Field("Condition", f.condition), look.Field("Notes", f.notes)))
}

func (f *patientForm) read(a *answers) crutchlab.Patient {
	return crutchlab.Patient{
		Code: strings.TrimSpace(f.code.Text), Name: strings.TrimSpace(f.name.Text), Sex: chosen(f.sex),
		BirthYear: parse(a, f.born, storage.ParseBirthYear), HeightCm: parse(a, f.height, storage.ParseHeight),
		Condition: crutchlab.Condition(strings.TrimSpace(f.condition.Text)), Notes: strings.TrimSpace(f.notes.Text),
	}
}
