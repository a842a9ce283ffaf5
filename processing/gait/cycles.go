package gait

import (
	"math"
	"slices"
	"sort"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/force"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/sparc"
	"crutchlab/processing/internal/tip"
)

// What earns a cycle its flags.
const (
	turnDeg       = 25
	sureTurnDeg   = 2.5 * turnDeg
	restRatio     = 1.75 // times the usual cycle,
	restExtraS    = 0.5  // and at least this much longer; so is one in which a landing was missed
	unlikeShare   = 0.25
	longestCycleS = 10
	usualCycles   = 5 // to each side give the usual cycle in daily life, where the pace changes
)

// sparcRateHz is the least rate whose spectrum reaches the 10 Hz that SPARC looks at.
const sparcRateHz = 19.5

// cutCycles lists the cycles that lie wholly in the section. Each runs from a landing that was
// seen to the next that was seen, so one cycle may span a gap.
func cutCycles(t *track, p *plan) []Cycle {
	cycles := make([]Cycle, 0, len(t.contacts))
	for k, c := range t.contacts {
		if c.OpenStart {
			continue
		}
		skipped := slices.IndexFunc(t.contacts[k+1:], func(c tip.Contact) bool { return !c.OpenStart })
		if skipped < 0 {
			break
		}
		cycle := newCycle(t, k, k+1+skipped)
		cycle = withLean(withLoad(cycle, t, p), t, k)
		if t.hasRate && !cycle.has(FlagGap) {
			cycle.SwingSPARC = t.smoothness[k+1]
		}
		cycles = append(cycles, cycle)
	}
	fromIdle := len(cycles) > 0 && !t.contacts[0].OpenStart && t.contacts[0].StartS > pivot.LongestSwingS
	flagRests(cycles, fromIdle, p.daily)
	inSection := cycles[:0]
	for k, c := range cycles {
		if k+1 < len(cycles) {
			c.PeakToPeakS = cycles[k+1].PeakS - c.PeakS
		}
		if p.section.Contains(c.ICS) && p.section.Contains(c.EndS) {
			inSection = append(inSection, c)
		}
	}
	return withoutClippedPeaks(inSection, t.ClippedS)
}

// newCycle gives the times, the step and the flags of the cycle between two contacts.
func newCycle(t *track, from, to int) Cycle {
	c, next, u := t.contacts[from], t.contacts[to], crutchlab.Unknown()
	cycle := Cycle{
		ICS: c.StartS, TCS: c.EndS, EndS: next.StartS, Flags: []Flag{}, cutOff: c.OpenEnd,
		PeakForceN: u, StrideM: u, PeakS: u, PeakToPeakS: u, PeakLoadPBW: u, MeanLoadPBW: u,
		PitchAtPeakDeg: u, PitchAtICDeg: u, PitchAtTCDeg: u, StancePitchDeg: u, ClimbM: u, TurnDeg: u, SwingSPARC: u,
		APAtICDeg: u, APAtTCDeg: u, APAtPeakDeg: u, MLAtPeakDeg: u, RollAtPeakDeg: u, HandleTurnDeg: u,
	}
	unbroken := to == from+1 && next.Follows
	if unbroken {
		cycle.StrideM, cycle.ClimbM = Value(geom.Level(next.Step)), Value(next.Step.Z)
		cycle.TurnDeg = Value(next.TurnDeg)
	}
	hidesLiftOff := hasGap(t.gaps, c.EndS-liftGapS/2, c.EndS+liftGapS/2, liftGapS)
	if !unbroken || hidesLiftOff || hasGap(t.gaps, c.StartS, next.StartS, notableGapS) {
		cycle.Flags = append(cycle.Flags, FlagGap)
	}
	if unbroken && next.Dragged {
		cycle.Flags = append(cycle.Flags, FlagDragged)
	}
	if turns(float64(cycle.TurnDeg), t.contacts[from:min(from+3, len(t.contacts))]) {
		cycle.Flags = append(cycle.Flags, FlagTurn)
	}
	return cycle
}

// withLoad adds the load of the stance. A peak that no crutch can carry is a glitch, and unknown;
// so is a stance that pulls.
func withLoad(c Cycle, t *track, p *plan) Cycle {
	if c.cutOff {
		return c
	}
	timeS, peak := t.peak(t.load, c.ICS, c.TCS)
	mean := t.mean(t.load, c.ICS, c.TCS)
	if t.loadUnit == "N" && (float64(peak) > tip.MostLoadN(float64(p.weightKg)) || mean < -force.LeastN) {
		return c
	}
	c.PeakS = timeS
	if t.loadUnit == "N" {
		c.PeakForceN, c.PeakLoadPBW = peak, p.percentOfWeight(peak)
		c.MeanLoadPBW = p.percentOfWeight(mean)
	}
	return c
}

// loadWarnings doubts a load that is hardly more than the crutch's weight. It may be true, so it is not withheld.
func loadWarnings(w *walk) []crutchlab.Warning {
	const lightN = 20
	peakN := meanOf(func(c Cycle) Value { return c.PeakForceN })(w).value
	if peakN < lightN && len(w.counted) >= fewCycles {
		return []crutchlab.Warning{warning.LightLoad.New(peakN)}
	}
	return nil
}

// withoutClippedPeaks withholds every load when the sensor's range cut off many peaks. The
// other cycles are the lighter ones, so their mean would be too low as well.
func withoutClippedPeaks(cycles []Cycle, clippedS []float64) []Cycle {
	const mostShare = 0.2
	clipped := 0
	for _, c := range cycles {
		if i := sort.SearchFloat64s(clippedS, c.ICS); i < len(clippedS) && clippedS[i] < c.EndS {
			clipped++
		}
	}
	if float64(clipped) <= mostShare*float64(len(cycles)) {
		return cycles
	}
	u := crutchlab.Unknown()
	for k := range cycles {
		cycles[k].PeakForceN, cycles[k].PeakLoadPBW, cycles[k].MeanLoadPBW = u, u, u
	}
	return cycles
}

// swingSmoothness scores the size of the crutch's angular rate through the swing before each contact.
func swingSmoothness(t *track) []Value {
	scores := slices.Repeat([]Value{crutchlab.Unknown()}, len(t.contacts))
	if t.rate == nil || !(1/t.periodS >= sparcRateHz) {
		return scores
	}
	var meter sparc.Meter
	var speed []float64
	for k := 1; k < len(t.contacts); k++ {
		liftS, landS := t.contacts[k-1].EndS, t.contacts[k].StartS
		if !t.contacts[k].Follows || landS-liftS > contact.LongestSwingS {
			continue
		}
		swing := signal.Within(t.timeS, liftS, landS)
		speed = speed[:0]
		for _, v := range t.rate[swing.From:swing.To] {
			speed = append(speed, geom.Norm(v))
		}
		if !slices.ContainsFunc(speed, math.IsNaN) {
			scores[k] = Value(meter.Score(speed, 1/t.periodS))
		}
	}
	return scores
}

// turns tells a turn from a twist of the crutch in the hand. After a moderate change of heading,
// the steps to the cycle's contacts and the one after must change direction too, if they are known.
func turns(headingDeg float64, contacts []tip.Contact) bool {
	first, straight := contacts[0].Step, true
	for _, c := range contacts[1:] {
		bend := math.Atan2(first.X*c.Step.Y-first.Y*c.Step.X, first.X*c.Step.X+first.Y*c.Step.Y)
		straight = straight && math.Abs(bend)*geom.Degrees < turnDeg
	}
	return math.Abs(headingDeg) > sureTurnDeg || math.Abs(headingDeg) > turnDeg && !straight
}

// flagRests marks the cycles that last much longer than the walker's usual one. A first loading
// that follows no swing and is unlike the rest is the walker standing up.
func flagRests(cycles []Cycle, fromIdle, daily bool) {
	durations := signal.Unknown(len(cycles))
	for k, c := range cycles {
		if !c.has(FlagGap) {
			durations[k] = c.DurationS()
		}
	}
	usual := min(signal.Median(durations), longestCycleS)
	for k, c := range cycles {
		if daily {
			usual = min(signal.Median(durations[max(k-usualCycles, 0):min(k+usualCycles+1, len(cycles))]),
				longestCycleS)
		}
		longest := min(max(restRatio*usual, usual+restExtraS), max(longestCycleS, (1+unlikeShare)*usual))
		standsUp := k == 0 && fromIdle && math.Abs(c.DurationS()-usual) > unlikeShare*usual
		if !c.has(FlagGap) && (c.DurationS() > longest || standsUp) {
			cycles[k].Flags = append(c.Flags, FlagRest)
		}
	}
}
