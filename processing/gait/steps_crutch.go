package gait

import (
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/step"
)

// measuredTracks lists the crutches that have a tip, and reports whether those are all that were used.
func (w *walk) measuredTracks() (tracks []*track, all bool) {
	if !w.absent {
		tracks = w.tracks()
	}
	return tracks, len(tracks) >= w.crutches
}

// stepCrutches describes each crutch for the placing of feet and tips.
func stepCrutches(w *walk, m crutchlab.BodyMeasures) []step.Crutch {
	tracks, all := w.measuredTracks()
	weightN := float64(w.weightKg) * crutchlab.StandardGravity
	var crutches []step.Crutch
	for _, t := range tracks {
		crutch := step.Crutch{Start: cmplx.NaN()}
		if m.TipAsideM > 0 {
			crutch.Start = complex(m.TipAheadM, m.TipAsideM*t.outward())
		}
		for _, c := range t.contacts {
			advance := complex(c.Step.X, c.Step.Y)
			if !c.Follows {
				advance = cmplx.NaN()
			}
			crutch.Contacts = append(crutch.Contacts, step.TipContact{StartS: c.StartS, EndS: c.EndS, Advance: advance})
		}
		upwardN := t.upwardN()
		crutch.Share = func(fromS, toS float64) float64 {
			return signal.MeanOver(t.timeS, upwardN, fromS, toS) / weightN
		}
		crutches = append(crutches, crutch)
	}
	if !all {
		unmeasured := func(_, _ float64) float64 { return math.NaN() }
		crutches = append(crutches, step.Crutch{Start: cmplx.NaN(), Share: unmeasured})
	}
	return crutches
}

// leastRollDeg is the inward lean that tells which hand holds a crutch.
const leastRollDeg = 2

// outward is +1 for a crutch in the left hand, −1 for one in the right, and NaN if that is not known.
// A lone crutch shows it by leaning towards its user.
func (t *track) outward() float64 {
	switch t.site {
	case "left":
		return 1
	case "right":
		return -1
	}
	var rolls []float64
	for _, c := range t.contacts {
		if roll := t.mean(t.roll, c.StartS, c.EndS); roll.Known() {
			rolls = append(rolls, float64(roll))
		}
	}
	if len(rolls) == 0 || t.misMounted || math.Abs(signal.Median(rolls)) < leastRollDeg {
		return math.NaN()
	}
	return math.Copysign(1, signal.Median(rolls))
}

// upwardN is the upward part of the load, F·cos(pitch)·cos(roll). A crutch whose lean is not known
// counts as upright, which overstates its load by under 5% up to 18°.
func (t *track) upwardN() []float64 {
	if t.load == nil || t.loadUnit != "N" {
		return signal.Unknown(len(t.timeS))
	}
	upward := slices.Clone(t.load)
	for i := range upward {
		if share := math.Cos(t.pitch[i]/geom.Degrees) * math.Cos(t.roll[i]/geom.Degrees); !math.IsNaN(share) {
			upward[i] *= share
		}
	}
	return upward
}

// doubleSupportS is the time after a landing in which both feet are taken to be down.
const doubleSupportS = 0.15

// tips returns where the tips stood in a step's double support, and whether every crutch was placed.
func (p placed) tips(s step.Step) (tips []complex128, placed bool) {
	for _, crutch := range p.crutches {
		at, planted := crutch.Longest(s.ContactS, s.ContactS+doubleSupportS)
		if !crutch.Placed() || planted && cmplx.IsNaN(at) {
			return nil, false
		}
		if planted {
			tips = append(tips, at)
		}
	}
	return tips, len(p.crutches) > 0
}

// legsN is the floor's upward force on both feet, inertia included: the whole ground force less the crutches'.
func legsN(c step.Centre, w *walk) []float64 {
	tracks, all := w.measuredTracks()
	legs := signal.Unknown(len(c.TimeS))
	if !all {
		return legs
	}
	for i, force := range c.Force {
		legs[i] = float64(w.weightKg) * force.Z
	}
	for _, t := range tracks {
		for i, upwardN := range signal.Resample(c.TimeS, t.timeS, t.periodS, t.upwardN(), math.Inf(1)) {
			legs[i] -= upwardN
		}
	}
	return legs
}

// singleSupport is the time on one leg, while the other foot swings.
type singleSupport struct {
	Span
	side    int
	peakPBW Value
	counted bool
}

// singleSupports lists each leg's greatest load while it stood alone, in order of time.
func singleSupports(pieces []placed, w *walk, feet [2]footResult) []singleSupport {
	var supports []singleSupport
	for _, piece := range pieces {
		timeS, legs := piece.centre.TimeS, piece.legsN
		for swinging, foot := range feet {
			for _, s := range foot.strides {
				swing := Span{float64(s.ToeOffS), float64(s.ContactS)}
				r := signal.Within(timeS, swing.StartS, swing.EndS)
				if !(swing.StartS >= timeS[0] && swing.EndS <= timeS[len(timeS)-1]) || r.Len() == 0 {
					continue
				}
				peakPBW := w.percentOfWeight(Value(slices.Max(legs[r.From:r.To])))
				supports = append(supports, singleSupport{swing, 1 - swinging, peakPBW, s.Counted})
			}
		}
	}
	sort.Slice(supports, func(a, b int) bool { return supports[a].StartS < supports[b].StartS })
	return supports
}

// weighsLegs reports whether a pelvis unit gave the legs' load.
func (r *wornResult) weighsLegs() bool {
	return r != nil && slices.ContainsFunc(r.steps.supports, func(s singleSupport) bool { return s.peakPBW.Known() })
}

// legLoad is the greatest load, in % of body weight, on the leg that stood alone for most of a crutch's stance.
func (r *wornResult) legLoad(c Cycle) Value {
	supports, stance := r.steps.supports, Span{c.ICS, c.TCS}
	load, longestS := crutchlab.Unknown(), 0.0
	for _, s := range supports[sort.Search(len(supports), func(i int) bool { return supports[i].EndS > c.ICS }):] {
		if s.StartS > c.TCS {
			break
		}
		if seconds := s.overlapS(stance); seconds > longestS {
			load, longestS = s.peakPBW, seconds
		}
	}
	return load
}
