package review

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

func (r *Screen) pickFile() {
	r.session.PickFile("Open a recording", nil, func(path string) { r.openPaths([]string{path}) })
}

func (r *Screen) openPaths(paths []string) {
	next := r.fresh()
	next.path = paths[0]
	r.openFile(next)
}

func (r *Screen) openFile(next walk) {
	libraryDir := r.session.Library.Dir()
	r.load("Opening "+next.name(), next, func(ctx context.Context, w *walk) error { return w.readFile(ctx, libraryDir) }, r.session.ShowError)
}

func (w *walk) readFile(ctx context.Context, libraryDir string) error {
	profile, err := storage.LoadProfile(libraryDir, w.profile)
	if err != nil {
		return err
	}
	w.channels = nil
	w.recording, err = storage.ReadRecording(ctx, w.path, profile)
	w.recording.Facts = w.trial.Facts(w.recording.Facts) // a weight typed earlier still holds
	return err
}

// fileControls are what a file needs and a stored trial already has: a profile and a weight.
type fileControls struct {
	screen  *Screen
	content *fyne.Container
	profile *look.Select
	weight  *look.Button
}

const (
	noProfile    = "No profile"
	otherProfile = "From a file…"
)

func newFileControls(r *Screen) *fileControls {
	c := &fileControls{screen: r, weight: look.NewButton("", nil, r.editVisit)}
	use := func(profile string) {
		next := *r.walk
		next.profile = profile
		r.openFile(next)
	}
	c.profile = look.NewSelect(nil, func(choice string) {
		switch choice {
		case noProfile:
			use("")
		case otherProfile:
			c.show(r.walk)
			r.session.PickFile("Choose a profile", []string{".toml"}, use)
		default:
			use(choice)
		}
	})
	c.content = look.Row(look.Width(140, c.profile), c.weight)
	return c
}

func (c *fileControls) show(w *walk) {
	c.profile.Options = slices.Concat([]string{noProfile}, storage.ProfileNames(c.screen.session.Library.Dir()), []string{otherProfile})
	c.profile.Display(filepath.Base(cmp.Or(w.profile, noProfile)))
	if weight := w.analysis.WeightKg; weight.Known() {
		c.weight.SetText(weight.Text(1) + " kg")
	} else {
		c.weight.SetText("Weight…")
	}
}

func (r *Screen) editFileVisit() {
	file, visit := r.walk, r.walk.trial.Visit
	visit.WeightKg, _ = r.walk.recording.Facts.Number(crutchlab.FactWeight)
	patients.EditVisit(r.session, "Weight and visit", visit, func(visit crutchlab.Visit) error {
		if !file.same(r.walk) {
			return errors.New("another walk has been opened meanwhile; press Cancel")
		}
		r.adjust(func(w *walk) {
			facts := maps.Clone(w.recording.Facts)
			delete(facts, crutchlab.FactWeight)
			w.trial.Visit = visit
			w.recording.Facts = w.trial.Facts(facts)
		})
		return nil
	})
}

// addToLibrary files the open file as a trial, with the weight and the marks given to it here.
func (r *Screen) addToLibrary() {
	s, w, library := r.session, r.walk, r.session.Library
	patients.Choose(s, "Whose walk is this?", func(code string) {
		session.Run(s, "Adding "+w.name(), func(ctx context.Context, _ session.Progress) (storage.Imported, error) {
			defer s.Do(s.LibraryChanged)
			return w.importAs(ctx, library, code)
		}, func(added storage.Imported) {
			if added.Skipped {
				r.announce(fmt.Sprintf("%s already has this walk, as trial %d.", code, added.Trial.Number))
			}
			r.openTrial(added.Trial.ID)
		})
	})
}

func (w *walk) importAs(ctx context.Context, library *storage.Library, code string) (storage.Imported, error) {
	profile, err := storage.LoadProfile(library.Dir(), w.profile)
	if err != nil {
		return storage.Imported{}, err
	}
	all, err := library.Import(ctx, []string{w.path}, storage.ImportOptions{Patient: code, Profile: profile, WeightKg: w.trial.Visit.WeightKg})
	if err != nil {
		return storage.Imported{}, err
	}
	added := all[0]
	if added.Skipped {
		return added, nil
	}
	if w.trial.Visit != (crutchlab.Visit{}) {
		err = library.SetTrialVisit(added.Trial.ID, w.trial.Visit)
	}
	return added, cmp.Or(err, library.SetMarks(added.Trial.ID, w.recording.Marks))
}
