package record

import (
	"context"
	"fmt"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/connect"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/sound"
)

// overrunS is recorded after a test's time is up, so that its last stride is whole.
const overrunS = 2

// capture is what the screen knows of the trial that it has started.
type capture struct {
	protocol crutchlab.Protocol
	stopping bool
	uncopied bool // its .lvm copy is still to be written
}

// toggle starts a trial, or stops the one that is running.
func (r *Screen) toggle() {
	switch r.refresh(); {
	case r.status.State == acquisition.Disconnected:
		connect.Show(r.session)
	case r.capturing():
		r.stop(func() {})
	default:
		r.start()
	}
}

func (r *Screen) start() {
	s, protocol := r.session, r.plan.protocol
	seconds := protocol.LimitS
	if protocol.DurationS > 0 {
		seconds = protocol.DurationS + overrunS
	}
	if err := s.Recorder.Capture(r.plan.trial(), time.Duration(seconds*float64(time.Second))); err != nil {
		s.ShowError(err)
		return
	}
	r.trial = capture{protocol: protocol, uncopied: true}
	r.feed.ResetCounts()
	r.result.hide()
	s.Window.Canvas().Unfocus()
	session.Go(s, s.Recorder.Wait, func(trial crutchlab.Trial, err error) { r.ended(trial, protocol, err) })
	r.refresh()
}

// stop ends the trial, and calls back when the disk has answered. The outcome goes to [Screen.ended].
func (r *Screen) stop(then func()) {
	if r.trial.stopping {
		return
	}
	r.trial.stopping = true
	session.Go(r.session, func(context.Context) (crutchlab.Trial, error) { return r.session.Recorder.Stop() },
		func(crutchlab.Trial, error) { then() })
}

func (r *Screen) mark() {
	if _, err := r.session.Recorder.Mark(); err == nil { // outside a trial there is nothing to mark
		r.refresh()
	}
}

// followCapture sounds a timed test's minutes and its end, and notices a trial that was held in
// memory reaching the disk after all.
func (r *Screen) followCapture(before acquisition.Status) {
	now, lengthS := r.status, r.trial.protocol.DurationS
	if before.State == acquisition.Capturing && lengthS > 0 {
		if before.ElapsedS < lengthS && now.ElapsedS >= lengthS {
			r.play(sound.TimeUp)
		} else if int(now.ElapsedS/60) > int(before.ElapsedS/60) && now.ElapsedS < lengthS {
			r.play(sound.Minute)
		}
	}
	if before.Unsaved > 0 && now.Unsaved == 0 && before.Err != nil && now.Err == nil && !r.capturing() {
		r.ended(now.Trial, r.trial.protocol, nil)
	}
}

func (r *Screen) ended(trial crutchlab.Trial, protocol crutchlab.Protocol, err error) {
	s := r.session
	r.refresh()
	if err != nil && r.status.Unsaved > 0 {
		return // the alarm says so, and offers the remedy
	}
	if err != nil {
		s.Announce(look.Error, look.Sentence(err))
	}
	if trial.ID == 0 {
		return
	}
	if protocol.LimitS > 0 && trial.DurationS > protocol.LimitS-1 {
		r.play(sound.TimeUp)
		s.ShowError(s.Library.ExcludeTrial(trial.ID, fmt.Sprintf("not finished within %g s", protocol.LimitS)))
	}
	if !r.capturing() {
		r.result.show(trial)
	}
	s.LibraryChanged()
	r.copyAsLVM(trial)
}

func (r *Screen) copyAsLVM(trial crutchlab.Trial) {
	s, folder := r.session, r.session.Preferences().LVMFolder
	if folder == "" {
		return
	}
	write := func(ctx context.Context) (string, error) {
		return s.Library.CopyAsLVM(context.WithoutCancel(ctx), trial.ID, folder) // closing the window waits for it
	}
	if !r.capturing() {
		r.trial.uncopied = false
	}
	session.Go(s, write, func(_ string, err error) {
		if err != nil {
			s.Announce(look.Warning, "The trial is safe in the library, but its .lvm copy was not written. "+look.Sentence(err),
				look.NewButton("Try again", nil, func() { r.copyAsLVM(trial) }))
		}
	})
}
