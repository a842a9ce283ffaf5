package gait

import (
	"math"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// describeSamples gives a recording without a crutch the rate, the losses and the times of a site.
func (a *Analysis) describeSamples(rec crutchlab.Recording, site string) {
	stream, _ := rec.Site(site)
	line := series.New(stream)
	unknown := signal.Unknown(len(line.TimeS))
	a.Series = seriesTable(line.TimeS, unknown, unknown, unknown, unknown, unknown, unknown)
	a.addTimeline(line, stream.Lost)
	a.warn("no_crutch", "The recording has no crutch, so the crutch's cycles and indicators are unknown.")
}

// addTimeline notes the rate and the losses. Lost is what the recorder counted, which may include
// losses that the times do not show.
func (a *Analysis) addTimeline(line *series.Timeline, lost int) {
	a.RateHz = Value(1 / line.PeriodS)
	filled := 0
	for _, gap := range line.Gaps {
		a.Gaps = append(a.Gaps, Gap{Span{gap.StartS, gap.EndS}, gap.Samples, gap.Filled})
		a.MissingSamples = min(a.MissingSamples, math.MaxInt32-gap.Samples) + gap.Samples
		if gap.Filled {
			filled += gap.Samples
		}
	}
	a.MissingSamples = max(a.MissingSamples, lost)
	short := slices.DeleteFunc(slices.Clone(a.Gaps), func(g Gap) bool { return !g.Filled })
	long := slices.DeleteFunc(slices.Clone(a.Gaps), func(g Gap) bool { return g.Filled })
	if len(long) == 1 {
		a.warn("gap", "No samples came from %.1f s to %.1f s. Nothing is estimated across the gap.", long[0].StartS, long[0].EndS)
	} else if len(long) > 1 {
		a.warn("gap", "There are %d long gaps, the first from %.1f s to %.1f s. Nothing is estimated across them.", len(long), long[0].StartS, long[0].EndS)
	}
	if len(short) == 1 {
		a.warn("gap", "%s lost at %.1f s and filled in.", countOf(filled, "sample was", "samples were"), short[0].StartS)
	} else if len(short) > 1 {
		a.warn("gap", "%d samples were lost in %d places, the first at %.1f s, and filled in.", filled, len(short), short[0].StartS)
	}
}
