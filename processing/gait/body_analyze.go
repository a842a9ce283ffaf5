package gait

import (
	"cmp"
	"context"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/joint"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/worn"
)

// wornUnits holds the usable units of the left and the right leg by segment. Both share the pelvis.
type wornUnits [2][4]*worn.Unit

// wornResult is what the stage for body-worn units adds to a walk.
type wornResult struct {
	body     *Body
	feet     [2]footResult
	steps    stepsResult
	columns  []column
	warnings []crutchlab.Warning
}

// column is a signal for the series, on its own times.
type column struct {
	crutchlab.Channel
	timeS   []float64
	periodS float64
	values  []float64
}

// measureBody runs the stages for body-worn units. It returns nil for a recording that has none.
func measureBody(ctx context.Context, rec crutchlab.Recording, w *walk, done func(float64)) (*wornResult, error) {
	if !slices.ContainsFunc(rec.Sites(), func(site string) bool { return !crutchlab.IsCrutch(site) }) {
		return nil, nil
	}
	const shoeShare, stepsShare = 0.15, 0.05 // of the work
	method := cmp.Or(w.options.Legs, LegsSmoother)
	units, warnings := readUnits(rec, method, w.gaps)
	r := &wornResult{body: &Body{Method: method, Legs: []Leg{}}, warnings: warnings}
	for side := range r.feet {
		var err error
		r.feet[side], err = followFoot(ctx, worn.Sides[side], units[side][joint.Foot], method, w)
		if err != nil {
			return nil, err
		}
		r.columns = append(r.columns, r.feet[side].columns...)
		r.warnings = append(r.warnings, r.feet[side].warnings...)
		done(shoeShare * float64(side+1))
	}
	r.steps = measureSteps(rec, w, units[0][joint.Pelvis], r.feet)
	before := 2*shoeShare + stepsShare
	angles, err := solveJoints(ctx, units, method, func(part float64) { done(before + (1-before)*part) })
	if err != nil {
		return nil, err
	}
	r.columns = slices.Concat(r.columns, angles.columns(), r.steps.columns)
	r.warnings = slices.Concat(r.warnings, missingWarnings(rec), angles.warnings(), r.steps.warnings)
	for side, foot := range r.feet {
		if units[side][joint.Foot] != nil || angles.has(side) || len(r.steps.steps) > 0 {
			leg := newLeg(side, foot.strides, angles, w.tracks())
			leg.Indicators = append(leg.Indicators, r.steps.legIndicators(side)...)
			r.body.Legs = append(r.body.Legs, leg)
		}
	}
	r.body.Standing, r.body.Floor = angles.standing(), r.steps.floor
	r.body.Steps = r.steps.indicators(r.steps.steps)
	r.body.Coordination, r.body.Pattern = coordinate(w, r.feet)
	return r, ctx.Err()
}

func readUnits(rec crutchlab.Recording, method LegMethod, gaps []Gap) (units wornUnits, all []crutchlab.Warning) {
	for side := range units {
		for segment := joint.Segment(side); segment <= joint.Foot; segment++ {
			site := worn.Site(side, segment)
			stream, found := rec.Site(site)
			if !found {
				continue
			}
			u, ok := worn.Read(stream, site, segment)
			all = append(all, u.Warnings...)
			if ok {
				units[side][segment] = u
				all = append(all, unitWarnings(u, method, gaps)...)
			}
		}
	}
	units[1][joint.Pelvis] = units[0][joint.Pelvis]
	return units, all
}

// addTo lays the result out in a walk's analysis. A nil result adds nothing.
func (r *wornResult) addTo(a *Analysis, w *walk) {
	if r == nil {
		return
	}
	a.Body, a.Steps = r.body, r.steps.steps
	a.Feet = map[string][]Stride{worn.Sides[0]: r.feet[0].strides, worn.Sides[1]: r.feet[1].strides}
	a.Warnings = slices.Concat(a.Warnings, r.warnings)
	a.Series.Channels, a.Series.Columns = slices.Clone(a.Series.Channels), slices.Clone(a.Series.Columns)
	for _, c := range r.columns {
		a.Series.Channels = append(a.Series.Channels, c.Channel)
		a.Series.Columns = append(a.Series.Columns, signal.Resample(w.timeS, c.timeS, c.periodS, c.values, math.Inf(1)))
	}
	if !w.absent {
		return
	}
	// Without a crutch, the path, the distance and the climb are those of the foot that was followed furthest.
	for side, foot := range r.feet {
		distanceM, climbM := walked(foot.strides)
		if !distanceM.Known() || distanceM < a.DistanceM {
			continue
		}
		a.DistanceM, a.ClimbM, a.DistanceWhy = distanceM, climbM, ""
		for _, axis := range pathAxes {
			a.Series.Columns[a.Series.Index(axis)] = a.Series.Column(footColumn(worn.Sides[side], axis))
		}
	}
}
