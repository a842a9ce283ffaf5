// Package record is the Record screen: guided tests with or without a tip, load feedback and the live signals.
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

// leastPlotHeight lets the plots give way to an alarm, which would otherwise push Stop off a low screen.
const leastPlotHeight = 110

// Screen is the Record screen. It follows the recorder also while another screen is in front.
type Screen struct {
	session *session.Session
	play    func(sound.Cue)
	now     func() time.Time

	cursor    acquisition.Cursor
	status    acquisition.Status
	feed      feed.Feed
	trial     trial
	stopwatch *stopwatch
	plan      *plan
	feedback  *feedback

	header   *header
	form     *planForm
	alarm    *alarm
	standing *body.Guide
	stage    *stage
	load     *loadCard
	signals  *signals
	results  *results
	checks   *checks
	controls *controls
	gauge    *gauge // nil unless it is open
	closing  *session.Dialog

	content fyne.CanvasObject
	beside  fyne.CanvasObject // the results, which give way to the signals
	shown   bool
	worded  time.Time
}

// New builds the screen. [Screen.Start] connects it.
func New(s *session.Session) *Screen {
	r := &Screen{session: s, play: sound.Play, now: time.Now}
	r.stopwatch = &stopwatch{screen: r}
	r.feedback = &feedback{screen: r}
	r.plan = newPlan(r)
	r.header = newHeader(r)
	r.form = newPlanForm(r)
	r.alarm = newAlarm(r)
	r.standing = body.NewGuide(func() { r.play(sound.Minute) })
	r.stage = newStage(r)
	r.load = newLoadCard(r)
	r.signals = newSignals(r)
	r.results = newResults(r)
	r.checks = newChecks(r)
	r.controls = newControls(r)

	r.beside = container.New(layout.NewCustomPaddedLayout(0, 0, look.Gap-theme.Padding(), 0), r.results.content)
	plots := container.New(look.FixedHeight(leastPlotHeight), container.NewStack(r.load.content, r.signals.content))
	walk := look.Split(r.stage.content, plots, r.alarm.notice) // under the plots, it moves no control
	top := look.Column(r.header.content, r.form.content, r.standing.Content())
	r.content = look.Split(top, look.Across(nil, walk, r.beside), r.controls.content)
	r.arrange()
	r.tick()
	s.Every(frameInterval, r.tick)
	s.OnClose(r.finish)
	return r
}

// Start connects to the devices named, or to the usual ones, and points out interrupted trials.
func (r *Screen) Start(devices []string) {
	if err := connect.Start(r.session, devices); err != nil {
		r.session.Announce(look.Error, look.Sentence(err), look.NewButton("Connect…", nil, r.connect))
	}
	announceInterrupted(r.session)
	r.refresh()
}

func (r *Screen) connect() {
	r.stopwatch.chosen = false
	connect.Show(r.session)
}

// Content implements [session.Screen].
func (r *Screen) Content() fyne.CanvasObject { return r.content }

// Open implements [session.Opener]. A running trial keeps its patient.
func (r *Screen) Open(to session.Destination) {
	if to.Patient != "" && !r.running() {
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
	case fyne.KeyS:
		r.toggleSignals()
	case fyne.KeyZ:
		r.zeroForce()
	case fyne.KeyEscape:
		r.session.Window.Canvas().Unfocus()
	default:
		return r.handleIdleKey(key)
	}
	return true
}

// handleIdleKey takes the keys that open a dialog, which in a trial would take Space and M away.
func (r *Screen) handleIdleKey(key fyne.KeyName) bool {
	control := map[fyne.KeyName]fyne.Tappable{
		fyne.KeyN: r.header.add, fyne.KeyP: r.header.patient, fyne.KeyV: r.form.visit, fyne.KeyT: r.form.test,
		fyne.KeyL: r.form.target, fyne.KeyR: r.results.report, fyne.KeyC: r.results.copy,
	}[key]
	if control == nil || r.running() || r.gauge != nil {
		return false
	}
	r.session.AfterKey(func() { control.Tapped(&fyne.PointEvent{}) })
	return true
}

func (r *Screen) capturing() bool { return r.status.State == acquisition.Capturing }

// running reports whether a trial is under way, with or without a tip.
func (r *Screen) running() bool { return r.capturing() || r.stopwatch.running() }

// Busy reports whether a trial is running, or has yet to reach the disk.
func (r *Screen) Busy() bool {
	r.refresh()
	return r.running() || r.status.Unsaved > 0
}

// showsSignals reports whether the engineer's view is up, in place of the load and the results.
func (r *Screen) showsSignals() bool { return r.session.Preferences().Signals && !r.stopwatch.inUse() }

func (r *Screen) toggleSignals() {
	if r.stopwatch.inUse() {
		return
	}
	r.session.SetPreferences(func(p *session.Preferences) { p.Signals = !p.Signals })
	r.refresh()
}

func (r *Screen) arrange() {
	signals := r.showsSignals()
	if signals != r.signals.content.Visible() {
		look.SetVisible(r.signals.content, signals)
		look.SetVisible(r.load.content, !signals)
		look.SetVisible(r.beside, !signals)
		r.stage.setCompact(signals)
		r.content.Refresh()
	}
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
	r.feedback.update()
	r.followTrial(before)
	r.session.KeepAwake(r.running() || r.gauge != nil)

	changed := r.status.State != before.State || r.status.Counter != before.Counter
	words := changed || now.Sub(r.worded) >= wordsInterval
	if words {
		r.worded = now
		r.plan.endYesterday()
		r.results.follow()
		r.alarm.update()
	}
	switch {
	case !r.shown || r.session.Minimised():
	case r.gauge != nil:
		r.gauge.update(words)
	default:
		r.paint(words)
	}
}

func (r *Screen) paint(words bool) {
	if words {
		r.arrange()
		r.header.update()
		r.form.update()
		r.checks.update()
		r.results.update()
		r.controls.update()
	}
	r.stage.update(words)
	if r.showsSignals() {
		r.signals.update(words)
	} else {
		r.load.update(words)
	}
}
