package ui

import (
	"context"
	"errors"
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab/internal/app"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// frame is the window, which outlasts the session in it: each library has a session of its own.
type frame struct {
	app     fyne.App
	window  fyne.Window
	queue   func(func())           // for the UI thread
	equip   func(*session.Session) // gives a new session what only the real desktop has; may be nil
	sensor  fyne.CanvasObject      // belongs in the window's content; may be nil
	session *session.Session
	shell   *shell
}

// open fills the window with the screens of a library.
func (f *frame) open(library *storage.Library, options Options) {
	s := session.New(f.app, f.window, library, f.queue)
	s.ChangeLibrary = f.changeLibrary
	if f.equip != nil {
		f.equip(s)
	}
	f.session = s
	f.shell = fill(s, options)
	keepBackups(s)
	if f.sensor != nil {
		f.window.SetContent(container.NewStack(f.window.Content(), container.NewWithoutLayout(f.sensor)))
	}
}

// changeLibrary opens the library in a folder, or the usual one for "", and remembers it. If that
// fails, the present one stays open.
func (f *frame) changeLibrary(folder string) {
	s := f.session
	if f.shell.record.Busy() {
		s.ShowError(errors.New("a trial is being recorded or is not yet saved; finish it in Record first"))
		return
	}
	session.Run(s, "Opening the library",
		func(context.Context, session.Progress) (*storage.Library, error) { return openLibrary(folder) },
		func(library *storage.Library) {
			if f.shell.record.Busy() || filepath.Clean(library.Dir()) == filepath.Clean(s.Library.Dir()) {
				s.ShowError(library.Close())
				return
			}
			err := s.Close()
			f.open(library, Options{})
			f.session.Show(session.Settings)
			rememberLibrary(f.session, folder)
			f.session.ShowError(err)
		})
}

func rememberLibrary(s *session.Session, folder string) {
	choose := func(context.Context) (struct{}, error) { return struct{}{}, app.ChooseLibrary(folder) }
	session.Read(s, choose, func(struct{}) {
		s.Announce(look.Success, "The library in "+s.Library.Dir()+" is open, now and at the next start.")
	})
}

func openLibrary(folder string) (*storage.Library, error) {
	if folder != "" {
		return storage.Open(folder)
	}
	usual, err := storage.DefaultDir()
	if err != nil {
		return nil, err
	}
	return storage.Open(usual)
}

// openFirstLibrary opens the library that was named, or else the one remembered. One that has gone,
// as a USB disk may, is not made anew in its place: the usual one opens, and missing names the other.
func openFirstLibrary(named string) (library *storage.Library, missing string, err error) {
	if named == "" {
		named, err = app.ChosenLibrary()
		if gone, ok := errors.AsType[*app.LibraryGoneError](err); ok {
			missing = gone.Dir
		} else if err != nil {
			return nil, "", err
		}
	}
	library, err = storage.Open(named)
	return library, missing, err
}
