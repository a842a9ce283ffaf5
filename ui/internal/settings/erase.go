package settings

import (
	"context"
	"fmt"
	"strings"

	"fyne.io/fyne/v2/widget"

	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

// Erase offers to erase a patient. It has the code typed out, so that no run of clicks can erase anyone.
func Erase(s *session.Session, code string) {
	patient, err := s.Library.Patient(code)
	if err != nil {
		s.ShowError(err)
		return
	}
	typed := look.NewEntry("")
	form := look.Column(
		look.NewNotice(look.Warning, patients.Describe(patient)+" and all their trials, deleted ones too, will be erased. This cannot be undone."),
		look.Field("Type the patient's code to confirm", typed))
	d := s.ShowForm("Erase "+code+"?", 480, form, "Erase for good", func() error {
		if strings.TrimSpace(typed.Text) != code {
			return fmt.Errorf("type %s to erase this patient, or cancel", code)
		}
		session.Run(s, "Erasing", func(ctx context.Context, _ session.Progress) (storage.Erasure, error) {
			defer s.Do(s.LibraryChanged) // the patient may be gone even after an error
			return s.Library.ErasePatient(ctx, code)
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
			session.Run(s, "Replacing backups", func(ctx context.Context, _ session.Progress) (int, error) {
				return len(erasure.Backups), s.Library.ReplaceBackups(ctx, erasure.Backups)
			}, func(n int) {
				s.Announce(look.Success, "Took a new backup and deleted "+look.Count(n, "older one")+" that held the patient.")
				s.LibraryChanged()
			})
		}),
		look.Primary("Close", nil, func() { d.Close() }))
}
