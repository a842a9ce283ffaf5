package tip

import (
	"math"
	"slices"
	"sort"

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
	wrongGain := s.judgeGains(pivots, stances) || fromMotion && (s.judgeTilts(watched) || s.judgeMisses(contacts))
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
	var fitting []float64
	for lagS := -longestLagS - stepS; lagS < longestLagS+2*stepS; lagS += stepS {
		pivots := judge.Pivots(s.imu, s.loadedRuns(s.loadings[:min(len(s.loadings), mostLoadings)], lagS))
		if 2*countSound(pivots) > len(pivots) {
			fitting = append(fitting, lagS)
		}
	}
	if lagS := signal.Median(fitting); math.Abs(lagS) > 2*stepS {
		s.advanceForce(lagS)
		s.lagS, s.statedDelay = lagS, false
		return true
	}
	stances := s.loadedRuns(s.loadings, 0)
	return s.judgeGains(judge.Pivots(s.imu, stances), stances)
}

// loadedRuns returns the samples of the whole loadings that the IMU watched, were the force late by a time.
func (s *Signals) loadedRuns(loadings []force.Loading, lagS float64) (stances []signal.Run) {
	for _, l := range loadings {
		if r := s.during(l.StartS-lagS, l.EndS-lagS); !l.OpenStart && !l.OpenEnd && s.watched(r) {
			stances = append(stances, r)
		}
	}
	return stances
}

func countSound(pivots []judge.Pivot) int {
	return len(slices.DeleteFunc(slices.Clone(pivots), func(p judge.Pivot) bool { return !p.Sound }))
}

// judgeStrayLoadings finds weight on the crutch while the IMU shows no planted tip. One of the two
// is wrong: the force if the IMU's stances fit a pivot and come as often as the loadings, else the IMU.
func (s *Signals) judgeStrayLoadings(contacts []Contact, pivots []judge.Pivot, stances []signal.Run) bool {
	stray, heavy := s.strayLoadings(contacts)
	if len(stray) == 0 {
		return false
	}
	if 3*len(stray) > heavy && s.judgeByLoadings() || s.judgeAxes(s.loadedRuns(s.loadings, 0)) {
		return true
	}
	sound := countSound(pivots)
	imuSound := s.planted(stances, stray) && 2*sound > len(pivots)
	if 3*len(stray) > heavy && len(stray) >= fewestSteps { // then the others agree only by chance
		imuSound = imuSound || sound == len(pivots) && sound > 0 && len(stances) >= heavy-1 &&
			s.planted(stances, stances)
		stray = s.whole()
	}
	if imuSound {
		s.note(warning.ForceDisagrees.New(s.when(stray)))
		s.dropForce(stray)
		return true
	}
	if sound == 0 && len(stray) > 1 { // nothing vouches for the rest
		stray = s.whole()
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

// judgeUnloadedSwings drops the force where it stays level while an IMU that is about to be dropped swings on.
// There will be no contacts to tell a dead force by, and its steps would be missed unseen.
func (s *Signals) judgeUnloadedSwings(dropped []signal.Run) {
	const fewestSwings = 2
	var dead []signal.Run
	s.flats = slices.DeleteFunc(s.flats, func(flat signal.Run) bool {
		touches := func(r signal.Run) bool { return r.From < flat.To && flat.From < r.To }
		if !slices.ContainsFunc(dropped, touches) || judge.Swings(s.imu, flat) < fewestSwings {
			return false
		}
		dead = append(dead, flat)
		return true
	})
	if len(dead) > 0 {
		s.note(warning.ForceDead.New(s.when(dead)))
		s.dropForce(dead)
	}
}
