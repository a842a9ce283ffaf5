package processing

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/processing/internal/signal"
)

// combineSides joins the analyses of two or more crutches. The one that leads gives the cycles
// and the series: the left, unless it has no cycles.
func combineSides(crutches []*Analysis) *Analysis {
	slices.SortStableFunc(crutches, func(a, b *Analysis) int {
		return cmp.Or(min(len(b.Cycles), 1)-min(len(a.Cycles), 1), strings.Compare(a.sideName(), b.sideName()))
	})
	whole := *crutches[0]
	a := &whole
	a.Indicators, a.Warnings, a.MissingSamples = slices.Clone(a.Indicators), nil, 0
	a.Series = crutchlab.Table{Channels: slices.Clone(a.Series.Channels), Columns: slices.Clone(a.Series.Columns)}
	a.Sides = map[string]*Analysis{}
	for _, side := range crutches {
		a.Sides[side.sideName()] = side
		a.addSideSeries(side)
		a.addSideWarnings(side, crutches)
		if side == crutches[0] || !slices.Equal(side.Gaps, a.Gaps) { // one link's losses are counted once
			a.MissingSamples += side.MissingSamples
		}
	}
	a.DistanceM = sideMean(crutches, func(side *Analysis) Value { return side.DistanceM })
	a.ClimbM = sideMean(crutches, func(side *Analysis) Value { return side.ClimbM })
	for i, indicator := range a.Indicators {
		a.Indicators[i].Value = sideMean(crutches, func(side *Analysis) Value { return side.Indicators.Get(indicator.Key).Value })
		a.Indicators[i].SD = sideMean(crutches, func(side *Analysis) Value { return side.Indicators.Get(indicator.Key).SD })
	}
	// These must agree with the cycles and the timing that the whole shows.
	a.setIndicator("cycles", crutches[0].Indicators.Get("cycles").Value, Unknown())
	for _, key := range []string{"speed_m_s", "test_distance_m"} {
		if own := crutches[0].Indicators.Get(key).Value; a.Timing.Source != TimingCycles && own.Known() {
			a.setIndicator(key, own, Unknown())
		}
	}
	if left, right := a.Sides["left"], a.Sides["right"]; left != nil && right != nil {
		a.addSymmetry(left, right)
	}
	return a
}

// sideName is the key in Sides. A crutch without a prefix, beside another, needs one too.
func (a *Analysis) sideName() string { return cmp.Or(a.Site, "crutch") }

func sideMean(crutches []*Analysis, value func(*Analysis) Value) Value {
	values := make([]float64, len(crutches))
	for i, side := range crutches {
		values[i] = float64(value(side))
	}
	mean, _ := signal.MeanSD(values)
	return Value(mean)
}

// addSideSeries appends a side's columns under its prefix.
func (a *Analysis) addSideSeries(side *Analysis) {
	for i, channel := range side.Series.Channels[1:] {
		column := side.Series.Columns[i+1]
		if channel.Name == "yaw" || channel.Name == "roll" {
			column = a.resampled(side, column, 180)
		} else {
			column = a.resampled(side, column, math.Inf(1))
		}
		channel.Name = side.sideName() + "." + channel.Name
		a.Series.Channels, a.Series.Columns = append(a.Series.Channels, channel), append(a.Series.Columns, column)
	}
}

// resampled returns a signal of another side at this series' times, with NaN where that side has
// no samples. A step over jump is an angle that wraps, and is not interpolated.
func (a *Analysis) resampled(side *Analysis, values []float64, jump float64) []float64 {
	ours, theirs := a.times(), side.times()
	if slices.Equal(ours, theirs) {
		return values
	}
	result := signal.Unknown(len(ours))
	reach := 2 / float64(side.RateHz)
	for k, t := range ours {
		i, fraction := signal.Locate(theirs, t)
		if i >= len(theirs) || !(math.Abs(t-theirs[i]) < reach) {
			continue
		}
		if result[k] = values[i]; fraction > 0 && math.Abs(values[i+1]-values[i]) < jump {
			result[k] += fraction * (values[i+1] - values[i])
		}
	}
	return result
}

// addSideWarnings passes a side's warnings up, naming the side unless all have the same.
func (a *Analysis) addSideWarnings(side *Analysis, crutches []*Analysis) {
	for _, w := range side.Warnings {
		if slices.ContainsFunc(crutches, func(other *Analysis) bool { return !slices.Contains(other.Warnings, w) }) {
			name := side.sideName()
			w.Message = strings.ToUpper(name[:1]) + name[1:] + ": " + w.Message
		}
		if !slices.Contains(a.Warnings, w) {
			a.Warnings = append(a.Warnings, w)
		}
	}
}

func (a *Analysis) addSymmetry(left, right *Analysis) {
	index := func(value func(*Analysis, Cycle) Value) Value {
		l, _ := cycleMean(left.counted(), func(c Cycle) Value { return value(left, c) })
		r, _ := cycleMean(right.counted(), func(c Cycle) Value { return value(right, c) })
		return 200 * (l - r) / (l + r)
	}
	u := Unknown()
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
		return Unknown()
	}
	return Value(math.Mod(100+50*math.Atan2(sin, cos)/math.Pi, 100))
}
