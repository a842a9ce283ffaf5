package tip

import (
	"math"
	"slices"
	"sort"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/force"
	"crutchlab/processing/internal/judge"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/signal"
)

// judgeContacts tests the sensors against the contacts of an estimate, and drops what fails. It
// reports whether the signals have changed, so that the estimate no longer stands.
func (s *Signals) judgeContacts(contacts []Contact, fromMotion bool) bool {
	if s.imu.Acc == nil {
		return false
	}
	var whole []Contact
	var stances, watched []signal.Run
	for _, c := range contacts {
		r := s.during(c.StartS, c.EndS)
		if !s.watched(r) {
			continue
		}
		watched = append(watched, r)
		if !c.OpenStart && !c.OpenEnd {
			whole, stances = append(whole, c), append(stances, r)
		}
	}
	pivots := judge.Pivots(s.imu, stances)
	wrongGain := s.judgeGains(pivots, stances) || fromMotion && s.judgeTilts(watched)
	strayLoad := fromMotion && !wrongGain && s.judgeStrayLoadings(contacts, pivots, stances)
	return wrongGain || strayLoad || s.judgeUnloadedContacts(whole)
}

// judgeByLoadings takes the stances from the force, when the IMU's own disagree with them. They may
// show a wrong gain, or fit a pivot once the force is moved in time. It reports whether either is so.
func (s *Signals) judgeByLoadings() bool {
	const stepS, mostLoadings = 0.05, 12
	if s.triedLoadings {
		return false
	}
	s.triedLoadings = true
	fit := func(loadings []force.Loading, lagS float64) (stances []signal.Run, pivots []judge.Pivot) {
		for _, l := range loadings {
			if r := s.during(l.StartS-lagS, l.EndS-lagS); !l.OpenStart && !l.OpenEnd && s.watched(r) {
				stances = append(stances, r)
			}
		}
		return stances, judge.Pivots(s.imu, stances)
	}
	var fitting []float64
	for lagS := -longestLagS - stepS; lagS < longestLagS+2*stepS; lagS += stepS {
		_, pivots := fit(s.loadings[:min(len(s.loadings), mostLoadings)], lagS)
		if 2*countSound(pivots) > len(pivots) {
			fitting = append(fitting, lagS)
		}
	}
	if lagS := signal.Median(fitting); math.Abs(lagS) > 2*stepS {
		s.advanceForce(lagS)
		s.lagS, s.statedDelay = lagS, false
		return true
	}
	stances, pivots := fit(s.loadings, 0)
	return s.judgeGains(pivots, stances)
}

func countSound(pivots []judge.Pivot) int {
	return len(slices.DeleteFunc(slices.Clone(pivots), func(p judge.Pivot) bool { return !p.Sound }))
}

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
	if judge.WrongSign(s.imu, stances) {
		s.note(warning.IMUAxisReversed.New())
		s.dropIMU([]signal.Run{{From: 0, To: len(s.TimeS)}})
		return true
	}
	lapses := judge.Lapses(s.imu, s.whileLoaded(stances))
	if len(lapses) > 0 {
		s.note(warning.IMULapse.New(s.when(lapses)))
		s.dropIMU(lapses)
	}
	return len(lapses) > 0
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

// judgeStrayLoadings finds weight on the crutch while the IMU shows no planted tip. One of the two
// is wrong: the force if the IMU's stances fit a pivot and come as often as the loadings, else the IMU.
func (s *Signals) judgeStrayLoadings(contacts []Contact, pivots []judge.Pivot, stances []signal.Run) bool {
	stray, heavy := s.strayLoadings(contacts)
	if len(stray) == 0 {
		return false
	}
	if 3*len(stray) > heavy && s.judgeByLoadings() {
		return true
	}
	sound := countSound(pivots)
	imuSound := s.planted(stances, stray) && 2*sound > len(pivots)
	if 3*len(stray) > heavy && len(stray) >= fewestSteps { // then the others agree only by chance
		imuSound = imuSound || sound == len(pivots) && sound > 0 && len(stances) >= heavy-1 &&
			s.planted(stances, stances)
		stray = []signal.Run{{From: 0, To: len(s.TimeS)}}
	}
	if imuSound {
		s.note(warning.ForceDisagrees.New(s.when(stray)))
		s.dropForce(stray)
		return true
	}
	for k, r := range stray { // the swings beside it are lost too
		before := sort.Search(len(stances), func(i int) bool { return stances[i].To > r.From }) - 1
		after := sort.Search(len(stances), func(i int) bool { return stances[i].From >= r.To })
		swing := s.imu.Count(pivot.LongestSwingS)
		if before >= 0 {
			stray[k].From = max(stances[before].To-1, r.From-swing)
		}
		if after < len(stances) {
			stray[k].To = min(stances[after].From+1, r.To+swing)
		}
	}
	s.note(warning.IMUDisagrees.New(s.when(stray)))
	s.dropIMU(stray)
	return true
}

// strayLoadings returns the heavy loadings in which no tip is planted, and counts all heavy ones.
func (s *Signals) strayLoadings(contacts []Contact) (stray []signal.Run, heavy int) {
	const heavyShare, plantedShare = 0.5, 0.5
	peak := s.usualPeak()
	for _, l := range s.loadings {
		r := s.during(l.StartS, l.EndS)
		inGap := l.EndS-l.StartS > float64(r.Len())*s.PeriodS+s.LongestFillS()
		if l.OpenStart || l.OpenEnd || l.Peak < heavyShare*peak || inGap || !s.watched(r) {
			continue
		}
		heavy++
		quarter := (l.EndS - l.StartS) / 4
		if covered(contacts, l.StartS+quarter, l.EndS-quarter) < plantedShare {
			stray = append(stray, r)
		}
	}
	return stray, heavy
}

// watched reports whether the IMU has every sample of a stretch, with no gap among them.
func (s *Signals) watched(r signal.Run) bool {
	for i := r.From; i < r.To; i++ {
		if !s.imu.Has(i) || i > r.From && s.TimeS[i]-s.TimeS[i-1] > s.LongestFillS() {
			return false
		}
	}
	return true
}

// planted reports whether the IMU went on finding stances through some stretches, with no swing
// among them much longer than usual.
func (s *Signals) planted(stances, stretches []signal.Run) bool {
	const longerBy = 1.6
	if len(stances) < fewestSteps {
		return false
	}
	swings, lengths := make([]float64, len(stances)-1), make([]float64, len(stances)-1)
	for k := range swings {
		swings[k], lengths[k] = float64(stances[k+1].From-stances[k].To), float64(stances[k].Len())
	}
	usual := signal.Median(swings)
	if stretches[0].From < stances[0].From || stretches[len(stretches)-1].To > stances[len(stances)-1].To {
		return false
	}
	for k, swing := range swings {
		touches := func(r signal.Run) bool { return r.From < stances[k+1].From && r.To > stances[k].To }
		if swing > longerBy*usual && slices.ContainsFunc(stretches, touches) {
			return false
		}
	}
	return usual < longerBy*signal.Median(lengths)
}

// covered returns the share of a time in which the tip was planted.
func covered(contacts []Contact, startS, endS float64) float64 {
	seconds := 0.0
	first := sort.Search(len(contacts), func(k int) bool { return contacts[k].EndS > startS })
	for _, c := range contacts[first:] {
		if c.StartS >= endS {
			break
		}
		seconds += min(c.EndS, endS) - max(c.StartS, startS)
	}
	return seconds / (endS - startS)
}

// judgeUnloadedContacts drops the force where whole steps leave no trace in it. A dead sensor must
// not read as a patient who needs no support.
func (s *Signals) judgeUnloadedContacts(contacts []Contact) bool {
	if s.force.Values == nil {
		return false
	}
	lengths := make([]float64, len(contacts))
	for k, c := range contacts {
		lengths[k] = c.EndS - c.StartS
	}
	// A much longer stance is a stand, and a much shorter one a tap. Neither needs a load.
	usualS := signal.Median(lengths)
	var middles []float64
	for k, c := range contacts {
		if lengths[k] <= 2*usualS && lengths[k] >= usualS/2 && len(contacts) > 1 {
			middles = append(middles, (c.StartS+c.EndS)/2)
		}
	}
	var dead []signal.Run
	for _, flat := range s.flats {
		if signal.Within(middles, s.TimeS[flat.From], s.TimeS[flat.To-1]).Len() > 0 {
			dead = append(dead, flat)
		}
	}
	if len(dead) == 0 {
		return false
	}
	s.note(warning.ForceDead.New(s.when(dead)))
	s.flats = nil
	s.dropForce(dead)
	return true
}
