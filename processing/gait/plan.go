package gait

import (
	"cmp"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
)

// The weights that a patient can have.
const (
	leastWeightKg = 10
	mostWeightKg  = 350
)

// dailyLifeS is the length from which a recording that is no test is taken as one of daily life.
const dailyLifeS = 600

// plan is what is known of a walk before any signal is read.
type plan struct {
	options        Options
	test           crutchlab.Test
	protocol       crutchlab.Protocol
	marks          []crutchlab.Marker
	section        Span
	durationS      float64
	weightKg       Value
	weightWarnings []crutchlab.Warning
	crutches       int // as stated; 0 if not
	simulated      bool
	byHand         bool // there are no samples
	clockWrong     bool // the recorder could not mend the device's clock
	daily          bool // only the walking bouts count
	boutRule       BoutRule
}

func newPlan(rec crutchlab.Recording, opts Options) *plan {
	p := &plan{options: opts, marks: rec.Marks, simulated: rec.Facts.Simulated(), byHand: rec.Samples() == 0}
	p.test, p.protocol = rec.Facts.Test().Completed()
	p.durationS = rec.DurationS()
	p.clockWrong = warning.UnsteadyClock.In(rec.Warnings)
	if p.byHand {
		p.durationS = p.protocol.DurationS
		for _, mark := range rec.Marks {
			p.durationS = max(p.durationS, mark.TimeS)
		}
	}
	p.section = Span{opts.FromS, p.durationS}
	if opts.ToS > 0 {
		p.section.EndS = min(opts.ToS, p.durationS)
	}
	free := p.test.Protocol == "" && p.test.TimedDistanceM <= 0
	long := slices.ContainsFunc(rec.Streams, func(s crutchlab.Stream) bool { return recordedS(s) > dailyLifeS })
	p.daily = p.test.Protocol == crutchlab.DayProtocol || free && long
	p.boutRule = BoutRule{cmp.Or(opts.LongestCycleS, defaultLongestCycleS), boutBreakS, leastBoutCycles}
	if crutches, _ := rec.Facts.Number(crutchlab.FactCrutches); crutches == 1 || crutches == 2 {
		p.crutches = int(crutches)
	}
	stated, _ := rec.Facts.Number(crutchlab.FactWeight)
	p.weightKg, p.weightWarnings = judgeWeight(cmp.Or(opts.WeightKg, stated))
	return p
}

// recordedS is the time for which a stream has samples, gaps apart.
func recordedS(s crutchlab.Stream) float64 {
	const longestStepS = 1
	seconds := 0.0
	for i := 1; i < len(s.TimeS); i++ {
		if stepS := s.TimeS[i] - s.TimeS[i-1]; stepS < longestStepS {
			seconds += stepS
		}
	}
	return seconds
}

func judgeWeight(kg float64) (Value, []crutchlab.Warning) {
	switch {
	case kg <= 0:
		return crutchlab.Unknown(), []crutchlab.Warning{warning.NoWeight.New()}
	case kg < leastWeightKg || kg > mostWeightKg:
		return crutchlab.Unknown(), []crutchlab.Warning{warning.ImpossibleWeight.New(kg)}
	}
	return Value(kg), nil
}

func (p *plan) percentOfWeight(forceN Value) Value {
	return PercentOfWeight(forceN, float64(p.weightKg))
}

func (p *plan) target() LoadTarget { return LoadTarget{p.test.TargetLowPBW, p.test.TargetHighPBW} }
