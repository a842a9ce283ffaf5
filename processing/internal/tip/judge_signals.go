package tip

import (
	"slices"
	"sort"

	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/force"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/judge"
	"crutchlab/processing/internal/signal"
)

// fewestSteps make a pattern; fewer may be chance.
const fewestSteps = 3

// judgeSignals finds the faults that need no contacts: sensors that are silent or stuck.
func (s *Signals) judgeSignals() {
	if s.imu.Acc != nil {
		if silent := signal.Runs(len(s.TimeS), func(i int) bool { return !s.imu.Has(i) }); len(silent) > 0 {
			s.MotionWhy = MotionFault
			s.note(warning.IMUGap.New(s.when(silent)))
		}
	}
	if s.force.Values != nil {
		s.judgeFlatForce()
	}
	if s.imu.Acc != nil {
		if what, when := s.DropFrozen(); when != "" {
			s.note(warning.FrozenIMU.New(what, when))
		}
		s.bridgeGlitches()
	}
}

// DropFrozen forgets the IMU's readings where it is stuck. It words the time, or leaves that empty if there is
// none, and names the first axis unless all were stuck.
func (s *Signals) DropFrozen() (what, when string) {
	frozen := judge.FrozenIMU(s.imu, func(r signal.Run) bool {
		first := sort.Search(len(s.loadings), func(k int) bool { return s.loadings[k].StartS >= s.TimeS[r.From] })
		return first+1 < len(s.loadings) && s.loadings[first+1].EndS <= s.TimeS[r.To-1]
	})
	if len(frozen) == 0 {
		return "", ""
	}
	runs := make([]signal.Run, len(frozen))
	for k, f := range frozen {
		runs[k] = f.Run
	}
	s.dropIMU(runs)
	if frozen[0].Channel != "" {
		return "IMU's " + frozen[0].Channel, s.when(runs)
	}
	return "IMU", s.when(runs)
}

// bridgeGlitches puts the mean of its neighbours in the place of each false reading of the gyroscope.
func (s *Signals) bridgeGlitches() {
	glitches := judge.Glitches(s.imu)
	for _, i := range glitches {
		s.imu.Gyr[i], s.imu.Doubtful[i] = geom.Lerp(s.imu.Gyr[i-1], s.imu.Gyr[i+1], 0.5), true
	}
	if len(glitches) > 0 {
		s.note(warning.RateGlitches.New(len(glitches), warning.Moment(s.TimeS[glitches[0]])))
	}
}

// judgeFlatForce finds where the force is level although it must have changed. At the unloaded
// level that may be a crutch that is carried, which only the contacts can tell.
func (s *Signals) judgeFlatForce() {
	const stuckShare, stuckS = 0.3, 3 // of the usual peak, and how long no arm holds one reading
	values := s.force.Values
	noise := s.forceNoise()
	unloaded, peak := signal.Quantiles(s.zero.Level, 0.25)[0], s.usualPeak()
	var stuck []signal.Run
	for _, r := range judge.FlatForce(values, s.PeriodS, noise) {
		high := values[(r.From+r.To)/2]-unloaded > stuckShare*peak
		switch {
		case !high:
			s.flats = append(s.flats, r)
		case judge.Swings(s.imu, r) > 0:
			stuck = append(stuck, r)
		case s.imu.Acc == nil && s.repeatsFor(r) > stuckS && !slices.Contains(s.ClippedS, s.TimeS[r.From]):
			stuck = append(stuck, r)
		}
	}
	// A noisy force that repeats itself exactly while the crutch moves is stuck, however briefly.
	for _, r := range s.exactRepeats() {
		if values[r.From]-unloaded <= stuckShare*peak {
			s.flats = append(s.flats, r)
		} else if judge.Moves(s.imu, r) {
			stuck = append(stuck, r)
		}
	}
	if len(stuck) > 0 {
		s.note(warning.ForceStuck.New(s.when(stuck)))
		s.dropForce(stuck)
	}
}

// exactRepeats lists the long runs of one value in a force that otherwise hardly repeats itself.
func (s *Signals) exactRepeats() []signal.Run {
	const leastS, mostShare = 0.5, 0.2
	if s.imu.Acc == nil {
		return nil
	}
	values := s.force.Values
	runs := signal.Runs(len(values), func(i int) bool { return i > 0 && values[i] == values[i-1] })
	brief := 0
	runs = slices.DeleteFunc(runs, func(r signal.Run) bool {
		short := r.Len() < signal.Count(leastS, s.PeriodS)
		if short {
			brief += r.Len()
		}
		return short || !s.hasForce(r.From) || len(s.ClippedS) > 0
	})
	if float64(brief) > mostShare*float64(len(values)) {
		return nil
	}
	return runs
}

// forceNoise is the noise of the force where it works: a dead stretch may have none, or only noise.
func (s *Signals) forceNoise() float64 {
	const leastShare, mostShare, mostLoadings = 0.001, 0.02, 50 // of the usual peak
	if len(s.loadings) == 0 {
		return max(force.Noise(s.force.Values), force.SlowNoise(s.force.Values, s.PeriodS))
	}
	first, last := s.loadings[0], s.loadings[min(len(s.loadings), mostLoadings)-1]
	r := s.during(first.StartS, last.EndS)
	working := s.force.Values[r.From:r.To]
	noise := max(force.Noise(working), force.Noise(s.force.Values), force.SlowNoise(s.force.Values, s.PeriodS))
	peak := s.usualPeak()
	return min(max(noise, leastShare*peak), mostShare*peak)
}

// repeatsFor returns how long the force keeps exactly the value that it has in a stretch's middle.
func (s *Signals) repeatsFor(r signal.Run) (seconds float64) {
	middle := s.force.Values[(r.From+r.To)/2]
	same := signal.Runs(r.Len(), func(i int) bool { return s.force.Values[r.From+i] == middle })
	return float64(slices.MaxFunc(same, func(a, b signal.Run) int { return a.Len() - b.Len() }).Len()) * s.PeriodS
}
