package tip

import (
	"math"
	"slices"
	"sort"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/judge"
	"crutchlab/processing/internal/signal"
)

// judgeGains drops the IMU where its gyroscope and its accelerometer contradict each other.
func (s *Signals) judgeGains(pivots []judge.Pivot, stances []signal.Run) bool {
	const notableGravity = 0.07
	wrong := slices.DeleteFunc(slices.Clone(pivots), func(p judge.Pivot) bool { return !p.Wrong })
	if len(wrong) == 0 {
		return false
	}
	// A fault may have begun anywhere since the last stances that were shown to be sound.
	doubted := make([]signal.Run, len(wrong))
	gains, clocks := make([]float64, len(wrong)), 0
	for k, p := range wrong {
		doubted[k], gains[k] = s.betweenSound(pivots, stances, p.First, p.Last), p.Gain
		if p.ClockMayBeWrong(s.heightM) {
			clocks++
		}
	}
	gain := signal.Median(gains)
	s.ClockWrong = s.ClockWrong || 2*clocks > len(wrong) && countSound(pivots) == 0
	switch {
	case s.ClockWrong:
		s.note(warning.ImplausibleClock.New(gain))
	case math.Abs(wrong[0].Gravity/crutchlab.StandardGravity-1) > notableGravity:
		s.note(warning.AccAxisWrong.New(s.when(doubted)))
	default:
		s.note(warning.IMUInconsistent.New(gain, s.when(doubted)))
	}
	s.dropIMU(doubted)
	return true
}

// judgeTilts drops the IMU where its gyroscope loses track of gravity from stance to stance.
func (s *Signals) judgeTilts(stances []signal.Run) bool {
	if s.judgeAxes(stances) {
		return true
	}
	lapses := judge.Lapses(s.imu, s.whileLoaded(stances), s.Daily)
	if len(lapses) > 0 {
		s.note(warning.IMULapse.New(s.when(lapses)))
		s.dropIMU(lapses)
	}
	return len(lapses) > 0
}

// judgeMisses drops the IMU round each swing that ends far faster than its samples explain, and far more so than
// the others. Samples are then missing or false, though the clock shows no gap. A day's odd moves are let pass.
func (s *Signals) judgeMisses(contacts []Contact) bool {
	const leastMS, usualTimes, fewest = 0.2, 10, 6
	var ratios []float64
	for _, c := range contacts {
		if c.MissSD > 0 && !math.IsNaN(c.TravelM) {
			ratios = append(ratios, c.MissMS/c.MissSD)
		}
	}
	if s.Daily || len(ratios) < fewest {
		return false
	}
	most := usualTimes * signal.Median(ratios)
	var missed []signal.Run
	for k, c := range contacts {
		if c.MissMS > max(leastMS, most*c.MissSD, usualTimes*c.MissSD/2) && !math.IsNaN(c.TravelM) {
			missed = append(missed, s.during((contacts[k-1].StartS+contacts[k-1].EndS)/2, (c.StartS+c.EndS)/2))
		}
	}
	if len(missed) > 0 {
		s.note(warning.IMUJump.New(s.when(missed)))
		s.dropIMU(missed)
	}
	return len(missed) > 0
}

// judgeAxes drops the whole IMU if some stances show that its gyroscope's axes are mixed up.
func (s *Signals) judgeAxes(stances []signal.Run) bool {
	wrong := judge.WrongAxes(s.imu, stances)
	if wrong {
		s.note(warning.IMUAxesMixed.New())
		s.dropIMU(s.whole())
	}
	return wrong
}

// whileLoaded widens each stance to the time in which the force shows weight on it. A wrong gain cuts
// the IMU's own stances short just where it would show.
func (s *Signals) whileLoaded(stances []signal.Run) []signal.Run {
	wide := slices.Clone(stances)
	for k, r := range stances {
		middleS := s.TimeS[(r.From+r.To)/2]
		i := sort.Search(len(s.loadings), func(i int) bool { return s.loadings[i].EndS > middleS })
		if i == len(s.loadings) || s.loadings[i].StartS > middleS {
			continue
		}
		loaded := s.during(s.loadings[i].StartS, s.loadings[i].EndS)
		r = signal.Run{From: min(r.From, loaded.From), To: max(r.To, loaded.To)}
		if (k == 0 || wide[k-1].To <= r.From) && (k+1 == len(stances) || r.To <= stances[k+1].From) && s.watched(r) {
			wide[k] = r
		}
	}
	return wide
}

// betweenSound widens some stances to the samples that lie between sound groups, or to the ends.
// A group that a fault only touches can still fit, so its nearer half is not trusted.
func (s *Signals) betweenSound(pivots []judge.Pivot, stances []signal.Run, first, last int) signal.Run {
	r := signal.Run{From: 0, To: len(s.TimeS)}
	for _, p := range pivots {
		if p.Sound && p.First < first && p.Last < last {
			r.From = stances[min(p.First+1, first-1)].To - 1
		}
		if p.Sound && p.First > first && p.Last > last {
			r.To = stances[max(p.Last-1, last+1)].From + 1
			break
		}
	}
	return r
}
