package calib

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"crutchlab/processing/internal/match"
)

const (
	mostDrift     = 0.004 // between the speeds of two clocks
	mostMismatch  = 0.35  // see mismatch
	closeMismatch = 0.03  // no other way of lining up can do plainly better
)

// Synchronise returns the clock that takes the tip's times to the reference's, and the reference
// at the tip's times. For a force, the first knock in each record sets the shift, unless the
// records then disagree; otherwise their shapes do.
func Synchronise(tip, reference match.Signal, force bool) (match.Clock, []float64, error) {
	if !(tip.Period() > 0 && reference.Period() > 0) {
		return match.Clock{}, nil, errors.New("a reference on its own clock needs times in both recordings; " +
			"add a time column or give the sampling rate")
	}
	clock, _, err := findClockEitherWay(tip, reference, force)
	if err != nil {
		return clock, nil, err
	}
	return clock, reference.Smoothed(tip.Period()).Sample(tip.T, clock, reference.MaxGap()), nil
}

// plateRates are those that force plates are usually sampled at, in Hz.
var plateRates = []float64{50, 60, 100, 120, 200, 240, 250, 300, 400, 500, 600, 960, 1000, 1080, 1200, 1500, 2000, 2400}

// PlateRate finds the rate of a force plate's readings that have no times, if just one of the usual
// rates makes them match the tip's.
func PlateRate(tip match.Signal, plate []float64) (float64, error) {
	const mostLonger = 3 // than the tip's recording; or shorter
	best, least, second := 0.0, math.Inf(1), math.Inf(1)
	for _, rateHz := range plateRates {
		longer := float64(len(plate)) / rateHz / (tip.T[len(tip.T)-1] - tip.T[0])
		if !(longer < mostLonger && longer > 1.0/mostLonger) {
			continue
		}
		if _, miss, err := findClockEitherWay(tip, match.Evenly(plate, rateHz), true); err == nil && miss < least {
			best, least, second = rateHz, miss, min(second, least)
		} else {
			second = min(second, miss)
		}
	}
	if !(least < min(second/3, 2*closeMismatch)) {
		return 0, errors.New("a reference on its own clock needs times, and its loadings do not show its rate; " +
			"give its sampling rate")
	}
	return best, nil
}

// findClockEitherWay allows for a force whose reading falls under load.
func findClockEitherWay(tip, reference match.Signal, force bool) (match.Clock, float64, error) {
	clock, miss, err := findClock(tip, reference, force)
	if force && (err != nil || miss > closeMismatch) {
		falling := tip.Map(func(v float64) float64 { return -v })
		if other, otherMiss, otherErr := findClock(falling, reference, force); otherMiss < miss/2 {
			return other, otherMiss, otherErr
		}
	}
	return clock, miss, err
}

// findClock also returns the mismatch that is left. A force must rise with its reference, since even
// presses would fit as well upside down, half a press later.
func findClock(tip, reference match.Signal, force bool) (match.Clock, float64, error) {
	period := tip.Period()
	smooth, gap := reference.Smoothed(period), reference.MaxGap()
	own, other, readings := math.NaN(), math.NaN(), slices.Clone(tip.V)
	if force {
		own, other = knock(tip), knock(reference)
	}
	for i, t := range tip.T {
		if math.Abs(t-own) < 0.2 { // each instrument catches another height of so short a pulse
			readings[i] = math.NaN()
		}
	}
	cost := func(c match.Clock) float64 { return mismatch(readings, smooth.Sample(tip.T, c, gap), force) }

	best := match.Clock{Origin: (tip.T[0] + tip.T[len(tip.T)-1]) / 2}
	least, score := math.Inf(1), math.Inf(1)
	for _, c := range match.Shifts(tip, reference) {
		shift, miss := match.Refine(c.Shift, 8*c.Step, func(s float64) float64 { return cost(match.Clock{Shift: s}) })
		// Even steps or even presses fit as well one step later, but overlap less.
		if s := (miss + 0.005) / (c.Overlap * c.Overlap); s < score {
			best.Shift, least, score = shift, miss, s
		}
	}
	if !math.IsNaN(own + other) {
		// The knock fixes the shift to a sample. A freer search would pass off hysteresis as lag.
		shift, _ := match.Refine(other-own, period/2, func(shift float64) float64 {
			return mismatch(tip.V, smooth.Sample(tip.T, match.Clock{Shift: shift}, gap), force)
		})
		knocked := match.Clock{Shift: shift, Origin: own}
		if clock, drifted := withDrift(knocked, cost(knocked), cost); drifted < min(mostMismatch, 2*least+0.02) {
			return clock, drifted, nil
		}
	}
	best, least = withDrift(best, least, cost)
	if !(least < mostMismatch) {
		return best, least, errors.New("the reference does not match the recording at any time shift; " +
			"check that both hold the same loading and that the sensor responds")
	}
	if !sharp(best, least, cost) {
		return best, least, errors.New("the two recordings fit equally well at other time shifts; " +
			"begin both with one sharp knock or turn, and go up and down again")
	}
	return best, least, nil
}

// sharp reports whether half a second either way plainly spoils the match. On one steady ramp it
// does not: a wrong shift passes for an offset of the sensor.
func sharp(clock match.Clock, miss float64, cost func(match.Clock) float64) bool {
	earlier, later := clock, clock
	earlier.Shift, later.Shift = clock.Shift-0.5, clock.Shift+0.5
	return min(cost(earlier), cost(later)) > 1.3*miss
}

// withDrift lets the clocks run at different speeds, if that plainly fits better.
func withDrift(clock match.Clock, miss float64, cost func(match.Clock) float64) (match.Clock, float64) {
	drifting := clock
	drift, drifted := match.Refine(0, mostDrift, func(drift float64) float64 {
		drifting.Drift = drift
		return cost(drifting)
	})
	if drifted < 0.7*miss {
		drifting.Drift = drift
		return drifting, drifted
	}
	return clock, miss
}

// knock returns the middle of the first sharp pulse, or NaN. A sensor that smooths its output
// delays the middle of a pulse just as much as it delays everything else.
func knock(s match.Signal) float64 {
	pulse := pulses(s).V
	_, span := extent(s.V)
	limit := max(knockHeight, 10*noise(s.V)/span, floats.Max(pulse)/3)
	first := slices.IndexFunc(pulse, func(v float64) bool { return v > limit })
	if first < 0 {
		return math.NaN()
	}
	from, to := first, first
	for from > 0 && s.T[first]-s.T[from-1] < 0.15 {
		from--
	}
	for to < len(pulse) && s.T[to]-s.T[first] < 0.15 {
		to++
	}
	floor, moment, area := floats.Max(pulse[from:to])/5, 0.0, 0.0
	for i := from; i < to; i++ {
		if pulse[i] > floor {
			moment, area = moment+(pulse[i]-floor)*s.T[i], area+pulse[i]-floor
		}
	}
	return moment / area
}

// mismatch is the RMS by which a smooth function of raw misses truth, over the SD of truth.
// Both are standardised, and the function is a polynomial of the fifth degree. With rising, it is
// infinite when one falls as the other rises.
func mismatch(raw, truth []float64, rising bool) float64 {
	const terms = 6
	const mostSamples = 5000
	xs, ys := make([]float64, 0, min(len(raw), mostSamples)), make([]float64, 0, min(len(raw), mostSamples))
	for i := 0; i < len(raw); i += 1 + len(raw)/mostSamples {
		if !math.IsNaN(raw[i] + truth[i]) {
			xs, ys = append(xs, raw[i]), append(ys, truth[i])
		}
	}
	if len(xs) < 20 || !standardise(xs) || !standardise(ys) || rising && floats.Dot(xs, ys) < 0 {
		return math.Inf(1)
	}
	var moments [2*terms - 1]float64
	var right [terms]float64
	for i, x := range xs {
		term := 1 / float64(len(xs))
		for k := range moments {
			moments[k] += term
			if k < terms {
				right[k] += term * ys[i]
			}
			term *= max(-3, min(3, x))
		}
	}
	normal := mat.NewDense(terms, terms, nil)
	for row := range terms {
		normal.SetRow(row, moments[row:row+terms])
		normal.Set(row, row, moments[2*row]+1e-9) // a few known loads do not determine six terms
	}
	weights, ok := solve(normal, right[:])
	if !ok {
		return math.Inf(1)
	}
	return math.Sqrt(max(0, 1-mat.Dot(mat.NewVecDense(terms, weights), mat.NewVecDense(terms, right[:]))))
}

func standardise(values []float64) bool {
	mean, sd := stat.PopMeanStdDev(values, nil)
	for i, v := range values {
		values[i] = stat.StdScore(v, mean, sd)
	}
	return sd > 0
}
