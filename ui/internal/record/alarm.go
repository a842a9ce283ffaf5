package record

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/base/warning"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/guide"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/sound"
)

// alarm tells what is wrong with the devices, their sensors or the disk. While another screen is in
// front, it keeps a running trial and its troubles in sight with a banner.
type alarm struct {
	screen            *Screen
	notice, elsewhere *look.Notice
	save              *look.Button
	grave             bool
}

func newAlarm(r *Screen) *alarm {
	a := &alarm{screen: r, save: look.Primary("Save elsewhere…", theme.DocumentSaveIcon(), r.saveElsewhere)}
	a.notice = look.NewNotice(look.Error, "", a.save)
	back := look.NewButton("Back to Record", nil, func() { r.session.Show(session.Record) })
	a.elsewhere = look.NewNotice(look.Info, "", back).Floating()
	r.session.Banners.Add(a.elsewhere)
	r.session.AlarmHeight = a.height
	return a
}

// height includes the gaps that part the alarm from what is below and above it.
func (a *alarm) height() float32 {
	const gaps = 16
	if !a.screen.shown || a.notice.Text() == "" {
		return 0
	}
	return a.notice.MinSize().Height + gaps
}

// unplacedDevice finds a device whose rows arrive, but cannot be read yet.
func (a *alarm) unplacedDevice() (position int, found bool) {
	position = slices.IndexFunc(a.screen.status.Devices, func(d acquisition.DeviceStatus) bool { return d.Unplaced })
	return position, position >= 0
}

// deviceTrouble says why no trial can be recorded now. It takes the place of the next step, and of the banner.
func (a *alarm) deviceTrouble() (guide.Step, bool) {
	r := a.screen
	if r.running() || r.stopwatch.inUse() || r.status.Unsaved > 0 {
		return guide.Step{}, false
	}
	if position, found := a.unplacedDevice(); found {
		return guide.Step{
			Title: "This device needs setting up",
			Detail: r.status.Devices[position].Name + " is sending, but does not say what its numbers are. " +
				"Name its columns once, and it is recognised from then on.",
		}, true
	}
	notice, found := warning.Invalidating(r.status.Notices)
	return guide.Step{Title: "No samples are coming", Detail: notice.Message}, found
}

// current gives the two gravest notices in one text. In a walk, a sensor that fails is among them.
func (a *alarm) current() (look.Level, string) {
	r := a.screen
	if r.stopwatch.inUse() && r.status.Unsaved == 0 {
		return look.Info, ""
	}
	notices := warning.Ranked(r.status.Notices)
	if r.capturing() || r.gauge != nil {
		faults := r.feed.Faults()
		for i := range faults {
			faults[i].Severity = crutchlab.Invalid // the walk can still be stopped, and the patient's strength saved
		}
		notices = warning.Ranked(append(notices, faults...))
	}
	var texts []string
	for _, notice := range notices[:min(2, len(notices))] {
		texts = append(texts, notice.Message)
	}
	if _, grave := warning.Invalidating(notices); grave {
		return look.Error, strings.Join(texts, " ")
	}
	return look.Warning, strings.Join(texts, " ")
}

func (a *alarm) update() {
	r := a.screen
	level, text := a.current()
	grave := level == look.Error && r.capturing()
	if grave && !a.grave {
		r.play(sound.Fault) // the clinician is watching the patient, not the screen
	}
	a.grave = grave
	if _, toldOnStage := a.deviceTrouble(); toldOnStage {
		text = ""
	}
	was, wasElsewhere := a.notice.Text(), a.elsewhere.Text()
	a.notice.Set(level, text)
	look.SetVisible(a.save, r.status.Unsaved > 0)
	switch {
	case r.shown || !r.running() && r.status.Unsaved == 0:
		a.elsewhere.Set(look.Info, "")
	case level == look.Error:
		a.elsewhere.Set(level, text)
	default:
		a.elsewhere.Set(look.Info, fmt.Sprintf("A trial of %s is being recorded.", r.plan.patient()))
	}
	if was != text && r.shown || wasElsewhere != a.elsewhere.Text() {
		r.session.Relayout()
	}
}
