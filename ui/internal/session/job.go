package session

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"crutchlab/internal/app"
	"crutchlab/ui/internal/look"
)

// Every calls tick on the UI thread at an interval, until stop is called. At most one tick is
// ever queued, so a busy window drops ticks rather than piling them up.
func (s *Session) Every(interval time.Duration, tick func()) (stop func()) {
	ctx, stop := context.WithCancel(s.ctx)
	var pending atomic.Bool
	run := func() {
		if ctx.Err() == nil {
			tick()
		}
		pending.Store(false)
	}
	s.workers.Go(func() {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
				if !pending.Swap(true) {
					s.Do(run)
				}
			}
		}
	})
	return stop
}

// Go runs work in the background without showing anything, and then done on the UI thread.
// After cancel, done is not called, so a stale result never replaces a newer one.
func Go[T any](s *Session, work func(context.Context) (T, error), done func(T, error)) (cancel func()) {
	ctx, cancel := context.WithCancel(s.ctx)
	s.workers.Go(func() {
		result, err := work(ctx)
		s.Do(func() {
			defer cancel()
			if ctx.Err() == nil {
				done(result, err)
			}
		})
	})
	return cancel
}

// Read is [Go] for a quick look at the library: a failure is shown to the user, and only success calls done.
func Read[T any](s *Session, work func(context.Context) (T, error), done func(T)) (cancel func()) {
	return Go(s, work, func(result T, err error) {
		if err != nil {
			s.ShowError(err)
			return
		}
		done(result)
	})
}

// Change is [Run] for work that changes the library. Every screen is told before done is called,
// and also after a failure, since some work keeps the part that it finished.
func Change[T any](s *Session, title string, work func(context.Context) (T, error), done func(T)) {
	Run(s, title, func(ctx context.Context, _ Progress) (T, error) {
		defer s.Do(s.LibraryChanged)
		return work(ctx)
	}, done)
}

// Undo takes a change back, and then calls done, which may be nil.
func (s *Session) Undo(undo app.Undo, done func()) {
	Change(s, "Undoing", func(context.Context) (struct{}, error) { return struct{}{}, undo() }, func(struct{}) {
		if done != nil {
			done()
		}
	})
}

// Progress reports the fraction of a job that is done, from 0 to 1. Any goroutine may call it, at any rate.
type Progress func(fraction float64)

// progressInterval is also how long a job may take without a dialog.
const progressInterval = 250 * time.Millisecond

// Run does work in the background. If that takes more than a moment, a dialog shows the title,
// the progress and Cancel. Success calls done, which may be nil, on the UI thread; a failure is
// shown to the user; work that ends because it was cancelled does neither.
func Run[T any](s *Session, title string, work func(context.Context, Progress) (T, error), done func(T)) {
	ctx, cancel := context.WithCancel(s.ctx)
	job := &job{session: s, title: title, cancel: cancel}
	stop := s.Every(progressInterval, job.show)
	Go(s, func(context.Context) (T, error) { return work(ctx, job.report) }, func(result T, err error) {
		stop()
		cancel()
		job.hide()
		s.mayBeAway = job.dialog != nil
		defer func() { s.mayBeAway = false }()
		switch {
		case errors.Is(err, context.Canceled):
		case err != nil:
			s.ShowError(err)
		case done != nil:
			done(result)
		}
	})
}

type job struct {
	session  *Session
	title    string
	cancel   func()
	fraction atomic.Uint64 // the bits of a float64

	dialog  *Dialog
	bar     *widget.ProgressBar
	endless *widget.ProgressBarInfinite
}

func (j *job) report(fraction float64) { j.fraction.Store(math.Float64bits(fraction)) }

func (j *job) show() {
	if j.dialog == nil {
		j.bar, j.endless = widget.NewProgressBar(), widget.NewProgressBarInfinite()
		var button *look.Button
		button = look.NewButton("Cancel", nil, func() {
			j.cancel()
			button.SetText("Cancelling…")
			button.Disable()
		})
		j.dialog = j.session.ShowDialog(j.title, 380, container.NewStack(j.bar, j.endless), button)
		j.dialog.OnEscape = button.OnTapped
	}
	fraction := math.Float64frombits(j.fraction.Load())
	if fraction > 0 {
		j.endless.Stop() // hiding it first would leave its animation running for good
	}
	look.SetVisible(j.endless, fraction <= 0)
	look.SetVisible(j.bar, fraction > 0)
	j.bar.SetValue(fraction)
}

func (j *job) hide() {
	if j.dialog != nil {
		j.endless.Stop()
		j.dialog.Close()
	}
}
