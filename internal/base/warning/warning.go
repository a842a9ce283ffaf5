// Package warning is the table of everything that CrutchLab warns of, with a file to each subject.
// Scripts match the codes, so a released code never changes. docs/warnings.md is written from this table.
package warning

import (
	"cmp"
	"fmt"
	"slices"

	"crutchlab"
)

// Kind is one entry of the table.
type Kind struct {
	Code     string
	Severity crutchlab.Severity
	Meaning  string // one sentence for the manual
	Wording  string // the message, as a format for [Kind.New]
}

var table []Kind

// add enters a kind in the table.
func add(k Kind) Kind {
	table = append(table, k)
	return k
}

// New words a warning of this kind.
func (k Kind) New(args ...any) crutchlab.Warning {
	return crutchlab.Warning{Code: k.Code, Severity: k.Severity, Message: fmt.Sprintf(k.Wording, args...)}
}

// Reworded returns a second wording of the same code, for another cause of the same trouble.
func (k Kind) Reworded(wording string) Kind {
	k.Wording = wording
	return k
}

// In reports whether one of the warnings has this kind's code.
func (k Kind) In(warnings []crutchlab.Warning) bool {
	return slices.ContainsFunc(warnings, func(w crutchlab.Warning) bool { return w.Code == k.Code })
}

// Kinds lists the table by code.
func Kinds() []Kind {
	return slices.SortedFunc(slices.Values(table), func(a, b Kind) int { return cmp.Compare(a.Code, b.Code) })
}

// Restore rebuilds a warning that was stored as a code and a message.
// A code that is not in the table gets no severity.
func Restore(code, message string) crutchlab.Warning {
	w := crutchlab.Warning{Code: code, Message: message}
	if i := slices.IndexFunc(table, func(k Kind) bool { return k.Code == code }); i >= 0 {
		w.Severity = table[i].Severity
	}
	return w
}

// Ranked returns the warnings for showing: each with a severity, gravest first, and none twice.
// Those of one severity keep their order. One that states no severity and is not in the table is a caution.
func Ranked(warnings []crutchlab.Warning) []crutchlab.Warning {
	ranked := make([]crutchlab.Warning, 0, len(warnings))
	seen := map[crutchlab.Warning]bool{}
	for _, w := range warnings {
		if w.Severity == "" {
			w.Severity = cmp.Or(Restore(w.Code, w.Message).Severity, crutchlab.Caution)
		}
		if !seen[w] {
			seen[w] = true
			ranked = append(ranked, w)
		}
	}
	order := []crutchlab.Severity{crutchlab.Invalid, crutchlab.Caution, crutchlab.Note}
	slices.SortStableFunc(ranked, func(a, b crutchlab.Warning) int {
		return cmp.Compare(slices.Index(order, a.Severity), slices.Index(order, b.Severity))
	})
	return ranked
}

// Invalidating returns the first warning that forbids using the test's result.
func Invalidating(warnings []crutchlab.Warning) (crutchlab.Warning, bool) {
	ranked := Ranked(warnings)
	if len(ranked) == 0 || ranked[0].Severity != crutchlab.Invalid {
		return crutchlab.Warning{}, false
	}
	return ranked[0], true
}
