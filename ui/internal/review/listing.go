package review

import (
	"cmp"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/storage"
)

// group is a patient with the trials that match the search, newest first.
type group struct {
	patient crutchlab.Patient
	trials  []crutchlab.Trial
}

// readGroups lists the library. Patients with no trial are listed too, unless there is a search.
func readGroups(library *storage.Library, search string) ([]group, error) {
	trials, err := library.Trials(storage.Filter{Text: search})
	if err != nil {
		return nil, err
	}
	patients, err := library.Patients()
	if err != nil {
		return nil, err
	}
	byPatient := map[string][]crutchlab.Trial{}
	for _, t := range slices.Backward(onNamedDay(trials, search)) {
		byPatient[t.Patient] = append(byPatient[t.Patient], t)
	}
	var groups []group
	for _, p := range patients {
		own := byPatient[p.Code]
		if search != "" && len(own) == 0 {
			continue
		}
		slices.SortStableFunc(own, func(a, b crutchlab.Trial) int {
			if crutchlab.SameDay(a.Started, b.Started) {
				return cmp.Compare(b.Number, a.Number)
			}
			return b.Started.Compare(a.Started)
		})
		groups = append(groups, group{p, own})
	}
	return groups, nil
}

// onNamedDay keeps the trials of a day that the search names, if any are. Word by word, "20 Dec" is
// also found in "3 Dec 2026".
func onNamedDay(trials []crutchlab.Trial, search string) []crutchlab.Trial {
	if search == "" {
		return trials
	}
	search = " " + strings.ToLower(search)
	named := slices.DeleteFunc(slices.Clone(trials), func(t crutchlab.Trial) bool {
		return !strings.Contains(search, strings.ToLower(t.Started.Format(" 2 Jan")))
	})
	if len(named) == 0 {
		return trials
	}
	return named
}

// itemKind says what a line of the list stands for.
type itemKind int

const (
	patientItem itemKind = iota
	visitItem
	trialItem
)

// item is a line of the list.
type item struct {
	kind   itemKind
	group  *group
	trials []crutchlab.Trial // those that it stands for
}

// flatten lists each patient and, under those that are open, each visit and its trials.
func flatten(groups []group, open func(*group) bool) []item {
	var items []item
	for i := range groups {
		g := &groups[i]
		items = append(items, item{patientItem, g, g.trials})
		if !open(g) {
			continue
		}
		for rest := g.trials; len(rest) > 0; {
			n := 1
			for n < len(rest) && crutchlab.SameDay(rest[n].Started, rest[0].Started) {
				n++
			}
			items = append(items, item{visitItem, g, rest[:n]})
			for k := range n {
				items = append(items, item{trialItem, g, rest[k : k+1]})
			}
			rest = rest[n:]
		}
	}
	return items
}
