package record

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/connect"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/sound"
)

// alarm tells what is wrong with the devices or the disk. While another screen is in front, it
// keeps a running trial and its troubles in sight with a banner.
type alarm struct {
	screen            *Screen
	notice, elsewhere *look.Notice
	save, connect     *look.Button
	grave             bool
}

func newAlarm(r *Screen) *alarm {
	a := &alarm{
		screen:  r,
		save:    look.Primary("Save elsewhere…", theme.DocumentSaveIcon(), r.saveElsewhere),
		connect: look.NewButton("Choose a device…", nil, func() { connect.Show(r.session) }),
	}
	a.notice = look.NewNotice(look.Error, "", a.save, a.connect)
	a.elsewhere = look.NewNotice(look.Info, "", look.NewButton("Back to Record", nil, func() { r.session.Show(session.Record) }))
	r.session.Banners.Add(a.elsewhere)
	return a
}

// isGrave is true of the notices that mean that samples are being missed, or not being saved.
func isGrave(notice crutchlab.Warning) bool {
	return slices.Contains([]string{"disk", "no_device", "disconnected", "silence"}, notice.Code)
}

// current gives the two gravest notices in one text.
func (a *alarm) current() (look.Level, string) {
	notices := a.screen.status.Notices
	var texts []string
	for _, notice := range notices[:min(2, len(notices))] {
		texts = append(texts, notice.Message)
	}
	if slices.ContainsFunc(notices, isGrave) {
		return look.Error, strings.Join(texts, " ")
	}
	return look.Warning, strings.Join(texts, " ")
}

func (a *alarm) update() {
	r := a.screen
	level, text := a.current()
	if grave := level == look.Error && r.capturing(); grave != a.grave {
		if a.grave = grave; grave {
			r.play(sound.Fault) // the clinician is watching the patient, not the screen
		}
	}
	was, wasElsewhere := a.notice.Text(), a.elsewhere.Text()
	a.notice.Set(level, text)
	look.SetVisible(a.save, r.status.Unsaved > 0)
	look.SetVisible(a.connect, level == look.Error && r.status.Unsaved == 0 && !r.capturing())
	switch {
	case r.shown || !r.capturing() && r.status.Unsaved == 0:
		a.elsewhere.Set(look.Info, "")
	case level == look.Error:
		a.elsewhere.Set(level, text)
	default:
		a.elsewhere.Set(look.Info, fmt.Sprintf("A trial of %s is being recorded.", cmp.Or(r.status.Trial.Patient, r.plan.patient())))
	}
	if was != text && r.shown || wasElsewhere != a.elsewhere.Text() {
		r.session.Relayout()
	}
}
