// Package transfer holds the dialogs that bring files into the library and write results out of it.
package transfer

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

// PickFile asks for a file, and imports it.
func PickFile(s *session.Session) {
	s.PickFile("Import a file", nil, func(path string) { Import(s, []string{path}) })
}

// PickFolder asks for a folder, and imports it.
func PickFolder(s *session.Session) {
	s.PickFolder("Import a folder", func(path string) { Import(s, []string{path}) })
}

// Import shows the import dialog for files of one patient and one layout, or for a folder.
func Import(s *session.Session, paths []string) {
	if len(paths) == 0 {
		return
	}
	if info, err := os.Stat(paths[0]); err == nil && info.IsDir() {
		importFolder(s, paths[0])
		return
	}
	title := "Import " + filepath.Base(paths[0])
	if len(paths) > 1 {
		title += " and " + look.Count(len(paths)-1, "other file")
	}
	e, weight := newEditor(s), look.NewEntry("As in the file")
	patient, patientField := newPatientField(s, "Patient's code")
	e.show(title, look.Fields(patientField, look.Field("Body weight (kg)", weight)), "Import", func() error {
		options := storage.ImportOptions{Patient: strings.TrimSpace(patient.Text)}
		if options.Patient == "" {
			return errors.New("type the patient's code, or choose a patient")
		}
		kg, doubt, err := storage.ParseWeight(weight.Text)
		if err != nil {
			return err
		}
		options.WeightKg = kg
		if options.Profile, err = e.save(); err != nil {
			return err
		}
		if run := func() { importFiles(e, paths, options) }; doubt != "" {
			s.Confirm("Is the weight right?", doubt, "Use it", run)
		} else {
			run()
		}
		return nil
	})
	s.Window.Canvas().Focus(patient)
	e.open(paths[0])
}

// importFiles leaves the dialog open until the files are in, so that a failure costs no answers.
func importFiles(e *editor, paths []string, options storage.ImportOptions) {
	s := e.session
	session.Run(s, "Importing", func(ctx context.Context, progress session.Progress) ([]storage.Imported, error) {
		options.Progress = progress
		return s.Library.Import(ctx, paths, options)
	}, func(results []storage.Imported) {
		e.dialog.Close()
		s.LibraryChanged()
		first := results[0].Trial
		if len(results) > 1 {
			s.Announce(look.Success, tally(results))
		} else if results[0].Skipped {
			s.Announce(look.Info, fmt.Sprintf("%s already has this walk, as trial %d.", first.Patient, first.Number))
		}
		s.ReviewTrial(first.ID)
	})
}

// Describe asks what a file's columns are, saves the answers as a profile, and passes on its name.
func Describe(s *session.Session, path string, saved func(profile string)) {
	e := newEditor(s)
	e.name.SetText(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) + " layout")
	e.show("The columns of "+filepath.Base(path), look.Flush(look.Hint(
		"Say what each column is. The answers are saved as a profile, which opens other files like this one.")),
		"Save and open", func() error {
			if strings.TrimSpace(e.name.Text) == "" {
				return errors.New("give the profile a name")
			}
			profile, err := e.save()
			if err == nil {
				e.dialog.Close()
				saved(profile.Name)
			}
			return err
		})
	e.open(path)
}

func newPatientField(s *session.Session, caption string) (*look.Entry, fyne.CanvasObject) {
	code := look.NewEntry("A new or a known code")
	choose := look.NewButton("Choose…", theme.AccountIcon(), func() { patients.Choose(s, "Whose walks are these?", code.SetText) })
	return code, look.Field(caption, container.NewBorder(nil, nil, nil, choose, code))
}

// tally says in a sentence what became of some files.
func tally(results []storage.Imported) string {
	added, skipped, failed := 0, 0, 0
	for _, r := range results {
		switch {
		case r.Err != nil:
			failed++
		case r.Skipped:
			skipped++
		default:
			added++
		}
	}
	text := look.Count(added, "file") + " imported"
	if skipped > 0 {
		text += fmt.Sprintf(", %d already in the library", skipped)
	}
	if failed > 0 {
		text += fmt.Sprintf(", %d failed", failed)
	}
	return text + "."
}
