package gait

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
	a.averageSides(crutches)
	if left, right := a.Sides["left"], a.Sides["right"]; left != nil && right != nil {
		a.addSymmetry(left, right)
	}
	return a
}

func (a *Analysis) averageSides(crutches []*Analysis) {
	a.DistanceM = sideMean(crutches, func(side *Analysis) Value { return side.DistanceM })
	a.ClimbM = sideMean(crutches, func(side *Analysis) Value { return side.ClimbM })
	for i, indicator := range a.Indicators {
		a.Indicators[i].Value = sideMean(crutches, func(side *Analysis) Value { return side.Indicators.Get(indicator.Key).Value })
		a.Indicators[i].SD = sideMean(crutches, func(side *Analysis) Value { return side.Indicators.Get(indicator.Key).SD })
	}
	// A walk's speed can be told from either crutch, but one side's load is not that of both.
	if slices.ContainsFunc(crutches, func(side *Analysis) bool { return len(side.Cycles) > 0 && side.LoadUnit != "N" }) {
		for _, key := range []string{"peak_load_pbw", "mean_load_pbw", "load_cv_percent", "in_target_percent"} {
			if a.Indicators.index(key) >= 0 {
				a.setIndicator(key, crutchlab.Unknown(), crutchlab.Unknown())
			}
		}
	}
	// These must agree with the cycles and the timing that the whole shows.
	a.setIndicator("cycles", crutches[0].Indicators.Get("cycles").Value, crutchlab.Unknown())
	if a.Timing.Source != TimingCycles {
		a.averageTiming(crutches)
		a.addSpeed(nil)
	}
}

// averageTiming puts the walker between the crutches, since in a turn the outer one goes further.
func (a *Analysis) averageTiming(crutches []*Analysis) {
	alike := slices.DeleteFunc(slices.Clone(crutches), func(side *Analysis) bool { return side.Timing.Source != a.Timing.Source })
	a.Timing = Timing{
		Source:     a.Timing.Source,
		StartS:     sideMean(alike, func(side *Analysis) Value { return side.Timing.StartS }),
		EndS:       sideMean(alike, func(side *Analysis) Value { return side.Timing.EndS }),
		DistanceM:  sideMean(alike, func(side *Analysis) Value { return side.Timing.DistanceM }),
		EstimatedM: sideMean(alike, func(side *Analysis) Value { return side.Timing.EstimatedM }),
	}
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
