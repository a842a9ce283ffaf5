package timeline

import (
	"math"

	"crutchlab/internal/base/timing"
)

const (
	slackS = 0.3 // by which a row may arrive late without a gap before it
	// nextPeriods is the longest step, in periods, that leaves no room for another sample.
	nextPeriods = 1.4
)

// step is the way from one row to another. The zero step means that the second does not follow.
type step struct {
	samples int // 1 when nothing lies between them
	seconds float64
	direct  bool    // nothing can lie between them
	byClock bool    // no counter vouches for samples: a gap has to be judged from the spacing
	rebased bool    // the device's clock wrapped or was set
	restart bool    // the device restarted
	modulus float64 // the counter's, when it wrapped
}

func (s step) forward() bool { return s.samples > 0 }

func (t *Timeline) step(from, to Row) step {
	switch {
	case !math.IsNaN(to.TimeS):
		return t.stepByClock(from, to)
	case !math.IsNaN(to.Seq):
		return t.stepByCounter(from, to)
	}
	return step{samples: 1, seconds: t.PeriodS(), direct: true}
}

// placeByArrival serves a device with neither a counter nor a clock. Its rows come in bunches, so
// they are spaced evenly, and a silence is a gap only as far as the rows after it do not fill it.
func (t *Timeline) placeByArrival(waitedS float64) bool {
	s := t.step(t.last, t.held[0])
	if lateS := t.held[0].ArrivalS - t.last.ArrivalS; lateS > s.seconds+slackS {
		if waitedS < holdS {
			return false
		}
		for i, row := range t.held {
			lateS = min(lateS, row.ArrivalS-t.last.ArrivalS-float64(i)*s.seconds)
		}
		if lateS > s.seconds+slackS {
			s.seconds = lateS
		}
	}
	t.place(0, s)
	return true
}

func (t *Timeline) stepByCounter(from, to Row) step {
	periodS := t.PeriodS()
	counted := t.counter.Step(from.Seq, to.Seq, timing.Hint{
		AfterBreak: to.AfterBreak, Expected: (to.ArrivalS - from.ArrivalS) / periodS, Tolerance: slackS / periodS,
	})
	seconds := counted.Samples * periodS
	if counted.Samples < 1 || seconds > maxGapS {
		return step{}
	}
	return step{samples: int(counted.Samples), seconds: seconds, direct: counted.Samples == 1, modulus: counted.Modulus}
}

func (t *Timeline) stepByClock(from, to Row) step {
	s := step{samples: 1, seconds: to.TimeS - from.TimeS, byClock: true}
	if s.seconds < 0 {
		s.seconds, s.rebased = unwrapped(s.seconds, to.ArrivalS-from.ArrivalS), true
	}
	if s.seconds < 0 || s.seconds > maxGapS+to.ArrivalS-from.ArrivalS {
		return step{}
	}
	periodS := t.PeriodS()
	counted := t.counter.StepByClock(from.Seq, to.Seq, s.seconds/periodS)
	switch {
	case counted.Samples >= 1:
		s.samples, s.modulus, s.byClock = int(counted.Samples), counted.Modulus, false
		s.direct = counted.Samples == 1 && s.seconds <= 4*periodS+0.02
	case !math.IsNaN(to.Seq) && (s.rebased || s.seconds == 0):
		return step{} // both went back
	case to.Seq < from.Seq && (to.AfterBreak || to.Seq <= 1) && s.seconds > nextPeriods*periodS:
		s.byClock, s.restart = false, true // with a clock that kept running
	default:
		s.direct = s.seconds <= nextPeriods*periodS
	}
	return s
}

// clockSpansS are the times after which common clocks wrap: milliseconds, microseconds and the
// 10 kHz ticks of Xsens in words of several widths, and the time of day.
var clockSpansS = []float64{
	1 << 15 * 1e-3, 1 << 16 * 1e-3, 1 << 24 * 1e-3, 1 << 29 * 1e-3, 1 << 30 * 1e-3, 1 << 31 * 1e-3, 1 << 32 * 1e-3,
	1 << 24 * 1e-6, 1 << 30 * 1e-6, 1 << 31 * 1e-6, 1 << 32 * 1e-6, 1 << 32 * 1e-4, 86400,
}

// unwrapped returns the true length of a negative step if a wrap explains it, or else the step.
func unwrapped(stepS, arrivalGapS float64) float64 {
	for _, spanS := range clockSpansS {
		trueS := stepS + spanS
		if trueS > 0 && (trueS <= min(spanS/64, 60) || math.Abs(trueS-arrivalGapS) < 0.25) {
			return trueS
		}
	}
	return stepS
}
