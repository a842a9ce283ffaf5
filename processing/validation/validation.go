package validation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/mocap"
	"crutchlab/processing/internal/signal"
)

// Options adjusts [Validate].
type Options struct {
	// Markers names three markers on the crutch, or one rigid body. It may be left out when the reference has few.
	Markers []string
	Site    string // which of two crutches; "" is the first

	// Shaft names two markers that lie along the shaft. Without it, two in line with the tip are looked for.
	Shaft []string
	// DistanceM is the length of the whole walk by tape. With it, the reference may be empty.
	DistanceM float64
	// TimeShiftS is a force plate's clock less the trial's, if that is known. Other references show it themselves.
	TimeShiftS *float64
	// Parameters sets those of the published methods, as "cahrs.tmin", or as "tmin" for each that has it.
	Parameters map[string]float64
	// Sweep varies one or two parameters of one method, named in the same way.
	Sweep []Range
	// Progress, if set, is told the fraction of a sweep that is done.
	Progress func(fraction float64)
}

// Validate returns an error that names the first option that cannot be right.
func (o Options) Validate() error {
	const longestTapeM = 1e5
	switch {
	case !(o.DistanceM >= 0 && o.DistanceM <= longestTapeM):
		return fmt.Errorf("the distance is %g m; give the length of the walk in metres", o.DistanceM)
	case o.Shaft != nil && (len(o.Shaft) != 2 || strings.EqualFold(o.Shaft[0], o.Shaft[1])):
		return errors.New("the shaft needs two different markers; name the lowest and the highest on it")
	case o.TimeShiftS != nil && !crutchlab.Value(*o.TimeShiftS).Known():
		return errors.New("the time shift is no number; give the plate's clock less the trial's, in seconds")
	}
	for _, name := range slices.Sorted(maps.Keys(o.Parameters)) {
		if err := checkParameter(name, o.Parameters[name]); err != nil {
			return err
		}
	}
	_, err := sweptMethod(o.Sweep)
	return err
}

// comparison is a trial and its reference, lined up.
type comparison struct {
	*Result
	opts    Options
	trial   crutchlab.Recording
	first   *gait.Analysis   // by the default method
	raw     crutchlab.Stream // the crutch's samples
	tip     crutchlab.Stream // the same, calibrated
	strides []mocap.Contact  // by markers, on the trial's clock and in a level frame
	times   []mocap.Contact  // by a force plate, if it saw any
}

// Validate analyses a trial by every method and compares each with a reference on its own clock:
// columns pitch and roll, a quaternion, a rigid body, markers with columns NAME_x, NAME_y and NAME_z,
// or a force plate.
func Validate(ctx context.Context, trial, reference crutchlab.Recording, opts Options) (*Result, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	c := &comparison{opts: opts, trial: trial, Result: &Result{
		RotationDeg: crutchlab.Unknown(), ComparedS: crutchlab.Unknown(), Simulated: trial.Facts.Simulated(),
		TapeM: opts.DistanceM,
	}}
	var err error
	if c.first, err = c.analyze(ctx, gait.Smoother, nil); err != nil {
		return nil, err
	}
	c.Site = c.first.Site
	c.raw, _ = trial.Site(c.Site)
	c.tip, c.TimeS = c.raw.Calibrated(), c.first.Series.Column(crutchlab.Time)
	c.PitchDeg, c.RollDeg = signal.Unknown(len(c.TimeS)), signal.Unknown(len(c.TimeS))
	c.Warnings = slices.DeleteFunc(slices.Clone(c.first.Warnings), func(w crutchlab.Warning) bool {
		return w.Code == warning.NoWeight.Code || w.Severity == crutchlab.Note // those concern only the indicators
	})
	if err := c.align(reference); err != nil {
		return nil, err
	}
	if warning.Mounting.In(c.Warnings) && c.hasAngles() {
		c.withholdAngles()
	}
	c.Methods = []MethodErrors{c.compare(c.first)}
	for _, method := range gait.Methods()[1:] {
		a, err := c.analyze(ctx, method, nil)
		if err != nil {
			return nil, err
		}
		c.Methods = append(c.Methods, c.compare(a))
	}
	if c.hasAngles() {
		c.addBaselines()
		c.noteCoverage()
		c.noteOffset()
		c.noteDisagreement()
	}
	if c.TapeM > 0 && !c.first.DistanceM.Known() {
		c.warn(warning.NotCompared.New("The trial gives no distance to compare with the tape."))
	}
	if err := c.sweep(ctx); err != nil {
		return nil, err
	}
	c.Warnings = warning.Ranked(c.Warnings)
	return c.Result, nil
}

// withholdAngles is for an IMU with the wrong mounting, whose pitch and roll are not the crutch's.
func (v *Result) withholdAngles() {
	v.PitchDeg, v.RollDeg = signal.Unknown(len(v.TimeS)), signal.Unknown(len(v.TimeS))
	v.Shaft, v.Rates = nil, nil
	v.Warnings = slices.DeleteFunc(
		v.Warnings,
		func(w crutchlab.Warning) bool { return w.Code == warning.TiltedIMU.Code },
	)
	v.warn(warning.NotCompared.New("The angles are not compared until the IMU's mounting is right."))
}

func (v *Result) warn(w crutchlab.Warning) { v.Warnings = append(v.Warnings, w) }

func (v *Result) hasAngles() bool { return !math.IsNaN(signal.Median(v.PitchDeg)) }

// analyze runs one method with the parameters that were set for it, and then some others over those.
func (c *comparison) analyze(ctx context.Context, m gait.Method, over map[string]float64) (*gait.Analysis, error) {
	parameters := map[string]float64{}
	for _, p := range m.Parameters() {
		for _, name := range []string{p.Key, string(m) + "." + p.Key} {
			if value, set := c.opts.Parameters[name]; set {
				parameters[p.Key] = value
			}
		}
	}
	maps.Copy(parameters, over)
	a, err := gait.Analyze(ctx, c.trial, gait.Options{Method: m, Parameters: parameters})
	if err != nil {
		return nil, err
	}
	site := cmp.Or(c.opts.Site, a.Site)
	switch side := a.Sides[site]; {
	case side != nil: // the whole has the mean distance of both
		return side, nil
	case site == a.Site:
		return a, nil
	}
	return nil, fmt.Errorf("the trial has no crutch called %q; leave the site out, "+
		"or give left or right for two crutches", site)
}

func (c *comparison) compare(a *gait.Analysis) MethodErrors {
	times := a.Series.Column(crutchlab.Time)
	m := c.compareAngles(a.Method, times, a.Series.Column("pitch"), a.Series.Column("roll"))
	m.Parameters = a.Parameters
	c.compareContacts(&m, a.Stances)
	if c.TapeM > 0 {
		m.DistanceM, m.ReferenceDistanceM = a.DistanceM, crutchlab.Value(c.TapeM)
	}
	m.DistanceErrorPercent = 100 * (m.DistanceM/m.ReferenceDistanceM - 1)
	return m
}
