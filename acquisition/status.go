package acquisition

import (
	"slices"

	"crutchlab"
)

// State is where the recorder is in its state machine.
type State int

// The recorder's states.
const (
	Disconnected State = iota // no device has been given
	Initializing              // a device has yet to send its first sample
	Waiting                   // live samples flow, and none is stored
	Capturing                 // samples go into a trial
)

func (s State) String() string {
	return [...]string{"Not connected", "Initializing", "Waiting", "Capturing"}[s]
}

// Link is how things stand with one device.
type Link int

// The states of a link.
const (
	Connecting   Link = iota // no sample yet
	Failed                   // it could not be opened, or sent no sample in time; trying goes on
	Streaming                // samples are coming
	Silent                   // it is open, but samples have stopped
	Reconnecting             // it was lost, and is being opened again
)

func (l Link) String() string {
	return [...]string{"Connecting", "Failed", "Streaming", "Silent", "Reconnecting"}[l]
}

// Status is a snapshot of a [Recorder]. Its maps and lists of channels are shared: do not change them.
type Status struct {
	State   State
	Devices []DeviceStatus
	// Notices say in plain words what is wrong now, the gravest first. Their codes are disk,
	// no_device, disconnected, silence, restart, device_error, calibration, assumed_site,
	// assumed_rate, time_unit, rate_ignored and replay_ended.
	Notices []crutchlab.Warning
	Unsaved int // how many trials [Recorder.Unsaved] would give

	// The rest describes the trial being captured, or else the last one.

	Trial    crutchlab.Trial // its ID and number come with the first commit
	ElapsedS float64
	OriginS  float64            // the trial's zero on the live time base, once it has samples
	Marks    []crutchlab.Marker // in the trial's time
	Counter  int                // the number of the last mark, or 0 after [Recorder.ResetMarks]
	Captures int                // rises by one when a capture has ended and its outcome is known
	Err      error              // that outcome: nil for a trial that is complete and saved
}

// DeviceStatus describes one connected device.
type DeviceStatus struct {
	Device      Device
	Name        string // for a person: "Tip 7 on COM4", "Simulator (left)"
	Link        Link
	Channels    []crutchlab.Channel // as they come, with their site
	Facts       crutchlab.Facts
	Calibration crutchlab.Calibration // the tip's own, with its zero
	RateHz      float64               // as measured; 0 until known
	Received    int                   // samples since connecting or Reset
	Lost        int
	Rejected    int     // lines or frames that could not be used
	SilentS     float64 // the time since the last sample, when Silent or Reconnecting
}

// Status is cheap enough to call for every frame drawn.
func (r *Recorder) Status() Status {
	r.mu.Lock()
	defer r.mu.Unlock()
	nowS, troubled := r.nowS(), r.troubled()
	s := Status{State: r.state(), Captures: r.captures, Unsaved: len(troubled)}
	if len(troubled) > 0 {
		s.Notices = append(s.Notices, diskNotice(troubled[len(troubled)-1].journal.Err()))
	}
	var doubts []crutchlab.Warning
	for _, u := range r.units {
		s.Devices = append(s.Devices, u.status(nowS))
		s.Notices, doubts = append(s.Notices, u.alarms(nowS)...), append(doubts, u.doubts()...)
		if u.rateIgnored() {
			doubts = append(doubts, crutchlab.Warning{Code: "rate_ignored", Message: u.rateNotice()})
		}
	}
	s.Notices = append(s.Notices, doubts...)
	if c := r.current; c != nil {
		s.Trial, s.OriginS, s.Marks, s.Counter = c.journal.Trial(), c.originS, slices.Clone(c.marks), c.counter
		if s.ElapsedS = s.Trial.DurationS; !c.ended {
			s.ElapsedS = c.elapsedS(nowS)
		}
		if c.durationS > 0 {
			s.ElapsedS = min(s.ElapsedS, c.durationS)
		}
		if c.settled {
			s.Err = c.err()
		}
	}
	return s
}

func (r *Recorder) state() State {
	switch {
	case len(r.units) == 0:
		return Disconnected
	case r.capturing():
		return Capturing
	case r.ready():
		return Waiting
	}
	return Initializing
}

func (u *unit) status(nowS float64) DeviceStatus {
	s := DeviceStatus{
		Device: u.device, Name: u.name(), Link: u.link(nowS), Facts: u.facts, Calibration: u.tip.inForce(),
		RateHz: u.timeline.RateHz(), Received: u.received, Lost: u.lost, Rejected: u.tally().rejected,
	}
	if u.view != nil {
		s.Channels = u.view.channels
	}
	if s.Link == Silent || s.Link == Reconnecting {
		s.SilentS = nowS - u.heardS
	}
	return s
}

func (u *unit) link(nowS float64) Link {
	switch {
	case u.failure != nil:
		return Failed
	case u.received == 0:
		return Connecting
	case u.dropped:
		return Reconnecting
	case u.silent(nowS):
		return Silent
	}
	return Streaming
}

// tally counts what a device sent in vain.
type tally struct{ rejected, repeats int }

func (u *unit) tally() tally { return tally{u.rejected + u.timeline.Strays, u.timeline.Repeats} }
