package gait

import (
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/signal"
)

const (
	leastJudgedShare     = 0.8  // of the steps must have a verdict, or a share of them says little
	mostUnsupportedShare = 0.25 // of the time may pass with the crutch off the floor
	standingS            = 3    // a longer loading is standing
	standingMeanS        = 0.5  // the load in standing is judged in means over this
	leastSharedStance    = 0.6  // of a stance, for two crutches to bear weight together
)

// crutchLoad returns the load of all the walk's crutches together, or why it is unknown.
func crutchLoad(w *walk) (load []float64, why string) {
	switch {
	case w.pair != nil && w.pair.sum == nil:
		return nil, w.pair.whyNoSum()
	case w.pair != nil:
		load = w.pair.sum
	case w.crutches != 1:
		return nil, crutchUnmeasured
	default:
		load = w.load
	}
	return load, firstUnmet(w, needNewtons, needWeight)
}

// stepLoad returns the function that gives a step's load as the target means it, in % of body weight.
func stepLoad(w *walk, basis crutchlab.TargetBasis) (value func(Cycle) Value, why string) {
	if basis == crutchlab.OnEachCrutch {
		return peakLoad, firstUnmet(w, needNewtons, needWeight)
	}
	if basis == crutchlab.OnLeg && w.worn.weighsLegs() {
		return w.worn.legLoad, ""
	}
	load, why := crutchLoad(w)
	if basis == crutchlab.OnBothCrutches {
		return func(c Cycle) Value {
			_, peak := w.peak(load, c.ICS, c.EndS)
			return w.percentOfWeight(peak)
		}, why
	}
	return func(c Cycle) Value { return legLoad(w, load, c) }, why
}

// legLoad is the leg's greatest load in the middle half of the crutches' stance, when the other
// foot is most likely in the air. The crutches' peak would give its least load, which is no limit.
func legLoad(w *walk, load []float64, c Cycle) Value {
	stance := Span{c.ICS, c.TCS}
	r := signal.Within(w.timeS, c.ICS+stance.lengthS()/4, c.TCS-stance.lengthS()/4)
	if c.cutOff || r.Len() == 0 || !c.PeakForceN.Known() || w.pair != nil && !w.pair.bothDown(stance) {
		return crutchlab.Unknown()
	}
	return legLoadPBW(w.percentOfWeight(Value(slices.Min(load[r.From:r.To]))))
}

func meanLegLoad(w *walk) figure {
	value, why := stepLoad(w, crutchlab.OnLeg)
	if why != "" {
		return unknown(why)
	}
	return meanOver(w.counted, value, leastKnownShare).because(w.whyNoLegLoad())
}

func (w *walk) whyNoLegLoad() string {
	if w.pair != nil && w.pair.symmetry != nil && w.pair.symmetry.Pattern != PatternTogether {
		return "Crutches not together"
	}
	return w.LoadWhy
}

// shareJudged is the share of steps with a verdict. A load limit holds in turns, in rests and on
// stairs too, so every step of the timed section is judged. With a target on each of two crutches
// it is the share of the crutch that does worse, since their mean would hide one that never complies.
func shareJudged(verdict Verdict) func(*walk) figure {
	return func(w *walk) figure {
		if w.pair != nil && w.test.TargetOn == crutchlab.OnEachCrutch {
			if both := eachSide(shareJudged(InTarget))(w); !both.value.Known() {
				return both
			}
			return shareJudged(verdict)(slices.MinFunc(w.pair.walking, func(a, b *walk) int {
				return lowerOrUnknown(shareJudged(InTarget)(a), shareJudged(InTarget)(b))
			}))
		}
		value, why := stepLoad(w, w.test.TargetOn)
		if why != "" {
			return unknown(why)
		}
		if unsupportedS(w) > mostUnsupportedShare*w.span().lengthS() && !w.daily {
			return unknown("Crutch not used throughout")
		}
		share := meanOver(w.steps, func(c Cycle) Value { return percentIf(w.target().Judge(value(c)), verdict) },
			leastJudgedShare)
		share.sd = crutchlab.Unknown()
		if w.test.TargetOn == crutchlab.OnLeg {
			return share.because(w.whyNoLegLoad())
		}
		return share.because(w.LoadWhy)
	}
}

// percentIf is 100 for a verdict that is the wanted one, 0 for another, and unknown for none.
func percentIf(verdict, wanted Verdict) Value {
	switch verdict {
	case NoVerdict:
		return crutchlab.Unknown()
	case wanted:
		return 100
	default:
		return 0
	}
}

// sideInTarget is one crutch's own share.
func sideInTarget(name string) func(*walk) figure {
	return func(w *walk) figure {
		if side := w.pair.side(name); side != nil {
			return shareJudged(InTarget)(side)
		}
		return unknown(noCrutchWhy)
	}
}

// standing lists the long stances in the section, without the second in which the weight comes on or off.
func standing(w *walk) []Span {
	const shiftS = 1
	var spans []Span
	for _, c := range w.contacts {
		span := Span{max(c.StartS, w.section.StartS), min(c.EndS, w.section.EndS)}
		if span.lengthS() > standingS {
			spans = append(spans, Span{span.StartS + shiftS, span.EndS - shiftS})
		}
	}
	if len(w.contacts) == 0 && !w.hasRate && w.section.lengthS() > standingS { // a steady force shows no contact
		spans = []Span{{w.section.StartS + shiftS, w.section.EndS - shiftS}}
	}
	return spans
}

// meantToStand is true of standing practice, unless the trial is a test that asks for a walk.
func meantToStand(w *walk) bool {
	return isStandingPractice(w) && !isTimed(w) && !againstClock(w) && len(standing(w)) > 0
}

// standingInTarget is the share of the time in standing practice with the load in the target.
func standingInTarget(w *walk) figure {
	if w.pair != nil && w.test.TargetOn == crutchlab.OnEachCrutch {
		return slices.MinFunc(figuresOf(w.pair.sides, standingInTarget), lowerOrUnknown)
	}
	load, why := w.load, firstUnmet(w, needNewtons, needWeight)
	if w.test.TargetOn != crutchlab.OnEachCrutch {
		load, why = crutchLoad(w)
	}
	if why != "" {
		return unknown(why)
	}
	var shares []Value
	for _, span := range standing(w) {
		for t := span.StartS; t+standingMeanS <= span.EndS && len(shares) < len(w.timeS); t += standingMeanS {
			pbw := w.percentOfWeight(w.mean(load, t, t+standingMeanS))
			if w.test.TargetOn == crutchlab.OnLeg {
				pbw = legLoadPBW(pbw)
			}
			verdict := w.target().Judge(pbw)
			// Both legs share what the crutches leave, so that shows only that one of them is under a limit.
			if w.test.TargetOn == crutchlab.OnLeg && (verdict == OverTarget || w.test.TargetLowPBW > 0) {
				return unknown("Both legs share the load")
			}
			shares = append(shares, percentIf(verdict, InTarget))
		}
	}
	return known(knownMean(shares, itself), w.LoadWhy, "No standing")
}
