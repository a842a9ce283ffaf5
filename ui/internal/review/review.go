// Package review is the screen on which stored trials and opened files are looked at, corrected,
// reported and exported.
package review

import (
	"context"
	"errors"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// Screen is the list of patients and trials beside the walk on show.
type Screen struct {
	session *session.Session
	content *fyne.Container

	browser  *browser
	file     *fileControls
	header   *header
	headline *headline
	status   *status
	tabs     *tabs
	method   *methodChoice
	results  *fyne.Container
	empty    *fyne.Container

	walk       *walk  // nil while there is nothing to show
	stopLoad   func() // set while a walk is being loaded
	shown      bool
	changes    int   // counts the changes to the library, to tell when the open trial is out of date
	newestSeen int64 // the id of the newest trial that has been listed
}

// New builds the screen. It reads the library when it is first shown.
func New(s *session.Session) *Screen {
	r := &Screen{session: s}
	r.method, r.file, r.status = newMethodChoice(r), newFileControls(r), newStatus(r)
	r.browser, r.header, r.headline = newBrowser(r), newHeader(r), newHeadline()
	r.tabs = newTabs(s, r.pages(), r.method.content)
	below := look.Split(r.headline.content, look.Split(r.status.content, r.tabs.content, nil), nil)
	r.results = look.Split(r.header.content, below, nil)
	r.results.Hide()
	r.empty = look.Empty(theme.SearchIcon(), "No walk is open",
		"Choose a trial on the left, record a walk, or drop a recording's file on this window.",
		look.Primary("Record a walk", nil, func() { s.Show(session.Record) }),
		look.NewButton("Open a file…", theme.FolderOpenIcon(), r.pickFile))
	stack := container.NewStack(r.empty, r.results)
	right := container.New(layout.NewCustomPaddedLayout(0, 0, look.Gap-theme.Padding(), 0), stack)
	r.content = container.NewBorder(nil, nil, look.Split(r.file.content, r.browser.content, nil), nil, right)
	s.OnLibraryChanged(func() {
		r.changes++
		r.catchUp(false)
		r.reread()
	})
	return r
}

// Content implements [session.Screen].
func (r *Screen) Content() fyne.CanvasObject { return r.content }

// SetShown implements [session.Watcher]. The command line may have changed the library meanwhile,
// so the list is always read again.
func (r *Screen) SetShown(shown bool) {
	r.shown = shown
	r.catchUp(true)
}

// Open implements [session.Opener].
func (r *Screen) Open(to session.Destination) {
	r.session.DismissSuccess()
	if to.TrialID != 0 {
		r.openTrial(to.TrialID)
	} else {
		r.openPaths(to.Paths)
	}
}

// catchUp reads the library again. On arriving at the screen, a trial that has not been listed
// before is opened, since it is most likely the one just recorded.
func (r *Screen) catchUp(arriving bool) {
	if !r.shown {
		return
	}
	before := r.walk
	r.browser.results.forget()
	r.browser.reload(func() {
		newest, last := r.browser.newest(r.newestSeen)
		if newest != 0 && r.stopLoad == nil && (r.walk == nil || arriving && r.walk == before) {
			r.openTrial(newest)
		}
		r.newestSeen = max(r.newestSeen, last)
		r.reread()
	})
}

func (r *Screen) openTrial(id int64) {
	r.loadTrial("Opening the trial", r.fresh(), id, r.session.ShowError)
}

func (r *Screen) loadTrial(title string, next walk, id int64, failed func(error)) {
	lab := r.session.Lab
	next.changes = r.changes
	r.load(title, next, func(_ context.Context, w *walk) error { return w.readTrial(lab, id) }, failed)
}

func (r *Screen) outOfDate() bool {
	return r.walk != nil && r.walk.Stored() && r.walk.changes != r.changes
}

// reread shows the open trial as it is now stored, with the same section and method.
func (r *Screen) reread() {
	if !r.shown || r.stopLoad != nil || !r.outOfDate() {
		return
	}
	r.loadTrial("Analysing the trial", *r.walk, r.walk.Trial.ID, func(err error) {
		if !errors.Is(err, storage.ErrNotFound) { // deleted, erased or restored away
			r.session.ShowError(err)
		}
	})
}

// fresh is where another walk starts from: only the method carries over.
func (r *Screen) fresh() walk {
	var next walk
	if r.walk != nil {
		next.options.Method, next.options.Parameters = r.walk.options.Method, r.walk.options.Parameters
	}
	return next
}

// adjust analyses the open walk again after a change to its options or its recording.
func (r *Screen) adjust(change func(*walk)) {
	if r.walk == nil {
		return
	}
	next := *r.walk
	change(&next)
	r.load("Analysing the walk", next, nil, r.session.ShowError)
}

// load reads, if read is given, and analyses a walk off the UI thread, and then shows it. It
// supersedes a load that is under way. If it is cancelled or fails, the open walk stays,
// unless its figures are out of date.
func (r *Screen) load(title string, next walk, read func(context.Context, *walk) error, failed func(error)) {
	if r.stopLoad != nil {
		r.stopLoad()
	}
	wanted, stop := context.WithCancel(context.Background())
	r.stopLoad = stop
	session.Run(r.session, title, func(ctx context.Context, progress session.Progress) (outcome, _ error) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(wanted, cancel)()
		if read != nil {
			outcome = read(ctx, &next)
		}
		if outcome == nil {
			outcome = next.analyse(ctx, progress)
		}
		return outcome, nil
	}, func(outcome error) {
		if wanted.Err() != nil {
			return
		}
		stop()
		r.stopLoad = nil
		if outcome == nil {
			r.show(&next)
			r.reread()
			return
		}
		if r.outOfDate() {
			r.walk = nil
		}
		r.show(r.walk)
		if !errors.Is(outcome, context.Canceled) {
			failed(outcome)
		}
	})
}

func (r *Screen) show(w *walk) {
	r.walk = w
	r.browser.setOpen(w)
	if w != nil {
		r.header.show(w)
		r.headline.show(w)
		r.status.show(w)
		r.method.show(w)
		r.tabs.show(w)
	}
	r.file.show(w)
	look.SetVisible(r.empty, w == nil)
	look.SetVisible(r.results, w != nil)
	r.content.Refresh()
}
