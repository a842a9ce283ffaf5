package timeline

import (
	"math"
	"slices"

	"crutchlab/internal/base/timing"
)

const (
	spacingDepth = 256 // intervals kept
	changeRun    = 8   // intervals in a row that show a new rate
)

// spacing follows the intervals between samples on the device's clock.
type spacing struct {
	intervalsS []float64
	timesS     []float64 // their running sum, kept for its memory
	fresh      int       // intervals added since refresh
	periodS    float64   // 0 until known
	limitS     float64   // the longest interval that jitter explains
}

func (s *spacing) seed(intervalS float64) { s.intervalsS = append(s.intervalsS, intervalS) }

func (s *spacing) add(intervalS float64) {
	s.intervalsS = append(s.intervalsS, intervalS)
	s.fresh++
	switch n := len(s.intervalsS); {
	case n > changeRun && s.changed(s.intervalsS[n-changeRun:]):
		s.intervalsS = s.intervalsS[n-changeRun:]
	case s.fresh <= min(n/4, spacingDepth/4):
		return
	}
	s.refresh()
}

// changed reports whether even intervals all lie to one side of the period.
func (s *spacing) changed(intervalsS []float64) bool {
	shortest, longest := slices.Min(intervalsS), slices.Max(intervalsS)
	return shortest > 0 && longest < 1.5*shortest && (shortest > 1.15*s.periodS || longest < 0.85*s.periodS)
}

func (s *spacing) refresh() {
	s.intervalsS, s.fresh = s.intervalsS[max(0, len(s.intervalsS)-spacingDepth):], 0
	if len(s.intervalsS) == 0 {
		return
	}
	s.timesS = append(s.timesS[:0], 0)
	for i, intervalS := range s.intervalsS {
		s.timesS = append(s.timesS, s.timesS[i]+intervalS)
	}
	periodS, steady := timing.Period(s.timesS)
	if !(periodS > 0) {
		s.periodS, s.limitS = 0, 0
		return
	}
	s.periodS, s.limitS = periodS, 1.5*periodS
	if !steady {
		s.limitS = jitterLimitS(slices.Sorted(slices.Values(s.intervalsS)), periodS)
	}
}

// jitterLimitS is the longest interval that an unsteady clock explains.
func jitterLimitS(sortedS []float64, periodS float64) float64 {
	n := len(sortedS)
	if median := sortedS[(n-1)/2]; median < periodS/2 {
		// Stamps come in bunches, or the clock ticks more slowly than the samples come.
		return 2 * sortedS[n-1-(n+18)/20] // without the longest twentieth
	}
	// Gaps only lengthen intervals, so the short ones show the jitter alone.
	return periodS + max(0.5*periodS, min(2*(periodS-sortedS[n/10]), 1.5*periodS))
}

// samplesIn returns how many periods the first of some rising times lies after the last sample.
// A late stamp is made up for by its neighbours and a new rate goes on; only a loss does neither.
func (s *spacing) samplesIn(aheadS []float64, announcedHz ...float64) int {
	gapS := aheadS[0]
	if s.periodS == 0 || gapS <= s.limitS {
		return 1
	}
	if keepsPace(aheadS, announcedHz) {
		s.intervalsS = append(s.intervalsS[:0], gapS)
		s.refresh()
		return 1
	}
	periods, behindS := gapS/s.periodS, 0.0
	for j := 1; j <= 3; j++ {
		if j < len(aheadS) {
			periods = min(periods, aheadS[j]/s.periodS-float64(j))
		}
		if j <= len(s.intervalsS) {
			behindS += s.intervalsS[len(s.intervalsS)-j]
			periods = min(periods, (gapS+behindS)/s.periodS-float64(j))
		}
	}
	return int(min(max(1, math.Round(periods)), math.MaxInt32))
}

// keepsPace reports whether the times go on at about the first one's distance, or at an
// announced rate that explains it.
func keepsPace(aheadS, announcedHz []float64) bool {
	aheadS = aheadS[:min(len(aheadS), changeRun+1)]
	if len(aheadS) < 2 {
		return false
	}
	paceS := aheadS[1] - aheadS[0]
	for i := 2; i < len(aheadS); i++ {
		if math.Abs(aheadS[i]-aheadS[i-1]-paceS) > 0.2*paceS {
			return false
		}
	}
	announced := slices.ContainsFunc(announcedHz, func(hz float64) bool { return math.Abs(hz*paceS-1) < 0.1 })
	return aheadS[0] < 1.2*paceS && (announced || len(aheadS) > 2)
}
