package timeline

import (
	"cmp"
	"math"
	"slices"

	"crutchlab/acquisition/internal/clock"
)

const (
	measureS = 0.8 // the shortest time over which arrivals give a rate
	usualHz  = 100 // assumed when nothing tells the rate
)

// arrivals measures the rate of a device that has no clock. A row can come late but never early,
// so the rate is the slope of the lower edge of arrival against count, which bursts do not move.
type arrivals struct {
	last     Row
	beganS   float64 // when the present unbroken stretch began
	count    float64
	edge     []arrival // the lower convex hull of the stretch
	hz       float64
	overS    float64 // the time over which hz was measured
	settledS float64 // how long an earlier stretch was
}

type arrival struct{ count, atS float64 }

func (a arrival) periodTo(b arrival) float64 { return (b.atS - a.atS) / (b.count - a.count) }

func (a *arrivals) add(row Row) {
	const backlogS, silenceS, enoughS = 0.05, 1.2, 5
	samples := row.Seq - a.last.Seq
	if a.edge == nil || row.ArrivalS-a.last.ArrivalS > silenceS || samples > window {
		a.beganS, a.settledS = row.ArrivalS, min(a.overS, enoughS)
	}
	if math.IsNaN(samples) || math.Abs(samples) > window {
		samples = 1
	}
	a.last, a.count = row, a.count+samples
	switch point := (arrival{a.count, row.ArrivalS}); {
	case point.atS-a.beganS < backlogS: // these were waiting, and say nothing about the rate
		a.edge = append(a.edge[:0], point)
	case samples == 1 && point.count > a.edge[len(a.edge)-1].count: // not one that came out of turn
		a.extend(point)
	}
}

// extend adds a point to the edge, and takes the rate from the edge's middle.
func (a *arrivals) extend(point arrival) {
	for n := len(a.edge); n >= 2 && a.edge[n-2].periodTo(a.edge[n-1]) >= a.edge[n-1].periodTo(point); n-- {
		a.edge = a.edge[:n-1]
	}
	a.edge = append(a.edge, point)
	if overS := point.atS - a.edge[0].atS; overS >= max(measureS, a.settledS) {
		i := slices.IndexFunc(a.edge, func(p arrival) bool { return p.atS > point.atS-overS/2 })
		a.hz, a.overS = 1/a.edge[i-1].periodTo(a.edge[i]), overS
	}
}

// rate returns the measured rate, or 0. A round or expected rate within its error is preferred.
func (a *arrivals) rate(expectedHz float64) float64 {
	if a.hz == 0 || a.hz > clock.LiveHz {
		return 0
	}
	for _, hz := range []float64{expectedHz, 5 * math.Round(a.hz/5)} {
		if math.Abs(hz/a.hz-1) < 0.002+0.04/a.overS {
			return hz
		}
	}
	return a.hz
}

// PeriodS is the present time between samples. It is never 0.
func (t *Timeline) PeriodS() float64 {
	if t.spacing.periodS > 1e-7 {
		return t.spacing.periodS
	}
	measuredHz := t.arrivals.rate(cmp.Or(t.AskedHz, t.StatedHz))
	// A stated rate may date from before the device obeyed, and without a counter it is only a hope.
	obeyed := near(measuredHz, t.AskedHz) && !near(measuredHz, t.StatedHz)
	if obeyed || measuredHz > 0 && math.IsNaN(t.arrivals.last.Seq) {
		return 1 / measuredHz
	}
	return 1 / cmp.Or(t.StatedHz, measuredHz, t.AskedHz, usualHz)
}

func near(hz, otherHz float64) bool { return math.Abs(hz-otherHz) < 0.1*otherHz }

// rateInDoubt reports whether times must wait for a measurement of the rate.
func (t *Timeline) rateInDoubt() bool {
	return t.StatedHz == 0 || t.AskedHz > 0 && !near(t.StatedHz, t.AskedHz)
}

// RateHz is the measured rate: on the device's clock, or else by arrival. It is 0 until known.
func (t *Timeline) RateHz() float64 {
	if t.spacing.periodS > 0 {
		return 1 / t.spacing.periodS
	}
	return t.arrivals.rate(1 / t.PeriodS())
}

// HasClock reports whether the device sends its own time.
func (t *Timeline) HasClock() bool { return !math.IsNaN(t.last.TimeS) }

// TrustsDevice reports whether times rest on the device's word: its clock, or its counter and a stated rate.
func (t *Timeline) TrustsDevice() bool {
	return t.HasClock() || !math.IsNaN(t.last.Seq) && t.StatedHz > 0
}

// Assumed reports whether times rest on a rate that was neither stated nor measured.
func (t *Timeline) Assumed() bool {
	return t.running && math.IsNaN(t.last.TimeS) && t.StatedHz == 0 && t.RateHz() == 0
}
