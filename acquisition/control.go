package acquisition

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"crutchlab"
)

// Capture starts a trial; the caller gives its patient, visit and test. It runs until
// [Recorder.Stop], or for a duration on the device's clock when that is not 0. While the devices
// are initializing, it begins with their very first samples. A trial without samples is not stored.
func (r *Recorder) Capture(trial crutchlab.Trial, duration time.Duration) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.capture(trial, duration, false)
}

func (r *Recorder) capture(trial crutchlab.Trial, duration time.Duration, armed bool) error {
	if err := cmp.Or(r.idle(), r.problem()); err != nil {
		return err
	}
	if duration < 0 {
		return fmt.Errorf("a trial cannot last %v; give a duration such as 20s", duration)
	}
	for _, conn := range r.connections {
		if conn.strangerWarning().Code != "" {
			return fmt.Errorf("another tip is on %s; connect the first one again, or press Connect", conn.device)
		}
		if conn.received > 0 && !conn.open {
			return fmt.Errorf("%s is disconnected; check its cable and its power", conn.device)
		}
	}
	for _, conn := range r.connections {
		conn.rewind()
	}
	r.current = newCapture(r, trial, duration.Seconds())
	r.current.armed = armed
	return nil
}

// Stop ends the capture and waits for the disk. When that fails, the recorder keeps trying, and
// the samples are to be had from [Recorder.Unsaved].
func (r *Recorder) Stop() (crutchlab.Trial, error) {
	r.mu.Lock()
	c, capturing := r.current, r.capturing()
	if capturing {
		c.stop()
	}
	r.mu.Unlock()
	if !capturing {
		return crutchlab.Trial{}, errNotCapturing
	}
	return r.outcome(context.Background(), c)
}

// Wait waits until the latest capture has ended and reached the disk. A trial that was cut short
// is returned, with the status interrupted, together with the reason.
func (r *Recorder) Wait(ctx context.Context) (crutchlab.Trial, error) {
	r.mu.Lock()
	c := r.current
	r.mu.Unlock()
	if c == nil {
		return crutchlab.Trial{}, errNotCapturing
	}
	return r.outcome(ctx, c)
}

func (r *Recorder) outcome(ctx context.Context, c *capture) (crutchlab.Trial, error) {
	var err error
	waitErr := r.await(ctx, func() bool {
		err = c.err()
		return c.settled
	})
	return c.journal.Trial(), cmp.Or(waitErr, err)
}

// Record connects and captures one trial from the very first sample, for a program that nobody
// watches. It ends after the duration unless that is 0, at the end of a replay, or with the
// context; all three leave a complete trial. A timed trial is given up, as interrupted, when its
// devices have been silent for 20 s. The trial's ID is 0 when nothing was stored.
func (r *Recorder) Record(
	ctx context.Context, trial crutchlab.Trial, duration time.Duration, devices ...Device,
) (crutchlab.Trial, error) {
	return r.record(ctx, trial, duration, false, devices)
}

func (r *Recorder) record(
	ctx context.Context, trial crutchlab.Trial, duration time.Duration, armed bool, devices []Device,
) (crutchlab.Trial, error) {
	r.mu.Lock()
	err := r.connect(devices)
	if err == nil {
		err = r.capture(trial, duration, armed)
	}
	c := r.current
	if err == nil {
		c.unattended = true
	}
	r.mu.Unlock()
	if err != nil {
		return crutchlab.Trial{}, err
	}
	defer context.AfterFunc(ctx, func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		c.stop()
	})()
	return r.outcome(context.WithoutCancel(ctx), c)
}

// Mark adds the next numbered mark to the trial, at this instant. It starts one that is armed.
func (r *Recorder) Mark() (crutchlab.Marker, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.capturing() {
		return crutchlab.Marker{}, errNotCapturing
	}
	c := r.current
	if !c.begun && !c.fireNow() {
		return crutchlab.Marker{}, errors.New("the trial has no samples yet; wait for the device")
	}
	return c.mark(c.counter+1, c.elapsedS(r.nowS()), crutchlab.MarkKey), nil
}

// ResetMarks zeroes the counter, so that the next mark is number 1 again. Marks made stay.
// Each trial starts with the counter at zero.
func (r *Recorder) ResetMarks() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.current != nil {
		r.current.counter = 0
	}
}

// Unsaved is a trial that the library could not take.
type Unsaved struct {
	Trial     crutchlab.Trial
	Recording crutchlab.Recording
}

// Unsaved returns copies of the trials that are held in memory because the disk fails, oldest
// first, so that they can be saved elsewhere. That includes one still being captured.
func (r *Recorder) Unsaved() []Unsaved {
	r.mu.Lock()
	notSaving := r.notSaving()
	r.mu.Unlock()
	var all []Unsaved
	for _, c := range notSaving {
		all = append(all, Unsaved{c.journal.Trial(), c.journal.Recording()})
	}
	return all
}

// notSaving lists the captures whose samples are not reaching the disk.
func (r *Recorder) notSaving() []*capture {
	r.unsaved = slices.DeleteFunc(r.unsaved, func(c *capture) bool { return c.journal.Finished() })
	all := slices.Clone(r.unsaved)
	if r.capturing() {
		all = append(all, r.current)
	}
	return slices.DeleteFunc(all, func(c *capture) bool { return c.journal.Err() == nil })
}

// DiscardUnsaved stops trying to save the ended trials of [Recorder.Unsaved], once they are safe
// elsewhere. What part of them reached the library stays there.
func (r *Recorder) DiscardUnsaved() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.unsaved = slices.DeleteFunc(r.unsaved, func(c *capture) bool {
		if c.settled {
			r.running.Go(c.journal.Close)
		}
		return c.settled
	})
}
