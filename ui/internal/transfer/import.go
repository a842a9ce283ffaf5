// Package transfer holds the dialogs that bring files into the library and write results out of it.
package transfer

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/storage"
	"crutchlab/storage/files"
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

// What the files of an import may be.
const (
	asTrials   = "A trial to each file"
	asOneTrial = "One trial, a file to each sensor"
	asDays     = "Daily life, a trial to each day"
)

// Import shows the import dialog for files of one patient and one layout, or for a folder.
func Import(s *session.Session, paths []string) {
	if len(paths) == 0 {
		return
	}
	session.Read(s, func(context.Context) (bool, error) { return app.IsStudy(paths[0]), nil }, func(study bool) {
		if study {
			importFolder(s, paths[0])
		} else {
			importFiles(s, paths)
		}
	})
}

// fileImport is the import dialog for one patient's files. It previews the first, or all if they are one trial.
type fileImport struct {
	*editor
	paths           []string
	patient, weight *look.Entry
	kind            *look.Select
}

func importFiles(s *session.Session, paths []string) {
	f := &fileImport{editor: newEditor(s), paths: paths, weight: look.NewEntry("As in the file")}
	title, kinds := "Import "+filepath.Base(paths[0]), []string{"One trial", asDays}
	if len(paths) > 1 {
		title += " and " + words.Count(len(paths)-1, "other file")
		kinds = []string{asTrials, asOneTrial, asDays}
	}
	f.kind = look.NewSelect(kinds, func(string) { f.reopen() })
	f.kind.Display(kinds[0])
	if len(paths) > 1 && files.Joined(paths...) {
		f.kind.Options = kinds[1:]
		f.kind.Display(asOneTrial)
	}
	var patientField fyne.CanvasObject
	f.patient, patientField = newPatientField(s, "Patient's code")
	f.show(title, look.Fields(patientField, look.Field("Body weight (kg)", f.weight), look.Field("Import as", f.kind)),
		"Import", f.submit)
	s.Window.Canvas().Focus(f.patient)
	f.reopen()
}

func (f *fileImport) reopen() {
	f.source = files.Source{Paths: f.paths[:1], StartOnly: f.kind.Selected == asDays}
	if f.kind.Selected == asOneTrial {
		f.source.Paths = f.paths
	}
	f.open()
}

func optionsFor(kind string, patient *look.Entry) storage.ImportOptions {
	options := storage.ImportOptions{Patient: strings.TrimSpace(patient.Text), Join: kind == asOneTrial}
	if kind == asDays {
		options.Test.Protocol = crutchlab.DayProtocol
	}
	return options
}

func (f *fileImport) submit() error {
	options := optionsFor(f.kind.Selected, f.patient)
	if options.Patient == "" {
		return errors.New("type the patient's code, or choose a patient")
	}
	kg, doubt, err := storage.ParseWeight(f.weight.Text)
	if err != nil {
		return err
	}
	return f.keep(nil, func(profile crutchlab.Profile) {
		options.WeightKg, options.Profile = kg, profile
		if doubt == "" {
			f.run(options)
			return
		}
		f.session.Confirm("Is the weight right?", doubt, "Use it", func() { f.run(options) })
	})
}

// run leaves the dialog open until the files are in, so that a failure costs no answers.
func (f *fileImport) run(options storage.ImportOptions) {
	s := f.session
	session.Run(s, "Importing", func(ctx context.Context, progress session.Progress) (outcome, error) {
		options.Progress = progress
		results, err := s.Lab.Import(ctx, f.paths, options)
		if len(results) == 0 {
			return outcome{}, err
		}
		return newOutcome(results, err, options.Profile), nil // a logger's days before an error are in
	}, func(o outcome) {
		f.dialog.Close()
		s.LibraryChanged()
		first := o.results[0]
		s.ReviewTrial(first.Trial.ID)
		switch {
		case len(o.results) > 1 || first.OtherProfile || o.cancelled:
			o.show(s, filepath.Dir(first.Path))
		case first.Skipped:
			s.Announce(look.Info,
				fmt.Sprintf("%s already has this walk, as trial %d.", first.Trial.Patient, first.Trial.Number))
		}
	})
}

// Describe asks what a file's columns are, saves the answers as a profile, and passes on its name.
func Describe(s *session.Session, path string, saved func(profile string)) {
	e := newEditor(s)
	e.source = files.Source{Paths: []string{path}}
	e.name.SetText(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) + " layout")
	e.show("The columns of "+filepath.Base(path), look.Flush(look.Hint(
		"Say what each column is. The answers are saved as a profile, which opens other files like this one.")),
		"Save and open", func() error {
			if strings.TrimSpace(e.name.Text) == "" {
				return errors.New("give the profile a name")
			}
			return e.keep(nil, func(profile crutchlab.Profile) {
				e.dialog.Close()
				saved(profile.Name)
			})
		})
	e.open()
}

func newPatientField(s *session.Session, caption string) (*look.Entry, fyne.CanvasObject) {
	code := look.NewEntry("A new or a known code")
	choose := look.NewButton("Choose…", theme.AccountIcon(), func() {
		patients.Choose(s, "Whose walks are these?", code.SetText)
	})
	return code, look.Field(caption, container.NewBorder(nil, nil, nil, choose, code))
}
