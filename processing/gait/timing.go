package gait

import (
	"cmp"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/tip"
)

// Marks and distance disagree when they differ by more than this share and this length. The
// trunk breaks the photocells, and the crutch is up to half a stride ahead of it or behind.
const (
	disagreeShare = 0.1
	disagreeM     = 0.5
)

// odometer is how far the walker has come at each time. The trunk passes over the tip in
// mid-stance; it sets off with the first lift-off, and arrives soon after the last landing.
type odometer struct {
	timeS, metres []float64
	unmeasured    []float64 // how many steps so far have no length
}

func newOdometer(contacts []tip.Contact) (o odometer) {
	var stances []float64
	for _, c := range contacts {
		if !c.OpenStart && !c.OpenEnd {
			stances = append(stances, c.EndS-c.StartS)
		}
	}
	half, metres, unmeasured := signal.Median(stances)/2, 0.0, 0.0
	for k, c := range contacts {
		if k > 0 && math.IsNaN(c.TravelM) {
			unmeasured++
		} else if k > 0 {
			metres += c.TravelM
		}
		times := []float64{(c.StartS + c.EndS) / 2}
		if k == 0 && c.OpenStart {
			times = []float64{c.EndS}
		} else if c.EndS-c.StartS > 3*half { // a rest: the walker stands still in its middle
			times = []float64{c.StartS + half, c.EndS - half}
		}
		for _, t := range times {
			o.timeS, o.metres, o.unmeasured = append(o.timeS, t), append(o.metres, metres), append(o.unmeasured, unmeasured)
		}
	}
	return o
}

// between is the distance walked between two times; unknown if a step in it has no length.
func (o odometer) between(startS, endS float64) Value {
	if len(o.timeS) < 3 || signal.At(o.timeS, o.unmeasured, endS) != signal.At(o.timeS, o.unmeasured, startS) {
		return crutchlab.Unknown()
	}
	return Value(signal.At(o.timeS, o.metres, endS) - signal.At(o.timeS, o.metres, startS))
}

// reaches is the time at which the walker has come some way since a start; unknown if never.
func (o odometer) reaches(startS, metres float64) Value {
	goal := signal.At(o.timeS, o.metres, startS) + metres
	i := slices.IndexFunc(o.metres, func(m float64) bool { return m > goal })
	if i < 1 {
		return crutchlab.Unknown()
	}
	return Value(signal.At(o.metres[i-1:i+1], o.timeS[i-1:i+1], goal))
}

func untimed() Timing {
	return Timing{TimingCycles, crutchlab.Unknown(), crutchlab.Unknown(), crutchlab.Unknown(), crutchlab.Unknown()}
}

// addTiming finds the timed section: by the test's clock, else by two marks, else by where the
// estimated distance crosses the test's lines.
func (a *Analysis) addTiming(rec crutchlab.Recording, o odometer) {
	protocol, _ := crutchlab.FindProtocol(rec.Facts[crutchlab.FactProtocol])
	timedM := protocol.TimedM
	if stated, _ := rec.Facts.Number(crutchlab.FactTimedDistance); stated > 0 {
		timedM = stated
	}
	marks := slices.DeleteFunc(slices.Clone(rec.Marks), func(m crutchlab.Marker) bool { return !a.Section.Contains(m.TimeS) })
	slices.SortStableFunc(marks, func(a, b crutchlab.Marker) int { return cmp.Compare(a.TimeS, b.TimeS) })
	marks = slices.CompactFunc(marks, func(a, b crutchlab.Marker) bool { return a.TimeS == b.TimeS })
	// A section that leaves out a timing mark must not promote a later mark in its place.
	if slices.ContainsFunc(rec.Marks, func(m crutchlab.Marker) bool { return m.TimeS < a.Section.StartS }) {
		marks = nil
	}
	switch {
	case protocol.DurationS > 0:
		a.timeByClock(protocol, o)
	case timedM > 0 && len(marks) >= 2:
		a.timeByMarks(marks[0], marks[1], timedM, o)
	case protocol.TimedM > 0 && a.Section.StartS == 0:
		a.timeByDistance(protocol.TimedFromM, timedM, o)
	}
	if timedM > 0 && len(rec.Marks) == 1 {
		a.warn("one_mark", "There is only one mark, so the marks do not time the walk. Add the other in Review.")
	}
}

func (a *Analysis) timeByMarks(first, second crutchlab.Marker, timedM float64, o odometer) {
	source := TimingPhotocells
	if sources := []crutchlab.MarkSource{first.Source, second.Source}; slices.Contains(sources, crutchlab.MarkEdited) {
		source = TimingEdited
	} else if slices.Contains(sources, crutchlab.MarkKey) {
		source = TimingKey
	}
	estimated := o.between(first.TimeS, second.TimeS)
	a.Timing = Timing{source, Value(first.TimeS), Value(second.TimeS), Value(timedM), estimated}
	if math.Abs(float64(estimated)-timedM) > max(disagreeShare*timedM, disagreeM) {
		a.warn("marks_disagree", "The marks should be %g m apart, but the crutch covered %.1f m between them. Check the marks and the test.",
			timedM, estimated)
	}
}

func (a *Analysis) timeByDistance(fromM, timedM float64, o odometer) {
	start, end := o.reaches(0, fromM), o.reaches(0, fromM+timedM)
	if !end.Known() || float64(end) > a.Section.EndS || !o.between(0, float64(end)).Known() {
		a.warn("not_timed", "There are no two marks, and the crutch did not measure the test's %g m, so the test is not timed.", fromM+timedM)
		return
	}
	a.Timing = Timing{TimingDistance, start, end, Value(timedM), Value(timedM)}
}

// timeByClock measures a walk against the clock, which starts with the section.
func (a *Analysis) timeByClock(protocol crutchlab.Protocol, o odometer) {
	start := a.Section.StartS
	end := min(start+protocol.DurationS, a.Section.EndS)
	distance := o.between(start, end)
	a.Timing = Timing{TimingClock, Value(start), Value(end), distance, distance}
	if !protocol.Lasted(float64(a.Timing.EndS - a.Timing.StartS)) {
		a.warn("short_test", "The %s lasted only %.0f s of its %.0f s, so its distance cannot be compared with a full test.",
			protocol.Name, end-start, protocol.DurationS)
	}
	if !distance.Known() && a.DistanceM.Known() {
		a.warn("not_timed", "Part of the walk was not measured, so the test's distance is unknown.")
	}
}

// holds reports whether a cycle's landing falls in the timed section, if there is one.
func (t Timing) holds(c Cycle) bool {
	return t.Source == TimingCycles || Span{float64(t.StartS), float64(t.EndS)}.Contains(c.ICS)
}
