// Package ui is CrutchLab's window. Its screens hold no rules of their own: they call
// acquisition, processing and storage, as the command line does.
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
	"fyne.io/fyne/v2/container"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/storage"
	"crutchlab/ui/internal/crashlog"
	"crutchlab/ui/internal/display"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// Options says how the window starts. The zero value carries on as last time.
type Options struct {
	Library string   // the library's folder; empty is the one in the user's data folder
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
	library, err := openLibrary(options.Library)
	if err != nil {
		return err
	}
	// Fyne listens only once it runs, and not for a terminal's hang-up.
	ended, stopListening := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stopListening()
	crashed, stopWatching := watchForCrashes()
	s := newSession(library)
	fill(s, options)
	keepBackups(s)
	context.AfterFunc(ended, func() { s.Do(s.App.Quit) })
	sensor := display.NewSensor()
	s.Minimised = sensor.Minimised
	s.Window.SetContent(container.NewStack(s.Window.Content(), container.NewWithoutLayout(sensor.Object)))
	if crashed != "" {
		s.Announce(look.Warning, fmt.Sprintf(
			"CrutchLab closed unexpectedly last time. Please send this log, which holds no patient data, to whoever supports it: %s", crashed),
			look.NewButton("Copy path", nil, func() { s.App.Clipboard().SetContent(crashed) }))
	}
	s.Window.ShowAndRun()
	err = s.Close()
	stopWatching() // not deferred, since a panic must still find the log open
	return err
}

func openLibrary(folder string) (library *storage.Library, err error) {
	if folder == "" {
		if folder, err = storage.DefaultDir(); err != nil {
			return nil, err
		}
	}
	return storage.Open(folder)
}

func newSession(library *storage.Library) *session.Session {
	app.SetMetadata(fyne.AppMetadata{
		ID: appID, Name: "CrutchLab", Version: crutchlab.Version, Icon: icon, Migrations: map[string]bool{"fyneDo": true},
	})
	application := app.NewWithID(appID)
	window := application.NewWindow("CrutchLab")
	window.SetMaster()
	// An animation ticks on the UI thread just before each frame, and never after the last.
	queue := &session.Queue{}
	pump := &fyne.Animation{Duration: time.Hour, RepeatCount: fyne.AnimationRepeatForever, Tick: func(float32) { queue.Run() }}
	pump.Start()
	s := session.New(application, window, library, queue.Add)
	window.Resize(cmp.Or(s.Preferences().WindowSize, firstSize))
	window.CenterOnScreen()
	window.SetOnClosed(func() {
		pump.Stop()
		rememberSize(s)
	})
	s.Every(time.Second, func() { rememberSize(s) }) // Fyne tells nobody of a resize, and a window may be killed
	return s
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
