package review

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/transfer"
)

func (r *Screen) pickFile() {
	r.session.PickFile(
		"Open a recording",
		nil,
		func(path string) { r.Open(session.Destination{Paths: []string{path}}) },
	)
}

// openPaths reviews one file. Several, or a folder, can only be meant for the library.
func (r *Screen) openPaths(paths []string) {
	if strings.EqualFold(filepath.Ext(paths[0]), patients.PackExtension) {
		patients.Unpack(r.session, paths[0], nil)
		return
	}
	if info, err := os.Stat(paths[0]); len(paths) > 1 || err == nil && info.IsDir() {
		transfer.Import(r.session, paths)
		return
	}
	next := r.fresh()
	next.Path = paths[0]
	r.openFile(next, "")
}

func (r *Screen) openFile(next walk, profile string) {
	libraryDir := r.session.Library.Dir()
	next.profile = profile
	read := func(ctx context.Context, w *walk) error { return w.readFile(ctx, libraryDir) }
	r.load("Opening "+next.Name(), next, read, func(err error) { r.offerProfile(next, err) })
}

// offerProfile says why a file did not open, and offers the ways to say what is in it.
func (r *Screen) offerProfile(file walk, cause error) {
	s := r.session
	if _, err := os.Stat(file.Path); err != nil {
		s.ShowError(cause)
		return
	}
	var dialog *session.Dialog
	profiles := look.NewSelect(files.ProfileNames(s.Library.Dir()), func(profile string) {
		dialog.Close()
		r.openFile(file, profile)
	})
	message := strings.Replace(cause.Error(), file.Path, file.Name(), 1)
	notice := look.NewNotice(look.Warning, look.Sentence(errors.New(message)))
	content := look.Column(notice, look.Field("Open it with a saved profile", profiles))
	describe := look.Primary(describeColumns, nil, func() {
		dialog.Close()
		r.describe(file)
	})
	cancel := look.NewButton("Cancel", nil, func() { dialog.Close() })
	dialog = s.ShowDialog("The file cannot be read as it is", 540, content, cancel, describe)
	dialog.OnEnter = describe.OnTapped
}

func (r *Screen) describe(file walk) {
	transfer.Describe(r.session, file.Path, func(profile string) { r.openFile(file, profile) })
}

func (w *walk) readFile(ctx context.Context, libraryDir string) error {
	profile, err := files.LoadProfile(libraryDir, w.profile)
	if err != nil {
		return err
	}
	typed := w.Trial.Visit
	w.channels = nil
	w.Walk, err = app.OpenFile(ctx, w.Path, profile)
	if w.corrected { // a weight typed earlier still holds
		w.setVisit(typed)
	}
	return err
}

// setVisit puts a typed visit in the place of what a file states.
func (w *walk) setVisit(visit crutchlab.Visit) {
	facts := maps.Clone(w.Recording.Facts)
	delete(facts, crutchlab.FactWeight)
	w.Trial.Visit, w.corrected = visit, true
	w.Recording.Facts = w.Trial.Facts(facts)
}

// addToLibrary files the open file as a trial, with the weight and the marks given to it here.
func (r *Screen) addToLibrary() {
	s, w := r.session, r.walk
	patients.Choose(s, "Whose walk is this?", func(code string) {
		add := func(ctx context.Context) (app.Added, error) { return s.Lab.AddToLibrary(ctx, w.Walk, code) }
		session.Change(s, "Adding "+w.Name(), add, func(added app.Added) {
			text := fmt.Sprintf("The file is now %s trial %d.", code, added.Trial.Number)
			if added.Already {
				text = fmt.Sprintf("%s already has this walk, as trial %d.", code, added.Trial.Number)
			}
			backToFile := func() { s.Undo(added.Undo, func() { r.load("Opening "+w.Name(), *w, nil, s.ShowError) }) }
			s.Announce(look.Success, text, look.NewButton("Undo", nil, backToFile))
			r.openTrial(added.Trial.ID)
		})
	})
}
