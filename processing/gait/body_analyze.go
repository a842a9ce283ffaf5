package gait

import (
	"cmp"
	"context"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/joint"
	"crutchlab/processing/internal/worn"
)

// wornUnits holds the usable units of the left and the right leg by segment. Both share the pelvis.
type wornUnits [2][4]*worn.Unit

// addBody adds what the body-worn units allow, if the recording has any.
func (a *Analysis) addBody(ctx context.Context, rec crutchlab.Recording, opts Options, done func(float64)) error {
	sites := rec.Sites()
	if !slices.ContainsFunc(sites, func(site string) bool { return !crutchlab.IsCrutch(site) }) {
		return nil
	}
	hasCrutch := slices.ContainsFunc(sites, crutchlab.IsCrutch)
	a.Body = &Body{Method: cmp.Or(opts.Legs, LegsSmoother), Legs: []Leg{}, Coordination: []Coordination{}}
	a.Feet = map[string][]Stride{}
	units := a.readUnits(rec)
	a.warnMissing(sites)
	for side, name := range worn.Sides {
		if err := a.addFoot(ctx, name, units[side][joint.Foot]); err != nil {
			return err
		}
		done(0.15 * float64(side+1))
	}
	angles, err := a.addJoints(ctx, units, func(part float64) { done(0.3 + 0.7*part) })
	if err != nil {
		return err
	}
	for side := range worn.Sides {
		if units[side][joint.Foot] != nil || angles.has(side) {
			a.Body.Legs = append(a.Body.Legs, a.newLeg(side, angles))
		}
	}
	if hasCrutch {
		a.addCoordination()
	} else {
		a.followFeet()
	}
	return nil
}

func (a *Analysis) readUnits(rec crutchlab.Recording) (units wornUnits) {
	for side := range units {
		for segment := joint.Segment(side); segment <= joint.Foot; segment++ {
			site := worn.Site(side, segment)
			stream, found := rec.Site(site)
			if !found {
				continue
			}
			u, ok := worn.Read(stream, site, segment)
			if a.Warnings = append(a.Warnings, u.Warnings...); ok {
				units[side][segment] = u
				a.warnAbout(u)
			}
		}
	}
	units[1][joint.Pelvis] = units[0][joint.Pelvis]
	return units
}

// onTimes wraps a unit's times, so that its signals can be resampled and averaged as a crutch's are.
func onTimes(timeS []float64, periodS float64) *Analysis {
	return &Analysis{RateHz: Value(1 / periodS), Series: crutchlab.Table{
		Channels: []crutchlab.Channel{{Name: crutchlab.Time}}, Columns: [][]float64{timeS},
	}}
}

// addColumn appends a signal of another time line to the series.
func (a *Analysis) addColumn(name, unit string, from *Analysis, values []float64) {
	a.Series.Channels = append(slices.Clip(a.Series.Channels), crutchlab.Channel{Name: name, Unit: unit})
	a.Series.Columns = append(slices.Clip(a.Series.Columns), a.resampled(from, values, math.Inf(1)))
}

// crutches lists the analysis of each crutch, in order of their names.
func (a *Analysis) crutches() []*Analysis {
	all := []*Analysis{a}
	if len(a.Sides) > 0 {
		all = nil
		for _, side := range a.Sides {
			all = append(all, side)
		}
	}
	slices.SortFunc(all, func(a, b *Analysis) int { return cmp.Compare(a.Site, b.Site) })
	return all
}
