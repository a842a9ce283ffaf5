package storage

import (
	"slices"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/search"
)

// searchTrials keeps the trials that have every word, either themselves or through their patient.
func searchTrials(trials []crutchlab.Trial, patients []crutchlab.Patient, text string) []crutchlab.Trial {
	words := strings.Fields(search.Fold(text))
	wanted := map[string][]string{} // by patient, the words that the trial itself must have
	for _, p := range patients {
		about := search.Fold(strings.Join([]string{p.Code, p.Name, p.Identifier, string(p.Condition), p.Notes}, " "))
		wanted[p.Code] = slices.DeleteFunc(slices.Clone(words), func(word string) bool {
			return strings.Contains(about, word)
		})
	}
	tests := map[string]string{}
	for _, protocol := range crutchlab.Protocols() {
		tests[protocol.ID] = protocol.Name
	}
	return slices.DeleteFunc(trials, func(t crutchlab.Trial) bool {
		about := search.Fold(describeForSearch(t, tests[t.Test.Protocol]))
		return slices.ContainsFunc(wanted[t.Patient], func(word string) bool { return !strings.Contains(about, word) })
	})
}

func describeForSearch(t crutchlab.Trial, testName string) string {
	parts := []string{
		t.Started.Format("2006-01-02 January"), "#" + strconv.Itoa(t.Number), t.Test.Protocol, testName,
		string(t.Test.Pace), t.Visit.Aid, t.Source, string(t.Status), t.Excluded, t.Notes, t.Visit.Notes,
	}
	if t.Simulated {
		parts = append(parts, "simulated")
	}
	return strings.Join(parts, " ")
}
