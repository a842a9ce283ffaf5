package record

import (
	"context"
	"slices"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/app"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/guide"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/sound"
)

// trial is what the screen knows of the trial that it has started.
type trial struct {
	stopping bool
	uncopied bool    // its .lvm copy is still to be written
	elapsedS float64 // at the last tick
	advance  advance
}

// situation is where the test stands.
func (r *Screen) situation() guide.Situation {
	now := guide.Situation{Test: r.plan.fullTest(), Done: r.results.done(), Stopwatch: r.stopwatch.inUse()}
	switch {
	case r.capturing():
		now.Running, now.Armed = true, r.status.Armed
		now.Marks, now.ElapsedS = crutchlab.DistinctMarks(r.status.Marks), r.status.ElapsedS
	case r.stopwatch.running():
		now.Running, now.Marks, now.ElapsedS = true, r.stopwatch.marks, r.stopwatch.elapsedS()
	}
	return now
}

// toggle starts a trial, or stops the one that is running.
func (r *Screen) toggle() {
	r.refresh()
	switch {
	case r.capturing():
		r.stop(func() {})
	case r.stopwatch.running():
		r.stopwatch.stop()
	case r.plan.choosing: // or the walk would be filed under the previous patient
		r.stage.flash("Not started", "The patient was still being looked up. Press Space again.")
	case r.stopwatch.inUse():
		r.stopwatch.start()
	default:
		r.start()
	}
	r.refresh()
}

func (r *Screen) start() {
	s := r.session
	take := app.Take{Trial: r.plan.trial(), OnTrigger: r.signals.bar.trigger.Checked}
	if err := take.Start(s.Recorder); err != nil {
		r.stage.flash("Not started", look.Sentence(err))
		return
	}
	r.begin()
	r.trial.uncopied = true
	session.Go(s, s.Recorder.Wait, r.ended)
}

// begin clears what the last trial left on the screen.
func (r *Screen) begin() {
	r.trial = trial{}
	r.resetCounts()
	r.stage.flash("", "")
	r.session.Window.Canvas().Unfocus()
}

func (r *Screen) resetCounts() {
	r.feed.ResetCounts()
	r.feedback.reset()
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

// mark makes a mark, unless the key has only bounced.
func (r *Screen) mark() {
	r.refresh()
	now := r.situation()
	next := crutchlab.Marker{Number: len(now.Marks) + 1, TimeS: now.ElapsedS, Source: crutchlab.MarkKey}
	if len(crutchlab.DistinctMarks(append(slices.Clone(now.Marks), next))) == len(now.Marks) {
		return
	}
	if r.stopwatch.inUse() {
		r.stopwatch.mark(next)
	} else if _, err := r.session.Recorder.Mark(); err != nil {
		return // outside a trial there is nothing to mark
	}
	r.refresh()
}

// followTrial keeps up with a running trial, and notices one that was held in memory reaching the disk after all.
func (r *Screen) followTrial(before acquisition.Status) {
	if before.Armed && !r.status.Armed && r.capturing() {
		r.resetCounts()
	}
	if r.running() {
		now := r.situation()
		r.soundTheTime(now)
		r.trial.advance.follow(now, r.feed.DistanceM(r.status))
		r.stopwatch.endWhenTimeIsUp(now)
	}
	saved := before.Unsaved > 0 && r.status.Unsaved == 0 && before.Err != nil && r.status.Err == nil
	if saved && !r.capturing() {
		r.ended(r.status.Trial, nil)
	}
}

// soundTheTime tells each minute of a walk against the clock, its end, and a test's time limit.
func (r *Screen) soundTheTime(now guide.Situation) {
	p, beforeS := now.Protocol(), r.trial.elapsedS
	r.trial.elapsedS = max(beforeS, now.ElapsedS)
	switch {
	case beforeS < p.DurationS && now.ElapsedS >= p.DurationS:
		r.play(sound.TimeUp)
	case now.ElapsedS < p.DurationS && int(now.ElapsedS/60) > int(beforeS/60):
		r.play(sound.Minute)
	case len(now.Marks) == 1:
		goS := now.Marks[0].TimeS
		if p.OverLimit(now.ElapsedS-goS) && !p.OverLimit(beforeS-goS) {
			r.play(sound.TimeUp)
		}
	}
}

func (r *Screen) ended(trial crutchlab.Trial, err error) {
	s := r.session
	r.refresh()
	switch {
	case err != nil && r.status.Unsaved > 0:
		return // the alarm says so, and offers the remedy
	case err != nil && trial.ID == 0:
		r.stage.flash("Nothing was recorded", look.Sentence(err))
	case err != nil:
		s.Announce(look.Error, look.Sentence(err))
	}
	if trial.ID != 0 {
		r.results.add(trial)
		s.LibraryChanged()
		r.copyAsLVM(trial)
	}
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
			text := "The trial is safe in the library, but its .lvm copy was not written. " + look.Sentence(err)
			s.Announce(look.Warning, text, look.NewButton("Try again", nil, func() { r.copyAsLVM(trial) }))
		}
	})
}
