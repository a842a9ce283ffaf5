package gait

import (
	"cmp"
	"math"
	"slices"

	"crutchlab"
)

func (a *Analysis) addSymmetry(left, right *Analysis) {
	index := func(value func(*Analysis, Cycle) Value) Value {
		l, _ := cycleMean(left.counted(), func(c Cycle) Value { return value(left, c) })
		r, _ := cycleMean(right.counted(), func(c Cycle) Value { return value(right, c) })
		return 200 * (l - r) / (l + r)
	}
	u := crutchlab.Unknown()
	a.Symmetry = &Symmetry{
		PeakLoadPercent: index(func(_ *Analysis, c Cycle) Value { return c.PeakForceN }),
		StancePercent:   index(func(_ *Analysis, c Cycle) Value { return Value(c.StanceS()) }),
		StridePercent:   index(func(_ *Analysis, c Cycle) Value { return c.StrideM }),
		PhasePercent:    landingPhase(left.counted(), right.Stances),
		MeanLoadPercent: u, LeftSharePercent: u, CombinedPeakN: u, CombinedPeakPBW: u, CombinedMeanPBW: u,
	}
	spread := u
	if left.LoadUnit == "N" && right.LoadUnit == "N" {
		a.Symmetry.MeanLoadPercent = index(func(side *Analysis, c Cycle) Value { return side.meanOver(side.Load, c.ICS, c.TCS) })
		spread = a.addCombinedLoad(a.resampled(left, left.Load, math.Inf(1)), a.resampled(right, right.Load, math.Inf(1)))
	}
	a.setIndicator("combined_peak_load_pbw", a.Symmetry.CombinedPeakPBW, spread)
	a.setIndicator("load_asymmetry_percent", a.Symmetry.PeakLoadPercent, u)
}

// addCombinedLoad sums two loads and summarises the sum over whole cycles. It returns the
// standard deviation of the peaks, in % of body weight.
func (a *Analysis) addCombinedLoad(left, right []float64) (spreadPBW Value) {
	a.CombinedLoad = make([]float64, len(left))
	for i := range left {
		a.CombinedLoad[i] = left[i] + right[i]
	}
	cycles := a.counted()
	peak, spread := cycleMean(cycles, func(c Cycle) Value { _, peak := a.peakOver(a.CombinedLoad, c.ICS, c.EndS); return peak })
	mean, _ := cycleMean(cycles, func(c Cycle) Value { return a.meanOver(a.CombinedLoad, c.ICS, c.EndS) })
	a.Symmetry.LeftSharePercent, _ = cycleMean(cycles, func(c Cycle) Value {
		return 100 * a.meanOver(left, c.ICS, c.EndS) / a.meanOver(a.CombinedLoad, c.ICS, c.EndS)
	})
	a.Symmetry.CombinedPeakN, a.Symmetry.CombinedPeakPBW, a.Symmetry.CombinedMeanPBW = peak, a.percentOfWeight(peak), a.percentOfWeight(mean)
	return a.percentOfWeight(spread)
}

// landingPhase is where in the cycles the other crutch lands, from 0 to 100%. It is a mean on the
// circle, since 99% and 1% are neighbours.
func landingPhase(cycles []Cycle, other []Stance) Value {
	var sin, cos float64
	for _, c := range cycles {
		i, _ := slices.BinarySearchFunc(other, c.ICS, func(s Stance, t float64) int { return cmp.Compare(s.StartS, t) })
		for ; i < len(other) && other[i].StartS < c.EndS; i++ {
			if !other[i].OpenStart {
				s, k := math.Sincos(2 * math.Pi * (other[i].StartS - c.ICS) / c.DurationS())
				sin, cos = sin+s, cos+k
			}
		}
	}
	if sin == 0 && cos == 0 {
		return crutchlab.Unknown()
	}
	return Value(math.Mod(100+50*math.Atan2(sin, cos)/math.Pi, 100))
}
