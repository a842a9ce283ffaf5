package progress

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"crutchlab/internal/base/search"
	"crutchlab/internal/base/words"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
)

const rosterWidth = 232

// roster is the searchable list of patients, those seen last first.
type roster struct {
	content fyne.CanvasObject
	search  *look.Entry
	list    *widget.List
	nothing *look.Text

	all, shown []storage.RosterEntry
	current    string
}

func newRoster(chosen func(code string), tools ...*look.Button) *roster {
	r := &roster{search: look.NewEntry("Search patients"), nothing: look.Caption("")}
	r.list = look.NewList(func() int { return len(r.shown) }, func() fyne.CanvasObject { return newRosterRow() },
		func(i int, row fyne.CanvasObject) { row.(*rosterRow).show(r.shown[i], r.current) })
	r.list.HideSeparators = true
	r.list.OnSelected = func(i widget.ListItemID) {
		r.list.UnselectAll()
		chosen(r.shown[i].Patient.Code)
	}
	r.search.OnChanged = func(string) {
		r.filter()
		r.list.ScrollToTop()
	}
	r.search.OnSubmitted = func(string) {
		if len(r.shown) > 0 {
			chosen(r.shown[0].Patient.Code)
		}
	}
	footer := tight(0, widget.NewSeparator())
	for _, tool := range tools {
		tool.Alignment = widget.ButtonAlignLeading
		footer.Add(tool)
	}
	middle := container.NewStack(r.list, container.NewVBox(look.Inset(8, 8, r.nothing)))
	body := container.NewBorder(look.Inset(2, 2, r.search), footer, nil, nil, middle)
	r.content = look.Width(rosterWidth, look.Card("", look.Inset(-6, -6, body)))
	return r
}

func (r *roster) set(entries []storage.RosterEntry) {
	r.all = entries
	r.filter()
}

// latestFirst keeps the order of code among patients without a visit, who go last.
func latestFirst(entries []storage.RosterEntry) []storage.RosterEntry {
	slices.SortStableFunc(entries, func(a, b storage.RosterEntry) int { return b.Last.Compare(a.Last) })
	return entries
}

func (r *roster) filter() {
	query := strings.TrimSpace(r.search.Text)
	r.shown = r.all
	if query != "" {
		r.shown = slices.DeleteFunc(slices.Clone(r.all), func(e storage.RosterEntry) bool {
			p := e.Patient
			return !search.Matches(query, p.Code, p.Name, p.Identifier, string(p.Condition), p.Notes)
		})
		slices.SortStableFunc(r.shown, func(a, b storage.RosterEntry) int {
			return cmp.Compare(closeness(b.Patient.Code, query), closeness(a.Patient.Code, query))
		})
	}
	r.nothing.SetText("")
	if query != "" && len(r.shown) == 0 {
		r.nothing.SetText("No code or name matches.")
	}
	r.list.Refresh()
}

// closeness puts the very code that was typed before one that differs in case, and that before the rest.
func closeness(code, query string) int {
	switch {
	case code == query:
		return 2
	case strings.EqualFold(code, query):
		return 1
	}
	return 0
}

func (r *roster) entry(code string) (storage.RosterEntry, bool) {
	if i := indexOfPatient(r.all, code); i >= 0 {
		return r.all[i], true
	}
	return storage.RosterEntry{}, false
}

func indexOfPatient(entries []storage.RosterEntry, code string) int {
	return slices.IndexFunc(entries, func(e storage.RosterEntry) bool { return e.Patient.Code == code })
}

// highlight marks a patient, and brings them into sight if they are another than before.
func (r *roster) highlight(code string) {
	before := r.current
	r.current = code
	r.list.Refresh()
	if i := indexOfPatient(r.shown, code); i >= 0 && code != before && r.list.Size().Height > 0 {
		r.list.ScrollTo(i)
	}
}

type rosterRow struct {
	widget.BaseWidget
	highlight        *look.Surface
	code, name, last *look.Text
	top              *fyne.Container
}

func newRosterRow() *rosterRow {
	row := &rosterRow{highlight: newHighlight(), code: look.NewText(""), name: look.Caption(""), last: look.Caption("")}
	row.code.Bold, row.code.Shrink, row.name.Shrink, row.last.Align = true, true, true, fyne.TextAlignTrailing
	row.top = look.Across(nil, row.code, look.Width(74, row.last))
	row.ExtendBaseWidget(row)
	return row
}

func (row *rosterRow) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(row.highlight, look.Inset(4, 8, tight(-1, row.top, row.name))))
}

func (row *rosterRow) show(e storage.RosterEntry, current string) {
	last := e.Last.Format(dayLayout)
	if e.Trials == 0 {
		last = "no visit"
	} else if e.Last.Year() == time.Now().Year() {
		last = e.Last.Format("2 Jan")
	}
	row.code.SetText(e.Patient.Code)
	row.name.SetText(cmp.Or(e.Patient.Name, string(e.Patient.Condition), words.Count(e.Trials, "trial")))
	row.last.SetText(last)
	look.SetVisible(row.highlight, e.Patient.Code == current)
}
