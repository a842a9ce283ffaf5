package patients

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/base/search"
	"crutchlab/internal/base/words"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// Choose lets the user search for a patient, or add one.
func Choose(s *session.Session, title string, picked func(code string)) {
	choose(s, title, addPatient, func(code string, _ *crutchlab.Visit) { picked(code) })
}

// ChooseKnown is [Choose] where a new patient would make no sense.
func ChooseKnown(s *session.Session, title string, picked func(code string)) {
	choose(s, title, addNobody, func(code string, _ *crutchlab.Visit) { picked(code) })
}

// adding is what the chooser lets the user add.
type adding int

const (
	addNobody adding = iota
	addPatient
	addPatientAndVisit
)

// ChooseToday is [Choose] for a patient who is about to walk. The visit is nil unless the patient is new.
func ChooseToday(s *session.Session, picked func(code string, visit *crutchlab.Visit)) {
	choose(s, "Who is walking?", addPatientAndVisit, picked)
}

func choose(s *session.Session, title string, adds adding, picked func(string, *crutchlab.Visit)) {
	session.Prepare(s, func(context.Context) ([]crutchlab.Patient, error) {
		return s.Library.Patients()
	}, func(all []crutchlab.Patient) { showChooser(s, title, all, adds, picked) })
}

func showChooser(
	s *session.Session, title string, all []crutchlab.Patient, adds adding, picked func(string, *crutchlab.Visit),
) {
	var d *session.Dialog
	shown := all
	query := look.NewEntry("Search by code or name")
	pick := func(i int) {
		d.Close()
		picked(shown[i].Code, nil)
	}
	add := func() {
		d.Close()
		proposed := crutchlab.Patient{}
		if len(shown) == 0 {
			proposed.Code = strings.TrimSpace(query.Text)
		}
		newPatient(s, proposed, adds == addPatientAndVisit, picked)
	}
	list := look.NewList(func() int { return len(shown) }, newRow, func(i int, row fyne.CanvasObject) {
		if label, ok := row.(*widget.Label); ok {
			label.SetText(Describe(shown[i]))
		}
	})
	list.OnSelected = pick
	advice := "Press Enter, or New patient, to add one."
	another := look.Primary("New patient", theme.ContentAddIcon(), add)
	if adds == addNobody {
		advice, another.Hidden = "Search for a part of the code or the name.", true
	}
	nobody := look.Empty(theme.AccountIcon(), "No such patient", advice)
	query.OnChanged = func(text string) {
		shown = slices.DeleteFunc(slices.Clone(all), func(p crutchlab.Patient) bool {
			return !search.Matches(text, p.Code, p.Name, p.Identifier)
		})
		look.SetVisible(nobody, len(shown) == 0)
		list.Refresh()
	}
	query.OnChanged("")
	body := look.Split(query, look.AtLeast(fyne.NewSize(0, 280), container.NewStack(list, nobody)), nil)
	d = s.ShowDialog(title, 480, body, look.NewButton("Cancel", nil, func() { d.Close() }), another)
	d.OnEnter = func() {
		switch i := meant(shown, strings.TrimSpace(query.Text)); {
		case len(shown) == 0 && adds != addNobody:
			add()
		case i >= 0:
			pick(i)
		case len(shown) > 0:
			s.Window.Canvas().Focus(list) // a guess could file a walk under the wrong person
		}
	}
	d.SubmitOnEnter(query)
}

// meant returns the position of the one patient whom a query can mean, or -1. Case matters in codes,
// so another case will do only where no two codes differ by that alone.
func meant(matches []crutchlab.Patient, query string) int {
	if len(matches) == 1 {
		return 0
	}
	found, alike := -1, 0
	for i, p := range matches {
		if p.Code == query {
			return i
		}
		if search.Fold(p.Code) == search.Fold(query) {
			found = i
			alike++
		}
	}
	if alike > 1 {
		return -1
	}
	return found
}

func newRow() fyne.CanvasObject {
	label := widget.NewLabel("")
	label.Truncation = fyne.TextTruncateEllipsis
	return label
}

// Describe gives a patient in one line, such as "P012 · Demo patient · born 2 Mar 1961".
func Describe(p crutchlab.Patient) string {
	return words.Dotted(p.Code, p.Name, words.Labelled("born ", p.Born()))
}
