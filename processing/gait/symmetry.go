package gait

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"crutchlab"
)

// Pattern is how two crutches land. It says nothing of the feet: two-point and four-point gait both
// alternate, and three-point and swinging gait both land together. It is empty when it is unknown.
type Pattern string

// The patterns.
const (
	PatternTogether    Pattern = "together"
	PatternAlternating Pattern = "alternating"
	PatternIrregular   Pattern = "irregular"
)

// The limits are ours, and not published.
const (
	togetherPercent    = 15  // to each side of 0
	alternatingPercent = 25  // to each side of 50
	steadyPhase        = 0.7 // the least length of the mean phase vector; 1 is a fixed phase
)

// compare sets the symmetry of two crutches and the sum of their loads.
func (p *pair) compare(left, right *walk) {
	u := crutchlab.Unknown()
	p.symmetry = &Symmetry{
		PeakLoadPercent: u, MeanLoadPercent: u, StancePercent: u, StridePercent: u, PhasePercent: u,
		LeftSharePercent: u, CombinedPeakN: u, CombinedPeakPBW: u, CombinedMeanPBW: u,
	}
	if len(p.lost) > 0 {
		return
	}
	index := func(value func(*walk, Cycle) Value) Value {
		l := meanOf(func(c Cycle) Value { return value(left, c) })(left).value
		r := meanOf(func(c Cycle) Value { return value(right, c) })(right).value
		return 200 * (l - r) / (l + r)
	}
	s := p.symmetry
	s.PeakLoadPercent = index(func(_ *walk, c Cycle) Value { return c.PeakForceN })
	s.StancePercent = index(func(_ *walk, c Cycle) Value { return Value(c.StanceS()) })
	s.StridePercent = index(func(_ *walk, c Cycle) Value { return c.StrideM })
	s.PhasePercent, s.Pattern = landingPhase(left.counted, right)
	if needNewtons(left) != "" || needNewtons(right) != "" {
		return
	}
	s.MeanLoadPercent = index(func(side *walk, c Cycle) Value { return side.mean(side.load, c.ICS, c.TCS) })
	lead, leftLoad := p.sides[0], p.atLeadersTimes(left, left.load, math.Inf(1))
	p.sum = floats.AddTo(make([]float64, len(leftLoad)), leftLoad, p.atLeadersTimes(right, right.load, math.Inf(1)))
	peak := meanOf(p.combinedPeakN)(lead)
	mean := meanOf(func(c Cycle) Value { return lead.mean(p.sum, c.ICS, c.EndS) })(lead)
	s.LeftSharePercent = meanOf(func(c Cycle) Value {
		return 100 * lead.mean(leftLoad, c.ICS, c.EndS) / lead.mean(p.sum, c.ICS, c.EndS)
	})(lead).value
	s.CombinedPeakN, s.CombinedPeakPBW = peak.value, lead.percentOfWeight(peak.value)
	s.CombinedMeanPBW, p.sumSD = lead.percentOfWeight(mean.value), lead.percentOfWeight(peak.sd)
}

// combinedPeakN is the greatest sum of both loads in a cycle of the leader.
func (p *pair) combinedPeakN(c Cycle) Value {
	_, peak := p.sides[0].peak(p.sum, c.ICS, c.EndS)
	return peak
}

// withPatterns returns the leader's bouts with how the crutches landed in each.
func (p *pair) withPatterns(bouts []Bout, left, right *walk) []Bout {
	lead := p.sides[0]
	bouts = slices.Clone(bouts)
	for k, b := range bouts {
		phase, pattern := landingPhase(cyclesIn(left.cycles, b.Span), right)
		peak := lead.percentOfWeight(meanOver(cyclesIn(lead.cycles, b.Span), p.combinedPeakN, leastKnownShare).value)
		bouts[k].Pattern, bouts[k].PhasePercent, bouts[k].CombinedPeakPBW = pattern, &phase, &peak
	}
	return bouts
}

// landingPhase is where in the cycles the other crutch lands, from 0 to 100%. It is a mean on the
// circle, since 99% and 1% are neighbours.
func landingPhase(cycles []Cycle, other *walk) (Value, Pattern) {
	var angles []float64
	for _, c := range cycles {
		i := sort.Search(len(other.contacts), func(i int) bool { return other.contacts[i].StartS >= c.ICS })
		for ; i < len(other.contacts) && other.contacts[i].StartS < c.EndS; i++ {
			if !other.contacts[i].OpenStart {
				angles = append(angles, 2*math.Pi*(other.contacts[i].StartS-c.ICS)/c.DurationS())
			}
		}
	}
	mean, steadiness := circularMean(angles, func(angle float64) float64 { return angle })
	percent := math.Mod(100+50*mean/math.Pi, 100)
	switch {
	case len(angles) < leastBoutCycles:
		return Value(percent), ""
	case steadiness < steadyPhase:
		return Value(percent), PatternIrregular
	case math.Abs(math.Remainder(percent, 100)) <= togetherPercent:
		return Value(percent), PatternTogether
	case math.Abs(percent-50) <= alternatingPercent:
		return Value(percent), PatternAlternating
	}
	return Value(percent), PatternIrregular
}

// circularMean returns the mean of the angles that are known, in radians, and the length of their
// mean vector. Both are NaN without any.
func circularMean[T any](items []T, angleOf func(T) float64) (mean, length float64) {
	var angles []float64
	for _, item := range items {
		if angle := angleOf(item); !math.IsNaN(angle) {
			angles = append(angles, angle)
		}
	}
	if len(angles) == 0 {
		return math.NaN(), math.NaN()
	}
	mean = stat.CircularMean(angles, nil)
	for _, angle := range angles {
		length += math.Cos(angle-mean) / float64(len(angles))
	}
	return mean, length
}

func combinedPeakLoad(w *walk) figure {
	f := figure{value: w.pair.symmetry.CombinedPeakPBW, sd: w.pair.sumSD}
	return f.because(eachSide(needing(needSteps, needNewtons, needWeight, needWholeForce))(w).why)
}

func loadAsymmetry(w *walk) figure {
	why := eachSide(needing(needSteps, needNewtons, needWholeForce))(w).why
	return known(w.pair.symmetry.PeakLoadPercent, why)
}
