package review

import (
	"slices"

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
	for _, t := range slices.Backward(trials) {
		byPatient[t.Patient] = append(byPatient[t.Patient], t)
	}
	var groups []group
	for _, p := range patients {
		if search == "" || len(byPatient[p.Code]) > 0 {
			groups = append(groups, group{p, byPatient[p.Code]})
		}
	}
	return groups, nil
}

// item is a line of the list: a group's heading, or one of its trials.
type item struct {
	group *group
	trial *crutchlab.Trial
}

func flatten(groups []group, open func(*group) bool) []item {
	var items []item
	for i := range groups {
		g := &groups[i]
		items = append(items, item{group: g})
		for k := 0; k < len(g.trials) && open(g); k++ {
			items = append(items, item{g, &g.trials[k]})
		}
	}
	return items
}
