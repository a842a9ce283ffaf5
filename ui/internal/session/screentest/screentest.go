// Package screentest runs a screen in Fyne's test driver. The test's goroutine is the UI thread:
// what background work queues for it runs only inside [Harness.Wait].
package screentest

import (
	"errors"
	"image/png"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"crutchlab"
	"crutchlab/internal/base/atomicfile"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// Harness is a session in a 1366×768 window, with a library in a temporary folder.
type Harness struct {
	*session.Session
	Visited []session.Destination // where the screen has navigated to

	t     testing.TB
	queue session.Queue
}

// New starts a session that ends with the test. Fyne has one current app, so such tests cannot be parallel.
func New(t testing.TB) *Harness {
	t.Helper()
	folder := t.TempDir()
	files, err := emptyLibrary()
	if err == nil {
		err = os.CopyFS(folder, files)
	}
	if err != nil {
		t.Fatal(err)
	}
	return Open(t, folder)
}

// The tests share Fyne's app, with the text that it has measured, and start from copies of one library:
// making either anew takes longer than most tests.
var (
	sharedApp    = sync.OnceValue(test.NewApp)
	emptyLibrary = sync.OnceValues(makeLibrary)
)

// makeLibrary returns the files of a library that has had its backup for the day.
func makeLibrary() (fstest.MapFS, error) {
	folder, err := os.MkdirTemp("", "screentest")
	if err != nil {
		return nil, err
	}
	library, err := storage.Open(folder)
	if err == nil {
		err = errors.Join(library.ChangeClinic(func(*crutchlab.Clinic) error { return nil }), library.Close())
	}
	files := fstest.MapFS{}
	read := func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = &fstest.MapFile{}
			files[name].Data, err = os.ReadFile(filepath.Join(folder, name))
		}
		return err
	}
	return files, errors.Join(err, fs.WalkDir(os.DirFS(folder), ".", read), os.RemoveAll(folder))
}

// Open is [New] on the library in a folder.
func Open(t testing.TB, folder string) *Harness {
	t.Helper()
	library, err := storage.Open(folder)
	if err != nil {
		t.Fatal(err)
	}
	h := &Harness{t: t}
	app := sharedApp()
	fyne.SetCurrentApp(app)
	window := app.NewWindow("CrutchLab")
	window.SetPadded(false)
	h.Session = session.New(app, window, library, h.queue.Add)
	h.Navigate = func(to session.Destination) { h.Visited = append(h.Visited, to) }
	window.Resize(fyne.NewSize(1366, 768))
	t.Cleanup(func() {
		if err := h.Close(); err != nil {
			t.Error(err)
		}
		window.SetCloseIntercept(nil)
		window.Close()
		app.Clipboard().SetContent("")
		h.SetPreferences(func(p *session.Preferences) { *p = session.Preferences{} })
	})
	return h
}

// Mount shows a screen in the room that the shell would give it.
func (h *Harness) Mount(screen session.Screen) {
	h.Window.SetContent(look.Inset(look.Gap, look.Gap, h.WithBanners(screen.Content())))
	h.Window.Resize(fyne.NewSize(1366-look.NavigationWidth, 768))
	handler, _ := screen.(session.KeyHandler)
	h.SetKeyHandler(handler)
	if watcher, ok := screen.(session.Watcher); ok {
		watcher.SetShown(true)
	}
}

// Wait runs the UI thread until a condition holds, and fails the test if it never does.
func (h *Harness) Wait(what string, condition func() bool) {
	h.t.Helper()
	for deadline := time.Now().Add(90 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		h.queue.Run()
		if condition() {
			return
		}
		if time.Now().After(deadline) {
			h.t.Fatalf("gave up waiting for %s; the window reads:\n%s", what, h.Text())
		}
	}
}

// WaitText waits until the window shows some words.
func (h *Harness) WaitText(words string) {
	h.t.Helper()
	h.Wait("the words "+words, func() bool { return h.Shows(words) })
}

// Shows reports whether the window, or a dialog on it, shows some words.
func (h *Harness) Shows(words string) bool { return strings.Contains(h.Text(), words) }

// Answer makes the next file, folder or save picker return a path at once.
func (h *Harness) Answer(path string) {
	usual := h.Pick
	h.Pick = func(_ session.PathRequest, picked func(string)) {
		h.Pick = usual
		picked(path)
	}
}

// Press types a key as the desktop driver would: to the focused control, or else to the window.
func (h *Harness) Press(key fyne.KeyName) {
	h.settle()
	defer h.settle()
	canvas, event := h.Window.Canvas(), &fyne.KeyEvent{Name: key}
	if focused := canvas.Focused(); focused != nil {
		focused.TypedKey(event)
		return
	}
	canvas.OnTypedKey()(event)
}

// Screenshot saves NAME-light.png and NAME-dark.png in the folder that CRUTCHLAB_SCREENSHOTS
// names. Without that variable it does nothing.
func (h *Harness) Screenshot(name string) {
	h.t.Helper()
	folder := os.Getenv("CRUTCHLAB_SCREENSHOTS")
	if folder == "" {
		return
	}
	for _, mode := range []look.Mode{look.ModeDark, look.ModeLight} {
		h.SetPreferences(func(p *session.Preferences) { p.Theme = mode })
		h.Relayout()
		path := filepath.Join(folder, name+"-"+string(mode)+".png")
		if err := atomicfile.Write(path, func(w io.Writer) error {
			return png.Encode(w, h.Window.Canvas().Capture())
		}); err != nil {
			h.t.Fatal(err)
		}
	}
}
