package timeline

import (
	"cmp"
	"math"
)

const (
	measureS  = 0.8 // the shortest time over which arrivals give a rate
	fastestHz = 450 // rows that come faster are a stored file being poured out, not a live sensor
	usualHz   = 100 // assumed when nothing tells the rate
)

// arrivals measures the rate of a device that has no clock.
type arrivals struct {
	last     Row
	any      bool
	beganS   float64 // when the present unbroken stretch began
	fromS    float64
	count    float64 // samples taken since fromS
	hz       float64
	overS    float64 // the time over which hz was measured
	settledS float64 // how long an earlier stretch was
}

func (a *arrivals) add(row Row) {
	const backlogS, silenceS, enoughS = 0.05, 1.2, 5
	if !a.any || row.ArrivalS-a.last.ArrivalS > silenceS {
		a.any, a.beganS, a.settledS = true, row.ArrivalS, min(a.overS, enoughS)
	}
	samples := row.Seq - a.last.Seq
	if math.IsNaN(samples) || math.Abs(samples) > window {
		samples = 1
	}
	a.last, a.count = row, a.count+samples
	if row.ArrivalS-a.beganS < backlogS { // these were waiting, and say nothing about the rate
		a.fromS, a.count = row.ArrivalS, 0
	}
	if overS := row.ArrivalS - a.fromS; overS >= max(measureS, a.settledS) && a.count > 0 {
		a.hz, a.overS = a.count/overS, overS
	}
}

// rate returns the measured rate, or 0. A round or expected rate within its error is preferred.
func (a *arrivals) rate(expectedHz float64) float64 {
	if a.hz == 0 || a.hz > fastestHz {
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
	if near(measuredHz, t.AskedHz) && !near(measuredHz, t.StatedHz) || measuredHz > 0 && math.IsNaN(t.arrivals.last.Seq) {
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

// Assumed reports whether times rest on a rate that was neither stated nor measured.
func (t *Timeline) Assumed() bool {
	return t.running && math.IsNaN(t.last.TimeS) && t.StatedHz == 0 && t.RateHz() == 0
}
