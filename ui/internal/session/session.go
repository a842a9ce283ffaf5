// Package session is what the window's screens share: the library and the recorder, preferences,
// navigation, dialogs and the way to and from the UI thread.
//
// Everything here belongs to the UI thread, except [Session.Do].
package session

import (
	"context"
	"errors"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab/acquisition"
	"crutchlab/internal/app"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
)

// Session is one open window.
type Session struct {
	App      fyne.App
	Window   fyne.Window
	Lab      *app.App         // what a user can do; call it through [Go], [Read], [Run] or [Change]
	Library  *storage.Library // Lab's, to be read off the UI thread
	Recorder *acquisition.Recorder

	// Banners holds the notices that float over every screen: see [Session.Announce].
	Banners *fyne.Container
	// AlarmHeight is the room that an alarm takes above a screen's last line. No banner covers it.
	AlarmHeight func() float32
	// Minimised reports whether the window is out of sight, so that live plots can pause.
	Minimised func() bool
	// KeepAwake stops the screen from going dark, or lets it again. It is cheap when nothing changes.
	KeepAwake func(awake bool)
	// ChangeLibrary ends this session and opens the library in a folder, or the usual one for "".
	ChangeLibrary func(folder string)
	// Navigate brings a screen to the front. The shell sets it.
	Navigate func(Destination)
	// Pick asks the user for a path, and calls back unless they cancel.
	Pick func(request PathRequest, picked func(path string))

	dispatch    func(func())
	ctx         context.Context
	cancel      context.CancelFunc
	workers     sync.WaitGroup
	preferences Preferences
	themes      int // how often the theme has been changed
	listeners   []func()
	closers     []func() error
	dialogs     []*Dialog
	announced   map[string]func() // dismisses the latest banner of each topic
	floating    *fyne.Container   // places the banners
	keys        keyboard
	preparing   bool // a dialog: see [Prepare]
	mayBeAway   bool // the user: a long job has just ended
	formsBusy   int  // forms that are being saved
}

// New starts a session, which closes the library when it ends. The dispatcher queues a function
// for the UI thread: see [Queue].
func New(desktop fyne.App, window fyne.Window, library *storage.Library, dispatch func(func())) *Session {
	s := &Session{App: desktop, Window: window, Library: library, dispatch: dispatch, Navigate: func(Destination) {}}
	s.Lab = app.New(library)
	s.Recorder = s.Lab.NewRecorder()
	s.ctx, s.cancel = context.WithCancel(context.Background())
	s.Banners, s.Minimised, s.Pick = container.NewVBox(), func() bool { return false }, s.showPicker
	s.KeepAwake, s.ChangeLibrary = func(bool) {}, func(string) {}
	s.AlarmHeight = func() float32 { return 0 }
	s.floating = container.New(floatLayout{s}, s.Banners)
	s.announced = map[string]func(){}
	s.preferences = ReadPreferences(desktop)
	if wanted := look.Theme(s.preferences.Theme); wanted != desktop.Settings().Theme() { // it empties Fyne's caches
		desktop.Settings().SetTheme(wanted)
	}
	s.listenToKeys()
	return s
}

// Context ends when the window closes.
func (s *Session) Context() context.Context { return s.ctx }

// Do queues a function for the UI thread. Any goroutine may call it.
func (s *Session) Do(f func()) {
	if s.ctx.Err() != nil {
		return
	}
	s.dispatch(func() {
		if s.ctx.Err() == nil {
			f()
		}
	})
}

// OnClose calls back when the window has gone and the recorder is closed, while the library is still open.
func (s *Session) OnClose(f func() error) { s.closers = append(s.closers, f) }

// Close cancels the background work and waits for it, finishes a running trial and closes the library.
func (s *Session) Close() error {
	s.cancel()
	s.workers.Wait()
	err := s.Recorder.Close()
	for _, f := range s.closers {
		err = errors.Join(err, f())
	}
	s.closers = nil
	return errors.Join(err, s.Library.Close())
}

// OnLibraryChanged calls back after each [Session.LibraryChanged].
func (s *Session) OnLibraryChanged(f func()) { s.listeners = append(s.listeners, f) }

// LibraryChanged tells every screen that patients, trials or calibrations were added, changed or removed.
func (s *Session) LibraryChanged() {
	for _, f := range s.listeners {
		f()
	}
}
