package calibrate

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const noProfile = "None: standard column names"

// fileList is a field that gathers paths.
func fileList(s *session.Session, caption, button, empty string, paths *[]string) fyne.CanvasObject {
	text := look.NewText(empty)
	text.Shrink = true
	undo := look.NewButton("Clear", nil, func() {
		*paths = nil
		text.SetText(empty)
	})
	add := look.NewButton(button, theme.FolderOpenIcon(), func() {
		s.PickFile(strings.TrimSuffix(button, "…"), nil, func(path string) {
			*paths = append(*paths, path)
			var names []string
			for _, path := range *paths {
				names = append(names, filepath.Base(path))
			}
			text.SetText(strings.Join(names, ", "))
		})
	})
	return look.Field(caption, look.Across(nil, container.New(columns{1}, text), look.Row(add, undo)))
}

func profileChooser(s *session.Session, chosen *string) fyne.CanvasObject {
	chooser := look.NewSelect(append([]string{noProfile}, storage.ProfileNames(s.Library.Dir())...), func(name string) {
		*chosen = strings.TrimPrefix(name, noProfile)
	})
	chooser.Display(noProfile)
	return look.Field("Profile", chooser)
}

// showFiles asks for recordings that were made earlier, and reads them.
func (c *Screen) showFiles(p plan, done func(gathered)) {
	s := c.session
	var files, references []string
	var profileName string
	rate := look.NewEntry("Only for files without times")
	form := look.Column(fileList(s, "Recordings of the raw sensor", "Add a recording…", "None yet", &files))
	if p.procedure.Sensor == crutchlab.SensorForce || p.procedure.Sensor == crutchlab.SensorInclinometer {
		form.Add(fileList(s, "References, in the same order", "Add a reference…", `None: use the column "reference"`, &references))
	}
	form.Add(look.Fields(profileChooser(s, &profileName), look.Field("Sampling rate (Hz)", rate)))
	s.ShowForm("Choose the files", 620, form, "Read", func() error {
		profile, err := storage.LoadProfile(s.Library.Dir(), profileName)
		rateHz, rateErr := rate.Number()
		if rateHz != 0 {
			profile.RateHz = rateHz
		}
		if len(files) == 0 {
			return errors.New("add a recording first")
		}
		if err = errors.Join(err, rateErr, profile.Validate()); err != nil {
			return err
		}
		session.Run(s, "Reading", func(ctx context.Context, _ session.Progress) (g gathered, err error) {
			g.recordings, err = readAll(ctx, files, profile)
			if err == nil {
				g.references, err = readAll(ctx, references, crutchlab.Profile{})
			}
			return g, err
		}, done)
		return nil
	})
}

func readAll(ctx context.Context, paths []string, profile crutchlab.Profile) ([]crutchlab.Recording, error) {
	var recordings []crutchlab.Recording
	for _, path := range paths {
		rec, err := storage.ReadBench(ctx, path, profile)
		if err != nil {
			return nil, err
		}
		recordings = append(recordings, rec)
	}
	return recordings, nil
}

// pickReference asks for the other instrument's recording of a live run.
func (c *Screen) pickReference(g gathered, done func(gathered)) {
	s := c.session
	s.PickFile("Choose the reference's recording", nil, func(path string) {
		session.Run(s, "Reading", func(ctx context.Context, _ session.Progress) (_ gathered, err error) {
			g.references, err = readAll(ctx, []string{path}, crutchlab.Profile{})
			return g, err
		}, done)
	})
}
