package transfer

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const patternKey = "import.pattern"

// folderImport is the import dialog for a folder. It previews the first file that fits the pattern.
type folderImport struct {
	*editor
	dir              string
	pattern, patient *look.Entry
	found            *look.Text
	files            []storage.FolderFile // nil while they are being listed
	stopListing      func()
}

func importFolder(s *session.Session, dir string) {
	f := &folderImport{editor: newEditor(s), dir: dir, pattern: look.NewEntry("{patient}_{trial}*"), found: look.Caption(" "), stopListing: func() {}}
	var patientField fyne.CanvasObject
	f.patient, patientField = newPatientField(s, "Patient, if the names have none")
	f.found.Shrink = true
	f.pattern.SetText(s.App.Preferences().StringWithFallback(patternKey, f.pattern.PlaceHolder))
	f.pattern.OnChanged = func(string) { f.list() }
	f.show("Import the folder "+filepath.Base(dir), container.NewVBox(
		look.Fields(look.Field("File names: {patient}, {trial}, and * for anything", f.pattern), patientField), f.found), "Import", f.submit)
	f.list()
}

func (f *folderImport) list() {
	f.stopListing()
	f.files = nil
	pattern := f.pattern.Text
	f.stopListing = session.Go(f.session, func(ctx context.Context) ([]storage.FolderFile, error) {
		return storage.ListFolder(ctx, f.dir, pattern)
	}, func(files []storage.FolderFile, err error) {
		if err == nil && len(files) == 0 {
			err = fmt.Errorf("the folder has no file that ends in %s", strings.Join(storage.Extensions(), " "))
		}
		if err != nil {
			f.found.Set(look.Sentence(err), theme.ColorNameError)
			return
		}
		f.files = files
		fitting := f.fitting()
		example := files[0]
		if len(fitting) > 0 {
			example = fitting[0]
		}
		f.found.Set(fmt.Sprintf("%d of %s fit. %s", len(fitting), look.Count(len(files), "file"), reading(example)), look.ColorMuted)
		if f.path == "" || len(fitting) > 0 && !slices.ContainsFunc(fitting, func(file storage.FolderFile) bool { return file.Path == f.path }) {
			f.open(example.Path)
		}
	})
}

func (f *folderImport) fitting() []storage.FolderFile {
	return slices.DeleteFunc(slices.Clone(f.files), func(file storage.FolderFile) bool { return !file.Fits })
}

// reading says what the pattern makes of a file's name.
func reading(file storage.FolderFile) string {
	text := filepath.Base(file.Path)
	switch {
	case !file.Fits:
		return "One is called " + text + "."
	case file.Patient != "" && file.Number > 0:
		return fmt.Sprintf("%s is patient %s, trial %d.", text, file.Patient, file.Number)
	case file.Patient != "":
		return fmt.Sprintf("%s is patient %s.", text, file.Patient)
	case file.Number > 0:
		return fmt.Sprintf("%s is trial %d.", text, file.Number)
	}
	return "The first is " + text + "."
}

func (f *folderImport) submit() error {
	s, files, fitting := f.session, f.files, f.fitting()
	options := storage.ImportOptions{Patient: strings.TrimSpace(f.patient.Text)}
	if len(fitting) == 0 {
		return errors.New("no file fits the pattern; change it, or type * to take every file")
	}
	if options.Patient == "" && !strings.Contains(f.pattern.Text, "{patient}") {
		return errors.New("put {patient} in the pattern, or give one patient for all the files")
	}
	var err error
	if options.Profile, err = f.save(); err != nil {
		return err
	}
	s.App.Preferences().SetString(patternKey, f.pattern.Text)
	f.dialog.Close()
	session.Run(s, "Importing "+look.Count(len(files), "file"), func(ctx context.Context, progress session.Progress) (outcome, error) {
		options.Progress = progress
		results, err := s.Library.ImportFolder(ctx, files, options)
		return outcome{results, err != nil}, nil // the files before a Cancel are in, and are reported
	}, func(o outcome) {
		s.LibraryChanged()
		o.show(s, f.dir)
	})
	return nil
}

// outcome is what became of a folder's files.
type outcome struct {
	results   []storage.Imported
	cancelled bool
}

func (o outcome) show(s *session.Session, dir string) {
	title, level := "The folder was imported", look.Success
	var failures, warnings []string
	for _, r := range o.results {
		if r.Err != nil {
			failures, level = append(failures, r.Err.Error()+"."), look.Warning
		} else if len(r.Warnings) > 0 && !r.Skipped {
			warnings = append(warnings, r.Path+" was imported. "+r.Warnings[0].Message)
		}
	}
	if o.cancelled {
		title, level = "The import was stopped", look.Info
	}
	content := look.Column(look.NewNotice(level, tally(o.results)))
	var d *session.Dialog
	buttons := []fyne.CanvasObject{look.Primary("Close", nil, func() { d.Close() })}
	if lines := slices.Concat(failures, warnings); len(lines) > 0 {
		const mostShown = 100
		all := strings.ReplaceAll(strings.Join(lines, "\n"), filepath.Clean(dir)+string(filepath.Separator), "")
		list := container.NewVBox()
		for _, line := range strings.Split(all, "\n")[:min(len(lines), mostShown)] {
			list.Add(look.Paragraph(line))
		}
		if len(lines) > mostShown {
			list.Add(look.Hint(fmt.Sprintf("And %d more. Copy the list to see them all.", len(lines)-mostShown)))
		}
		content.Add(look.AtLeast(fyne.NewSize(0, min(300, 64*float32(len(lines)))), container.NewVScroll(list)))
		buttons = slices.Insert(buttons, 0, fyne.CanvasObject(look.NewButton("Copy the list", theme.ContentCopyIcon(), func() { s.App.Clipboard().SetContent(all) })))
	}
	d = s.ShowDialog(title, 680, content, buttons...)
	d.OnEnter = d.Close
}
