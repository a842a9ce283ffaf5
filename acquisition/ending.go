package acquisition

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"crutchlab"
	"crutchlab/acquisition/internal/clock"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
)

const (
	// A timed trial waits for a silent device until its time would be up, but at least graceS,
	// and without anyone watching at most unattendedS.
	graceS      = 8
	unattendedS = 20
	maxWarnings = 5    // of one kind
	outOfStepS  = 0.5  // from the other devices
	leastErrorS = 0.25 // of a trial's length, that is worth a warning
)

// check ends the capture when its time is up, or when it cannot go on.
func (c *capture) check(nowS float64) {
	if c.armed {
		c.checkArmed()
		return
	}
	if !c.begun && len(c.early) > 0 && nowS-c.firstS > gatherS {
		c.begin()
	}
	var lost *part
	over := true
	for _, p := range c.parts {
		switch {
		case p.samples == 0 && p.failure != nil && (c.unattended || !c.begun):
			c.end(p.failure)
			return
		case c.completed(p, nowS):
		case c.overdue(p, nowS):
			lost = p
		default:
			over = false
		}
	}
	switch {
	case !over:
	case lost == nil:
		c.end(nil)
	case lost.samples == 0:
		c.end(fmt.Errorf("%s sent no samples for the trial; check the device and record again", lost.device))
	default:
		c.end(fmt.Errorf("%s stopped after %.1f s of the %g s asked for; the samples until then are kept",
			lost.device, lost.spanS, c.durationS))
	}
}

// completed reports whether a device has given all that the trial needs of it.
func (c *capture) completed(p *part, nowS float64) bool {
	if p.done || c.unattended && p.replayEnded {
		return true
	}
	// The sample that would close the duration need not come, if all before it have.
	quiet := !p.open || p.silent(nowS)
	p.done = c.durationS > 0 && p.samples > 0 && quiet && p.spanS >= c.durationS-1.5*p.periodS()
	return p.done
}

// overdue reports whether a device has been waited for long enough. One that only repeats
// itself, or whose clock stands still, is as good as silent.
func (c *capture) overdue(p *part, nowS float64) bool {
	silentS := nowS - max(p.movedS, c.startedS)
	if p.samples == 0 && p.received > 0 && !c.begun {
		return silentS > graceS
	}
	if c.durationS == 0 || p.received == 0 && p.failure == nil {
		return false
	}
	patienceS := max(c.durationS-p.spanS, graceS)
	if c.unattended {
		patienceS = min(patienceS, unattendedS)
	}
	return silentS > patienceS
}

// stop ends the capture at someone's wish, with the rows that were still waiting for their place.
func (c *capture) stop() {
	if c.ended {
		return
	}
	for _, p := range c.parts {
		p.flushAll()
	}
	c.end(nil)
}

// end hands the capture over to the disk. With a cause, the trial is an interrupted one.
func (c *capture) end(cause error) {
	r, nowS := c.recorder, c.recorder.nowS()
	if cause == nil || c.begun { // a start that failed leaves no stub of the other devices
		c.begin()
	}
	status := crutchlab.Complete
	if c.armed {
		cause = cmp.Or(cause, errNoTrigger)
	} else if !c.begun {
		cause = cmp.Or(cause, errNoSamples)
	}
	if cause != nil {
		status = crutchlab.Interrupted
	}
	c.summarise(nowS)
	c.ended, c.armed, c.beforeTrigger, c.cutShort = true, false, nil, cause
	c.journal.End(status)
	r.unsaved = append(r.unsaved, c)
	r.running.Go(func() {
		<-c.journal.Settled()
		r.mu.Lock()
		defer r.mu.Unlock()
		c.settled = true
		r.captures++
		r.unsaved = slices.DeleteFunc(r.unsaved, func(c *capture) bool { return c.journal.Finished() })
		r.announce()
	})
}

// summarise adds the warnings that can only be given at the end.
func (c *capture) summarise(nowS float64) {
	for _, p := range c.parts {
		if p.samples == 0 {
			c.warn(warning.MuteDevice.New(p.name()))
			continue
		}
		if !p.done && !p.replayEnded && p.silent(nowS) {
			c.warn(warning.Silence.Reworded("%s sent nothing after %.1f s.").New(p.name(), p.latestS-c.originS))
		}
		now := p.tally()
		if n := now.rejected - p.before.rejected; n > 0 {
			c.warn(warning.DamagedData.New(p.name(), words.Count(n, "line")))
		}
		if n := now.repeats - p.before.repeats; n > 0 {
			c.warn(warning.RepeatedSamples.New(p.name(), words.Count(n, "sample")))
		}
		for _, finding := range p.findings() {
			c.warn(finding)
		}
		if errorS := p.timeErrorS(); errorS > max(leastErrorS, clock.Tolerance*p.spanS) {
			c.warn(warning.UnsteadyClock.New(p.name(), errorS))
		} else if p.clock != nil && p.clock.AheadS() > outOfStepS {
			c.warn(warning.UnsteadyClock.New(p.name(), p.clock.AheadS()))
		}
	}
	for _, code := range slices.Sorted(maps.Keys(c.warned)) {
		if c.warned[code] > maxWarnings {
			const wording = "There were %d warnings of the kind %q; only the first %d are listed."
			c.journal.AddWarning(warning.Restore(code, fmt.Sprintf(wording, c.warned[code], code, maxWarnings)))
		}
	}
}
