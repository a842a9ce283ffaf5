package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/base/filename"
	"crutchlab/storage/files"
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

// profileChooser lists the profiles once the disk has answered.
func profileChooser(s *session.Session, chosen *string) fyne.CanvasObject {
	chooser := look.NewSelect([]string{noProfile}, func(name string) { *chosen = strings.TrimPrefix(name, noProfile) })
	chooser.Display(noProfile)
	session.Read(s, func(context.Context) ([]string, error) { return files.ProfileNames(s.Library.Dir()), nil },
		func(names []string) { chooser.Options = append(chooser.Options, names...) })
	return look.Field("Profile for the files", chooser)
}

// showFiles asks for recordings that were made earlier, and reads them.
func (c *Screen) showFiles(p plan, done func(gathered)) {
	s := c.session
	var paths, references []string
	var profileName string
	rate := look.NewEntry("Only for files without times")
	referenceRate := look.NewEntry("Only for references without times")
	form := look.Column(fileList(s, "Recordings of the raw sensor", "Add a recording…", "None yet", &paths))
	if p.procedure.Sensor == crutchlab.SensorForce || p.procedure.Sensor == crutchlab.SensorInclinometer {
		form.Add(fileList(s, "References, in the same order", "Add a reference…",
			`None: use the column "reference"`, &references))
		form.Add(look.Field("The references' sampling rate (Hz)", referenceRate))
	}
	form.Add(look.Fields(profileChooser(s, &profileName), look.Field("Sampling rate (Hz)", rate)))
	s.ShowForm("Choose the files", 620, form, "Read", func() error {
		if len(paths) == 0 {
			return errors.New("add a recording first")
		}
		rateHz, err := rate.Number()
		referenceHz, referenceErr := referenceRate.Number()
		reference := crutchlab.Profile{RateHz: referenceHz}
		err = errors.Join(err, referenceErr, crutchlab.Profile{RateHz: rateHz}.Validate(), reference.Validate())
		if err != nil {
			return err
		}
		session.Run(s, "Reading", func(ctx context.Context, _ session.Progress) (g gathered, err error) {
			if g.profile, err = files.LoadProfile(s.Library.Dir(), profileName); err != nil {
				return g, err
			}
			timed := g.profile
			timed.RateHz = cmp.Or(rateHz, timed.RateHz)
			if g.recordings, err = readAll(ctx, paths, timed); err == nil {
				g.references, err = readAll(ctx, references, reference)
			}
			return g, err
		}, done)
		return nil
	})
}

// saveReadings writes what a guide gathered as a table, which can be looked into and fitted from files.
func saveReadings(s *session.Session, p plan, rec crutchlab.Recording) {
	name := filename.Safe(fmt.Sprint(p.tip.name, " ", p.procedure.Sensor, " readings")) + ".csv"
	s.PickSave("Save the readings", name, nil, func(path string) {
		session.Run(s, "Saving", func(ctx context.Context, _ session.Progress) (string, error) {
			return path, files.Export(ctx, path, rec, files.ExportOptions{})
		}, func(path string) { s.Announce(look.Success, "Saved as "+path+".") })
	})
}

func readAll(ctx context.Context, paths []string, profile crutchlab.Profile) ([]crutchlab.Recording, error) {
	var recordings []crutchlab.Recording
	for _, path := range paths {
		rec, err := files.ReadBench(ctx, path, profile)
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

// askRate asks for the sampling rate of a reference that has no times.
func askRate(s *session.Session, given func(rateHz float64)) {
	rate := look.NewEntry("1000")
	s.ShowForm("The reference has no times", 420, look.Field("Its sampling rate (Hz)", rate), "Read", func() error {
		rateHz, err := look.ParseNumber(rate.Text)
		if err == nil && !(rateHz > 0) {
			err = errors.New("give the samples a second")
		}
		if err == nil {
			given(rateHz)
		}
		return err
	}).SubmitOnEnter(rate)
}
