package patients

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"crutchlab/ui/internal/look"
)

const (
	narrowForm = 460
	mediumForm = 600
	wideForm   = 800

	notGiven  = "not given"
	dayLayout = "2 Jan 2006"
)

// answers gathers what is wrong, and what is merely unlikely, in one reading of a form.
type answers struct {
	err        error
	doubts     []string
	questioned []string // the doubts that the user has already seen
}

// parse reads an entry. An empty one gives the zero value, which means "not given".
func parse[T any](a *answers, entry *look.Entry, parser func(string) (T, string, error)) (value T) {
	if strings.TrimSpace(entry.Text) == "" {
		return value
	}
	value, doubt, err := parser(entry.Text)
	a.refuse(err)
	if doubt != "" {
		a.doubts = append(a.doubts, look.Sentence(errors.New(doubt)))
	}
	return value
}

// refuse notes what is wrong, unless something already is. It does nothing for nil.
func (a *answers) refuse(err error) { a.err = cmp.Or(a.err, err) }

// number reads an entry as a number. An empty one is 0.
func (a *answers) number(entry *look.Entry) float64 {
	value, err := entry.Number()
	a.refuse(err)
	return value
}

// verdict ends a reading. An unlikely value is questioned once, and accepted if it is sent again.
func (a *answers) verdict() error {
	err, doubts := a.err, a.doubts
	a.err, a.doubts = nil, nil
	if err != nil || len(doubts) == 0 || slices.Equal(doubts, a.questioned) {
		return err
	}
	a.questioned = doubts
	return errors.New(strings.Join(doubts, " ") + " Correct it, or press Save again to keep it")
}

// optional returns a list that also offers no answer, and a stored one that is not among the usual.
func optional(current string, usual ...string) *look.Select {
	if current != "" && !slices.Contains(usual, current) {
		usual = append(usual, current)
	}
	list := look.NewSelect(append([]string{notGiven}, usual...), nil)
	list.Selected = cmp.Or(current, notGiven)
	return list
}

func chosen(list *look.Select) string {
	if list.Selected == notGiven {
		return ""
	}
	return list.Selected
}

// filled returns an entry that holds some text.
func filled(placeholder, text string) *look.Entry {
	entry := look.NewEntry(placeholder)
	entry.MultiLine = strings.Contains(text, "\n")
	entry.SetText(text)
	return entry
}

// roomy gives an entry several lines.
func roomy(entry *look.Entry) {
	entry.MultiLine, entry.Wrapping = true, fyne.TextWrapWord
	entry.SetMinRowsVisible(3)
}

func typed(entry *look.Entry) string { return strings.TrimSpace(entry.Text) }

func hint(text string) fyne.CanvasObject { return look.Flush(look.Hint(text)) }
