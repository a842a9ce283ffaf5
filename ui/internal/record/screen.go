// Package record is the Record screen: live plots and figures, guided tests and load feedback.
package record

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab/acquisition"
	"crutchlab/ui/internal/body"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/connect"
	"crutchlab/ui/internal/record/internal/feed"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/sound"
)

const (
	frameInterval = 30 * time.Millisecond
	// Words and figures change more slowly than plots: they must be legible, and Fyne keeps a
	// texture of every string that it has drawn.
	wordsInterval = 250 * time.Millisecond
)

// Screen is the Record screen. It follows the recorder also while another screen is in front.
type Screen struct {
	session *session.Session
	play    func(sound.Cue)

	cursor acquisition.Cursor
	status acquisition.Status
	feed   feed.Feed
	trial  capture

	bar      *statusBar
	plan     *plan
	alarm    *alarm
	standing *body.Guide
	checks   *checks
	plots    *plots
	readouts *readouts
	feedback *feedback
	result   *result
	controls *controls
	gauge    *gauge // nil unless it is open
	closing  *session.Dialog

	content fyne.CanvasObject
	shown   bool
	worded  time.Time
}

// New builds the screen. [Screen.Start] connects it.
func New(s *session.Session) *Screen {
	r := &Screen{session: s, play: sound.Play}
	r.plan, r.bar, r.alarm, r.checks = newPlan(r), newStatusBar(r), newAlarm(r), newChecks(r)
	r.plots, r.readouts, r.feedback = newPlots(r), newReadouts(r), &feedback{screen: r}
	r.result, r.controls = newResult(r), newControls(r)
	r.standing = body.NewGuide(func() { r.play(sound.Minute) })

	beside := container.New(layout.NewCustomPaddedLayout(0, 0, look.Gap-theme.Padding(), 0), r.readouts.content)
	live := container.NewBorder(nil, nil, nil, beside, r.plots.content)
	r.content = look.Split(look.Column(r.bar.content, r.plan.content, r.alarm.notice, r.standing.Content()), live, look.Column(r.result.content, r.controls.content))
	r.tick()
	s.Every(frameInterval, r.tick)
	s.OnClose(r.finish)
	return r
}

// Start connects to the devices named, or to the usual ones, and points out interrupted trials.
func (r *Screen) Start(devices []string) {
	if err := connect.Start(r.session, devices); err != nil {
		r.session.Announce(look.Error, look.Sentence(err), look.NewButton("Connect…", nil, func() { connect.Show(r.session) }))
	}
	announceInterrupted(r.session)
	r.refresh()
}

// Content implements [session.Screen].
func (r *Screen) Content() fyne.CanvasObject { return r.content }

// Open implements [session.Opener]. A running trial keeps its patient.
func (r *Screen) Open(to session.Destination) {
	if to.Patient != "" && !r.capturing() {
		r.plan.setPatient(to.Patient, nil)
	}
}

// SetShown implements [session.Watcher].
func (r *Screen) SetShown(shown bool) {
	r.shown = shown
	r.refresh()
}

// HandleKey implements [session.KeyHandler]. A presentation clicker sends page or arrow keys.
func (r *Screen) HandleKey(key fyne.KeyName) bool {
	switch key {
	case fyne.KeySpace:
		r.toggle()
	case fyne.KeyM, fyne.KeyPageDown, fyne.KeyPageUp, fyne.KeyRight, fyne.KeyLeft, fyne.KeyUp, fyne.KeyDown:
		r.mark()
	case fyne.KeyG:
		r.toggleGauge()
	case fyne.KeyZ:
		r.bar.zero.Tapped(nil)
	case fyne.KeyEscape:
		r.session.Window.Canvas().Unfocus()
	default:
		return r.handleIdleKey(key)
	}
	return true
}

// handleIdleKey takes the keys that open a dialog, which in a trial would take Space and M away.
func (r *Screen) handleIdleKey(key fyne.KeyName) bool {
	form := r.plan.form
	control := map[fyne.KeyName]fyne.Tappable{
		fyne.KeyN: form.add, fyne.KeyP: form.patient, fyne.KeyV: form.visit, fyne.KeyT: form.test, fyne.KeyL: form.target,
	}[key]
	if key == fyne.KeyR && r.result.content.Visible() {
		control = r.result.report
	}
	if control == nil || r.capturing() || r.gauge != nil {
		return false
	}
	r.session.AfterKey(func() { control.Tapped(&fyne.PointEvent{}) })
	return true
}

func (r *Screen) capturing() bool { return r.status.State == acquisition.Capturing }

// Busy reports whether a trial is running, or has yet to reach the disk.
func (r *Screen) Busy() bool {
	r.refresh()
	return r.capturing() || r.status.Unsaved > 0
}

// refresh shows the effect of a key or a click without waiting for the next tick.
func (r *Screen) refresh() {
	r.worded = time.Time{}
	r.tick()
}

func (r *Screen) tick() {
	now, before := time.Now(), r.status
	batches := r.session.Recorder.Pull(&r.cursor)
	r.status = r.session.Recorder.Status()
	r.feed.Update(batches, r.status, now)
	r.standing.Update(batches, r.status)
	r.followCapture(before)
	r.feedback.update(now)
	r.session.KeepAwake(r.capturing() || r.gauge != nil)

	words := now.Sub(r.worded) >= wordsInterval || r.status.State != before.State || r.status.Counter != before.Counter
	if words {
		r.worded = now
		r.alarm.update()
	}
	if !r.shown || r.session.Minimised() {
		return
	}
	if r.gauge != nil {
		r.gauge.update(words)
		return
	}
	r.readouts.update(words)
	r.plots.update()
	if words {
		r.bar.update()
		r.plan.update()
		r.checks.update()
		r.controls.update()
	}
}
