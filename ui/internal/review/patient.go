package review

import (
	"context"
	"fmt"
	"strings"

	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

// showPatient offers what the More menu would, for a patient who has no trial to open.
func (r *Screen) showPatient(code string) {
	r.ask(code, "This patient has no trials.",
		choice{"Erase the patient…", func() { r.erase(code) }},
		choice{"Edit the patient…", func() { patients.EditPatient(r.session, code, nil) }})
}

func (r *Screen) erase(code string) {
	s, library, typed := r.session, r.session.Library, look.NewEntry("")
	form := look.Column(
		look.Flush(look.Paragraph("This removes the patient from the library with every trial, deleted ones too. It cannot be undone.")),
		look.Field("Type the patient's code to confirm", typed))
	s.ShowForm("Erase "+code+" for good?", 460, form, "Erase", func() error {
		if strings.TrimSpace(typed.Text) != code {
			return fmt.Errorf("type %s exactly, or press Cancel", code)
		}
		r.dismiss() // it may name the patient
		session.Run(s, "Erasing the patient", func(ctx context.Context, _ session.Progress) (storage.Erasure, error) {
			defer s.Do(s.LibraryChanged) // even a failure may have removed the patient
			return library.ErasePatient(ctx, code)
		}, func(erasure storage.Erasure) { s.Inform("The patient is erased", erasure.String()) })
		return nil
	}).SubmitOnEnter(typed)
}
