package review

import (
	"cmp"
	"maps"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/transfer"
)

// selection is the browser's mode in which a click ticks a trial instead of opening it. Ticks
// outlast a search, so that trials can be gathered from several.
type selection struct {
	browser        *browser
	content        *fyne.Container
	total          *look.Text
	export, report *look.Button

	active bool
	ticked map[int64]crutchlab.Trial
}

func newSelection(b *browser) *selection {
	s := &selection{browser: b, total: look.NewText(""), ticked: map[int64]crutchlab.Trial{}}
	s.export = look.Primary("Export…", nil, func() { transfer.ExportTrials(b.screen.session, s.trials()) })
	s.report = look.NewButton("Report…", nil, func() { b.screen.reportTrials(s.trials()) })
	all := look.Quiet("Tick all", nil, func() {
		for _, g := range b.groups {
			s.tick(g.trials, true)
		}
		s.changed()
	})
	s.content = container.NewVBox(container.NewBorder(nil, nil, look.Inset(0, 6, s.total), all),
		container.NewGridWithColumns(3, s.export, s.report, look.NewButton("Done", nil, func() { s.setActive(false) })))
	s.content.Hide()
	return s
}

func (s *selection) setActive(active bool) {
	s.active = active
	clear(s.ticked)
	look.SetVisible(s.content, active)
	look.SetVisible(s.browser.tools, !active)
	s.changed()
	s.browser.content.Refresh()
}

func (s *selection) changed() {
	s.total.SetText(words.Count(len(s.ticked), "trial") + " ticked")
	look.SetEnabled(s.export, len(s.ticked) > 0)
	look.SetEnabled(s.report, len(s.ticked) > 0)
	s.browser.update()
}

func (s *selection) all(trials []crutchlab.Trial) bool {
	for _, t := range trials {
		if _, ticked := s.ticked[t.ID]; !ticked {
			return false
		}
	}
	return len(trials) > 0
}

func (s *selection) tick(trials []crutchlab.Trial, on bool) {
	for _, t := range trials {
		delete(s.ticked, t.ID)
		if on {
			s.ticked[t.ID] = t
		}
	}
}

func (s *selection) toggle(it item) {
	s.tick(it.trials, !s.all(it.trials))
	s.browser.expanded[it.group.patient.Code] = true
	s.changed()
}

func (s *selection) icon(it item) fyne.Resource {
	if s.all(it.trials) {
		return theme.NewPrimaryThemedResource(theme.CheckButtonCheckedIcon())
	}
	return theme.CheckButtonIcon()
}

// trials lists the ticked trials by patient and number.
func (s *selection) trials() []crutchlab.Trial {
	return slices.SortedFunc(maps.Values(s.ticked), func(a, b crutchlab.Trial) int {
		return cmp.Or(cmp.Compare(a.Patient, b.Patient), cmp.Compare(a.Number, b.Number))
	})
}
