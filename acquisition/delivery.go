package acquisition

import (
	"math"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/acquisition/internal/clock"
	"crutchlab/acquisition/internal/timeline"
	"crutchlab/internal/base/infer"
	"crutchlab/internal/base/warning"
)

// A device's first samples wait while its clock is being judged, or its backlog is still coming.
const (
	judgingS = 4
	drainS   = 15
	pausedS  = 0.6 // without a sample, after which no more is learnt by waiting
)

// flush places the rows that are waiting for their place.
func (conn *connection) flush() { conn.place(conn.timeline.Flush(), math.Inf(1)) }

// flushAll also gives up waiting for the tip's name.
func (conn *connection) flushAll() {
	if conn.stranger == nil {
		conn.trust()
	}
	conn.flush()
}

// place takes samples in their order, and delivers them once their clock can be used.
func (conn *connection) place(samples []timeline.Sample, nowS float64) {
	if len(samples) > 0 && conn.received == 0 && len(conn.first) == 0 && !conn.timeline.HasClock() {
		conn.pace = clock.NewPace(clock.FastestRate)
	}
	if !conn.facts.Simulated() && conn.timeline.TrustsDevice() {
		for _, sample := range samples {
			if sample.Restart {
				conn.pace.Break()
			}
			conn.pace.See(pointOf(sample))
		}
	}
	if conn.received == 0 {
		conn.first = append(conn.first, samples...)
		if len(conn.first) == 0 || conn.shouldWait(nowS) {
			return
		}
		samples, conn.first = conn.first, nil
		conn.startClock(samples)
		conn.recorder.announce()
	}
	conn.deliver(samples)
}

func pointOf(sample timeline.Sample) clock.Point {
	return clock.Point{DeviceS: sample.TimeS, ArrivalS: sample.ArrivalS}
}

func pointsOf(samples []timeline.Sample) []clock.Point {
	points := make([]clock.Point, len(samples))
	for i, sample := range samples {
		points[i] = pointOf(sample)
	}
	return points
}

func (conn *connection) shouldWait(nowS float64) bool {
	const mostRows = 1 << 14
	waitedS := nowS - conn.first[0].ArrivalS
	if nowS-conn.first[len(conn.first)-1].ArrivalS > pausedS || len(conn.first) > mostRows {
		return false
	}
	points := pointsOf(conn.first)
	judging := !conn.facts.Simulated() && conn.timeline.TrustsDevice() && conn.pace.Suspect(points)
	draining := !conn.alone && conn.pace.Scale() == 1 && clock.Racing(points)
	return judging && waitedS < judgingS || draining && waitedS < drainS
}

// startClock puts a device that is not alone on the host's clock. A lone one keeps its own.
func (conn *connection) startClock(first []timeline.Sample) {
	if conn.alone {
		return
	}
	points := pointsOf(first)
	for i := range points {
		points[i].DeviceS *= conn.pace.Scale()
	}
	conn.clock = clock.New(points)
}

// deliver hands samples to the live plots and to the capture.
func (conn *connection) deliver(samples []timeline.Sample) {
	if len(samples) == 0 {
		return
	}
	c := conn.capture()
	rewound := conn.clock != nil && (c == nil || c.armed) && conn.clock.Rewind()
	if conn.ring == nil || rewound {
		conn.ring = newRing(len(conn.view.channels))
	}
	for _, sample := range samples {
		e := entry{view: conn.view, claimedS: sample.TimeS, Sample: sample}
		e.TimeS = conn.pace.Correct(sample.TimeS)
		e.liveS = e.TimeS
		if conn.clock != nil {
			e.liveS = conn.clock.Map(pointOf(e.Sample))
		}
		e.marks = conn.marks.read(conn.view, sample.Values, e.liveS)
		conn.latestS, conn.latestArrivalS = e.liveS, sample.ArrivalS
		conn.received++
		conn.lost += sample.Lost
		conn.ring.add(e.liveS, sample.Values)
		if sample.Restart && sample.ArrivalS-conn.startedS > firstSampleS { // sooner, opening or Reset caused it
			conn.recent = warning.Restart.Reworded("%s has restarted. Check its power.").New(conn.name())
			conn.recentS = sample.ArrivalS
		}
		if c != nil {
			e.part = c.parts[conn.index]
			c.offer(e)
		}
	}
}

// periodS is the time between samples, after any correction of the device's clock.
func (conn *connection) periodS() float64 { return conn.timeline.PeriodS() * conn.pace.Scale() }

// rateHz is the measured rate, or 0.
func (conn *connection) rateHz() float64 {
	if conn.pace.Scale() != 1 {
		return 1 / conn.periodS()
	}
	return conn.timeline.RateHz()
}

// breakTime says that the rows to come have nothing to do with the earlier ones.
func (conn *connection) breakTime() {
	conn.timeline.Break()
	conn.pace.Break()
	conn.first = slices.Delete(conn.first, 0, len(conn.first))
}

// steps sums a part's steps from sample to sample, without its gaps.
type steps struct {
	count             int
	storedS, claimedS float64
	lastS, lastClaimS float64
}

func (p *part) countStep(e entry) {
	const gapPeriods = 3
	s := &p.steps
	if stepS := e.TimeS - s.lastS; p.samples > 0 && stepS < gapPeriods*p.periodS() {
		s.count += 1 + e.Lost
		s.storedS += stepS
		s.claimedS += e.claimedS - s.lastClaimS
	}
	s.lastS, s.lastClaimS = e.TimeS, e.claimedS
}

// timeErrorS is how wrong the stored times are in all. They rest on what was known of the device's
// pace when each sample came, and it is best known now.
func (p *part) timeErrorS() float64 {
	if p.clockRaces() {
		return p.spanS * (1 - 1/p.pace.Haste())
	}
	if p.timeline.TrustsDevice() {
		return math.Abs(p.steps.storedS - p.steps.claimedS*p.pace.Likeliest())
	}
	return math.Abs(p.steps.storedS - float64(p.steps.count)*p.periodS())
}

// clockRaces tells a live tip whose clock is far too fast from a recording that is played back. By their
// timing the two are alike, unless the rows come faster than any tip's; but a recording's gyroscope bears
// its times out.
func (conn *connection) clockRaces() bool {
	haste := conn.pace.Haste()
	if haste == 0 || haste/conn.periodS() > clock.LiveHz {
		return false
	}
	if conn.ring == nil {
		return true
	}
	latest := conn.view.batch(conn.ring.since(0))
	return !slices.ContainsFunc(latest.Calibrated.Channels, func(c crutchlab.Channel) bool {
		site, isGyr := strings.CutSuffix(c.Name, "gyr_x")
		acc, gyr := latest.Calibrated.Vector(site+crutchlab.Acc), latest.Calibrated.Vector(site+crutchlab.Gyr)
		return isGyr && infer.KeepsTime(latest.TimeS, acc, gyr, haste)
	})
}
