package gait

import (
	"math"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/signal"
)

// fewCycles is the least number of cycles whose mean and spread say much.
const fewCycles = 3

// addIndicators chooses the cycles that count and summarises them.
func (a *Analysis) addIndicators(facts crutchlab.Facts) {
	timed := a.chooseCycles()
	counted := a.counted()
	if timed > 0 {
		a.setIndicator("cycles", Value(timed), crutchlab.Unknown())
	}
	for key, value := range map[string]func(Cycle) Value{
		"peak_load_pbw":       func(c Cycle) Value { return c.PeakLoadPBW },
		"mean_load_pbw":       func(c Cycle) Value { return c.MeanLoadPBW },
		"cycle_s":             func(c Cycle) Value { return Value(c.DurationS()) },
		"stance_s":            func(c Cycle) Value { return Value(c.StanceS()) },
		"stance_percent":      func(c Cycle) Value { return Value(100 * c.StanceS() / c.DurationS()) },
		"pitch_at_peak_deg":   func(c Cycle) Value { return c.PitchAtPeakDeg },
		"pitch_at_ic_deg":     func(c Cycle) Value { return c.PitchAtICDeg },
		"pitch_at_tc_deg":     func(c Cycle) Value { return c.PitchAtTCDeg },
		"stance_pitch_deg":    func(c Cycle) Value { return c.StancePitchDeg },
		"pitch_amplitude_deg": func(c Cycle) Value { return c.PitchAtTCDeg - c.PitchAtICDeg },
		"swing_sparc":         func(c Cycle) Value { return c.SwingSPARC },
		"stride_m":            func(c Cycle) Value { return c.StrideM },
	} {
		mean, sd := cycleMean(counted, value)
		a.setIndicator(key, mean, sd)
	}
	a.addPeakToPeak()
	a.addSpeed(counted)
	a.setIndicator("cadence_per_min", 60/a.Indicators.Get("cycle_s").Value, crutchlab.Unknown())
	a.addVariability(counted)
	a.addTarget(facts)
	a.Curves = Curves{len(counted), a.band(a.Load, counted), a.band(a.Series.Column("pitch"), counted)}
	if a.LoadUnit == "N" && !a.WeightKg.Known() {
		a.warn("no_weight", "The body weight is not known, so loads are not given in %% of it. Enter the weight.")
	}
}

// chooseCycles sets Counted, and returns how many cycles are in the timed section. Turns, rests and
// gaps would mislead and are left out; but if every cycle turns, the turns are the walk.
func (a *Analysis) chooseCycles() (timed int) {
	barred := []Flag{FlagRest, FlagGap, FlagTurn}
	counts := func(c Cycle) bool {
		return a.Timing.holds(c) && !slices.ContainsFunc(c.Flags, func(f Flag) bool { return slices.Contains(barred, f) })
	}
	if !slices.ContainsFunc(a.Cycles, counts) {
		barred = barred[:2]
	}
	counted, dragged := 0, 0
	for k, c := range a.Cycles {
		if a.Timing.holds(c) {
			timed++
		}
		if a.Cycles[k].Counted = counts(c); a.Cycles[k].Counted {
			counted++
		}
		if slices.Contains(c.Flags, FlagDragged) {
			dragged++
		}
	}
	switch {
	case len(a.Cycles) == 0:
		a.warn("no_cycles", "Not enough steps: the tip must land twice to make a cycle. Record a longer walk.")
	case counted == 0:
		a.warn("no_cycles", "Not enough steps: no cycle in the timed section is free of rests and gaps.")
	case counted < fewCycles:
		a.warn("few_cycles", "Not enough steps for a reliable mean: only %s.", countOf(counted, "cycle counts", "cycles count"))
	}
	if counted > 0 && counted < timed {
		a.warn("cycles_left_out", "%s left out of the means for a turn, a rest or a gap.", countOf(timed-counted, "cycle is", "cycles are"))
	}
	if dragged > 0 {
		a.warn("dragged", "The tip was dragged in %s, where lift-off and load are less sure.", countOf(dragged, "cycle", "cycles"))
	}
	return timed
}

func (a *Analysis) counted() []Cycle {
	return slices.DeleteFunc(slices.Clone(a.Cycles), func(c Cycle) bool { return !c.Counted })
}

func cycleMean(cycles []Cycle, value func(Cycle) Value) (mean, sd Value) {
	values := make([]float64, len(cycles))
	for i, c := range cycles {
		values[i] = float64(value(c))
	}
	m, s := signal.MeanSD(values)
	return Value(m), Value(s)
}

// setIndicator fills in an indicator, and adds it from the catalogue if the analysis lacks it.
func (a *Analysis) setIndicator(key string, value, sd Value) {
	if a.Indicators.index(key) < 0 {
		order := Catalogue()
		a.Indicators = append(slices.Clip(a.Indicators), order.Get(key))
		slices.SortFunc(a.Indicators, func(a, b Indicator) int { return order.index(a.Key) - order.index(b.Key) })
	}
	indicator := &a.Indicators[a.Indicators.index(key)]
	indicator.Value, indicator.SD = value, sd
}

// addPeakToPeak uses only pairs of cycles that both count.
func (a *Analysis) addPeakToPeak() {
	var pairs []Cycle
	for k := 1; k < len(a.Cycles); k++ {
		if a.Cycles[k-1].Counted && a.Cycles[k].Counted {
			pairs = append(pairs, a.Cycles[k-1])
		}
	}
	mean, sd := cycleMean(pairs, func(c Cycle) Value { return c.PeakToPeakS })
	a.setIndicator("peak_to_peak_s", mean, sd)
}

func (a *Analysis) addSpeed(counted []Cycle) {
	speed := a.Timing.DistanceM / (a.Timing.EndS - a.Timing.StartS)
	if a.Timing.Source == TimingCycles {
		measured := slices.DeleteFunc(slices.Clone(counted), func(c Cycle) bool { return !c.StrideM.Known() })
		seconds, _ := cycleMean(measured, func(c Cycle) Value { return Value(c.DurationS()) })
		speed = a.Indicators.Get("stride_m").Value / seconds
	}
	a.setIndicator("speed_m_s", speed, crutchlab.Unknown())
	if a.Timing.Source == TimingClock {
		a.setIndicator("test_distance_m", a.Timing.DistanceM, crutchlab.Unknown())
	}
}

// addVariability sets the coefficients of variation. That of the load needs no weight.
func (a *Analysis) addVariability(counted []Cycle) {
	if len(counted) < fewCycles {
		return
	}
	for key, value := range map[string]func(Cycle) Value{
		"cycle_cv_percent":  func(c Cycle) Value { return Value(c.DurationS()) },
		"stride_cv_percent": func(c Cycle) Value { return c.StrideM },
		"load_cv_percent":   func(c Cycle) Value { return c.PeakForceN },
	} {
		if mean, sd := cycleMean(counted, value); mean > 0 {
			a.setIndicator(key, 100*sd/mean, crutchlab.Unknown())
		}
	}
}

// addTarget sets the share of cycles in the target range. A load limit holds in turns and rests
// too, so every cycle of the timed section with a known peak is judged.
func (a *Analysis) addTarget(facts crutchlab.Facts) {
	var target LoadTarget
	target.LowPBW, _ = facts.Number(crutchlab.FactTargetLow)
	if target.HighPBW, _ = facts.Number(crutchlab.FactTargetHigh); target.HighPBW <= 0 {
		return
	}
	share, _ := cycleMean(a.Cycles, func(c Cycle) Value {
		switch verdict := target.Judge(c.PeakLoadPBW); {
		case verdict == NoVerdict || !a.Timing.holds(c):
			return crutchlab.Unknown()
		case verdict == InTarget:
			return 100
		}
		return 0
	})
	a.setIndicator("in_target_percent", share, crutchlab.Unknown())
}

// band stretches a signal's cycles to one length and averages them.
func (a *Analysis) band(values []float64, cycles []Cycle) (band Band) {
	times, at := a.times(), make([]float64, len(cycles))
	for percent := range 101 {
		for k, c := range cycles {
			at[k] = signal.At(times, values, c.ICS+c.DurationS()*float64(percent)/100)
		}
		mean, sd := signal.MeanSD(at)
		if math.IsNaN(mean) {
			return Band{}
		}
		band.Mean, band.SD = append(band.Mean, mean), append(band.SD, sd)
	}
	if slices.ContainsFunc(band.SD, math.IsNaN) {
		band.SD = nil
	}
	return band
}
