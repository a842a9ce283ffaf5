package acquisition

import (
	"fmt"
	"maps"
	"slices"

	"crutchlab"
	"crutchlab/acquisition/internal/clock"
	"crutchlab/acquisition/internal/protocol"
	"crutchlab/acquisition/internal/timeline"
	"crutchlab/internal/base/wire"
)

const (
	maxFacts = 256
	silenceS = 0.6 // without a row, so that a window can say so within a second
)

// view is a device's channels with their conversion. It is replaced, never changed.
type view struct {
	channels    []crutchlab.Channel
	calibration crutchlab.Calibration
	converter   *crutchlab.Converter
}

func (u *unit) setView(channels []crutchlab.Channel) {
	calibration := u.tip.inForce()
	u.view = &view{channels, calibration, crutchlab.NewConverter(channels, u.device.Profile, calibration)}
}

// apply takes in what a decoder found.
func (u *unit) apply(out *protocol.Output, nowS float64) {
	u.rejected += out.Rejected
	for _, event := range out.Events {
		switch event.Kind {
		case protocol.Row:
			u.push(event.Row)
		case protocol.Channels:
			u.deliver(u.timeline.Flush())
			u.timeline.Break()
			u.setView(atSite(event.Channels, u.site))
			u.ring, u.siteAssumed = nil, u.site != u.device.Site && !slices.Equal(u.view.channels, event.Channels)
		case protocol.Fact:
			u.noteFact(event.Key, event.Text)
		case protocol.Fault:
			u.report("device_error", fmt.Sprintf("%s reports %s.", u.name(), event.Text))
		}
	}
	u.deliver(u.timeline.Take(nowS))
}

// atSite prefixes the sensors of a device that does not do so itself.
func atSite(channels []crutchlab.Channel, site string) []crutchlab.Channel {
	channels = slices.Clone(channels)
	for i, c := range channels {
		if c.Site() == "" && !slices.Contains([]string{crutchlab.Time, crutchlab.Seq, crutchlab.Mark}, c.Name) {
			channels[i] = c.At(site)
		}
	}
	return channels
}

func (u *unit) push(row timeline.Row) {
	const rewindS = 2 // a replay that has not started again by then is taken as it is
	if u.resetWanted || u.rewindingS > 0 && row.ArrivalS-u.rewindingS < rewindS {
		return
	}
	if c := u.capture(); c != nil && c.parts[u.index].declared != nil && !c.parts[u.index].done {
		atS, lastedS := u.latestS-c.originS, row.ArrivalS-u.heardS
		if u.dropped {
			c.warn("disconnected", fmt.Sprintf("%s was disconnected at %.1f s and came back %.1f s later.", u.name(), atS, lastedS))
		} else if lastedS > u.silenceS()+0.4 {
			c.warn("silence", fmt.Sprintf("%s sent nothing for %.1f s, at %.1f s.", u.name(), lastedS, atS))
		}
	}
	if u.stale && row.AfterBreak {
		if u.stale = false; u.received == 0 {
			u.timeline.Break()
		}
	}
	u.heardS, u.dropped, u.failure, u.rewindingS = row.ArrivalS, false, nil, 0
	u.timeline.Push(row)
}

// capture returns the capture that is running, or nil.
func (u *unit) capture() *capture {
	if u.recorder.capturing() {
		return u.recorder.current
	}
	return nil
}

// deliver hands samples to the live plots and to the capture.
func (u *unit) deliver(samples []timeline.Sample) {
	if len(samples) == 0 {
		return
	}
	if u.received == 0 {
		u.startClock(samples)
		u.recorder.announce()
	}
	if u.ring == nil {
		u.ring = newRing(len(u.view.channels))
	}
	c := u.capture()
	for _, sample := range samples {
		u.latestS, u.latestArrivalS = sample.TimeS, sample.ArrivalS
		if u.clock != nil {
			u.latestS = u.clock.Map(clock.Point{DeviceS: sample.TimeS, ArrivalS: sample.ArrivalS})
		}
		u.received, u.lost = u.received+1, u.lost+sample.Lost
		u.ring.add(u.latestS, sample.Values)
		if sample.Restart && sample.ArrivalS-u.startedS > firstSampleS { // sooner, opening or Reset caused it
			u.recent, u.recentS = crutchlab.Warning{Code: "restart", Message: u.name() + " has restarted. Check its power."}, sample.ArrivalS
		}
		if c != nil {
			c.add(u, sample, u.latestS)
		}
	}
}

// startClock puts a device that is not alone on the host's clock. A lone one keeps its own.
func (u *unit) startClock(first []timeline.Sample) {
	if u.alone {
		return
	}
	points := make([]clock.Point, len(first))
	for i, sample := range first {
		points[i] = clock.Point{DeviceS: sample.TimeS, ArrivalS: sample.ArrivalS}
	}
	u.clock = clock.New(points)
}

// report shows something that happened for a while, and keeps it with the trial.
func (u *unit) report(code, message string) {
	u.recent, u.recentS = crutchlab.Warning{Code: code, Message: message}, u.recorder.nowS()
	if c := u.capture(); c != nil {
		c.warn(code, message)
	}
}

func (u *unit) noteFact(key, value string) {
	if key == wire.FactReplay {
		u.noteReplay(value)
		return
	}
	old, known := u.facts[key]
	if known && old == value || key == crutchlab.FactSimulated && u.facts.Simulated() ||
		!known && len(u.facts) >= maxFacts && key != crutchlab.FactSimulated {
		return
	}
	u.facts = maps.Clone(u.facts)
	u.facts[key] = value
	if key == crutchlab.FactRate {
		u.noteRate(known)
	}
	if c := u.capture(); c != nil {
		c.noteFacts(u)
	}
}

func (u *unit) noteRate(changed bool) {
	switch {
	case u.received > 0: // the rows that came before were taken at the old rate
		u.deliver(u.timeline.Flush())
	case changed && u.facts.Simulated(): // nobody walked, so its start at another rate can go
		u.timeline.Break()
	}
	u.timeline.StatedHz = u.statedHz()
}

// statedHz is the rate that the device or its profile gives, or 0.
func (u *unit) statedHz() float64 {
	if hz, ok := u.facts.Number(crutchlab.FactRate); ok && hz >= 0.1 && hz <= 1e6 {
		return hz
	}
	return u.device.Profile.RateHz
}

// rewind has a replay start again, so that a trial holds the whole of its recording.
func (u *unit) rewind() {
	if u.replaying && u.send([]byte("reset\n")) {
		u.timeline.Break()
		u.rewindingS, u.replayEnded = u.recorder.nowS(), false
	}
}

func (u *unit) noteReplay(stage string) {
	u.replaying, u.replayEnded = true, stage == wire.Ended
	switch stage {
	case wire.Starting:
		if u.rewindingS > 0 || u.capture() == nil {
			u.timeline.Break()
		}
		if u.rewindingS > 0 { // the live readings jump, so whatever follows them must start afresh
			u.rewindingS, u.ring = 0, nil
		}
	case wire.Ended:
		u.deliver(u.timeline.Flush())
	}
}

func (u *unit) silenceS() float64 { return max(silenceS, 2.5*u.timeline.PeriodS()) }

func (u *unit) silent(nowS float64) bool { return u.heardS > 0 && nowS-u.heardS > u.silenceS() }
