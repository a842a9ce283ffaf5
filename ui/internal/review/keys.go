package review

import (
	"slices"

	"fyne.io/fyne/v2"

	"crutchlab/ui/internal/session"
)

// HandleKey implements [session.KeyHandler].
func (r *Screen) HandleKey(key fyne.KeyName) bool {
	canvas := r.session.Window.Canvas()
	switch {
	case key == fyne.KeyEscape:
		canvas.Unfocus()
	case key == fyne.KeyF:
		r.session.AfterKey(func() { canvas.Focus(r.browser.search) })
	case key == fyne.KeyO:
		r.pickFile()
	case key == fyne.KeyUp:
		r.browser.step(-1)
	case key == fyne.KeyDown:
		r.browser.step(1)
	case r.walk == nil:
		return false
	case key == fyne.KeyLeft:
		r.tabs.step(-1)
	case key == fyne.KeyRight:
		r.tabs.step(1)
	case key == fyne.KeyR:
		r.session.AfterKey(r.report)
	default:
		return false
	}
	return true
}

// step opens the trial above or below the open one, among those that match the search.
func (b *browser) step(by int) {
	var ids []int64
	for _, g := range b.groups {
		for _, t := range g.trials {
			ids = append(ids, t.ID)
		}
	}
	if i := slices.Index(ids, b.openID) + by; i >= 0 && i < len(ids) {
		b.screen.Open(session.Destination{TrialID: ids[i]})
	}
}

// step goes to the neighbouring tab that applies to the walk.
func (t *tabs) step(by int) {
	for i := slices.Index(t.all, t.current) + by; i >= 0 && i < len(t.all); i += by {
		if t.all[i].label.Visible() {
			t.choose(i)
			return
		}
	}
}
