package gait

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/published"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/tip"
)

// track is one crutch once its sensors are judged and its motion is estimated.
type track struct {
	site     string
	timeS    []float64
	periodS  float64
	gaps     []Gap
	missing  int
	warnings []crutchlab.Warning
	tip.Findings

	load       []float64 // nil without a force
	loadUnit   string
	forceMeanS float64 // the time over which the tip averaged its force

	series           crutchlab.Table
	pitch, roll, yaw []float64 // columns of the series
	rate             []r3.Vec  // the gyroscope; nil without a usable one, and not kept for a long day
	hasRate          bool
	pressure         []float64 // nil without a barometer
	misMounted       bool      // the IMU's axes are not the crutch's
	unused           bool      // for a time, the walker went on with the other crutch alone
	absent           bool      // the recording has no crutch

	contacts   []tip.Contact
	smoothness []Value         // of the swing before each contact
	crutch     *contact.Crutch // as the smoother found it; nil otherwise
	odometer   odometer
	resolution resolution
}

// mostRowsAtOnce bounds the memory of a recording that is followed whole: an hour at 2 kHz fits.
const mostRowsAtOnce = 8_000_000

// followCrutch reads a crutch's signals, judges them, and estimates its motion.
func followCrutch(job tip.Job, rec crutchlab.Recording, site string, p *plan) (*track, error) {
	stream, _ := rec.Site(site)
	follow := followStream
	if p.daily && recordedS(stream) > longRecordingS {
		follow = followDay
	} else if len(stream.TimeS) > mostRowsAtOnce {
		return nil, fmt.Errorf("the crutch has %d samples, and a walk may have %d million; cut the recording, "+
			"or import it as daily life", len(stream.TimeS), mostRowsAtOnce/1_000_000)
	}
	t, err := follow(job, stream, rec.Facts, p)
	if err != nil {
		return nil, err
	}
	t.site, t.ClockWrong = site, t.ClockWrong || p.clockWrong
	if p.daily {
		t.missing = max(t.missing-switchedOff(t.gaps), 0)
	}
	t.resolution = resolutionOf(t)
	t.warnings = slices.Concat(gapWarnings(t.gaps, p.daily), t.warnings, t.resolution.warnings())
	if t.resolution.missesSteps() {
		t.contacts, t.smoothness, t.MotionWhy = nil, nil, tip.RateTooLow
	}
	t.odometer = newOdometer(t.contacts, t.unseen(p.durationS))
	return t, nil
}

func followStream(job tip.Job, stream crutchlab.Stream, facts crutchlab.Facts, p *plan) (*track, error) {
	signals := tip.Read(stream, facts)
	signals.Daily = p.daily
	e, err := signals.Judged(float64(p.weightKg), p.options.method() == Smoother, func() (*tip.Estimate, error) {
		return runMethod(job, signals, p.options)
	})
	if err != nil {
		return nil, err
	}
	t := &track{
		warnings: signals.Warnings, periodS: signals.PeriodS, Findings: signals.Findings,
		load: e.Load, loadUnit: signals.LoadUnit, forceMeanS: signals.ForceMeanS,
		series: seriesTable(signals.TimeS, e.Pitch, e.Roll, e.Yaw, e.X, e.Y, e.Z),
		rate:   signals.Checked().Gyr, contacts: e.Contacts,
		crutch: e.Crutch, misMounted: warning.Mounting.In(signals.Warnings),
	}
	if signals.Channel(pressureChannel).Physical() {
		t.pressure = signals.Column(pressureChannel, series.Absurd)
	}
	t.shareSeries()
	t.hasRate, t.smoothness = t.rate != nil, swingSmoothness(t)
	t.gaps, t.missing = gapsOf(signals.Timeline, stream.Lost)
	return t, nil
}

// shareSeries names the columns of the series that the stages read.
func (t *track) shareSeries() {
	t.timeS, t.pitch = t.series.Column(crutchlab.Time), t.series.Column("pitch")
	t.roll, t.yaw = t.series.Column("roll"), t.series.Column("yaw")
}

// noCrutch stands for the crutch in a recording that has none. It has the times of the first site.
func noCrutch(rec crutchlab.Recording) *track {
	t := &track{absent: true, periodS: float64(crutchlab.Unknown())}
	t.resolution = resolutionOf(t)
	t.warnings = []crutchlab.Warning{warning.NoSamples.New()}
	if rec.Samples() > 0 {
		stream, _ := rec.Site(rec.Sites()[0])
		line := series.New(stream)
		t.timeS, t.periodS = line.TimeS, line.PeriodS
		t.gaps, t.missing = gapsOf(line, stream.Lost)
		t.warnings = append(gapWarnings(t.gaps, false), warning.NoCrutch.New())
	}
	unknown := signal.Unknown(len(t.timeS))
	t.series = seriesTable(t.timeS, unknown, unknown, unknown, unknown, unknown, unknown)
	return t
}

// runMethod passes the parameters on, with percentages turned into shares.
func runMethod(job tip.Job, signals *tip.Signals, opts Options) (*tip.Estimate, error) {
	phases := func(p map[string]float64) published.PhaseParameters {
		return published.PhaseParameters{
			FMin: p["fmin"] / 100, HMin: p["hmin"] / 100, TMinS: p["tmin"], TMaxS: p["tmax"], AMin: p["amin"],
		}
	}
	switch p := opts.parameters(); opts.method() {
	case CAHRS:
		return signals.CAHRS(job, phases(p), published.CAHRS{
			MuStance: p["mu_stance"], MuSwing: p["mu_swing"], MuMag: p["mu_mag"], Lambda: p["lambda"],
			PassHz: p["high_pass"],
		})
	case Inclinometer:
		return signals.Inclinometer(job, phases(Options{Method: CAHRS}.parameters()),
			published.Inclinometer{
				WindowS: p["window"], FMin: p["fmin"] / 100, FMinN: p["fmin_n"], TMinS: p["tmin"], TrimS: p["trim"],
			})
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

// name is the crutch's key in [Analysis.Sides]. One without a prefix, beside another, needs one too.
func (t *track) name() string { return cmp.Or(t.site, "crutch") }

func (t *track) stances() []Stance {
	stances := slices.Grow([]Stance(nil), len(t.contacts))
	for _, c := range t.contacts {
		x, y, z := Value(c.Point.X), Value(c.Point.Y), Value(c.Point.Z)
		stances = append(stances, Stance{Span{c.StartS, c.EndS}, c.OpenStart, c.OpenEnd, x, y, z})
	}
	return stances
}

// lostEdgeS is how much later than the recording a crutch's samples may start, or earlier end.
const lostEdgeS = 1.5

// unseen lists the stretches in which the crutch could have stepped without any sensor showing it.
func (t *track) unseen(durationS float64) []Span {
	spans := t.unwatched(durationS)
	for _, gap := range t.gaps {
		if !gap.Filled {
			spans = append(spans, gap.Span)
		}
	}
	return spans
}

// unwatched is the part of unseen in which the sensors failed, or the crutch had not begun or had ended.
func (t *track) unwatched(durationS float64) []Span {
	if len(t.timeS) == 0 {
		return []Span{{0, durationS}}
	}
	var spans []Span
	if first := t.timeS[0]; first > lostEdgeS {
		spans = append(spans, Span{0, first})
	}
	if last := t.timeS[len(t.timeS)-1]; last < durationS-lostEdgeS {
		spans = append(spans, Span{last, durationS})
	}
	for _, r := range t.Unwatched {
		spans = append(spans, Span{t.timeS[r.From], t.timeS[r.To-1]})
	}
	return spans
}

// overlapS is the time that some spans, which lie apart, share with another.
func overlapS(spans []Span, with Span) float64 {
	seconds := 0.0
	for _, s := range spans {
		seconds += s.overlapS(with)
	}
	return seconds
}

func (t *track) mean(values []float64, startS, endS float64) Value {
	return Value(signal.MeanOver(t.timeS, values, startS, endS))
}

// peakSmoothingS is averaged to each side of a sample before a peak is sought, or the greatest
// noise would be added to every peak.
const peakSmoothingS = 0.03

// peak returns the time and the height of a load's peak. It passes the highest sample only as far
// as the tip's own averaging lowered it.
func (t *track) peak(load []float64, startS, endS float64) (timeS, height Value) {
	r := signal.Within(t.timeS, startS, endS)
	if load == nil || r.Len() == 0 || floats.HasNaN(load[r.From:r.To]) {
		return crutchlab.Unknown(), crutchlab.Unknown()
	}
	half := int(min(peakSmoothingS/t.periodS+0.1, 1e6))
	smooth := signal.Sharpened(load[r.From:r.To], half, t.forceMeanS/t.periodS)
	top := floats.MaxIdx(smooth)
	height = Value(smooth[top])
	if t.forceMeanS == 0 {
		height = min(height, Value(slices.Max(load[r.From:r.To])))
	}
	return Value(t.timeS[r.From+top]), height
}
