package acquisition

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"crutchlab"
)

// keptBeforeTrigger is how many samples are kept while a capture is armed. One device's mark may
// arrive after the samples that another took later.
const keptBeforeTrigger = 2048

var errNoTrigger = errors.New("no mark came to start the trial, so none was stored")

// CaptureOnTrigger is [Recorder.Capture], but the trial begins at the next mark from any device, or
// at [Recorder.Mark], and its duration runs from there. Until then [Status.Armed] is set.
func (r *Recorder) CaptureOnTrigger(trial crutchlab.Trial, duration time.Duration) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.capture(trial, duration, true)
}

// RecordOnTrigger is [Recorder.Record], but the trial begins as with [Recorder.CaptureOnTrigger].
func (r *Recorder) RecordOnTrigger(
	ctx context.Context, trial crutchlab.Trial, duration time.Duration, devices ...Device,
) (crutchlab.Trial, error) {
	return r.record(ctx, trial, duration, true, devices)
}

// offer takes one sample of a device, or keeps it for a while if the capture is armed.
func (c *capture) offer(e entry) {
	if !c.armed {
		c.add(e)
		return
	}
	c.beforeTrigger = append(c.beforeTrigger[max(0, len(c.beforeTrigger)-keptBeforeTrigger):], e)
	if len(e.marks) > 0 {
		c.fire(e.marks[0].TimeS)
	}
}

// fireNow starts the trial at the latest sample, and reports false when there is none yet.
func (c *capture) fireNow() bool {
	if len(c.beforeTrigger) == 0 {
		return false
	}
	c.fire(slices.MaxFunc(c.beforeTrigger, func(a, b entry) int { return cmp.Compare(a.liveS, b.liveS) }).liveS)
	return true
}

func (c *capture) fire(originS float64) {
	c.armed, c.begun, c.originS, c.startedS = false, true, originS, c.recorder.nowS()
	c.journal.SetStarted(time.Now())
	for _, p := range c.parts {
		p.before = p.tally()
	}
	for _, e := range c.beforeTrigger {
		c.add(e)
	}
	c.beforeTrigger = nil
}

// checkArmed gives up the wait, when nobody watches it, once no trigger can come.
func (c *capture) checkArmed() {
	playing := slices.ContainsFunc(c.parts, func(p *part) bool { return !p.replayEnded })
	if err := c.recorder.problem(); c.unattended && (err != nil || !playing) {
		c.end(err)
	}
}
