package acquisition

import (
	"cmp"
	"maps"
	"slices"

	"crutchlab"
	"crutchlab/acquisition/internal/decode"
	"crutchlab/internal/base/warning"
)

const (
	// proofWaitS is how long rows wait, after a reconnection, for the tip to say its name again.
	proofWaitS = 1.5
	maxNames   = 8
)

// tip is what is known of the hardware behind a device.
type tip struct {
	name   string
	stored crutchlab.Calibration
	err    error              // from looking it up
	zerosN map[string]float64 // by site, from [Recorder.Zero], in place of the stored ones; never changed
}

func (r *Recorder) lookUp(name string) tip {
	if r.calibration == nil || name == "" {
		return tip{name: name}
	}
	stored, err := r.calibration(name)
	if err = cmp.Or(err, stored.Validate()); err != nil {
		return tip{name: name, err: err}
	}
	return tip{name: name, stored: stored}
}

// ReloadCalibration asks again for the connected tips' calibrations, after one has been saved,
// and waits for the answers. A zero is forgotten. A trial keeps what it was started with.
func (r *Recorder) ReloadCalibration() {
	r.mu.Lock()
	connections := r.connections
	r.mu.Unlock()
	for _, conn := range connections {
		r.mu.Lock()
		name := conn.tip.name
		r.mu.Unlock()
		fresh := r.lookUp(name)
		r.mu.Lock()
		if conn.tip.name == name {
			conn.setTip(fresh)
		}
		r.mu.Unlock()
	}
}

// identity keeps a connection to one tip, by the name that the tip gives itself.
type identity struct {
	names    []string        // all that it gave before its rows; none while its profile names it
	settled  bool            // rows have come under them
	unproven bool            // the link was opened again, and the tip has not said its name since
	stranger *tip            // another one, which is on the link now
	refused  string          // another one, to which the link was not opened
	preamble crutchlab.Facts // those since the last row
	held     []decode.Event
	heldS    float64 // when the first held row came
}

// mayChangeTip is false in a trial, and wherever two tips could take each other's side.
func (conn *connection) mayChangeTip() bool { return conn.alone && conn.capture() == nil }

func (conn *connection) setTip(t tip) {
	conn.tip = t
	conn.refreshView()
}

// setStandIn takes the tip that the profile names, unless the device names its own. One name cannot
// stand for two devices.
func (conn *connection) setStandIn(t tip) {
	if len(conn.names) > 0 {
		return
	}
	shared := t.name != "" && slices.ContainsFunc(conn.recorder.connections, func(other *connection) bool {
		return other != conn && len(other.names) == 0 && other.device.Profile.Tip == t.name
	})
	if shared {
		t = tip{name: t.name, err: errSharedName}
	}
	conn.setTip(t)
	if t.name != "" && !shared {
		conn.noteFact(crutchlab.FactDevice, t.name)
	} else if conn.facts[crutchlab.FactDevice] != "" {
		conn.facts = maps.Clone(conn.facts)
		delete(conn.facts, crutchlab.FactDevice)
	}
}

// doubtIdentity has the rows of a new link wait for the tip's name.
func (conn *connection) doubtIdentity() {
	if conn.stranger != nil {
		conn.held = slices.DeleteFunc(conn.held, func(event decode.Event) bool { return event.Kind != decode.Channels })
	}
	conn.unproven, conn.stranger, conn.heldS = conn.settled && !conn.mayChangeTip(), nil, 0
}

// admit uses an event if it is the tip's, and holds it while that is in doubt.
func (conn *connection) admit(event decode.Event) {
	const mostHeldFacts = 2 * maxFacts
	switch {
	case !conn.unproven && conn.stranger == nil:
		conn.use(event)
	case conn.stranger == nil:
		conn.held = append(conn.held, event)
		if event.Kind == decode.Row && conn.heldS == 0 {
			conn.heldS = event.Row.ArrivalS
		}
	case event.Kind != decode.Row && (event.Kind != decode.Fact || len(conn.held) < mostHeldFacts):
		conn.held = append(conn.held, event) // in case it is taken on after the trial
	}
}

// hearName takes the name that a device gives itself.
func (conn *connection) hearName(t tip) {
	switch {
	case slices.Contains(conn.names, t.name):
		if conn.stranger != nil {
			conn.doubtIdentity()
		}
		conn.trust()
	case !conn.settled:
		conn.names = append(conn.names[max(0, len(conn.names)-maxNames):], t.name)
		conn.setTip(t)
		conn.noteFact(crutchlab.FactDevice, t.name)
		conn.restate() // the name may come after the first row
	case conn.mayChangeTip():
		conn.takeOn(t)
	case conn.stranger == nil || conn.stranger.name != t.name:
		conn.stranger = &t
		conn.held = slices.DeleteFunc(conn.held, func(event decode.Event) bool { return event.Kind == decode.Row })
		conn.warnOfStranger()
	}
}

// trust ends the doubt, and uses what was held.
func (conn *connection) trust() {
	held := conn.held
	conn.unproven, conn.stranger, conn.held, conn.heldS = false, nil, nil, 0
	for _, event := range held {
		conn.use(event)
	}
}

// takeOn has another tip replace the first, between trials. Nothing of the first carries over.
func (conn *connection) takeOn(t tip) {
	conn.names, conn.settled, conn.facts = nil, false, conn.firstFacts()
	maps.Copy(conn.facts, conn.preamble) // they may come before the name
	conn.startedS = conn.recorder.nowS()
	conn.restart()
	conn.hearName(t)
	conn.trust()
}

// reviewIdentity lets time pass. A tip need not answer "?", so one that stays nameless is trusted.
func (conn *connection) reviewIdentity(nowS float64) {
	switch {
	case conn.stranger != nil && conn.mayChangeTip():
		conn.takeOn(*conn.stranger)
	case conn.stranger == nil && conn.heldS > 0 && nowS-conn.heldS > proofWaitS:
		conn.trust()
	}
}

// strangerWarning is the zero Warning while no other tip is there.
func (conn *connection) strangerWarning() crutchlab.Warning {
	switch {
	case conn.stranger != nil:
		return warning.DeviceChanged.New(conn.stranger.name, conn.name())
	case conn.refused != "":
		return warning.DeviceChanged.New(conn.refused, conn.name())
	}
	return crutchlab.Warning{}
}

func (conn *connection) warnOfStranger() {
	if c := conn.capture(); c != nil {
		c.warn(conn.strangerWarning())
	}
}
