package review

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// browser is the searchable list of patients and their trials.
type browser struct {
	screen    *Screen
	content   fyne.CanvasObject
	search    *look.Entry
	list      *widget.List
	nothing   *widget.RichText
	tools     *fyne.Container
	selection *selection
	results   *listedResults

	groups   []group
	items    []item
	expanded map[string]bool // by patient code; missing means "only while searching"
	openID   int64
	stopRead func()
	then     func() // waits for the list, however many searches come between
}

func newBrowser(r *Screen) *browser {
	b := &browser{
		screen: r, search: look.NewEntry("Search patients and trials"), nothing: look.Hint(""),
		expanded: map[string]bool{}, stopRead: func() {},
	}
	b.search.OnChanged = func(string) {
		clear(b.expanded)
		b.list.ScrollToTop()
		b.reload(b.then)
	}
	b.search.OnSubmitted = func(string) {
		r.session.Window.Canvas().Unfocus() // so that the arrow keys go on from there
		b.reload(b.openFirst)
	}
	b.list = look.NewList(func() int { return len(b.items) }, func() fyne.CanvasObject { return newBrowserRow() },
		func(i widget.ListItemID, row fyne.CanvasObject) { row.(*browserRow).show(b, b.items[i]) })
	b.list.HideSeparators = true
	b.list.OnSelected = func(i widget.ListItemID) {
		b.list.UnselectAll()
		b.tapped(b.items[i])
	}
	b.selection, b.results = newSelection(b), newListedResults(r.session, b.list.Refresh)
	b.tools = container.NewGridWithColumns(2)
	for _, tool := range r.tools() {
		button := look.Quiet(tool.label, tool.icon, tool.run)
		button.Alignment = widget.ButtonAlignLeading
		b.tools.Add(button)
	}
	footer := container.NewVBox(widget.NewSeparator(), b.tools, b.selection.content)
	body := container.NewBorder(look.Inset(2, 2, b.search), footer, nil, nil, container.NewStack(b.list, b.nothing))
	b.content = look.Width(250, look.Card("", look.Inset(-6, -6, body)))
	return b
}

// reload reads the list off the UI thread, and then calls then, unless that is nil.
func (b *browser) reload(then func()) {
	s, search := b.screen.session, strings.TrimSpace(b.search.Text)
	library := s.Library
	b.stopRead()
	b.then = then
	read := func(context.Context) ([]group, error) { return readGroups(library, search) }
	b.stopRead = session.Go(s, read, func(groups []group, err error) {
		b.groups, b.then = groups, nil
		b.update()
		advice := ""
		switch {
		case err != nil:
			advice = look.Sentence(err)
		case len(groups) == 0 && search != "":
			advice = "Nothing matches. Search by code, name, date or test."
		case len(groups) == 0:
			advice = "The library is empty. Recorded and imported walks are listed here."
		}
		b.nothing.Segments = look.Hint(advice).Segments
		b.nothing.Refresh()
		if then != nil {
			then()
		}
	})
}

func (b *browser) isExpanded(g *group) bool {
	expanded, chosen := b.expanded[g.patient.Code]
	return expanded || !chosen && b.search.Text != ""
}

func (b *browser) update() {
	b.items = flatten(b.groups, b.isExpanded)
	b.list.Refresh()
}

func (b *browser) tapped(it item) {
	switch g := it.group; {
	case b.selection.active:
		b.selection.toggle(it)
	case it.kind != patientItem:
		b.screen.Open(session.Destination{TrialID: it.trials[0].ID})
	case len(g.trials) == 0:
		b.screen.showPatient(g.patient.Code)
	default:
		b.expanded[g.patient.Code] = !b.isExpanded(g)
		b.update()
	}
}

func (b *browser) openFirst() {
	if len(b.groups) > 0 && len(b.groups[0].trials) > 0 {
		b.screen.Open(session.Destination{TrialID: b.groups[0].trials[0].ID})
	}
}

// newest returns the id of the latest walk among the trials added after another, or 0 if there are none,
// and the id of the trial that was added last.
func (b *browser) newest(after int64) (latest, last int64) {
	var started time.Time
	for _, g := range b.groups {
		for i := range g.trials {
			t := &g.trials[i]
			last = max(last, t.ID)
			later := cmp.Or(t.Started.Compare(started), cmp.Compare(t.ID, latest)) > 0
			if t.ID > after && later {
				latest, started = t.ID, t.Started
			}
		}
	}
	return latest, last
}

// setOpen marks the walk on show, and brings it into sight if it is another one.
func (b *browser) setOpen(w *walk) {
	before := b.openID
	b.openID = 0
	if w != nil && w.Stored() {
		b.openID, b.expanded[w.Trial.Patient] = w.Trial.ID, true
	}
	b.update()
	i := slices.IndexFunc(b.items, func(it item) bool { return it.kind == trialItem && it.trials[0].ID == b.openID })
	if i >= 0 && b.openID != before {
		b.list.ScrollTo(i)
	}
}
