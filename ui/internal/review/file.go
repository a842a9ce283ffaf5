package review

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"crutchlab"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/transfer"
)

func (r *Screen) pickFile() {
	r.session.PickFile("Open a recording", nil, func(path string) { r.Open(session.Destination{Paths: []string{path}}) })
}

// openPaths reviews one file. Several, or a folder, can only be meant for the library.
func (r *Screen) openPaths(paths []string) {
	if info, err := os.Stat(paths[0]); len(paths) > 1 || err == nil && info.IsDir() {
		transfer.Import(r.session, paths)
		return
	}
	next := r.fresh()
	next.path = paths[0]
	r.openFile(next, "")
}

func (r *Screen) openFile(next walk, profile string) {
	libraryDir := r.session.Library.Dir()
	next.profile = profile
	r.load("Opening "+next.name(), next, func(ctx context.Context, w *walk) error { return w.readFile(ctx, libraryDir) },
		func(err error) { r.offerProfile(next, err) })
}

// offerProfile says why a file did not open, and offers the ways to say what is in it.
func (r *Screen) offerProfile(file walk, cause error) {
	s := r.session
	if _, err := os.Stat(file.path); err != nil {
		s.ShowError(cause)
		return
	}
	var dialog *session.Dialog
	profiles := look.NewSelect(storage.ProfileNames(s.Library.Dir()), func(profile string) {
		dialog.Close()
		r.openFile(file, profile)
	})
	message := strings.Replace(cause.Error(), file.path, file.name(), 1)
	content := look.Column(look.NewNotice(look.Warning, look.Sentence(errors.New(message))), look.Field("Open it with a saved profile", profiles))
	describe := look.Primary(describeColumns, nil, func() {
		dialog.Close()
		r.describe(file)
	})
	dialog = s.ShowDialog("The file cannot be read as it is", 540, content, look.NewButton("Cancel", nil, func() { dialog.Close() }), describe)
	dialog.OnEnter = describe.OnTapped
}

func (r *Screen) describe(file walk) {
	transfer.Describe(r.session, file.path, func(profile string) { r.openFile(file, profile) })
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
