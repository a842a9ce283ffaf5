package gait

import (
	"math"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/contact"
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
