// Package tip takes one crutch from its raw stream to its contacts, attitude, path and load,
// by any of the methods, and says what stood in the way.
package tip

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/force"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// Signals are a crutch's sensors, checked and on one time line.
type Signals struct {
	*series.Timeline
	Warnings []crutchlab.Warning
	LoadUnit string // "" without a force
	// ForceMeanS is the length of the trailing mean that the force's delay is put down to, or 0.
	ForceMeanS float64
	// Daily is set by the caller for a recording of daily life, in which a lying crutch is not followed.
	Daily bool
	Findings

	imu      series.IMU         // empty without a usable one
	mounting crutchlab.Mounting // the profile's, already applied
	heightM  float64            // 0 if nobody stated it
	stated   contact.Stated
	rescaled bool // the accelerometer's unit was wrong, so lengths are not to be trusted
	frozen   bool // the IMU repeats one reading

	force         force.Signal // empty without one
	forceHoles    []signal.Run
	loadings      []force.Loading
	zero          force.Zero
	statedDelay   bool
	deadZone      crutchlab.DeadZone // the force is kept as it stands above this
	flats         []signal.Run       // where the force stays at about its unloaded level
	triedLoadings bool               // the IMU has been judged over the force's stances
	lagS          float64            // the measured delay of the force
}

// The rates below which a landing's impact falls between samples, events are coarse, and an IMU
// cannot follow a swing at all.
const (
	impactRateHz = 39
	lowRateHz    = 19.9
	leastRateHz  = 4.5
)

// Read prepares a site's raw stream. The facts are the recording's.
func Read(raw crutchlab.Stream, facts crutchlab.Facts) *Signals {
	stream := raw.Calibrated()
	s := &Signals{Timeline: series.New(stream), mounting: raw.Profile.Mounting, deadZone: raw.DeadZone()}
	s.heightM = Height(raw.Facts, facts, raw.Profile)
	s.stated = statedBy(raw.Profile, s.heightM)
	if rate := 1 / s.PeriodS; rate < lowRateHz {
		s.note(warning.LowRate.New(rate))
	} else if rate < impactRateHz && stream.Vector(crutchlab.Gyr) != nil {
		s.note(warning.CoarseStrides.New(rate))
	}
	s.readForce(stream)
	s.readIMU(stream)
	s.checkForceSign()
	s.checkForceRange()
	s.checkRanges(raw, stream)
	return s
}

// Height returns the IMU's stated height above the tip, or 0. A profile that states one was
// chosen for this crutch, so it wins over what the device and then the recording say.
func Height(device, recording crutchlab.Facts, profile crutchlab.Profile) float64 {
	for _, facts := range []crutchlab.Facts{device, recording} {
		if height, ok := facts.Number(crutchlab.FactIMUHeight); ok && height > 0 && height <= 2 {
			return cmp.Or(profile.IMUHeightM, height)
		}
	}
	return profile.IMUHeightM
}

// Checked returns the IMU with its doubtful samples marked. It is empty without a usable one.
func (s *Signals) Checked() series.IMU { return s.imu }

// note adds a warning, unless it is there already.
func (s *Signals) note(w crutchlab.Warning) {
	if !slices.Contains(s.Warnings, w) {
		s.Warnings = append(s.Warnings, w)
	}
}

func (s *Signals) readForce(stream crutchlab.Stream) {
	values := s.Column(crutchlab.Force, series.Absurd)
	if values == nil {
		s.note(warning.NoForce.New())
		s.LoadWhy = NoForceSensor
		return
	}
	channel := stream.Channels[stream.Index(crutchlab.Force)]
	s.force = force.Signal{TimeS: s.TimeS, Values: values, PeriodS: s.PeriodS, Least: force.LeastN}
	s.LoadUnit = "N"
	if !channel.Physical() {
		s.force.Least, s.LoadUnit, s.LoadWhy = 0, channel.Unit, ForceNotCalibrated
		s.note(warning.UncalibratedForce.New(channel.Unit))
	}
	s.forceHoles = signal.Runs(len(values), func(i int) bool { return math.IsNaN(values[i]) })
	if len(s.forceHoles) > 0 {
		s.LoadWhy = cmp.Or(s.LoadWhy, ForceFault)
		s.note(warning.ForceGap.New(s.when(s.forceHoles)))
	}
	signal.Bridge(s.TimeS, values, math.Inf(1))
	for i := 0; s.deadZone > 0 && i < len(values); i++ {
		values[i] = s.deadZone.Above(values[i])
	}
	var spikes force.Spikes
	spikes, s.ForceHeld = force.Clean(values, s.PeriodS)
	if spikes.Count > 0 {
		s.note(warning.ForceSpikes.New(spikes.Count, warning.Moment(s.TimeS[spikes.First])))
	}
	s.statedDelay = stream.Profile.ForceDelayS > 0
	s.advanceForce(stream.Profile.ForceDelayS)
}

// advanceForce moves the force earlier by a delay, or later by a negative one, and finds its loadings.
func (s *Signals) advanceForce(delayS float64) {
	if delayS >= 0 && delayS <= longestMeanS/2 && !s.ForceHeld {
		s.ForceMeanS = 2 * delayS
	}
	if delayS != 0 {
		for _, piece := range s.Pieces {
			times, values := s.TimeS[piece.From:piece.To], s.force.Values[piece.From:piece.To]
			signal.Shift(times, values, delayS)
		}
		for k, flat := range s.flats {
			s.flats[k] = s.during(s.TimeS[flat.From]-delayS, s.TimeS[flat.To-1]-delayS)
		}
	}
	s.loadings, s.zero = s.force.Loadings()
}

// A crutch's gyroscope stays under these for three quarters of the time, and for 99% of it.
const (
	maxUsualRateRadS = 12
	maxPeakRateRadS  = 36
)

func (s *Signals) readIMU(stream crutchlab.Stream) {
	const mostSamples, leastGravity = 20000, 1e-3
	imu, ok := s.IMU()
	if !ok {
		s.note(warning.NoIMU.New())
		s.MotionWhy = NoMotionSensor
		return
	}
	sizes := make([]float64, min(len(imu.TimeS), mostSamples))
	quantiles := func(vectors []r3.Vec, fractions ...float64) []float64 {
		for k := range sizes {
			sizes[k] = geom.Norm(vectors[int64(k)*int64(len(vectors))/int64(len(sizes))])
		}
		return signal.Quantiles(sizes, fractions...)
	}
	gravity, rate := quantiles(imu.Acc, 0.2, 0.5, 0.8, 0, 1), quantiles(imu.Gyr, 0.75, 0.99, 0, 1)
	gyr := stream.Channels[stream.Index(crutchlab.Axes(crutchlab.Gyr)[0])]
	tooFast := rate[0] > maxUsualRateRadS || rate[1] > maxPeakRateRadS
	s.MotionWhy = MotionFault
	switch {
	case !gyr.Physical():
		s.note(warning.UncalibratedIMU.New(gyr.Unit))
	case tooFast && wholeNumbers(stream.Column(gyr.Name)):
		s.note(warning.RateInCounts.New(rate[1]))
	case tooFast:
		s.note(warning.ImplausibleRate.New(rate[1]))
	case !(gravity[1] > leastGravity):
		s.note(warning.NoGravity.New())
	case !(1/s.PeriodS >= leastRateHz):
		s.MotionWhy = RateTooLow
	default:
		s.imu, s.MotionWhy = imu, ""
		s.checkGravity(gravity[0], gravity[1], gravity[2])
		s.frozen = gravity[3] == gravity[4] && rate[2] == rate[3]
		if s.frozen {
			s.note(warning.FrozenIMU.New("IMU", "throughout"))
		}
	}
}

func wholeNumbers(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) && !math.IsNaN(v) })
}

// checkGravity takes the low, middle and high sizes of the acceleration. A wrong unit still
// leaves the direction of gravity, and so the angles and the contacts.
func (s *Signals) checkGravity(low, middle, high float64) {
	const g, tolerance, unitTolerance = crutchlab.StandardGravity, 0.12, 0.15
	if low < (1+tolerance)*g && high > (1-tolerance)*g {
		return
	}
	remedy := "Check its unit and calibration."
	if math.Abs(middle-1) < unitTolerance {
		remedy = `It is probably in g: name the columns like "acc_x [g]" or choose a profile.`
	} else if math.Abs(middle/g/g-1) < unitTolerance {
		remedy = `It is probably in m/s², not g: name the columns like "acc_x [m/s2]".`
	}
	s.note(warning.ImplausibleGravity.New(middle, remedy))
	s.rescaled, s.MotionWhy = true, MotionFault
	for i, acc := range s.imu.Acc {
		s.imu.Acc[i] = r3.Scale(g/middle, acc)
	}
}
