package acquisition

import (
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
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
	// Notices say in plain words what is wrong now, the gravest first. While one has the severity
	// [crutchlab.Invalid], samples are being missed or are not being saved.
	Notices []crutchlab.Warning
	Unsaved int // how many trials [Recorder.Unsaved] would give

	// The rest describes the trial being captured, or else the last one.

	Trial    crutchlab.Trial // its ID and number come with the first commit
	Armed    bool            // it waits for its trigger: see [Recorder.CaptureOnTrigger]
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
	Unplaced    bool    // rows come, and it takes a profile to say what they hold: see [Recorder.Rows]
}

// Status is cheap enough to call for every frame drawn.
func (r *Recorder) Status() Status {
	r.mu.Lock()
	defer r.mu.Unlock()
	nowS, notSaving := r.nowS(), r.notSaving()
	s := Status{State: r.state(), Captures: r.captures, Unsaved: len(notSaving)}
	if len(notSaving) > 0 {
		s.Notices = append(s.Notices, warning.Disk.New(notSaving[len(notSaving)-1].journal.Err()))
	}
	for _, conn := range r.connections {
		s.Devices = append(s.Devices, conn.status(nowS))
		if alarm := conn.alarm(nowS); alarm.Code != "" {
			s.Notices = append(s.Notices, alarm)
		}
		s.Notices = slices.Concat(s.Notices, conn.doubts(), conn.findings())
	}
	if s.Notices != nil {
		s.Notices = warning.Ranked(s.Notices)
	}
	if r.current != nil {
		r.current.describe(&s, nowS)
	}
	return s
}

func (c *capture) describe(s *Status, nowS float64) {
	s.Trial, s.Armed, s.OriginS = c.journal.Trial(), c.armed, c.originS
	s.Marks, s.Counter = slices.Clone(c.marks), c.counter
	s.ElapsedS = s.Trial.DurationS
	if !c.ended {
		s.ElapsedS = c.elapsedS(nowS)
	}
	if c.durationS > 0 {
		s.ElapsedS = min(s.ElapsedS, c.durationS)
	}
	if c.settled {
		s.Err = c.err()
	}
}

func (r *Recorder) state() State {
	switch {
	case len(r.connections) == 0:
		return Disconnected
	case r.capturing():
		return Capturing
	case r.ready():
		return Waiting
	}
	return Initializing
}

func (conn *connection) status(nowS float64) DeviceStatus {
	s := DeviceStatus{
		Device: conn.device, Name: conn.name(), Link: conn.link(nowS), Facts: conn.facts,
		Calibration: conn.tip.inForce(), RateHz: conn.rateHz(), Unplaced: conn.unplaced(nowS),
		Received: conn.received, Lost: conn.lost, Rejected: conn.tally().rejected,
	}
	if conn.view != nil {
		s.Channels = conn.view.channels
	}
	if s.Link == Silent || s.Link == Reconnecting {
		s.SilentS = nowS - conn.heardS
	}
	return s
}

func (conn *connection) link(nowS float64) Link {
	switch {
	case conn.failure != nil:
		return Failed
	case conn.received == 0:
		return Connecting
	case conn.dropped:
		return Reconnecting
	case conn.silent(nowS):
		return Silent
	}
	return Streaming
}

// tally counts what a device sent in vain.
type tally struct{ rejected, repeats int }

func (conn *connection) tally() tally {
	return tally{conn.rejected + conn.timeline.Strays, conn.timeline.Repeats}
}
