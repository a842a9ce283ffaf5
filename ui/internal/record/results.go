package record

import (
	"context"
	"errors"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/processing/clinical"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/progress"
	"crutchlab/ui/internal/session"
)

const (
	resultsWidth  = 392
	scrollBarRoom = 9 // in the card's margin, off the words
)

// results is the card with today's trials of the planned test, under their mean.
type results struct {
	screen  *Screen
	content fyne.CanvasObject

	patient string // whose history this is
	history clinical.History
	stored  []crutchlab.Trial // today's, as the library has them
	failure error
	loading bool
	cancel  func()

	last     crutchlab.Trial // the one saved last, as it was recorded; zero once another patient is chosen
	selected int64           // the trial whose details are open; if the card lacks it, the latest are
	details  *trialDetails
	today    clinical.VisitResult // has no results until the test has been done today
	basis    resultsBasis
	stale    bool // the card has yet to show what is known

	list                *fyne.Container
	scroll              *container.Scroll
	report, copy, enter *look.Button
}

// resultsBasis is what, beside the history, decides which trials the card shows.
type resultsBasis struct {
	title, aid, day string
	crutches        int
	simulated       bool
	running         bool
}

func newResults(r *Screen) *results {
	s := r.session
	c := &results{screen: r, cancel: func() {}, list: container.NewVBox()}
	c.details = &trialDetails{results: c, cancel: func() {}}
	c.report = look.NewButton("Report  (R)", nil, func() { progress.ReportVisit(s, c.visitTrial()) })
	c.copy = look.NewButton("Copy summary", nil, func() { progress.CopySummary(s, c.visitTrial()) })
	c.enter = look.NewButton("Type in…", nil, func() { patients.EnterResult(s, r.plan.person.Code, nil) })
	c.scroll = container.NewVScroll(look.Inset(0, scrollBarRoom, c.list))
	buttons := look.Across(c.enter, nil, look.Row(c.copy, c.report))
	card := look.Card("", look.Split(nil, look.Inset(0, -scrollBarRoom, c.scroll), buttons))
	c.content = look.Width(resultsWidth, card)
	s.OnLibraryChanged(c.load)
	return c
}

// add takes note of a trial that has just been saved. Its figures follow the change of the library.
func (c *results) add(trial crutchlab.Trial) {
	// A held trial may reach the disk after its patient has left, and a walk may end after midnight.
	if trial.Patient != c.patient || !crutchlab.SameDay(trial.Started, c.screen.now()) {
		c.screen.session.Announce(look.Success, savedAs(trial)+".")
		return
	}
	c.last, c.selected, c.stale = trial, trial.ID, true
}

func (c *results) load() {
	s, code := c.screen.session, c.patient
	c.cancel()
	c.loading = true
	type read struct {
		history clinical.History
		today   []crutchlab.Trial
	}
	c.cancel = session.Go(s, func(ctx context.Context) (r read, err error) {
		if r.today, err = s.Lab.TrialsOn(code, time.Now().Format(time.DateOnly)); err != nil {
			r.today = nil // there are none, or the history says what is wrong
		}
		r.history, err = s.Lab.History(ctx, code, nil)
		return r, err
	}, func(r read, err error) {
		if errors.Is(err, storage.ErrNotFound) { // DEMO and UNFILED exist only once they have a trial
			err = nil
		}
		c.history, c.stored, c.failure = r.history, r.today, err
		c.loading, c.stale = false, true
		if _, found := c.history.VisitOf(c.last.ID); !found && err == nil {
			c.last = crutchlab.Trial{}
		}
		c.details.forget()
		c.screen.refresh()
	})
}

// follow keeps to the plan's patient and test.
func (c *results) follow() {
	next := c.screen.plan.trial()
	if next.Patient != c.patient {
		c.patient, c.history, c.last, c.stale = next.Patient, clinical.History{}, crutchlab.Trial{}, true
		c.load()
	}
	basis := resultsBasis{
		next.Test.Title(), next.Visit.Aid, next.Day(), next.Visit.Crutches, next.Simulated, c.screen.running(),
	}
	if basis != c.basis || c.stale {
		c.basis, c.stale = basis, true
		c.today = c.testLike(next)
	}
}

// testLike finds the trials that the next one will be averaged with.
func (c *results) testLike(next crutchlab.Trial) clinical.VisitResult {
	visit, _ := c.visitOn(next.Started)
	if test, found := visit.TestOf(c.last.ID); found && clinical.SameVisit(c.last, next) {
		return test // also where the tips showed another aid than the form
	}
	for _, test := range visit.Tests {
		if clinical.SameVisit(test.Results[0].Trial, next) {
			return test
		}
	}
	return clinical.VisitResult{}
}

func (c *results) visitOn(day time.Time) (clinical.Visit, bool) {
	i := slices.IndexFunc(c.history.Visits, func(v clinical.Visit) bool {
		return crutchlab.SameDay(v.Date, day) && v.Simulated == c.basis.simulated
	})
	if i < 0 {
		return clinical.Visit{}, false
	}
	return c.history.Visits[i], true
}

// visitTrial returns a trial of today's visit, or 0. Unfiled trials may be anybody's, so they make no visit.
func (c *results) visitTrial() int64 {
	if visit, found := c.visitOn(time.Now()); found && c.patient != app.Unfiled {
		return visit.Tests[0].Results[0].Trial.ID
	}
	return 0
}

// done counts today's trials that the next one will be averaged with, and that have a result.
func (c *results) done() int {
	done := 0
	for _, r := range c.today.Results {
		if counts(r) && c.patient != app.Unfiled {
			done++
		}
	}
	return done
}

// counts reports whether a trial is in the mean, and was timed or walked to its end.
func counts(r clinical.TrialResult) bool { return r.Trial.Excluded == "" && r.Finished() }

// pending reports whether the trial just saved is still being analysed.
func (c *results) pending() bool {
	_, found := c.history.VisitOf(c.last.ID)
	return c.last.ID != 0 && c.loading && !found
}

func (c *results) lastResult() (clinical.TrialResult, bool) {
	i := slices.IndexFunc(c.today.Results, func(r clinical.TrialResult) bool { return r.Trial.ID == c.last.ID })
	if i < 0 {
		return clinical.TrialResult{}, false
	}
	return c.today.Results[i], true
}

// lastSaved tells of the trial just saved in one line, or is empty.
func (c *results) lastSaved() string {
	if c.last.ID == 0 {
		return ""
	}
	text := savedAs(c.last)
	if result, found := c.lastResult(); found && anyKnown(trialFigures(result).main()) {
		text += " · " + joinSides(trialFigures(result).main())
	}
	return text
}

func savedAs(t crutchlab.Trial) string { return "Saved as " + app.Walk{Trial: t}.Name() }

func (c *results) update() {
	r, idle := c.screen, !c.screen.running()
	look.SetEnabled(c.report, idle && c.visitTrial() != 0)
	look.SetEnabled(c.copy, idle && c.visitTrial() != 0)
	look.SetEnabled(c.enter, idle && r.plan.person.Code != "")
	importance := widget.MediumImportance
	if r.situation().Complete() {
		importance = widget.HighImportance
	}
	if importance != c.report.Importance {
		c.report.Importance = importance
		c.report.Refresh()
	}
	if !c.stale {
		return
	}
	c.stale = false
	c.list.Objects = append(c.headline(), c.rows()...)
	c.scroll.Refresh()
	c.scroll.Refresh() // wrapped text knows its height only once it has had a width
}
