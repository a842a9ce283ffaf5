package clinical

import (
	"regexp"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/warning"
)

var figurePattern = regexp.MustCompile(`[-+−]?\d+(\.\d+)?`)

// sharedWarning is what several trials say in the same words, though perhaps with other figures.
type sharedWarning struct {
	form            crutchlab.Warning // without its figures
	names, messages []string
}

// Warnings lists those of the trials that count, gravest first and each once. One that is not true
// of them all begins with the names of its trials. Where only the figures differ, they are given in
// the trials' order: "Trial 1 / Trial 2: 12 / 30 samples were lost."
func (v VisitResult) Warnings() []crutchlab.Warning {
	var shared []sharedWarning
	for _, r := range v.Results {
		for _, w := range warning.Ranked(r.Warnings) {
			told := w.Severity == crutchlab.Note && byHand(r.Trial) // its way already says that it had no tip
			if r.Trial.Excluded == "" && !told {
				shared = share(shared, r.Name(), w)
			}
		}
	}
	var all []crutchlab.Warning
	for _, s := range shared {
		all = append(all, s.worded(len(v.Trials)))
	}
	return warning.Ranked(all)
}

func share(shared []sharedWarning, name string, w crutchlab.Warning) []sharedWarning {
	form := w
	form.Message = figurePattern.ReplaceAllString(w.Message, "0")
	i := slices.IndexFunc(shared, func(s sharedWarning) bool {
		return s.form == form && !slices.Contains(s.names, name)
	})
	if i < 0 {
		i, shared = len(shared), append(shared, sharedWarning{form: form})
	}
	shared[i].names, shared[i].messages = append(shared[i].names, name), append(shared[i].messages, w.Message)
	return shared
}

func (s sharedWarning) worded(trials int) crutchlab.Warning {
	w, place := s.form, 0
	w.Message = figurePattern.ReplaceAllStringFunc(s.messages[0], func(first string) string {
		var figures []string
		for _, message := range s.messages {
			figures = append(figures, figurePattern.FindAllString(message, -1)[place])
		}
		place++
		if !slices.ContainsFunc(figures, func(figure string) bool { return figure != first }) {
			return first
		}
		return strings.Join(figures, " / ")
	})
	switch {
	case w.Message != s.messages[0]:
		w.Message = strings.Join(s.names, " / ") + ": " + w.Message
	case len(s.names) < trials:
		w.Message = strings.Join(s.names, ", ") + ": " + w.Message
	}
	return w
}
