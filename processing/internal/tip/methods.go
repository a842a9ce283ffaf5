package tip

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"crutchlab"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/published"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// publishedHeightM is the IMU's height on the published tip.
const publishedHeightM = 0.1

// Job is a cancellable run that reports the fraction done.
type Job struct {
	Context context.Context
	Done    func(fraction float64)
}

// tracker estimates one unbroken stretch in which the IMU has values.
type tracker func(stretch signal.Run, done func(float64)) (contact.Track, error)

// Smooth estimates by the pivot smoother.
func (s *Signals) Smooth(job Job) (*Estimate, error) {
	e, err := s.estimate(job, s.follower(job.Context))
	if err == nil {
		s.checkMounting(e)
		if s.heightM == 0 && e.WalkedM > 0 {
			s.warn("no_imu_height", "The IMU's height above the tip is not stated. The walk suggests %.2f m; "+
				"give imu_height_m for surer strides.", max(e.heightM, 0))
		}
	}
	return e, err
}

func (s *Signals) follower(ctx context.Context) tracker {
	tip, loaded := contact.Tip{Axis: contact.Shaft(s.imu), HeightM: s.heightM}, s.loaded()
	return func(r signal.Run, done func(float64)) (contact.Track, error) {
		if len(s.loadings) == 0 {
			return contact.Follow(ctx, s.imu.Slice(r), tip, nil, done)
		}
		return contact.Follow(ctx, s.imu.Slice(r), tip, loaded[r.From:r.To], done)
	}
}

// phaser finds stances by the published steps, whose force thresholds come as shares of the usual
// peak. They need a force; without one the tip's motion must do.
func (s *Signals) phaser(ctx context.Context, p published.PhaseParameters) tracker {
	if len(s.loadings) == 0 || len(s.forceHoles) > 0 {
		follow := s.follower(ctx)
		return func(r signal.Run, done func(float64)) (contact.Track, error) {
			track, err := follow(r, done)
			return contact.Track{Stances: track.Stances, FromMotion: true}, err
		}
	}
	load := s.load(s.zero)
	p.FMin, p.HMin = p.FMin*s.usualPeak(), p.HMin*s.usualPeak()
	return func(r signal.Run, _ func(float64)) (contact.Track, error) {
		return contact.Track{Stances: published.Phases(s.imu.Slice(r), load[r.From:r.To], p)}, ctx.Err()
	}
}

// CAHRS estimates by the published complementary filter.
func (s *Signals) CAHRS(job Job, phases published.PhaseParameters, filter published.CAHRS) (*Estimate, error) {
	filter.HeightM = cmp.Or(s.heightM, publishedHeightM)
	find, field := s.phaser(job.Context, phases), s.Vector(crutchlab.Mag)
	e, err := s.estimate(job, func(r signal.Run, done func(float64)) (contact.Track, error) {
		track, err := find(r, done)
		if err != nil {
			return track, err
		}
		if _, rested := published.FirstRest(s.imu.Slice(r)); !rested {
			s.warnNoRest()
		}
		if field == nil {
			return filter.Track(s.imu.Slice(r), nil, track.Stances), nil
		}
		return filter.Track(s.imu.Slice(r), field[r.From:r.To], track.Stances), nil
	})
	if err == nil {
		s.checkMounting(e)
	}
	return e, err
}

// Inclinometer estimates the pitch alone, by the published method. Its FMin is a share of the usual peak.
func (s *Signals) Inclinometer(job Job, phases published.PhaseParameters, method published.Inclinometer) (*Estimate, error) {
	e, err := s.estimate(job, s.phaser(job.Context, phases))
	if err != nil {
		return nil, err
	}
	rate, inclination := s.physical(crutchlab.Axes(crutchlab.Gyr)[1]), s.physical(crutchlab.InclPitch)
	if rate == nil || inclination == nil || e.Load == nil {
		s.warn("no_inclinometer", "This method needs calibrated incl_pitch and gyr_y, and a force, so the pitch is unknown. Choose the smoother.")
		return e, nil
	}
	floats.Scale(geom.Degrees, rate)
	method.FMin *= s.usualPeak()
	for _, r := range s.Stretches(func(i int) bool { return !math.IsNaN(rate[i] + inclination[i]) }) {
		pitch, rested := method.Pitch(s.TimeS[r.From:r.To], s.PeriodS, rate[r.From:r.To], inclination[r.From:r.To], e.Load[r.From:r.To])
		if copy(e.Pitch[r.From:], pitch); !rested {
			s.warnNoRest()
		}
	}
	s.warn("no_distance", "The inclinometer method gives pitch alone, so roll, strides and distance are unknown.")
	return e, nil
}

func (s *Signals) warnNoRest() {
	s.warn("no_still_start", "This method needs several seconds of standing still at the start, and there were too few, so its figures may be wrong. Prefer the smoother.")
}

// physical returns a channel that is in its default unit, or nil.
func (s *Signals) physical(name string) []float64 {
	if !s.Channel(name).Physical() {
		return nil
	}
	return s.Column(name, series.Absurd)
}

// estimate runs a tracker wherever the IMU has values, and takes the stances from the force elsewhere.
func (s *Signals) estimate(job Job, follow tracker) (*Estimate, error) {
	e := newEstimate(len(s.TimeS))
	runs := slices.Concat(s.Stretches(s.imu.Has), s.Stretches(func(i int) bool { return !s.imu.Has(i) && s.hasForce(i) }))
	slices.SortFunc(runs, func(a, b signal.Run) int { return a.From - b.From })
	for _, r := range runs {
		track := contact.Track{Stances: s.forceStances(r)}
		if s.imu.Has(r.From) {
			moved, err := follow(r, func(part float64) { job.Done((float64(r.From) + part*float64(r.Len())) / float64(len(s.TimeS))) })
			if err != nil {
				return nil, err
			}
			track = s.reconcile(moved, track.Stances)
		}
		e.add(s.TimeS, r, track)
	}
	s.addLoad(e)
	s.checkClimb(e)
	return e, job.Context.Err()
}

// reconcile returns the IMU's track unless the force's stances show it to be wrong.
func (s *Signals) reconcile(track contact.Track, byForce []contact.Stance) contact.Track {
	if s.frozen {
		return contact.Track{Stances: byForce, Attitude: track.Attitude}
	}
	if s.rescaled {
		track.Tip = nil
	}
	unexplained := 0
	for _, stance := range byForce {
		if _, found := stanceAt(track.Stances, (stance.StartS+stance.EndS)/2); !found {
			unexplained++
		}
	}
	if track.FromMotion && unexplained >= 3 && 2*unexplained > len(byForce) {
		s.warn("imu_disagrees", "The IMU shows no planted tip while the force shows load, so the contacts are from the force alone, "+
			"and pitch and distance are unknown. Check the IMU's units and axes.")
		return contact.Track{Stances: byForce}
	}
	if track.FromMotion && len(byForce) >= 3 && len(track.Stances) < 2 {
		s.warn("force_without_motion", "The force rises and falls, but the IMU shows that the tip never moved, so these are not steps.")
	}
	return track
}

// stanceAt finds the stance that holds a time.
func stanceAt(stances []contact.Stance, timeS float64) (int, bool) {
	i, _ := slices.BinarySearchFunc(stances, timeS, func(s contact.Stance, t float64) int { return cmp.Compare(s.EndS, t) })
	return i, i < len(stances) && stances[i].StartS <= timeS
}

// checkClimb withdraws the heights at a rate that cannot follow the impact of a landing. Most of
// that is vertical, and what is missed of it adds centimetres to every step.
func (s *Signals) checkClimb(e *Estimate) {
	if 1/s.PeriodS >= impactRateHz || e.WalkedM == 0 {
		return
	}
	s.warn("no_climb", "The climb is unknown, since it takes 40 Hz or more to follow the landings.")
	e.Z = signal.Unknown(len(e.Z))
	for k := range e.Contacts {
		e.Contacts[k].Point.Z, e.Contacts[k].Step.Z = math.NaN(), math.NaN()
	}
}
