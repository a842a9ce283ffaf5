package gait

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/tip"
)

// Analyze finds a recording's cycles, attitude, path and indicators. What the data cannot
// support is unknown, with a warning; an error means bad options, no samples, no channel that
// CrutchLab knows, too many samples for one walk, or cancellation. A test that was taken without a tip
// needs no samples: two marks time it, or its facts give the distance by tape.
func Analyze(ctx context.Context, rec crutchlab.Recording, opts Options) (*Analysis, error) {
	if err := checkInput(rec, opts); err != nil {
		return nil, err
	}
	p := newPlan(rec, opts)
	sites := rec.Sites()
	var tracks []*track
	for _, site := range sites {
		if !crutchlab.IsCrutch(site) {
			continue
		}
		before := float64(len(tracks))
		job := tip.Job{Context: ctx, Done: func(part float64) { opts.report((before + part) / float64(len(sites))) }}
		t, err := followCrutch(job, rec, site, p)
		if err != nil {
			return nil, err
		}
		tracks = append(tracks, t)
	}
	crutchShare := float64(len(tracks)) / float64(max(len(sites), 1))
	if len(tracks) == 0 {
		tracks = []*track{noCrutch(rec)}
	}
	w := measureWalk(p, tracks)
	bodyDone := func(part float64) { opts.report(1 - (1-part)*(1-crutchShare)) }
	var err error
	w.worn, err = measureBody(ctx, rec, w, bodyDone)
	if err != nil {
		return nil, err
	}
	a := w.result()
	w.worn.addTo(a, w)
	a.Warnings = warning.Ranked(slices.Concat(rec.Warnings, a.Warnings))
	opts.report(1)
	return a, nil
}

func checkInput(rec crutchlab.Recording, opts Options) error {
	switch err := opts.Validate(); {
	case err != nil:
		return err
	case rec.Samples() == 0 && (len(rec.Marks) >= 2 || rec.Facts.Test().TapeDistanceM > 0):
		return nil
	case rec.Samples() == 0:
		return errors.New("there are no samples to analyse")
	case len(rec.Sites()) == 0:
		return errors.New("there is no force, accelerometer or gyroscope channel; " +
			`name the columns like "force [N]" and "acc_x [m/s2]", or choose a profile`)
	case opts.FromS > rec.DurationS():
		return fmt.Errorf("the section starts at %g s, but the recording ends at %.2f s; give an earlier start",
			opts.FromS, rec.DurationS())
	}
	return nil
}

// walk is what the stages have found, for one crutch or for all together. Indicators are read from it.
type walk struct {
	*plan
	*track   // of all together: that of the crutch that leads
	timed    timed
	distance distance
	cycles   []Cycle
	steps    []Cycle // those of the timed section
	counted  []Cycle // those that enter the means
	bouts    []Bout
	remarks  []crutchlab.Warning // on the steps; the track has those on the sensors
	pair     *pair               // nil for one crutch
	worn     *wornResult         // nil without body-worn units
}

// measureWalk runs the stages that follow the estimate.
func measureWalk(p *plan, tracks []*track) *walk {
	markUnused(tracks)
	whole := timeWalk(p, tracks)
	if len(tracks) == 1 {
		return measureCrutch(p, tracks[0], whole)
	}
	sides := make([]*walk, len(tracks))
	for i, t := range tracks {
		sides[i] = measureCrutch(p, t, whole.forSide(p, t))
	}
	return joinSides(sides, whole)
}

func measureCrutch(p *plan, t *track, section timed) *walk {
	w := &walk{plan: p, track: t, timed: section}
	bouts, climbWarnings := checkClimbs(findBouts(t, p), t)
	w.cycles = chooseCycles(placeCycles(cutCycles(t, p), bouts, p.daily), section.Timing)
	w.bouts = withTerrains(bouts, w.cycles)
	w.counted, w.steps = countedOf(w.cycles), stepsOf(w.cycles, section.Timing)
	w.distance = measureDistance(t, p, bouts, len(w.cycles))
	if len(climbWarnings) > 0 {
		w.distance.climbM = crutchlab.Unknown()
	}
	w.remarks = slices.Concat(climbWarnings, w.distance.warnings, cycleWarnings(w), handleWarnings(w),
		supportWarnings(w), loadWarnings(w))
	if t.loadUnit == "N" {
		w.remarks = append(w.remarks, p.weightWarnings...)
	}
	return w
}

// result lays the walk out as an analysis.
func (w *walk) result() *Analysis {
	a := &Analysis{
		Method: w.options.method(), MethodVersion: MethodVersion, Parameters: w.options.parameters(),
		Simulated: w.simulated, DurationS: w.durationS, WeightKg: w.weightKg, Section: w.section,
		Site: w.site, RateHz: Value(1 / w.periodS), MissingSamples: w.missing, Gaps: w.gaps,
		Series: w.series, Load: w.load, LoadUnit: w.loadUnit, Stances: w.stances(),
		DistanceM: w.distance.metres, ClimbM: w.distance.climbM, DistanceWhy: w.distance.why,
		Uncertainty: uncertaintyOf(w), Build: buildOf(w),
		Timing: w.timed.Timing, MarkPairs: w.timed.pairs, Minutes: minutesOf(w), Rests: restsOf(w),
		Cycles: w.cycles, Bouts: w.bouts, BoutRule: w.boutRule, Daily: w.daily, Indicators: indicatorsOf(w),
		Curves: Curves{len(w.counted), band(w.timeS, w.load, w.counted), band(w.timeS, w.pitch, w.counted)},
	}
	own := slices.Concat(w.warnings, w.remarks)
	if w.pair != nil {
		own = w.pair.warnings()
		a.Sides = map[string]*Analysis{}
		for _, side := range w.pair.sides {
			a.Sides[side.name()] = side.result()
		}
		a.Series, a.MissingSamples = w.pair.series(), w.pair.missingSamples()
		a.Symmetry, a.CombinedLoad = w.pair.symmetry, w.pair.sum
	}
	a.Warnings = warning.Ranked(slices.Concat(own, w.timed.warnings))
	return a
}
