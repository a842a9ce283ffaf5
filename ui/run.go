// Package ui is CrutchLab's window. Its screens hold no rules of their own: they call
// the same functions as the command line.
package ui

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime/debug"
	"syscall"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/ui/internal/crashlog"
	"crutchlab/ui/internal/display"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// Options says how the window starts. The zero value carries on as last time.
type Options struct {
	Library string   // the library's folder; empty is the one chosen in Settings, or else the usual one
	Devices []string // what to connect to; none is what was used last, or the simulator
	File    string   // a recording to open in Review
}

const appID = "org.crutchlab.CrutchLab"

// gcPercent keeps memory low on a clinic laptop. Most of the heap is samples, which hold no
// pointers, so collecting more often costs little.
const gcPercent = 30

// firstSize leaves room for a title bar and a task bar on a 1366×768 screen.
var firstSize = fyne.NewSize(1280, 690)

// Run opens the window and returns when it has closed. It must be called from the main goroutine,
// once. It has already shown the user any error that it returns.
func Run(options Options) error {
	debug.SetGCPercent(gcPercent)
	err := run(options)
	if err != nil {
		display.Alert(err.Error())
	}
	return err
}

func run(options Options) error {
	for _, device := range options.Devices {
		if _, err := acquisition.ParseDevice(device); err != nil {
			return err
		}
	}
	if err := display.Check(); err != nil {
		return err
	}
	app.SetMetadata(fyne.AppMetadata{
		ID: appID, Name: "CrutchLab", Version: crutchlab.Version, Icon: icon,
		Migrations: map[string]bool{"fyneDo": true},
	})
	application := app.NewWithID(appID)
	library, missing, err := openFirstLibrary(options.Library)
	if err != nil {
		return err
	}
	// Fyne listens only once it runs, and not for a terminal's hang-up.
	ended, stopListening := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stopListening()
	crashed, stopWatching := watchForCrashes()
	f := newFrame(application)
	f.open(library, options)
	context.AfterFunc(ended, func() { f.queue(application.Quit) })
	announceStart(f.session, crashed, missing)
	f.window.ShowAndRun()
	err = f.session.Close()
	stopWatching() // not deferred, since a panic must still find the log open
	return err
}

func newFrame(application fyne.App) *frame {
	window := application.NewWindow("CrutchLab")
	window.SetMaster()
	window.Resize(cmp.Or(session.ReadPreferences(application).WindowSize, firstSize))
	window.CenterOnScreen()
	// An animation ticks on the UI thread just before each frame, and never after the last.
	queue := &session.Queue{}
	pump := &fyne.Animation{
		Duration: time.Hour, RepeatCount: fyne.AnimationRepeatForever, Tick: func(float32) { queue.Run() },
	}
	pump.Start()
	sensor := display.NewSensor()
	waker := display.NewWaker(application.Driver().SetDisableScreenBlanking)
	f := &frame{app: application, window: window, queue: queue.Add, sensor: sensor.Object}
	f.equip = func(s *session.Session) {
		s.Minimised, s.KeepAwake = sensor.Minimised, waker.Set
		s.SetKeyboard(display.LetterAt)
		s.Every(time.Second, func() { rememberSize(s) }) // Fyne tells nobody of a resize, and a window may be killed
	}
	window.SetOnClosed(func() {
		pump.Stop()
		rememberSize(f.session)
	})
	return f
}

// announceStart tells of the log of an earlier crash, and of a library that is not where it was.
func announceStart(s *session.Session, crashLog, missingLibrary string) {
	if crashLog != "" {
		s.Announce(look.Warning, "CrutchLab closed unexpectedly last time. "+
			"Please send this log, which holds no patient data, to whoever supports it: "+crashLog,
			look.NewButton("Copy path", nil, func() { s.App.Clipboard().SetContent(crashLog) }))
	}
	if missingLibrary != "" {
		s.Announce(look.Error, fmt.Sprintf("The library in %s cannot be found, so new trials go to the one in %s. "+
			"Plug its disk in and start again, or choose a library in Settings.", missingLibrary, s.Library.Dir()),
			look.NewButton("Settings", nil, func() { s.Show(session.Settings) }))
	}
}

// watchForCrashes returns the log of an earlier crash, if there was one. The window works on
// without a log when there is nowhere to keep it.
func watchForCrashes() (earlier string, stop func()) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", func() {}
	}
	folder := filepath.Join(cache, "crutchlab")
	earlier = crashlog.Collect(folder)
	if stop, err = crashlog.Watch(folder); err != nil {
		return earlier, func() {}
	}
	return earlier, stop
}
