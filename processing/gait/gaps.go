package gait

import (
	"math"
	"slices"
	"sort"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/series"
)

const (
	notableGapS = 0.125 // a shorter loss hardly changes a stride,
	liftGapS    = 0.075 // unless it hides the lift-off, whose moment sets the speed of the whole swing
)

// gapsOf lists a time line's losses and counts their samples. Lost is what the recorder counted,
// which may include losses that the times do not show.
func gapsOf(line *series.Timeline, lost int) (gaps []Gap, missing int) {
	for _, gap := range line.Gaps {
		gaps = append(gaps, Gap{Span{gap.StartS, gap.EndS}, gap.Samples, gap.Filled})
		missing = min(missing, math.MaxInt32-gap.Samples) + gap.Samples
	}
	return gaps, max(missing, lost)
}

// switchedOffS is the longest gap in daily life that is a loss. In a longer one, the logger was off.
const switchedOffS = 60

// switchedOff counts the samples that a logger did not take, rather than lost.
func switchedOff(gaps []Gap) (samples int) {
	for _, gap := range gaps {
		if gap.lengthS() > switchedOffS {
			samples += gap.Samples
		}
	}
	return samples
}

// gapWarnings takes a long gap in daily life for a logger that was off, which is no fault.
func gapWarnings(gaps []Gap, daily bool) []crutchlab.Warning {
	short := slices.DeleteFunc(slices.Clone(gaps), func(g Gap) bool { return !g.Filled })
	long := slices.DeleteFunc(slices.Clone(gaps), func(g Gap) bool { return g.Filled })
	filled := 0
	for _, gap := range short {
		filled += gap.Samples
	}
	var warnings []crutchlab.Warning
	offS := 0.0
	for _, gap := range long {
		offS += gap.lengthS()
	}
	at := warning.Moment
	switch {
	case len(long) == 0:
	case daily:
		warnings = append(warnings, warning.LoggerOff.New(at(offS), at(long[0].StartS)))
	case len(long) == 1:
		warnings = append(warnings, warning.Gap.New(at(long[0].StartS), at(long[0].EndS)))
	default:
		warnings = append(warnings, warning.Gaps.New(len(long), at(long[0].StartS), at(long[0].EndS)))
	}
	if len(short) == 1 {
		warnings = append(warnings, warning.FilledGap.New(countOf(filled, "sample was", "samples were"),
			at(short[0].StartS)))
	} else if len(short) > 1 {
		warnings = append(warnings, warning.FilledGaps.New(filled, len(short), at(short[0].StartS)))
	}
	return warnings
}

// hasGap reports whether a loss longer than leastS lies between two times. One lost sample never counts.
func hasGap(gaps []Gap, startS, endS, leastS float64) bool {
	first := sort.Search(len(gaps), func(i int) bool { return gaps[i].EndS >= startS })
	for _, gap := range gaps[first:] {
		if gap.StartS >= endS {
			break
		}
		if gap.lengthS() > leastS && gap.Samples > 1 {
			return true
		}
	}
	return false
}
