package tip

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/force"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/signal"
)

const (
	bearingShare  = 0.35  // of its peak: over this, a loading surely bears weight
	frictionShare = 0.04  // of the usual peak: more force in mid-swing than this is friction
	scrapeM       = 0.008 // a tip that rises less has not left the floor
	leastLagS     = 0.015 // a smaller delay of the force cannot be told from the shape of its flanks
	leastLeadS    = 0.05  // a force that comes earlier than its contacts by less is only smoothed
	longestMeanS  = 0.12  // no tip averages its force for longer; more delay than half of this is transport
	longestLagS   = 0.5
)

func (s *Signals) hasForce(i int) bool {
	k, _ := slices.BinarySearchFunc(s.forceHoles, i, func(r signal.Run, i int) int { return cmp.Compare(r.To-1, i) })
	return s.force.Values != nil && (k == len(s.forceHoles) || i < s.forceHoles[k].From)
}

// load returns the force above an unloaded level, with NaN where it has no values.
func (s *Signals) load(zero force.Zero) []float64 {
	load := slices.Clone(s.force.Values)
	zero.Subtract(s.TimeS, load)
	for i := 0; s.deadZone > 0 && i < len(load); i++ {
		load[i] = s.deadZone.Load(load[i])
	}
	for _, hole := range s.forceHoles {
		copy(load[hole.From:], signal.Unknown(hole.Len()))
	}
	return load
}

func (s *Signals) usualPeak() float64 {
	peaks := make([]float64, len(s.loadings))
	for i, loading := range s.loadings {
		peaks[i] = loading.Peak
	}
	return signal.Median(peaks)
}

// loaded marks the samples at which the crutch surely bears weight.
func (s *Signals) loaded() []bool {
	loaded := make([]bool, len(s.force.Values))
	for _, loading := range s.loadings {
		least := bearingShare*loading.Peak + signal.At(s.zero.TimeS, s.zero.Level, loading.PeakS)
		for r := signal.Within(s.TimeS, loading.StartS, loading.EndS); r.From < r.To; r.From++ {
			loaded[r.From] = s.force.Values[r.From] > least && s.hasForce(r.From)
		}
	}
	for _, flat := range s.flats {
		clear(loaded[flat.From:flat.To])
	}
	return loaded
}

// forceStances returns the loadings within a stretch, cut off at its ends.
func (s *Signals) forceStances(r signal.Run) (stances []contact.Stance) {
	start, end := s.TimeS[r.From], s.TimeS[r.To-1]
	first := sort.Search(len(s.loadings), func(k int) bool { return s.loadings[k].EndS >= start })
	for _, l := range s.loadings[first:] {
		if l.StartS >= end {
			break
		}
		stance := contact.Stance{
			StartS: max(l.StartS, start), EndS: min(l.EndS, end),
			OpenStart: l.OpenStart || l.StartS <= start, OpenEnd: l.OpenEnd || l.EndS >= end,
		}
		if last := len(stances) - 1; last >= 0 {
			stance.StartS = max(stance.StartS, stances[last].EndS)
		}
		if stance.EndS > stance.StartS {
			stances = append(stances, stance)
		}
	}
	return stances
}

// addLoad sets the load and marks the dragged swings. The swings are the best view of the
// unloaded level, and the contacts that of the force's delay.
func (s *Signals) addLoad(e *Estimate) {
	s.checkForceLives(e.Contacts)
	if s.force.Values != nil && !s.statedDelay {
		if lag := s.forceLag(e.Contacts); lag > leastLagS || lag < -leastLeadS {
			s.advanceForce(lag)
			s.lagS, s.statedDelay = s.lagS+lag, true
		}
	}
	var zero force.Zero
	usualPeak := s.usualPeak()
	for k := range e.Contacts {
		c := &e.Contacts[k]
		c.Dragged = c.liftM < scrapeM && 1/s.PeriodS >= impactRateHz
		if !c.Follows || s.force.Values == nil || c.StartS-e.Contacts[k-1].EndS > pivot.LongestSwingS {
			continue
		}
		liftS := e.Contacts[k-1].EndS
		level, dips := s.force.InSwing(liftS, c.StartS)
		middle, _ := signal.Locate(s.TimeS, (liftS+c.StartS)/2)
		if !s.hasForce(middle) {
			continue
		}
		if level-dips[1] > frictionShare*usualPeak && !(c.liftM > 3*scrapeM) {
			c.Dragged, level = true, dips[0]
		}
		if !math.IsNaN(level) {
			zero.Add((liftS+c.StartS)/2, level)
		}
	}
	if zero.Level == nil {
		zero = s.standingZero(len(e.Contacts))
	}
	if s.force.Values != nil {
		e.Load = s.load(zero.Steadied())
	}
}

// standingZero is the unloaded level when no swing shows it. If the tip never moved, the force's
// lowest level may be a steady lean, so newtons that lie well above zero are taken as they are.
func (s *Signals) standingZero(contacts int) force.Zero {
	const mostOffsetN = 2 * force.LeastN
	if s.imu.Acc != nil && contacts < 2 && s.force.Least > 0 && signal.Median(s.zero.Level) > mostOffsetN {
		return force.Zero{TimeS: []float64{0}, Level: []float64{0}}
	}
	return s.zero
}

// forceLag measures the delay of a force that is smoothed or sent late. Load after the lift-off is
// impossible, so that bounds it. Smoothing widens a hump at both ends, so it is the mean of both.
func (s *Signals) forceLag(contacts []Contact) float64 {
	var rises, falls []float64
	k := 0
	for _, l := range s.loadings {
		for k < len(contacts) && contacts[k].EndS < l.StartS+(l.EndS-l.StartS)/4 {
			k++
		}
		if k < len(contacts) && contacts[k].StartS <= (l.PeakS+l.EndS)/2 && !contacts[k].OpenStart &&
			!contacts[k].OpenEnd {
			rises, falls = append(rises, l.StartS-contacts[k].StartS), append(falls, l.EndS-contacts[k].EndS)
		}
	}
	rise, fall := signal.Median(rises), signal.Median(falls)
	spread := signal.Quantiles(rises, 0.25, 0.75)
	steady := spread[1]-spread[0] < leastLeadS*2 && 3*len(rises) > 2*len(s.loadings)
	switch {
	case len(falls) < 2 || fall > longestLagS || rise < -longestLagS:
		return 0
	case rise < 0 && fall < 0 && steady: // load before the landing is impossible too
		return max((rise+fall)/2, rise)
	case fall < 0:
		return 0
	}
	return min((rise+fall)/2, fall)
}
