package gait

import (
	"fmt"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// These let the stage for body-worn units read and extend a crutch's analysis.

func (a *Analysis) times() []float64 { return a.Series.Column(crutchlab.Time) }

func (a *Analysis) counted() []Cycle { return countedOf(a.Cycles) }

func (a *Analysis) warn(code, format string, values ...any) {
	a.Warnings = append(a.Warnings, warning.Restore(code, fmt.Sprintf(format, values...)))
}

func (a *Analysis) addTimeline(line *series.Timeline, lost int) {
	a.Gaps, a.MissingSamples = gapsOf(line, lost)
}

func (a *Analysis) hasGap(startS, endS float64) bool {
	return hasGap(a.Gaps, startS, endS, notableGapS)
}

func (a *Analysis) band(values []float64, cycles []Cycle) Band {
	return band(a.times(), values, cycles)
}

func (a *Analysis) resampled(from *Analysis, values []float64, jump float64) []float64 {
	return signal.Resample(a.times(), from.times(), 1/float64(from.RateHz), values, jump)
}
