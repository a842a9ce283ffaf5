package acquisition

import (
	"maps"

	"crutchlab"
	"crutchlab/acquisition/internal/decode"
	"crutchlab/acquisition/internal/timeline"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/wire"
)

const (
	maxFacts      = 256
	silentPeriods = 2.5 // for a slow device
	silenceS      = 0.6 // without a row, so that a window can say so within a second
)

// apply takes in what a decoder found, given the tips that it names.
func (conn *connection) apply(out *decode.Output, tips map[string]tip, nowS float64) {
	conn.rejected += out.Rejected
	conn.see(out.Seen, nowS)
	for _, event := range out.Events {
		switch {
		case namesTip(event):
			conn.hearName(tips[event.Text])
		case event.Kind == decode.Chosen:
			conn.setProfile(*event.Profile, tips[event.Profile.Tip])
			conn.profileChosen = true
		default:
			conn.admit(event)
		}
	}
	conn.reviewIdentity(nowS)
	conn.place(conn.timeline.Take(nowS), nowS)
}

func (conn *connection) use(event decode.Event) {
	switch event.Kind {
	case decode.Row:
		conn.push(event.Row)
	case decode.Channels:
		conn.setHeader(event)
	case decode.Inferred:
		for _, c := range event.Channels {
			conn.inferred[c.Name] = c.Unit
		}
		conn.refreshView()
		conn.restate()
	case decode.Fact:
		if len(conn.preamble) < maxFacts && event.Key != wire.FactReplay {
			conn.preamble[event.Key] = event.Text
		}
		conn.noteFact(event.Key, event.Text)
	case decode.Fault:
		conn.report(warning.DeviceError.New(conn.name(), event.Text))
	case decode.Chosen:
	}
}

func (conn *connection) push(row timeline.Row) {
	const rewindS = 2 // a replay that has not started again by then is taken as it is
	if conn.resetWanted || conn.rewindingS > 0 && row.ArrivalS-conn.rewindingS < rewindS {
		return
	}
	conn.noteReturn(row.ArrivalS)
	if conn.stale && row.AfterBreak {
		conn.stale = false
		if conn.received == 0 {
			conn.breakTime()
		}
	}
	conn.heardS, conn.dropped, conn.failure, conn.rewindingS = row.ArrivalS, false, nil, 0
	conn.settled = len(conn.names) > 0
	clear(conn.preamble)
	conn.timeline.Push(row)
}

// noteReturn warns of the time for which a device was away, when a row ends it in mid-trial.
func (conn *connection) noteReturn(nowS float64) {
	const stallS = 0.4 // a busy computer can add so much to a silence
	c := conn.capture()
	if c == nil || c.parts[conn.index].declared == nil || c.parts[conn.index].done {
		return
	}
	atS, lastedS := conn.latestS-c.originS, nowS-conn.heardS
	if conn.dropped {
		c.warn(warning.Disconnected.New(conn.name(), atS, lastedS))
	} else if lastedS > conn.silenceS()+stallS {
		c.warn(warning.Silence.New(conn.name(), lastedS, atS))
	}
}

// capture returns the capture that is running, or nil.
func (conn *connection) capture() *capture {
	if conn.recorder.capturing() {
		return conn.recorder.current
	}
	return nil
}

// report shows something that happened for a while, and keeps it with the trial.
func (conn *connection) report(w crutchlab.Warning) {
	conn.recent, conn.recentS = w, conn.recorder.nowS()
	if c := conn.capture(); c != nil {
		c.warn(w)
	}
}

func (conn *connection) noteFact(key, value string) {
	if key == wire.FactReplay {
		conn.noteReplay(value)
		return
	}
	old, known := conn.facts[key]
	if known && old == value || key == crutchlab.FactSimulated && conn.facts.Simulated() ||
		!known && len(conn.facts) >= maxFacts && key != crutchlab.FactSimulated {
		return
	}
	conn.facts = maps.Clone(conn.facts)
	conn.facts[key] = value
	if key == crutchlab.FactRate {
		conn.noteRate(known)
	}
	if c := conn.capture(); c != nil {
		c.noteFacts(conn)
	}
}

func (conn *connection) noteRate(changed bool) {
	switch {
	case conn.received > 0: // the rows that came before were taken at the old rate
		conn.flush()
		if !conn.timeline.HasClock() {
			conn.pace.Doubt()
		}
	case changed && conn.facts.Simulated(): // nobody walked, so its start at another rate can go
		conn.breakTime()
	}
	conn.timeline.StatedHz = conn.statedHz()
}

// statedHz is the rate that the device or its profile gives, or 0.
func (conn *connection) statedHz() float64 {
	if hz, ok := conn.facts.Number(crutchlab.FactRate); ok && hz >= 0.1 && hz <= 1e6 {
		return hz
	}
	return conn.device.Profile.RateHz
}

// rewind has a replay start again, so that a trial holds the whole of its recording.
func (conn *connection) rewind() {
	if conn.replaying && conn.send([]byte("reset\n")) {
		conn.breakTime()
		conn.rewindingS, conn.replayEnded = conn.recorder.nowS(), false
	}
}

func (conn *connection) noteReplay(stage string) {
	conn.replaying, conn.replayEnded = true, stage == wire.Ended
	switch stage {
	case wire.Starting:
		if conn.rewindingS > 0 || conn.capture() == nil {
			conn.breakTime()
		}
		if conn.rewindingS > 0 { // the live readings jump, so whatever follows them must start afresh
			conn.rewindingS, conn.ring = 0, nil
		}
	case wire.Ended:
		conn.flush()
	}
}

func (conn *connection) silenceS() float64 { return max(silenceS, silentPeriods*conn.periodS()) }

func (conn *connection) silent(nowS float64) bool {
	return conn.heardS > 0 && nowS-conn.heardS > conn.silenceS()
}
