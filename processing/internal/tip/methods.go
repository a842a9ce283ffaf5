package tip

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"crutchlab"
	"crutchlab/internal/base/warning"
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

// tracker estimates one unbroken stretch in which the IMU has values, and writes its poses.
type tracker func(stretch signal.Run, poses *contact.Poses, done func(float64)) (contact.Track, error)

// Smooth estimates by the pivot smoother.
func (s *Signals) Smooth(job Job) (*Estimate, error) {
	crutch, follow, err := s.follower(job.Context)
	if err != nil {
		return nil, err
	}
	e, err := s.estimate(job, follow)
	if err != nil {
		return nil, err
	}
	s.checkMounting(e)
	if e.WalkedM > 0 {
		e.Crutch = crutch
		e.addErrors()
		s.checkCrutch(crutch)
	}
	s.checkClimb(e)
	return e, nil
}

// follower fits the crutch to the whole recording, and returns what follows it through each stretch.
func (s *Signals) follower(ctx context.Context) (*contact.Crutch, tracker, error) {
	var loaded []bool
	if len(s.loadings) > 0 {
		loaded = s.loaded()
	}
	crutch, err := contact.Fit(ctx, s.imu, s.followed(), loaded, s.stated)
	return crutch, func(r signal.Run, poses *contact.Poses, done func(float64)) (contact.Track, error) {
		// An episode without a loading has stances only if it looks like walking, as with no force at all.
		if loaded == nil || s.Daily && !slices.Contains(loaded[r.From:r.To], true) {
			return crutch.Follow(ctx, s.imu.Slice(r), nil, poses, done)
		}
		return crutch.Follow(ctx, s.imu.Slice(r), loaded[r.From:r.To], poses, done)
	}, err
}

// phaser finds stances by the published steps, whose force thresholds come as shares of the usual
// peak. They need a force; without one the tip's motion must do.
func (s *Signals) phaser(ctx context.Context, p published.PhaseParameters) (tracker, error) {
	if len(s.loadings) == 0 || len(s.forceHoles) > 0 {
		_, follow, err := s.follower(ctx)
		return func(r signal.Run, poses *contact.Poses, done func(float64)) (contact.Track, error) {
			track, err := follow(r, poses, done)
			return contact.Track{Stances: track.Stances, FromMotion: true}, err
		}, err
	}
	load := s.load(s.zero)
	p.FMin, p.HMin = p.FMin*s.usualPeak(), p.HMin*s.usualPeak()
	return func(r signal.Run, _ *contact.Poses, _ func(float64)) (contact.Track, error) {
		return contact.Track{Stances: published.Phases(s.imu.Slice(r), load[r.From:r.To], p)}, ctx.Err()
	}, nil
}

// CAHRS estimates by the published complementary filter.
func (s *Signals) CAHRS(job Job, phases published.PhaseParameters, filter published.CAHRS) (*Estimate, error) {
	filter.HeightM = cmp.Or(s.heightM, publishedHeightM)
	find, err := s.phaser(job.Context, phases)
	if err != nil {
		return nil, err
	}
	field := s.Vector(crutchlab.Mag)
	e, err := s.estimate(job, func(r signal.Run, poses *contact.Poses, done func(float64)) (contact.Track, error) {
		track, err := find(r, poses, done)
		if err != nil {
			return track, err
		}
		if _, rested := published.FirstRest(s.imu.Slice(r)); !rested {
			s.note(warning.NoStillStart.New())
		}
		if field == nil {
			return filter.Track(s.imu.Slice(r), nil, track.Stances, poses), nil
		}
		return filter.Track(s.imu.Slice(r), field[r.From:r.To], track.Stances, poses), nil
	})
	if err == nil {
		s.checkMounting(e)
		s.checkClimb(e)
	}
	return e, err
}

// Inclinometer estimates the pitch alone, by the published method. Its FMin is a share of the usual peak.
func (s *Signals) Inclinometer(
	job Job, phases published.PhaseParameters, method published.Inclinometer,
) (*Estimate, error) {
	find, err := s.phaser(job.Context, phases)
	if err != nil {
		return nil, err
	}
	e, err := s.estimate(job, find)
	if err != nil {
		return nil, err
	}
	rate, inclination := s.physical(crutchlab.Axes(crutchlab.Gyr)[1]), s.physical(crutchlab.InclPitch)
	switch {
	case rate == nil || inclination == nil || e.Load == nil:
		s.note(warning.NoInclinometer.New())
		return e, nil
	case method.FMinN == 0:
		method.FMin *= s.usualPeak()
	case s.LoadUnit != "N":
		s.note(warning.NoNewtons.New())
		return e, nil
	default:
		method.FMin, e.Contacts = method.FMinN, nil
		for _, r := range s.Stretches(s.hasForce) {
			stances := method.Stances(s.TimeS[r.From:r.To], s.PeriodS, e.Load[r.From:r.To])
			e.add(s.TimeS, r, contact.Track{Stances: stances})
		}
	}
	floats.Scale(geom.Degrees, rate)
	for _, r := range s.Stretches(func(i int) bool { return !math.IsNaN(rate[i] + inclination[i]) }) {
		within := func(values []float64) []float64 { return values[r.From:r.To] }
		pitch, rested := method.Pitch(within(s.TimeS), s.PeriodS, within(rate), within(inclination), within(e.Load))
		copy(e.Pitch[r.From:], pitch)
		if !rested {
			s.note(warning.NoStillStart.New())
		}
	}
	s.note(warning.NoDistance.New())
	return e, nil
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
	e := &Estimate{Poses: contact.NewPoses(len(s.TimeS))}
	forceAlone := func(i int) bool { return !s.imu.Has(i) && s.hasForce(i) }
	runs := slices.Concat(s.followed(), s.Stretches(forceAlone))
	slices.SortFunc(runs, func(a, b signal.Run) int { return a.From - b.From })
	for _, r := range runs {
		track := contact.Track{Stances: s.forceStances(r)}
		if s.imu.Has(r.From) {
			moved, err := follow(r, e.Slice(r), func(part float64) {
				job.Done((float64(r.From) + part*float64(r.Len())) / float64(len(s.TimeS)))
			})
			if err != nil {
				return nil, err
			}
			track = s.reconcile(moved, track.Stances)
		}
		e.add(s.TimeS, r, track)
	}
	s.addLoad(e)
	return e, job.Context.Err()
}

// reconcile returns the IMU's track unless the force's stances show it to be wrong.
func (s *Signals) reconcile(track contact.Track, byForce []contact.Stance) contact.Track {
	if s.frozen {
		return contact.Track{Stances: byForce, HasAttitude: track.HasAttitude}
	}
	if s.rescaled {
		track.HasPath = false
	}
	unexplained := 0
	for _, stance := range byForce {
		if _, found := stanceAt(track.Stances, (stance.StartS+stance.EndS)/2); !found {
			unexplained++
		}
	}
	if track.FromMotion && unexplained >= fewestSteps && 2*unexplained > len(byForce) {
		s.note(warning.IMUDisagrees.New(s.when(s.whole())))
		return contact.Track{Stances: byForce}
	}
	if track.FromMotion && len(byForce) >= fewestSteps && len(track.Stances) < 2 {
		s.note(warning.ForceWithoutMotion.New())
	}
	return track
}

// stanceAt finds the stance that holds a time.
func stanceAt(stances []contact.Stance, timeS float64) (int, bool) {
	i := sort.Search(len(stances), func(i int) bool { return stances[i].EndS >= timeS })
	return i, i < len(stances) && stances[i].StartS <= timeS
}
