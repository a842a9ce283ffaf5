package acquisition

import (
	"context"
	"fmt"
	"slices"
	"time"

	"crutchlab"
	"crutchlab/acquisition/internal/clock"
	"crutchlab/acquisition/internal/link"
	"crutchlab/acquisition/internal/protocol"
	"crutchlab/acquisition/internal/timeline"
)

const (
	tickEvery    = 40 * time.Millisecond
	firstSampleS = 5 // opening a port reboots many boards
)

// unit is one connected device. Its own goroutine decodes; the recorder's lock guards the rest.
type unit struct {
	recorder *Recorder
	index    int
	device   Device
	site     string // the device's, or a stand-in
	alone    bool   // no other device shares its time base

	outbox      chan<- []byte
	open        bool
	dropped     bool    // the link has closed since the last sample
	startedS    float64 // when the wait for a first sample began; 0 before the link opens
	failure     error   // why there has been no sample yet
	resetWanted bool    // the device has yet to be told
	stale       bool    // rows from before the reset may still be coming

	facts       crutchlab.Facts // replaced, never changed, so that it can be handed out
	tip         tip
	view        *view
	siteAssumed bool    // the stand-in site is in use
	rewindingS  float64 // when a replay was asked to start again; 0 once it has
	replaying   bool
	replayEnded bool
	progress
}

// progress is what a reset starts afresh.
type progress struct {
	timeline       *timeline.Timeline
	clock          *clock.Sync
	ring           *ring
	heardS         float64 // when the last row arrived
	latestS        float64 // the last sample's time on the live time base
	latestArrivalS float64
	received, lost int
	rejected       int
	recent         crutchlab.Warning // something that happened, shown for a while
	recentS        float64
}

func newUnits(r *Recorder, devices []Device) []*unit {
	var units []*unit
	for i, site := range sites(devices) {
		u := &unit{recorder: r, index: i, device: devices[i], site: site, alone: len(devices) == 1, facts: crutchlab.Facts{}}
		if u.device.kind() == link.Sim {
			u.facts[crutchlab.FactSimulated] = "true"
		}
		u.restart()
		units = append(units, u)
	}
	return units
}

// sites gives left, right and so on to devices without a site, when their channels would clash.
func sites(devices []Device) []string {
	var all []string
	for _, d := range devices {
		all = append(all, d.Site)
	}
	if first := slices.Index(all, ""); first < 0 || !slices.Contains(all[first+1:], "") {
		return all
	}
	for i := range all {
		for _, site := range []string{"left", "right", fmt.Sprintf("unit%d", i+1)} {
			if all[i] == "" && !slices.Contains(all, site) {
				all[i] = site
			}
		}
	}
	return all
}

func (u *unit) restart() {
	u.progress = progress{timeline: &timeline.Timeline{StatedHz: u.statedHz(), AskedHz: u.device.RateHz}}
}

// reset forgets the samples so far, and has the unit's goroutine tell the device.
func (u *unit) reset() {
	u.restart()
	u.resetWanted, u.stale, u.startedS = u.open, u.open, 0
	if u.open {
		u.startedS, u.failure = u.recorder.nowS(), nil
	}
}

// run decodes what the link brings until the context ends and the link is closed.
func (u *unit) run(ctx context.Context) {
	happenings := make(chan happening, backlog)
	go pump(ctx, u.device, u.recorder.nowS, happenings)
	ticker := time.NewTicker(tickEvery)
	defer ticker.Stop()
	s := session{unit: u, decoder: u.device.decoder()}
	for {
		select {
		case h, more := <-happenings:
			if !more {
				return
			}
			s.handle(ctx, h)
		case <-ticker.C:
			// Timeouts are judged only with nothing left to read, or a busy computer would cause them.
			if nowS := u.recorder.nowS(); len(happenings) == 0 {
				s.tick(ctx, nowS)
			}
		}
	}
}

// session is the part of a unit that only its own goroutine touches.
type session struct {
	*unit
	decoder protocol.Decoder
	out     protocol.Output
	linked  bool
	named   string // the last fact "device"
}

func (s *session) handle(ctx context.Context, h happening) {
	switch {
	case h.data != nil:
		s.decoder.Decode(&s.out, h.data, h.atS)
	case h.opened != nil:
		s.decoder.Opened(&s.out, h.atS)
	case h.err == nil:
		s.decoder.Closed(&s.out)
	}
	s.linked = h.data != nil || h.opened != nil
	s.publish(ctx, h.atS, func() {
		switch {
		case h.data != nil:
		case h.opened != nil:
			s.opened(h)
		case h.err != nil:
			if s.startedS == 0 || h.atS-s.startedS > firstSampleS { // a board that reboots may take its port with it
				s.fail(fmt.Errorf("cannot connect to %s: %w", s.device.Address, h.err))
			}
		default:
			s.open, s.outbox, s.dropped = false, nil, true
			s.deliver(s.timeline.Flush())
		}
	})
}

func (s *session) opened(h happening) {
	s.open, s.outbox, s.resetWanted = true, h.opened, false
	if s.startedS == 0 {
		s.startedS, s.failure = h.atS, nil
	}
}

func (s *session) tick(ctx context.Context, nowS float64) {
	if s.linked {
		s.decoder.Tick(&s.out, nowS)
	}
	s.publish(ctx, nowS, func() {
		if s.resetWanted {
			s.resetWanted = false
			s.decoder.Reset(&s.out, nowS)
		}
		// Half a second more lets the decoder pass on a row that came at the last moment.
		if s.startedS > 0 && s.heardS == 0 && nowS-s.startedS > firstSampleS+0.5 && (s.open || s.failure == nil) {
			s.fail(fmt.Errorf("%s sent no sample within %d s: %s", s.device.Address, firstSampleS, s.decoder.Advice()))
		}
	})
}

// publish applies what the decoder found, and then a change to the link, under the lock.
func (s *session) publish(ctx context.Context, nowS float64, change func()) {
	defer s.out.Clear()
	r := s.recorder
	var named *tip
	for _, event := range s.out.Events {
		if event.Kind == protocol.Fact && event.Key == crutchlab.FactDevice && event.Text != s.named {
			s.named, named = event.Text, new(r.lookUp(event.Text)) // reads the library, so not under the lock
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if ctx.Err() != nil { // these are no longer the recorder's devices
		return
	}
	if named != nil {
		s.setTip(*named)
	}
	s.apply(&s.out, nowS)
	change()
	r.log(s.index, s.out.Console)
	s.send(s.out.Send)
	if r.capturing() {
		r.current.check(nowS)
	}
}

// fail notes why a device has not started. Trouble after that only means reconnecting.
func (u *unit) fail(err error) {
	if u.heardS == 0 {
		u.failure = err
		u.recorder.announce()
	}
}

// send reports false when the link is down, or the device has stopped taking what is sent.
func (u *unit) send(data []byte) bool {
	if len(data) == 0 {
		return true
	}
	select {
	case u.outbox <- data:
		return true
	default:
		return false
	}
}
