package review

import (
	"context"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/session"
)

// listedResults holds the results of the patients whose trials have come into sight.
type listedResults struct {
	session   *session.Session
	arrived   func()
	histories map[string]clinical.History // by patient code
	asked     map[string]func()           // cancels a reading; missing when a history is out of date
}

func newListedResults(s *session.Session, arrived func()) *listedResults {
	return &listedResults{s, arrived, map[string]clinical.History{}, map[string]func(){}}
}

// forget drops every result, since a change to the library may have made it wrong.
func (l *listedResults) forget() {
	for _, cancel := range l.asked {
		cancel()
	}
	clear(l.asked)
	clear(l.histories)
}

// visitOf returns a trial's visit. If that is not yet known, it starts reading the patient's results.
func (l *listedResults) visitOf(t crutchlab.Trial) (clinical.Visit, bool) {
	if l.asked[t.Patient] == nil {
		lab := l.session.Lab
		read := func(ctx context.Context) (clinical.History, error) { return lab.History(ctx, t.Patient, nil) }
		l.asked[t.Patient] = session.Go(l.session, read, func(history clinical.History, err error) {
			if err == nil { // otherwise the lines stay without results, and opening a trial tells why
				l.histories[t.Patient] = history
				l.arrived()
			}
		})
	}
	return l.histories[t.Patient].VisitOf(t.ID)
}

// resultOf returns a trial's result, with the reason if it is left out of the mean.
func (l *listedResults) resultOf(t crutchlab.Trial) (clinical.TrialResult, bool) {
	visit, _ := l.visitOf(t)
	test, _ := visit.TestOf(t.ID)
	i := slices.IndexFunc(test.Results, func(r clinical.TrialResult) bool { return r.Trial.ID == t.ID })
	if i < 0 {
		return clinical.TrialResult{}, false
	}
	return test.Results[i], true
}

// withUnit writes a known figure, and nothing for an unknown one.
func withUnit(i gait.Indicator) string {
	if !i.Value.Known() {
		return ""
	}
	return words.WithUnit(i.Text(), i.Unit)
}
