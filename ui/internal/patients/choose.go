package patients

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// Choose lets the user search for a patient, or add one.
func Choose(s *session.Session, title string, picked func(code string)) {
	choose(s, title, nil, func(code string, _ *crutchlab.Visit) { picked(code) })
}

// ChooseToday is [Choose] for a patient who is about to walk. The visit is nil unless the patient is new.
func ChooseToday(s *session.Session, picked func(code string, visit *crutchlab.Visit)) {
	choose(s, "Who is walking?", newVisitForm(crutchlab.Visit{}), picked)
}

func choose(s *session.Session, title string, today *visitForm, picked func(string, *crutchlab.Visit)) {
	all, err := s.Library.Patients()
	if err != nil {
		s.ShowError(err)
		return
	}
	var d *session.Dialog
	shown := all
	search := look.NewEntry("Search by code or name")
	pick := func(i int) {
		d.Close()
		picked(shown[i].Code, nil)
	}
	add := func() {
		d.Close()
		if len(shown) > 0 {
			search.Text = ""
		}
		newPatient(s, strings.TrimSpace(search.Text), today, picked)
	}
	list := widget.NewList(func() int { return len(shown) }, newRow, func(i int, row fyne.CanvasObject) {
		if label, ok := row.(*widget.Label); ok {
			label.SetText(Describe(shown[i]))
		}
	})
	list.OnSelected = pick
	nobody := look.Empty(theme.AccountIcon(), "No such patient yet", "Press Enter, or New patient, to add one.")
	search.OnChanged = func(text string) {
		shown = matching(all, text)
		look.SetVisible(nobody, len(shown) == 0)
		list.Refresh()
	}
	search.OnChanged("")
	body := look.Split(search, look.AtLeast(fyne.NewSize(0, 280), container.NewStack(list, nobody)), nil)
	d = s.ShowDialog(title, 480, body,
		look.NewButton("Cancel", nil, func() { d.Close() }), look.Primary("New patient", theme.ContentAddIcon(), add))
	d.OnEnter = func() {
		switch len(shown) {
		case 0:
			add()
		case 1:
			pick(0)
		default:
			if exact := slices.IndexFunc(shown, func(p crutchlab.Patient) bool { return strings.EqualFold(p.Code, search.Text) }); exact >= 0 {
				pick(exact)
			} else {
				s.Window.Canvas().Focus(list) // a guess could file a walk under the wrong person
			}
		}
	}
	d.SubmitOnEnter(search)
}

func newRow() fyne.CanvasObject {
	label := widget.NewLabel("")
	label.Truncation = fyne.TextTruncateEllipsis
	return label
}

func matching(all []crutchlab.Patient, text string) []crutchlab.Patient {
	text = strings.ToLower(strings.TrimSpace(text))
	return slices.DeleteFunc(slices.Clone(all), func(p crutchlab.Patient) bool {
		return !strings.Contains(strings.ToLower(p.Code+" "+p.Name), text)
	})
}

// Describe gives a patient in one line, such as "P012 · Demo patient · born 1961".
func Describe(p crutchlab.Patient) string {
	text := p.Code
	if p.Name != "" {
		text += " · " + p.Name
	}
	if p.BirthYear > 0 {
		text += fmt.Sprintf(" · born %d", p.BirthYear)
	}
	return text
}
