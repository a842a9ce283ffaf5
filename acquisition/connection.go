package acquisition

import (
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/acquisition/internal/clock"
	"crutchlab/acquisition/internal/decode"
	"crutchlab/acquisition/internal/link"
	"crutchlab/acquisition/internal/timeline"
)

// connection is one connected device. Its own goroutine decodes; the recorder's lock guards the rest.
type connection struct {
	recorder *Recorder
	index    int
	device   Device
	kind     link.Kind
	site     string // the device's, or a stand-in
	alone    bool   // no other device shares its time base

	outbox      chan<- []byte
	open        bool
	dropped     bool    // the link has closed since the last sample
	startedS    float64 // when the wait for a first sample began; 0 before the link opens
	failure     error   // why there has been no sample yet
	resetWanted bool    // the device has yet to be told
	stale       bool    // rows from before the reset may still be coming

	profileChanged bool // the decoder has yet to be told
	profileChosen  bool // by the header, and not by a person
	seen           []seenRow
	seenS          float64 // when the first row came, placed or not

	facts       crutchlab.Facts // replaced, never changed, so that it can be handed out
	tip         tip
	header      decode.Event      // the last one of channels
	headers     int               // how many there have been
	inferred    map[string]string // units, by channel
	view        *view
	siteAssumed bool    // the stand-in site is in use
	rewindingS  float64 // when a replay was asked to start again; 0 once it has
	replaying   bool
	replayEnded bool
	identity
	progress
}

// progress is what a reset starts afresh.
type progress struct {
	timeline       *timeline.Timeline
	first          []timeline.Sample // waiting for their clock to be judged
	pace           *clock.Pace
	clock          *clock.Sync
	marks          markReader
	ring           *ring
	heardS         float64 // when the last row arrived
	latestS        float64 // the last sample's time on the live time base
	latestArrivalS float64
	received, lost int
	rejected       int
	recent         crutchlab.Warning // something that happened, shown for a while
	recentS        float64
}

func newConnections(r *Recorder, devices []Device) []*connection {
	var connections []*connection
	for i, site := range sites(devices) {
		conn := &connection{
			recorder: r, index: i, device: devices[i], kind: devices[i].kind(), site: site, alone: len(devices) == 1,
			inferred: map[string]string{},
		}
		conn.facts, conn.preamble = conn.firstFacts(), crutchlab.Facts{}
		conn.restart()
		connections = append(connections, conn)
	}
	return connections
}

func (conn *connection) isSimulator() bool { return conn.kind.Prefix == link.Sim.Prefix }

// firstFacts are those that hold before the device has said anything.
func (conn *connection) firstFacts() crutchlab.Facts {
	if conn.isSimulator() {
		return crutchlab.Facts{crutchlab.FactSimulated: "true"}
	}
	return crutchlab.Facts{}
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

func (conn *connection) restart() {
	conn.progress = progress{
		timeline: &timeline.Timeline{StatedHz: conn.statedHz(), AskedHz: conn.device.RateHz},
		pace:     clock.NewPace(clock.FastestClock),
	}
}

// reset forgets the samples so far, and has the worker tell the device.
func (conn *connection) reset() {
	conn.restart()
	conn.resetWanted, conn.stale, conn.startedS = conn.open, conn.open, 0
	conn.seenS = 0
	if conn.open {
		conn.startedS, conn.failure = conn.recorder.nowS(), nil
	}
}

// fail notes why a device has not started. Trouble after that only means reconnecting.
func (conn *connection) fail(err error) {
	if conn.heardS == 0 {
		conn.failure = err
		conn.recorder.announce()
	}
}

// send reports false when the link is down, or the device has stopped taking what is sent.
func (conn *connection) send(data []byte) bool {
	if len(data) == 0 {
		return true
	}
	select {
	case conn.outbox <- data:
		return true
	default:
		return false
	}
}
