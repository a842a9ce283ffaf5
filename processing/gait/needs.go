package gait

import (
	"cmp"
	"slices"

	"crutchlab/processing/internal/tip"
)

// need says what a walk lacks for a figure, or nothing.
type need func(*walk) string

func firstUnmet(w *walk, needs ...need) string {
	for _, n := range needs {
		if why := n(w); why != "" {
			return why
		}
	}
	return ""
}

// needing is a figure that is known when the needs are met.
func needing(needs ...need) func(*walk) figure {
	return func(w *walk) figure {
		if why := firstUnmet(w, needs...); why != "" {
			return unknown(why)
		}
		return known(0)
	}
}

func needCrutch(w *walk) string {
	if w.absent {
		return noCrutchWhy
	}
	return ""
}

func needSteps(w *walk) string {
	const mostUnwatchedShare = 1 - leastKnownShare
	switch span := w.span(); {
	case !w.daily && len(w.counted) > 0 && overlapS(w.unwatched(w.durationS), span) > mostUnwatchedShare*span.lengthS():
		return partlyMeasured
	case len(w.counted) > 0:
		return ""
	case len(onStairs(w)) > 0:
		return onlyStairs
	case w.resolution.missesSteps():
		return tip.RateTooLow
	}
	return cmp.Or(needCrutch(w), notEnoughSteps)
}

func needClock(w *walk) string {
	if w.ClockWrong {
		return clockWrong
	}
	return ""
}

// needSharpContacts is unmet when the contacts come from a force that is too slow to time them.
func needSharpContacts(w *walk) string {
	if w.ForceHeld && (!w.hasRate || w.MotionWhy != "") {
		return tip.RateTooLow
	}
	return ""
}

func needForce(w *walk) string {
	if w.load == nil {
		return cmp.Or(needCrutch(w), w.LoadWhy, tip.NoForceSensor)
	}
	return ""
}

func needNewtons(w *walk) string {
	clipped := len(w.ClippedS) > 0 && len(w.cycles) > 0 &&
		!slices.ContainsFunc(w.cycles, func(c Cycle) bool { return c.PeakForceN.Known() })
	switch {
	case w.load == nil:
		return needForce(w)
	case w.loadUnit != "N":
		return tip.ForceNotCalibrated
	case clipped:
		return peaksCutOff
	case w.resolution.missesPeaks():
		return tip.RateTooLow
	}
	return ""
}

func needWeight(w *walk) string {
	if !w.weightKg.Known() {
		return needsWeight
	}
	return ""
}

// needWholeForce is unmet when the force failed in too many of the counted cycles.
func needWholeForce(w *walk) string {
	return meanOf(func(c Cycle) Value { return c.PeakS })(w).because(w.LoadWhy).why
}

func needPitch(w *walk) string {
	if w.misMounted {
		return wrongMounting
	}
	why := w.MotionWhy
	if w.options.method() == Inclinometer {
		why = "No inclinometer"
	}
	return meanOf(func(c Cycle) Value { return c.PitchAtICDeg })(w).because(why).why
}

func needStrides(w *walk) string {
	if w.options.method() == Inclinometer {
		return notByMethod
	}
	return meanOf(func(c Cycle) Value { return c.StrideM })(w).because(w.MotionWhy).why
}

func needDirection(w *walk) string {
	why := noDirection
	if w.misMounted {
		why = wrongMounting
	}
	return cmp.Or(needStrides(w), meanOf(func(c Cycle) Value { return c.APAtICDeg })(w).because(why).why)
}

func needRate(w *walk) string {
	if !w.hasRate || !(1/w.periodS >= sparcRateHz) {
		return cmp.Or(w.MotionWhy, tip.RateTooLow)
	}
	return ""
}
