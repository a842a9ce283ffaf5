package acquisition

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/acquisition/internal/journal"
	"crutchlab/acquisition/internal/timeline"
)

const (
	// gatherS is how long the first samples wait for those of the other devices, any of which may
	// be the earliest and so set the trial's zero.
	gatherS   = 0.15
	roundingS = 1e-6
)

// capture is one trial from Capture to its end. The recorder's lock guards it.
type capture struct {
	recorder   *Recorder
	journal    *journal.Journal
	durationS  float64
	startedS   float64 // on the host's clock
	unattended bool
	parts      []*part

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
	*unit
	samples  int
	firstS   float64 // of its first sample, on its own clock
	spanS    float64 // how much of its clock the trial has covered
	movedS   float64 // when that last grew, on the host's clock
	done     bool    // its duration is over
	declared *view   // what its stream was declared from
	stream   int
	markers  map[int]float64 // the last value of each marker column
	before   tally           // the unit's counts when the capture started
}

// entry is a sample with its time on the live time base.
type entry struct {
	part  *part
	view  *view
	timeS float64
	timeline.Sample
}

func newCapture(r *Recorder, trial crutchlab.Trial, durationS float64) *capture {
	c := &capture{recorder: r, durationS: durationS, startedS: r.nowS(), warned: map[string]int{}}
	var sources []string
	for _, u := range r.units {
		c.parts = append(c.parts, &part{unit: u, before: u.tally()})
		sources = append(sources, u.device.String())
		trial.Simulated = trial.Simulated || u.facts.Simulated()
	}
	trial.Source = cmp.Or(trial.Source, strings.Join(sources, ", "))
	if trial.Started.IsZero() {
		trial.Started = time.Now()
	}
	c.journal = journal.New(func(t crutchlab.Trial) (crutchlab.TrialWriter, error) { return r.store.BeginTrial(t) }, trial)
	return c
}

// add takes one sample of a device.
func (c *capture) add(u *unit, sample timeline.Sample, timeS float64) {
	p := c.parts[u.index]
	if p.done || c.begun && timeS < c.originS {
		return
	}
	if p.samples == 0 {
		p.firstS, sample.Lost, sample.Restart = sample.TimeS, 0, false
	}
	beforeS := p.spanS
	if spanS := sample.TimeS - p.firstS; spanS > p.spanS || p.samples == 0 {
		p.spanS, p.movedS = spanS, sample.ArrivalS
	}
	if p.done = c.durationS > 0 && p.samples > 0 && p.spanS >= c.durationS-roundingS; p.done {
		c.loseTail(p, beforeS, sample.Lost)
		return
	}
	p.samples++
	e := entry{p, u.view, timeS, sample}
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
	c.begun, c.originS = true, slices.MinFunc(c.early, func(a, b entry) int { return cmp.Compare(a.timeS, b.timeS) }).timeS
	for _, e := range c.early {
		c.write(e)
	}
	c.early = nil
}

func (c *capture) write(e entry) {
	// Whole nanoseconds are free of rounding, so the same walk has the same times as its file.
	p, timeS := e.part, math.Round((e.timeS-c.originS)*1e9)/1e9
	if p.declared == nil || !slices.Equal(p.declared.channels, e.view.channels) {
		c.declare(p, e.view, timeS)
	}
	c.journal.AddRow(p.stream, timeS, e.Values, e.Lost)
	for column, last := range p.markers {
		value := e.Values[column]
		if value >= 1 && value < math.MaxInt32 && value != last { // a value that is held is one mark
			c.mark(int(value), timeS, crutchlab.MarkDevice)
		}
		p.markers[column] = value
	}
	if e.Restart {
		c.warn("restart", fmt.Sprintf("%s restarted at %.1f s. The time across the restart is estimated, "+
			"and samples missed meanwhile cannot be counted.", p.name(), timeS))
	}
}

// declare starts a stream. A device that changes its channels carries on in a new one.
func (c *capture) declare(p *part, v *view, timeS float64) {
	if p.declared != nil {
		c.warn("channels_changed", fmt.Sprintf("%s changed its channels at %.1f s.", p.name(), timeS))
	}
	p.declared, p.markers = v, map[int]float64{}
	p.stream = c.journal.AddStream(crutchlab.Stream{
		Table: crutchlab.Table{Channels: v.channels}, Profile: p.device.Profile, Calibration: v.calibration,
	})
	for i, channel := range v.channels {
		if channel.Quantity() == crutchlab.Mark {
			p.markers[i] = 0
		}
	}
	c.noteFacts(p.unit)
	for _, doubt := range p.doubts() {
		c.warn(doubt.Code, doubt.Message)
	}
}

// noteFacts stores what a device says of itself. With several devices, what describes only one
// of them stays with its stream.
func (c *capture) noteFacts(u *unit) {
	p := c.parts[u.index]
	if p.declared == nil {
		return
	}
	shared := maps.Clone(u.facts)
	for _, other := range c.parts {
		for _, key := range []string{crutchlab.FactDevice, crutchlab.FactRate, crutchlab.FactIMUHeight} {
			if other.facts[key] != u.facts[key] {
				delete(shared, key)
			}
		}
		if other.facts.Simulated() {
			shared[crutchlab.FactSimulated] = "true"
		}
	}
	c.journal.SetFacts(shared, p.stream, u.facts)
}

func (c *capture) mark(number int, timeS float64, source crutchlab.MarkSource) crutchlab.Marker {
	mark := crutchlab.Marker{Number: number, TimeS: timeS, Source: source}
	c.marks, c.counter = append(c.marks, mark), max(c.counter, number)
	c.journal.AddMark(mark)
	return mark
}

// warn adds a warning. A fault that keeps happening is told a few times, and then counted.
func (c *capture) warn(code, message string) {
	if c.warned[code]++; c.warned[code] <= maxWarnings {
		c.journal.AddWarning(crutchlab.Warning{Code: code, Message: message})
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
