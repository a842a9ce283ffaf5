package record

import (
	"context"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// announceInterrupted points out, once, the trials that a crash or a power cut left unfinished.
func announceInterrupted(s *session.Session) {
	library := s.Library.Dir()
	told := s.Preferences().InterruptedTold[library]
	session.Go(s, func(context.Context) ([]crutchlab.Trial, error) {
		return s.Library.Trials(storage.Filter{Text: string(crutchlab.Interrupted)})
	}, func(trials []crutchlab.Trial, err error) {
		if err != nil {
			settings := look.NewButton("Settings", nil, func() { s.Show(session.Settings) })
			s.Announce(look.Error, look.Sentence(err), settings)
			return
		}
		trials = slices.DeleteFunc(trials, func(t crutchlab.Trial) bool {
			return t.Status != crutchlab.Interrupted || !t.Started.After(told)
		})
		if len(trials) == 0 {
			return
		}
		last := trials[len(trials)-1]
		text := fmt.Sprintf("Trial %d of %s, on %s, was interrupted. The %.1f s that were recorded are kept.",
			last.Number, last.Patient, last.Started.Local().Format("2 Jan at 15:04"), last.DurationS)
		if len(trials) > 1 {
			text += fmt.Sprintf(` To see all %d interrupted trials, search Review for "interrupted".`, len(trials))
		}
		s.Announce(look.Warning, text, look.NewButton("Review it", nil, func() { s.ReviewTrial(last.ID) }))
		s.SetPreferences(func(p *session.Preferences) { p.InterruptedTold[library] = last.Started })
	})
}
