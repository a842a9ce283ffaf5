package progress

import (
	"context"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

// Screen is Patients: the list of them, and one patient's visits.
type Screen struct {
	session *session.Session
	content fyne.CanvasObject
	roster  *roster
	page    *page
	stage   *fyne.Container // holds the page, or advice in its place

	code        string    // of the patient on show, or about to be
	latest      time.Time // the start of the library's latest trial, when the list was last read
	shown       bool
	stopReading func()
	theme       int
}

// NewScreen returns the screen, which reads the library when it is first shown.
func NewScreen(s *session.Session) *Screen {
	sc := &Screen{session: s, page: newPage(s), stage: container.NewStack(), stopReading: func() {}}
	sc.roster = newRoster(sc.choose,
		look.Quiet("New patient", theme.ContentAddIcon(), sc.newPatient),
		look.Quiet("Take in a patient", theme.DownloadIcon(), func() { patients.Unpack(s, "", sc.openNew) }),
		look.Quiet("Cohort", theme.GridIcon(), func() { showCohort(s) }))
	beside := container.New(layout.NewCustomPaddedLayout(0, 0, look.Gap-theme.Padding(), 0), sc.stage)
	sc.content = look.Across(sc.roster.content, beside, nil)
	s.OnLibraryChanged(func() {
		if sc.shown {
			sc.read(false)
		}
	})
	return sc
}

// Content implements [session.Screen].
func (sc *Screen) Content() fyne.CanvasObject { return sc.content }

// SetShown implements [session.Watcher]. It always reads again, since the command line may have added trials.
func (sc *Screen) SetShown(shown bool) {
	sc.shown = shown
	if shown {
		sc.read(true)
		return
	}
	sc.stopReading()
	sc.page.stop() // summarising a day must not slow a recording
}

// Open implements [session.Opener].
func (sc *Screen) Open(to session.Destination) {
	if to.Patient != "" {
		sc.openNew(to.Patient)
	}
}

// openNew shows a patient who may not be in the list yet.
func (sc *Screen) openNew(code string) {
	sc.code = code
	sc.roster.search.SetText("")
	sc.read(false)
}

func (sc *Screen) newPatient() { patients.NewPatient(sc.session, sc.openNew) }

// read lists the patients again. With follow, it turns to whoever has walked since the last time.
func (sc *Screen) read(follow bool) {
	sc.stopReading()
	library := sc.session.Library
	sc.stopReading = session.Go(sc.session, func(context.Context) ([]storage.RosterEntry, error) {
		entries, err := library.Roster()
		return latestFirst(entries), err
	}, func(entries []storage.RosterEntry, err error) {
		sc.roster.set(entries)
		switch {
		case err != nil:
			again := look.NewButton("Try again", theme.ViewRefreshIcon(), func() { sc.read(false) })
			sc.advise("The patients could not be listed", look.Sentence(err), again)
			return
		case len(entries) == 0:
			sc.advise("No patients yet",
				"Add a patient here or on the Record screen. Their visits and progress appear here.",
				look.Primary("New patient", theme.ContentAddIcon(), sc.newPatient))
			return
		}
		if _, listed := sc.roster.entry(sc.code); !listed || follow && entries[0].Last.After(sc.latest) {
			sc.code = entries[0].Patient.Code
		}
		sc.latest = entries[0].Last
		sc.choose(sc.code)
	})
}

func (sc *Screen) advise(title, advice string, actions ...fyne.CanvasObject) {
	sc.page.forget()
	sc.stage.Objects = []fyne.CanvasObject{look.Empty(theme.AccountIcon(), title, advice, actions...)}
	sc.stage.Refresh()
}

func (sc *Screen) choose(code string) {
	entry, _ := sc.roster.entry(code)
	sc.code = code
	sc.roster.highlight(code)
	sc.page.open(entry.Patient)
	if len(sc.stage.Objects) != 1 || sc.stage.Objects[0] != sc.page.whole {
		sc.stage.Objects = []fyne.CanvasObject{sc.page.whole}
		sc.stage.Refresh()
		sc.session.CatchUpTheme(&sc.theme)
	}
}
