package transfer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/storage"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const patternKey = "import.pattern"

// folderImport is the import dialog for a folder. It previews the first file that fits the pattern.
type folderImport struct {
	*editor
	dir              string
	pattern, patient *look.Entry
	kind             *look.Select
	found            *look.Text
	listed           []files.FolderFile // nil while they are being listed
	weightsKg        map[string]float64
	stopListing      func()
}

func importFolder(s *session.Session, dir string) {
	f := &folderImport{
		editor: newEditor(s), dir: dir, pattern: look.NewEntry("{patient}_{trial}*"), found: look.Caption(" "),
		stopListing: func() {},
	}
	var patientField fyne.CanvasObject
	f.patient, patientField = newPatientField(s, "Patient, if the names have none")
	f.found.Shrink = true
	f.pattern.SetText(s.App.Preferences().StringWithFallback(patternKey, f.pattern.PlaceHolder))
	f.pattern.OnChanged = func(string) { f.list() }
	f.kind = look.NewSelect([]string{asTrials, asDays}, func(kind string) {
		f.source.StartOnly = kind == asDays
		if kind == asDays && strings.Contains(f.pattern.Text, "{trial}") { // LOG1_09 is no patient's ninth trial
			f.pattern.SetText("*")
		}
		f.open()
	})
	f.kind.Display(asTrials)
	fields := look.Fields(look.Field("Names: {patient}, {trial}, * for anything", f.pattern), patientField,
		look.Field("Body weights", look.NewButton("Type each patient's…", nil, f.askWeights)),
		look.Field("Import as", f.kind))
	f.show("Import the folder "+filepath.Base(dir), container.NewVBox(fields, f.found), "Import", f.submit)
	f.list()
}

func (f *folderImport) list() {
	f.stopListing()
	f.listed = nil
	pattern := f.pattern.Text
	f.stopListing = session.Go(f.session, func(ctx context.Context) ([]files.FolderFile, error) {
		return app.ListStudy(ctx, f.dir, pattern)
	}, func(listed []files.FolderFile, err error) {
		if err != nil {
			f.found.Set(look.Sentence(err), theme.ColorNameError)
			return
		}
		f.listed = listed
		fitting, example := f.fitting(), listed[0]
		if len(fitting) > 0 {
			example = fitting[0]
		}
		f.found.Set(fmt.Sprintf("%d of %s fit. %s", len(fitting), words.Count(len(listed), "file"), reading(example)),
			look.ColorMuted)
		onShow := func(file files.FolderFile) bool { return slices.Contains(f.source.Paths, file.Path) }
		if f.source.Paths == nil || len(fitting) > 0 && !slices.ContainsFunc(fitting, onShow) {
			f.source.Paths = []string{example.Path}
			f.open()
		}
	})
}

func (f *folderImport) fitting() []files.FolderFile {
	return slices.DeleteFunc(slices.Clone(f.listed), func(file files.FolderFile) bool { return !file.Fits })
}

// reading says what the pattern makes of a file's name.
func reading(file files.FolderFile) string {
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

// codes lists the patients whose files fit.
func (f *folderImport) codes() []string {
	var codes []string
	for _, file := range f.fitting() {
		if code := cmp.Or(file.Patient, strings.TrimSpace(f.patient.Text)); code != "" {
			codes = append(codes, code)
		}
	}
	return slices.Compact(codes)
}

func (f *folderImport) askWeights() {
	codes := f.codes()
	if len(codes) == 0 {
		f.say(look.Warning,
			"No patient is named yet. Put {patient} in the pattern, or give one patient for all the files.")
		return
	}
	const width, rowHeight, mostHeight = 420, 48, 360
	rows, entries := container.New(layout.NewFormLayout()), make([]*look.Entry, len(codes))
	for i, code := range codes {
		entries[i] = look.NewEntry("As in the files")
		entries[i].SetNumber(f.weightsKg[code])
		rows.Add(widget.NewLabel(code))
		rows.Add(entries[i])
	}
	form := look.AtLeast(fyne.NewSize(0, min(mostHeight, rowHeight*float32(len(codes)))), container.NewVScroll(rows))
	var d *session.Dialog
	d = f.session.ShowForm("Body weights (kg)", width, form, "Use them", func() error {
		weights, doubts := map[string]float64{}, []string(nil)
		for i, code := range codes {
			kg, doubt, err := storage.ParseWeight(entries[i].Text)
			if err != nil {
				return fmt.Errorf("%s: %w", code, err)
			}
			weights[code] = kg
			if doubt != "" {
				doubts = append(doubts, code+": "+doubt)
			}
		}
		use := func() {
			f.weightsKg = weights
			d.Close()
		}
		if doubts == nil {
			use()
		} else {
			f.session.Confirm("Are the weights right?", strings.Join(doubts, "\n"), "Use them", use)
		}
		return nil
	})
}

func (f *folderImport) submit() error {
	s, listed, options := f.session, f.listed, optionsFor(f.kind.Selected, f.patient)
	if len(f.fitting()) == 0 {
		return errors.New("no file fits the pattern; change it, or type * to take every file")
	}
	if options.Patient == "" && !strings.Contains(f.pattern.Text, "{patient}") {
		return errors.New("put {patient} in the pattern, or give one patient for all the files")
	}
	options.WeightsKg = map[string]float64{}
	for _, code := range f.codes() {
		options.WeightsKg[code] = f.weightsKg[code]
	}
	return f.keep(nil, func(profile crutchlab.Profile) {
		if f.kind.Selected != asDays {
			s.App.Preferences().SetString(patternKey, f.pattern.Text)
		}
		f.dialog.Close()
		title := "Importing " + words.Count(len(listed), "file")
		session.Run(s, title, func(ctx context.Context, progress session.Progress) (outcome, error) {
			options.Profile, options.Progress = profile, progress
			results, err := s.Lab.ImportStudy(ctx, listed, options)
			return newOutcome(results, err, profile), nil // the files before a Cancel are in, and are reported
		}, func(o outcome) {
			s.LibraryChanged()
			o.show(s, f.dir)
		})
	})
}
