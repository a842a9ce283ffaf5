package gait

import (
	"math"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/judge"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/tip"
)

// leastStandS is how much longer than usual a stance must be for the walker to have stood.
const leastStandS = 2

// odometer is how far the walker has come at each time. The trunk passes over the tip in
// mid-stance; it sets off with the first lift-off, and arrives soon after the last landing.
type odometer struct {
	timeS, metres []float64
	unmeasured    []float64 // how many steps so far have no length
	unseen        []Span    // in which there may have been steps that no contact shows
	stands        []Span    // in which the walker stood still after a step
}

func newOdometer(contacts []tip.Contact, unseen []Span) odometer {
	var stances []float64
	for _, c := range contacts {
		if !c.OpenStart && !c.OpenEnd {
			stances = append(stances, c.EndS-c.StartS)
		}
	}
	o := odometer{unseen: unseen}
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
		if len(times) == 2 && times[1]-times[0] >= leastStandS {
			o.stands = append(o.stands, Span{times[0], times[1]})
		}
		for _, t := range times {
			o.timeS = append(o.timeS, t)
			o.metres, o.unmeasured = append(o.metres, metres), append(o.unmeasured, unmeasured)
		}
	}
	if n := len(contacts); n > 0 { // with the tip off the floor, the crutch may have been carried on
		o.unseen = append(slices.Clip(unseen), Span{math.Inf(-1), contacts[0].StartS - contact.LongestSwingS},
			Span{contacts[n-1].EndS + contact.LongestSwingS, math.Inf(1)})
	}
	return o
}

// between is the distance walked between two times; unknown if a step in it has no length.
func (o odometer) between(startS, endS float64) Value {
	if len(o.timeS) < 3 || overlapS(o.unseen, Span{startS, endS}) > 0 ||
		signal.At(o.timeS, o.unmeasured, endS) != signal.At(o.timeS, o.unmeasured, startS) {
		return crutchlab.Unknown()
	}
	return Value(signal.At(o.timeS, o.metres, endS) - signal.At(o.timeS, o.metres, startS))
}

// reaches is the time at which the walker has come some way since a start; unknown if never, or if
// a step on the way has no length.
func (o odometer) reaches(startS, metres float64) Value {
	goal := signal.At(o.timeS, o.metres, startS) + metres
	i := slices.IndexFunc(o.metres, func(m float64) bool { return m > goal })
	if i < 1 {
		return crutchlab.Unknown()
	}
	timeS := signal.At(o.metres[i-1:i+1], o.timeS[i-1:i+1], goal)
	if !o.between(startS, timeS).Known() {
		return crutchlab.Unknown()
	}
	return Value(timeS)
}

// walkedBetween puts the walker between the crutches that measured a stretch, since in a turn the
// outer one goes further.
func walkedBetween(tracks []*track, startS, endS float64) Value {
	return knownMean(tracks, func(t *track) Value { return t.odometer.between(startS, endS) })
}

// knownMean is the mean of the values that are known.
func knownMean[T any](items []T, value func(T) Value) Value {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = float64(value(item))
	}
	mean, _ := signal.MeanSD(values)
	return Value(mean)
}

// distance is how far a crutch went in the section.
type distance struct {
	metres, climbM Value
	errors         stepErrors
	why            string // if the metres are unknown
	partial        bool   // some steps have no length
	warnings       []crutchlab.Warning
}

// measureDistance sums the steps between the contacts that touch the section, or in daily life
// the bouts. A standing crutch has no distance rather than one of zero.
func measureDistance(t *track, p *plan, bouts []Bout, cycles int) distance {
	var d distance
	measured, missed := 0, 0
	for k := 1; k < len(t.contacts); k++ {
		switch c := t.contacts[k]; {
		case t.contacts[k-1].EndS < p.section.StartS || c.StartS > p.section.EndS:
		case p.daily && boutAt(bouts, c.StartS) == nil:
		case math.IsNaN(c.TravelM):
			missed++
		default:
			d.metres += Value(c.TravelM)
			d.climbM += Value(c.Step.Z)
			d.errors.add(c)
			measured++
		}
	}
	if !p.daily {
		missed += swingsWithoutContacts(t, p.section)
	}
	unwatched := overlapS(t.unwatched(p.durationS), p.section) > 0
	failed := (unwatched || missed > 0 && t.MotionWhy != "") && !p.daily
	if measured == 0 || cycles == 0 || failed || t.ClockWrong {
		return distance{metres: crutchlab.Unknown(), climbM: crutchlab.Unknown(), why: whyNoDistance(t, p, cycles)}
	}
	d.partial = missed > 0
	if d.partial {
		d.warnings = []crutchlab.Warning{warning.PartialDistance.New(words.Count(missed, "stretch"))}
	}
	return d
}

// swingsWithoutContacts counts the ends of a walk, first and last, at which the crutch swung on
// although no contact was found. With no force to ask, it was carried or its IMU has failed.
func swingsWithoutContacts(t *track, section Span) int {
	n := len(t.contacts)
	if n == 0 || t.load != nil || t.rate == nil {
		return 0
	}
	ends := 0
	for _, end := range []Span{{section.StartS, t.contacts[0].StartS}, {t.contacts[n-1].EndS, section.EndS}} {
		r := signal.Within(t.timeS, end.StartS, end.EndS)
		if r.Len() > 0 && judge.Swings(series.IMU{PeriodS: t.periodS, Gyr: t.rate}, r) >= leastBoutCycles {
			ends++
		}
	}
	return ends
}

func whyNoDistance(t *track, p *plan, cycles int) string {
	switch {
	case t.absent:
		return noCrutchWhy
	case t.ClockWrong:
		return clockWrong
	case t.MotionWhy != "":
		return t.MotionWhy
	case cycles == 0:
		return notEnoughSteps
	case p.options.method() == Inclinometer:
		return notByMethod
	}
	return partlyMeasured
}
