package gait

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/published"
	"crutchlab/processing/internal/tip"
)

// Analyze finds a recording's cycles, attitude, path and indicators. What the data cannot
// support is unknown, with a warning; an error means bad options, no samples, no channel that
// CrutchLab knows, or cancellation.
func Analyze(ctx context.Context, rec crutchlab.Recording, opts Options) (*Analysis, error) {
	if err := checkInput(rec, opts); err != nil {
		return nil, err
	}
	sites := slices.DeleteFunc(rec.Sites(), func(site string) bool { return !crutchlab.IsCrutch(site) })
	crutches, all := make([]*Analysis, len(sites)), float64(len(rec.Sites()))
	for i, site := range sites {
		job := tip.Job{Context: ctx, Done: func(part float64) { opts.report((float64(i) + part) / all) }}
		var err error
		if crutches[i], err = analyzeCrutch(job, rec, site, opts); err != nil {
			return nil, err
		}
	}
	var a *Analysis
	switch len(crutches) {
	case 0:
		a = newAnalysis(rec, opts)
		a.describeSamples(rec, rec.Sites()[0])
	case 1:
		a = crutches[0]
	default:
		a = combineSides(crutches)
	}
	if err := a.addBody(ctx, rec, opts, func(part float64) { opts.report(1 - (1-part)*(1-float64(len(sites))/all)) }); err != nil {
		return nil, err
	}
	a.Warnings = append(slices.Clone(rec.Warnings), a.Warnings...)
	if a.Warnings == nil {
		a.Warnings = []crutchlab.Warning{}
	}
	opts.report(1)
	return a, nil
}

func checkInput(rec crutchlab.Recording, opts Options) error {
	switch err := opts.Validate(); {
	case err != nil:
		return err
	case rec.Samples() == 0:
		return errors.New("there are no samples to analyse")
	case len(rec.Sites()) == 0:
		return errors.New(`there is no force, accelerometer or gyroscope channel; name the columns like "force [N]" and "acc_x [m/s2]", or choose a profile`)
	case opts.FromS > rec.DurationS():
		return fmt.Errorf("the section starts at %g s, but the recording ends at %.2f s; give an earlier start", opts.FromS, rec.DurationS())
	}
	return nil
}

// newAnalysis returns an analysis that knows only what needs no signal.
func newAnalysis(rec crutchlab.Recording, opts Options) *Analysis {
	a := &Analysis{
		Method: opts.method(), MethodVersion: MethodVersion, Parameters: opts.parameters(), Simulated: rec.Facts.Simulated(),
		RateHz: crutchlab.Unknown(), DurationS: rec.DurationS(), WeightKg: crutchlab.Unknown(), DistanceM: crutchlab.Unknown(), ClimbM: crutchlab.Unknown(),
		Section: Span{opts.FromS, rec.DurationS()}, Timing: untimed(),
		Cycles: []Cycle{}, Indicators: Catalogue()[:commonIndicators], Warnings: []crutchlab.Warning{},
	}
	if opts.ToS > 0 {
		a.Section.EndS = min(opts.ToS, a.DurationS)
	}
	if weight, _ := rec.Facts.Number(crutchlab.FactWeight); opts.WeightKg > 0 {
		a.WeightKg = Value(opts.WeightKg)
	} else if weight > 0 {
		a.WeightKg = Value(weight)
	}
	return a
}

func analyzeCrutch(job tip.Job, rec crutchlab.Recording, site string, opts Options) (*Analysis, error) {
	stream, _ := rec.Site(site)
	signals := tip.Read(stream, rec.Facts)
	e, err := runMethod(job, signals, opts)
	if err != nil {
		return nil, err
	}
	a := newAnalysis(rec, opts)
	a.Site, a.Load, a.LoadUnit, a.forceMeanS = site, e.Load, signals.LoadUnit, signals.ForceMeanS
	a.Series = seriesTable(signals.TimeS, e.Pitch, e.Roll, e.Yaw, e.X, e.Y, e.Z)
	a.addTimeline(signals.Timeline, stream.Lost)
	a.Warnings = append(a.Warnings, signals.Warnings...)
	for _, c := range e.Contacts {
		a.Stances = append(a.Stances, Stance{Span{c.StartS, c.EndS}, c.OpenStart, c.OpenEnd, Value(c.Point.X), Value(c.Point.Y), Value(c.Point.Z)})
	}
	a.addCycles(e.Contacts)
	a.addSmoothness(signals.Timeline)
	a.addDistance(e.Contacts)
	a.addTiming(rec, newOdometer(e.Contacts))
	a.addIndicators(rec.Facts)
	return a, nil
}

// runMethod passes the parameters on, with percentages turned into shares.
func runMethod(job tip.Job, signals *tip.Signals, opts Options) (*tip.Estimate, error) {
	phases := func(p map[string]float64) published.PhaseParameters {
		return published.PhaseParameters{FMin: p["fmin"] / 100, HMin: p["hmin"] / 100, TMinS: p["tmin"], TMaxS: p["tmax"], AMin: p["amin"]}
	}
	switch p := opts.parameters(); opts.method() {
	case CAHRS:
		return signals.CAHRS(job, phases(p),
			published.CAHRS{MuStance: p["mu_stance"], MuSwing: p["mu_swing"], MuMag: p["mu_mag"], Lambda: p["lambda"]})
	case Inclinometer:
		return signals.Inclinometer(job, phases(Options{Method: CAHRS}.parameters()),
			published.Inclinometer{WindowS: p["window"], FMin: p["fmin"] / 100, TMinS: p["tmin"], TrimS: p["trim"]})
	default:
		return signals.Smooth(job)
	}
}

func seriesTable(columns ...[]float64) crutchlab.Table {
	return crutchlab.Table{Columns: columns, Channels: []crutchlab.Channel{
		{Name: crutchlab.Time, Unit: "s"},
		{Name: "pitch", Unit: "deg"},
		{Name: "roll", Unit: "deg"},
		{Name: "yaw", Unit: "deg"},
		{Name: "x", Unit: "m"},
		{Name: "y", Unit: "m"},
		{Name: "z", Unit: "m"},
	}}
}

func (a *Analysis) times() []float64 { return a.Series.Column(crutchlab.Time) }

func (a *Analysis) warn(code, format string, values ...any) {
	a.Warnings = append(a.Warnings, crutchlab.Warning{Code: code, Message: fmt.Sprintf(format, values...)})
}

// addDistance sums the steps between the contacts that touch the section. A standing crutch has
// no distance rather than one of zero.
func (a *Analysis) addDistance(contacts []tip.Contact) {
	distance, climb, measured, missed := 0.0, 0.0, 0, 0
	for k := 1; k < len(contacts); k++ {
		switch c := contacts[k]; {
		case contacts[k-1].EndS < a.Section.StartS || c.StartS > a.Section.EndS:
		case math.IsNaN(c.TravelM):
			missed++
		default:
			distance, climb, measured = distance+c.TravelM, climb+c.Step.Z, measured+1
		}
	}
	if measured == 0 || len(a.Cycles) == 0 {
		return
	}
	a.DistanceM, a.ClimbM = Value(distance), Value(climb)
	if missed > 0 {
		a.warn("partial_distance", "The distance leaves out %s across a gap or with the crutch carried, so more may have been walked.",
			countOf(missed, "stretch", "stretches"))
	}
}

func countOf(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
