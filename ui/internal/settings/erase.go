package settings

import (
	"context"
	"fmt"

	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

// Erase offers to erase a patient. It has the code typed out, so that no run of clicks can erase anyone.
func Erase(s *session.Session, code string) {
	session.Prepare(s, func(context.Context) (crutchlab.Patient, error) {
		return s.Library.Patient(code)
	}, func(patient crutchlab.Patient) { confirmErasing(s, patient) })
}

func confirmErasing(s *session.Session, patient crutchlab.Patient) {
	code, typed := patient.Code, look.NewEntry("")
	warning := patients.Describe(patient) + " and all their trials, deleted ones too, will be erased. " +
		"This cannot be undone."
	form := look.Column(look.NewNotice(look.Warning, warning), look.Field("Type the patient's code to confirm", typed))
	d := s.ShowForm("Erase "+code+"?", 480, form, "Erase for good", func() error {
		if trimmed(typed) != code {
			return fmt.Errorf("type %s to erase this patient, or cancel", code)
		}
		session.Change(s, "Erasing", func(ctx context.Context) (storage.Erasure, error) {
			return s.Lab.Erase(ctx, code)
		}, func(erasure storage.Erasure) { reportErasure(s, code, erasure) })
		return nil
	})
	d.Accept.Importance = widget.DangerImportance
	d.Accept.Refresh()
	d.SubmitOnEnter(typed)
}

// reportErasure offers to finish the job, by replacing the backups that still hold the patient.
func reportErasure(s *session.Session, code string, erasure storage.Erasure) {
	if len(erasure.Backups) == 0 {
		s.Inform(code+" is erased", erasure.String())
		return
	}
	var d *session.Dialog
	d = s.ShowDialog(code+" is erased", 640, look.Flush(look.Paragraph(erasure.String())),
		look.NewButton("Replace these backups", nil, func() {
			d.Close()
			session.Change(s, "Replacing backups", func(ctx context.Context) (int, error) {
				return len(erasure.Backups), s.Lab.ReplaceBackups(ctx, erasure)
			}, func(n int) {
				older := words.Count(n, "older one")
				s.Announce(look.Success, "Took a new backup and deleted "+older+" that held the patient.")
			})
		}),
		look.Primary("Close", nil, func() { d.Close() }))
}
