package patients

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"crutchlab/ui/internal/look"
)

const (
	formWidth = 560
	notGiven  = "not given"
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
	a.err = cmp.Or(a.err, err)
	if doubt != "" {
		a.doubts = append(a.doubts, look.Sentence(errors.New(doubt)))
	}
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
