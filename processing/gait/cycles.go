package gait

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/tip"
)

// What earns a cycle its flags.
const (
	turnDeg       = 25
	restRatio     = 1.75 // times the usual cycle,
	restExtraS    = 1.0  // and at least this much longer
	unlikeShare   = 0.25
	longestCycleS = 10
	notableGapS   = 0.125 // a shorter loss hardly changes a stride,
	liftGapS      = 0.075 // unless it hides the lift-off, whose moment sets the speed of the whole swing
)

// peakSmoothingS is averaged to each side of a sample before a peak is sought, or the greatest
// noise would be added to every peak.
const peakSmoothingS = 0.03

// addCycles lists the cycles that lie wholly in the section. Each runs from a landing that was
// seen to the next that was seen, so one cycle may span a gap.
func (a *Analysis) addCycles(contacts []tip.Contact) {
	var cycles []Cycle
	for k, c := range contacts {
		if c.OpenStart {
			continue
		}
		if next := slices.IndexFunc(contacts[k+1:], func(c tip.Contact) bool { return !c.OpenStart }); next >= 0 {
			cycle := a.newCycle(c, contacts[k+1+next], next == 0 && contacts[k+1].Follows)
			if turns(float64(cycle.TurnDeg), contacts[k:min(k+3, len(contacts))]) {
				cycle.Flags = append(cycle.Flags, FlagTurn)
			}
			cycles = append(cycles, cycle)
		}
	}
	flagRests(cycles, len(cycles) > 0 && !contacts[0].OpenStart && contacts[0].StartS > pivot.LongestSwingS)
	for k, c := range cycles {
		if k+1 < len(cycles) {
			c.PeakToPeakS = cycles[k+1].PeakS - c.PeakS
		}
		if a.Section.Contains(c.ICS) && a.Section.Contains(c.EndS) {
			a.Cycles = append(a.Cycles, c)
		}
	}
}

func (a *Analysis) newCycle(c, next tip.Contact, unbroken bool) Cycle {
	u := crutchlab.Unknown()
	cycle := Cycle{
		ICS: c.StartS, TCS: c.EndS, EndS: next.StartS, Flags: []Flag{}, cutOff: c.OpenEnd,
		PeakForceN: u, StrideM: u, PeakS: u, PeakToPeakS: u, PeakLoadPBW: u, MeanLoadPBW: u,
		PitchAtPeakDeg: u, PitchAtTCDeg: u, StancePitchDeg: u, ClimbM: u, TurnDeg: u, SwingSPARC: u,
	}
	times, pitch := a.times(), a.Series.Column("pitch")
	cycle.PitchAtICDeg = Value(signal.At(times, pitch, c.StartS))
	if !c.OpenEnd {
		cycle.PitchAtTCDeg, cycle.StancePitchDeg = Value(signal.At(times, pitch, c.EndS)), a.meanOver(pitch, c.StartS, c.EndS)
		var peak Value
		if cycle.PeakS, peak = a.peakOver(a.Load, c.StartS, c.EndS); cycle.PeakS.Known() {
			cycle.PitchAtPeakDeg = Value(signal.At(times, pitch, float64(cycle.PeakS)))
		}
		if a.LoadUnit == "N" {
			cycle.PeakForceN, cycle.PeakLoadPBW = peak, a.percentOfWeight(peak)
			cycle.MeanLoadPBW = a.percentOfWeight(a.meanOver(a.Load, c.StartS, c.EndS))
		}
	}
	if unbroken {
		cycle.StrideM, cycle.ClimbM, cycle.TurnDeg = Value(geom.Level(next.Step)), Value(next.Step.Z), Value(next.TurnDeg)
	}
	if !unbroken || a.hasGap(c.StartS, next.StartS) || a.hasGapOver(c.EndS-liftGapS/2, c.EndS+liftGapS/2, liftGapS) {
		cycle.Flags = append(cycle.Flags, FlagGap)
	}
	if unbroken && next.Dragged {
		cycle.Flags = append(cycle.Flags, FlagDragged)
	}
	return cycle
}

// turns tells a turn from a twist of the crutch in the hand. After a moderate change of heading,
// the steps to the cycle's contacts and the one after must change direction too, if they are known.
func turns(headingDeg float64, contacts []tip.Contact) bool {
	first, straight := contacts[0].Step, true
	for _, c := range contacts[1:] {
		bend := math.Atan2(first.X*c.Step.Y-first.Y*c.Step.X, first.X*c.Step.X+first.Y*c.Step.Y)
		straight = straight && math.Abs(bend)*geom.Degrees < turnDeg
	}
	return math.Abs(headingDeg) > 2.5*turnDeg || math.Abs(headingDeg) > turnDeg && !straight
}

func (a *Analysis) percentOfWeight(forceN Value) Value {
	return PercentOfWeight(forceN, float64(a.WeightKg))
}

// hasGap reports whether a notable loss lies between two times. One lost sample never is.
func (a *Analysis) hasGap(startS, endS float64) bool { return a.hasGapOver(startS, endS, notableGapS) }

func (a *Analysis) hasGapOver(startS, endS, leastS float64) bool {
	first, _ := slices.BinarySearchFunc(a.Gaps, startS, func(g Gap, t float64) int { return cmp.Compare(g.EndS, t) })
	for _, gap := range a.Gaps[first:] {
		if gap.StartS >= endS {
			break
		}
		if gap.EndS-gap.StartS > leastS && gap.Samples > 1 {
			return true
		}
	}
	return false
}

// flagRests marks the cycles that last much longer than the walker's usual one. A first loading
// that follows no swing and is unlike the rest is the walker standing up.
func flagRests(cycles []Cycle, fromIdle bool) {
	var durations []float64
	for _, c := range cycles {
		if !slices.Contains(c.Flags, FlagGap) {
			durations = append(durations, c.DurationS())
		}
	}
	usual := min(signal.Median(durations), longestCycleS)
	longest := min(max(restRatio*usual, usual+restExtraS), max(longestCycleS, (1+unlikeShare)*usual))
	for k, c := range cycles {
		standsUp := k == 0 && fromIdle && math.Abs(c.DurationS()-usual) > unlikeShare*usual
		if !slices.Contains(c.Flags, FlagGap) && (c.DurationS() > longest || standsUp) {
			cycles[k].Flags = append(c.Flags, FlagRest)
		}
	}
}

// meanOver is the mean over time of a signal on the series' times, by trapezoids.
func (a *Analysis) meanOver(values []float64, startS, endS float64) Value {
	if values == nil {
		return crutchlab.Unknown()
	}
	times := a.times()
	area, t, value := 0.0, startS, signal.At(times, values, startS)
	for r := signal.Within(times, startS, endS); r.From < r.To; r.From++ {
		area += (times[r.From] - t) * (values[r.From] + value) / 2
		t, value = times[r.From], values[r.From]
	}
	return Value((area + (endS-t)*(signal.At(times, values, endS)+value)/2) / (endS - startS))
}

// peakOver returns the time and the height of a signal's peak.
func (a *Analysis) peakOver(values []float64, startS, endS float64) (timeS, peak Value) {
	r := signal.Within(a.times(), startS, endS)
	if values == nil || r.Len() == 0 || floats.HasNaN(values[r.From:r.To]) {
		return crutchlab.Unknown(), crutchlab.Unknown()
	}
	half := int(min(peakSmoothingS*float64(a.RateHz)+0.1, 1e6))
	smooth := signal.Sharpened(values[r.From:r.To], half, a.forceMeanS*float64(a.RateHz))
	top := floats.MaxIdx(smooth)
	return Value(a.times()[r.From+top]), Value(smooth[top])
}

// MarshalJSON writes the lift-off as null when a gap hid it.
func (c Cycle) MarshalJSON() ([]byte, error) {
	type plain Cycle
	lift := Value(c.TCS)
	if c.cutOff {
		lift = crutchlab.Unknown()
	}
	return json.Marshal(struct {
		ICS  Value `json:"ic_s"`
		TCS  Value `json:"tc_s"`
		EndS Value `json:"end_s"`
		plain
	}{Value(c.ICS), lift, Value(c.EndS), plain(c)})
}
