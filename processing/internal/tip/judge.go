package tip

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/signal"
)

// Findings are what the checks of a crutch's sensors mean for its figures.
type Findings struct {
	// LoadWhy and MotionWhy say in a few words why loads, or angles and lengths, are missing, in
	// part or whole. They are empty when the sensor is sound.
	LoadWhy, MotionWhy string
	// Unwatched are the stretches in which the IMU failed and no force could show the steps either.
	Unwatched  []signal.Run
	ClippedS   []float64 // the times at which the force reached the end of its range
	ForceHeld  bool      // a slow amplifier's readings were repeated from row to row
	ClockWrong bool      // the time stamps run at another pace than the movement
}

// Why a figure is unknown.
const (
	NoForceSensor      = "No force sensor"
	ForceNotCalibrated = "Force not calibrated"
	ForceFault         = "Force sensor fault"
	NoMotionSensor     = "No motion sensor"
	MotionFault        = "Motion sensor fault"
	RateTooLow         = "Rate too low"
)

// Judged estimates by a method with only what the sensors can vouch for. Some faults show in the
// signals alone, and others only against the contacts, so after one of those it estimates again.
// The weight is NaN when it is not known. FromMotion says that the method finds its contacts by the IMU.
func (s *Signals) Judged(weightKg float64, fromMotion bool, method func() (*Estimate, error)) (*Estimate, error) {
	const mostRuns = 4
	s.judgeLoadSize(weightKg)
	s.judgeSignals()
	for run := 1; ; run++ {
		before, lagS := slices.Clone(s.Warnings), s.lagS
		e, err := method()
		if err != nil {
			return nil, err
		}
		ofMethod := s.Warnings
		s.Warnings = before
		movedLater := s.lagS < lagS && lagS == 0 // then the load misled the search for contacts
		disowned := warning.IMUDisagrees.In(ofMethod) && !warning.IMUDisagrees.In(before)
		if run < mostRuns && (movedLater || disowned && s.judgeByLoadings() ||
			s.judgeContacts(e.Contacts, fromMotion)) {
			s.keepFaults(ofMethod)
			continue
		}
		for _, w := range ofMethod {
			s.note(w)
		}
		if warning.IMUDisagrees.In(s.Warnings) {
			s.MotionWhy = MotionFault
		} else if s.lagS < 0 {
			s.note(warning.ForceEarly.New(-s.lagS))
		}
		s.judgePace(e.Contacts)
		s.findUnwatched()
		return e, nil
	}
}

// keepFaults carries over, from a run that is made again, the warnings that it will not repeat.
func (s *Signals) keepFaults(warnings []crutchlab.Warning) {
	for _, w := range warnings {
		if w.Code == warning.FlatForce.Code {
			s.note(w)
		}
	}
}

// judgePace takes the clock to be wrong when the IMU cannot be followed and the force's usual
// swing is longer than any. Without an IMU, that could as well be a series of presses.
func (s *Signals) judgePace(contacts []Contact) {
	var swings []float64
	for k := 1; k < len(contacts); k++ {
		swings = append(swings, contacts[k].StartS-contacts[k-1].EndS)
	}
	unusable := s.MotionWhy == MotionFault || s.MotionWhy == RateTooLow
	if usual := signal.Median(swings); unusable && len(swings) >= fewestSteps && usual > pivot.LongestSwingS {
		s.ClockWrong = true
		s.note(warning.SlowClock.New(usual))
	}
}

func (s *Signals) findUnwatched() {
	if s.MotionWhy != MotionFault {
		return
	}
	s.Unwatched = signal.Runs(len(s.TimeS), func(i int) bool { return !s.imu.Has(i) && !s.hasForce(i) })
}

// dropIMU forgets the IMU's readings in some stretches.
func (s *Signals) dropIMU(runs []signal.Run) {
	s.MotionWhy = MotionFault
	s.judgeUnloadedSwings(runs)
	for _, r := range runs {
		for i := r.From; i < r.To; i++ {
			s.imu.Acc[i], s.imu.Gyr[i] = nowhere, nowhere
		}
	}
}

// dropForce forgets the force in some stretches, and finds the loadings in the rest.
func (s *Signals) dropForce(runs []signal.Run) {
	s.LoadWhy = cmp.Or(s.LoadWhy, ForceFault)
	s.forceHoles = signal.Merged(slices.Concat(s.forceHoles, runs))
	unloaded := signal.Quantiles(s.zero.Level, 0.25)[0]
	for _, r := range runs {
		for i := r.From; i < r.To; i++ {
			s.force.Values[i] = unloaded
		}
	}
	s.loadings, s.zero = s.force.Loadings()
}

// when words the time that some stretches cover.
func (s *Signals) when(runs []signal.Run) string {
	runs = signal.Merged(runs)
	first := "from " + warning.Moment(s.TimeS[runs[0].From]) + " to " + warning.Moment(s.TimeS[runs[0].To-1])
	switch {
	case runs[0].Len() == len(s.TimeS) && !s.Daily: // a day may be judged in batches
		return "throughout"
	case len(runs) > 1:
		return fmt.Sprintf("in %d stretches, the first %s", len(runs), first)
	}
	return first
}

func (s *Signals) whole() []signal.Run { return []signal.Run{{To: len(s.TimeS)}} }

// during returns the samples between two times; at least one.
func (s *Signals) during(startS, endS float64) signal.Run {
	r := signal.Within(s.TimeS, startS, endS)
	r.From = min(r.From, len(s.TimeS)-1)
	r.To = max(r.To, r.From+1)
	return r
}

// What a crutch can carry.
const (
	mostLoadShare  = 1.5  // of body weight, in a stumble
	mostUsualShare = 1.1  // and step after step
	mostLoadN      = 2000 // whatever the weight
	leastLoadN     = 2    // less than the crutch's own weight
)

// MostLoadN is more than a crutch can carry for someone of a weight, which may be NaN.
func MostLoadN(weightKg float64) float64 { return loadLimitN(mostLoadShare, weightKg) }

// MostUsualLoadN is more than one crutch carries step after step.
func MostUsualLoadN(weightKg float64) float64 { return loadLimitN(mostUsualShare, weightKg) }

func loadLimitN(share, weightKg float64) float64 {
	if math.IsNaN(weightKg) {
		return mostLoadN
	}
	return min(mostLoadN, share*weightKg*crutchlab.StandardGravity)
}

// judgeLoadSize takes a force whose usual peak cannot be newtons as one of an unknown unit.
func (s *Signals) judgeLoadSize(weightKg float64) {
	if s.LoadUnit != "N" {
		return
	}
	peak, least := s.usualPeak(), s.force.Least
	if len(s.loadings) == 0 {
		s.force.Least = 0
		s.loadings, s.zero = s.force.Loadings()
		peak = s.usualPeak()
	}
	if peak > MostUsualLoadN(weightKg) || peak < leastLoadN && len(s.loadings) >= fewestSteps {
		s.force.Least, s.LoadUnit, s.LoadWhy = 0, "raw", ForceNotCalibrated
		s.note(warning.ImplausibleLoad.New(peak))
	} else if s.force.Least != least {
		s.force.Least = least
		s.loadings, s.zero = s.force.Loadings()
	}
}
