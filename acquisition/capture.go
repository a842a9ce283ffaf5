package acquisition

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/acquisition/internal/journal"
	"crutchlab/acquisition/internal/timeline"
	"crutchlab/internal/base/warning"
)

const (
	// gatherS is how long the first samples wait for those of the other devices, any of which may
	// be the earliest and so set the trial's zero.
	gatherS   = 0.15
	roundingS = 1e-6
	// staleS is how long before the capture a sample of one of several devices may have been taken.
	staleS = 1
)

// capture is one trial from Capture to its end. The recorder's lock guards it.
type capture struct {
	recorder   *Recorder
	journal    *journal.Journal
	durationS  float64
	startedS   float64 // on the host's clock
	unattended bool
	parts      []*part

	armed         bool // it waits for a trigger
	beforeTrigger []entry

	early   []entry // samples that wait for originS
	firstS  float64 // when the first of them was placed
	begun   bool
	originS float64 // the trial's zero on the live time base
	marks   []crutchlab.Marker
	counter int
	warned  map[string]int

	ended, settled bool
	cutShort       error
}

// part is one device's share of a capture.
type part struct {
	*connection
	samples  int
	firstS   float64 // of its first sample, on its own clock
	spanS    float64 // how much of its clock the trial has covered
	movedS   float64 // when that last grew, on the host's clock
	done     bool    // its duration is over
	declared *view   // what its stream was declared from
	stream   int
	before   tally // the connection's counts when the capture started

	steps steps
}

// entry is a sample on its way into a capture.
type entry struct {
	timeline.Sample
	part     *part
	view     *view
	claimedS float64            // its time before the clock's pace is corrected
	liveS    float64            // its time on the live time base
	marks    []crutchlab.Marker // on that too
}

func newCapture(r *Recorder, trial crutchlab.Trial, durationS float64) *capture {
	c := &capture{recorder: r, durationS: durationS, startedS: r.nowS(), warned: map[string]int{}}
	var sources []string
	for _, conn := range r.connections {
		c.parts = append(c.parts, &part{connection: conn, before: conn.tally()})
		sources = append(sources, conn.device.String())
		trial.Simulated = trial.Simulated || conn.facts.Simulated()
	}
	trial.Source = cmp.Or(trial.Source, strings.Join(sources, ", "))
	if trial.Started.IsZero() {
		trial.Started = time.Now()
	}
	begin := func(t crutchlab.Trial) (crutchlab.TrialWriter, error) { return r.store.BeginTrial(t) }
	c.journal = journal.New(begin, trial)
	return c
}

// add takes one sample of a device.
func (c *capture) add(e entry) {
	p := e.part
	tooEarly := c.begun && e.liveS < c.originS || !c.begun && !p.alone && e.liveS < c.startedS-staleS
	if p.done || tooEarly {
		return
	}
	if p.samples == 0 {
		p.firstS, e.Lost, e.Restart = e.TimeS, 0, false
	}
	beforeS := p.spanS
	if spanS := e.TimeS - p.firstS; spanS > p.spanS || p.samples == 0 {
		p.spanS, p.movedS = spanS, e.ArrivalS
	}
	p.done = c.durationS > 0 && p.samples > 0 && p.spanS >= c.durationS-roundingS
	if p.done {
		c.loseTail(p, beforeS, e.Lost)
		return
	}
	p.countStep(e)
	p.samples++
	if c.begun {
		c.write(e)
		return
	}
	if len(c.early) == 0 {
		c.firstS = c.recorder.nowS()
	}
	c.early = append(c.early, e)
	if !slices.ContainsFunc(c.parts, func(p *part) bool { return p.samples == 0 }) {
		c.begin()
	}
}

// loseTail counts those of a gap's samples that were due before the duration ran out.
func (c *capture) loseTail(p *part, lastS float64, lost int) {
	if lost > 0 && p.declared != nil {
		periodS := (p.spanS - lastS) / float64(lost+1)
		c.journal.AddLost(p.stream, min(lost, int((c.durationS-roundingS-lastS)/periodS)))
	}
}

// begin sets the trial's zero at its earliest sample.
func (c *capture) begin() {
	if len(c.early) == 0 {
		return
	}
	earliest := slices.MinFunc(c.early, func(a, b entry) int { return cmp.Compare(a.liveS, b.liveS) })
	c.begun, c.originS = true, earliest.liveS
	for _, e := range c.early {
		c.write(e)
	}
	c.early = nil
}

// trialS is a live time in the trial's own. Whole nanoseconds are free of rounding, so the same
// walk has the same times as its file.
func (c *capture) trialS(liveS float64) float64 { return math.Round((liveS-c.originS)*1e9) / 1e9 }

func (c *capture) write(e entry) {
	p, timeS := e.part, c.trialS(e.liveS)
	if p.declared == nil || p.declared.header != e.view.header {
		c.declare(p, e.view, timeS)
	}
	c.journal.AddRow(p.stream, timeS, e.Values, e.Lost)
	for _, mark := range e.marks {
		if mark.TimeS >= c.originS {
			c.mark(mark.Number, c.trialS(mark.TimeS), mark.Source)
		}
	}
	if e.Restart {
		c.warn(warning.Restart.New(p.name(), timeS))
	}
}

// declare starts a stream. A device that changes its channels carries on in a new one.
func (c *capture) declare(p *part, v *view, timeS float64) {
	first := p.declared == nil
	if !first {
		c.warn(changeOfChannels(p, v, timeS))
	}
	p.declared, p.stream = v, c.journal.AddStream(v.stream())
	c.noteFacts(p.connection)
	if first {
		for _, doubt := range p.doubts() {
			c.warn(doubt)
		}
	}
}

// changeOfChannels words a new header. Streams can be joined unless a channel's unit differs.
func changeOfChannels(p *part, v *view, timeS float64) crutchlab.Warning {
	for _, old := range p.declared.channels {
		if i := v.stream().Index(old.Name); i >= 0 && v.channels[i].Unit != old.Unit {
			return warning.UnitsChanged.New(p.name(), old.Name, timeS)
		}
	}
	return warning.ChannelsChanged.New(p.name(), timeS)
}

// noteFacts stores what a device says of itself. With several devices, what describes only one
// of them stays with its stream.
func (c *capture) noteFacts(conn *connection) {
	p := c.parts[conn.index]
	if p.declared == nil {
		return
	}
	shared := maps.Clone(conn.facts)
	for _, other := range c.parts {
		for _, key := range []string{crutchlab.FactDevice, crutchlab.FactRate, crutchlab.FactIMUHeight} {
			if other.facts[key] != conn.facts[key] {
				delete(shared, key)
			}
		}
		if other.facts.Simulated() {
			shared[crutchlab.FactSimulated] = "true"
		}
	}
	c.journal.SetFacts(shared, p.stream, conn.facts)
}

func (c *capture) mark(number int, timeS float64, source crutchlab.MarkSource) crutchlab.Marker {
	mark := crutchlab.Marker{Number: number, TimeS: timeS, Source: source}
	c.marks, c.counter = append(c.marks, mark), max(c.counter, number)
	c.journal.AddMark(mark)
	return mark
}

// warn adds a warning. A fault that keeps coming is told a few times, and then counted.
func (c *capture) warn(w crutchlab.Warning) {
	c.warned[w.Code]++
	if c.warned[w.Code] <= maxWarnings {
		c.journal.AddWarning(w)
	}
}

// elapsedS is the trial's time at a moment on the host's clock. It runs on through a silence.
func (c *capture) elapsedS(nowS float64) float64 {
	if !c.begun {
		return 0
	}
	elapsedS := 0.0
	for _, p := range c.parts {
		if p.samples > 0 {
			elapsedS = max(elapsedS, p.latestS+nowS-p.latestArrivalS-c.originS)
		}
	}
	return elapsedS
}

var errNoSamples = errors.New("no samples came, so no trial was stored; check the device and record again")

// err is how the capture turned out, once it is settled.
func (c *capture) err() error {
	if err := c.journal.Err(); err != nil {
		return diskError(err)
	}
	return c.cutShort
}
