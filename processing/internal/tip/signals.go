// Package tip takes one crutch from its raw stream to its contacts, attitude, path and load,
// by any of the methods, and says what stood in the way.
package tip

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"crutchlab"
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

	imu      series.IMU         // empty without a usable one
	mounting crutchlab.Mounting // the profile's, already applied
	heightM  float64            // 0 if nobody stated it
	rescaled bool               // the accelerometer's unit was wrong, so lengths are not to be trusted
	frozen   bool               // the IMU repeats one reading

	force       force.Signal // empty without one
	forceHoles  []signal.Run
	loadings    []force.Loading
	zero        force.Zero
	statedDelay bool
	inverted    bool // the sensor's reading falls under load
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
	s := &Signals{Timeline: series.New(stream), mounting: raw.Profile.Mounting, heightM: Height(raw.Facts, facts, raw.Profile)}
	if rate := 1 / s.PeriodS; rate < lowRateHz {
		s.warn("low_rate", "The rate is only %.3g Hz, so contacts and distance are coarse. Record at 50 Hz or more.", rate)
	}
	s.readForce(stream)
	s.readIMU(stream)
	s.checkForceSign()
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

func (s *Signals) warn(code, format string, values ...any) {
	if !slices.ContainsFunc(s.Warnings, func(w crutchlab.Warning) bool { return w.Code == code }) {
		s.Warnings = append(s.Warnings, crutchlab.Warning{Code: code, Message: fmt.Sprintf(format, values...)})
	}
}

func (s *Signals) readForce(stream crutchlab.Stream) {
	values := s.Column(crutchlab.Force, series.Absurd)
	if values == nil {
		s.warn("no_force", "There is no force signal, so the crutch load is unknown.")
		return
	}
	channel := stream.Channels[stream.Index(crutchlab.Force)]
	s.force, s.LoadUnit = force.Signal{TimeS: s.TimeS, Values: values, PeriodS: s.PeriodS, Least: force.LeastN}, "N"
	if !channel.Physical() {
		s.force.Least, s.LoadUnit = 0, channel.Unit
		s.warn("uncalibrated_force", "The force is in %s with no calibration, so loads are unknown. Calibrate the tip or choose its profile.", channel.Unit)
	}
	s.forceHoles = signal.Runs(len(values), func(i int) bool { return math.IsNaN(values[i]) })
	if len(s.forceHoles) > 0 {
		s.warn("gap", "The force has no values from %.1f s to %.1f s, so the load there is unknown.",
			s.TimeS[s.forceHoles[0].From], s.TimeS[s.forceHoles[0].To-1])
	}
	signal.Bridge(s.TimeS, values, math.Inf(1))
	if spikes := force.Despike(values, s.PeriodS); spikes.Count > 0 {
		s.warn("force_spikes", "False spikes were left out of the force: %d, the first at %.1f s.", spikes.Count, s.TimeS[spikes.First])
	}
	s.statedDelay = stream.Profile.ForceDelayS > 0
	s.advanceForce(stream.Profile.ForceDelayS)
}

// advanceForce moves the force earlier by a delay, and finds its loadings.
func (s *Signals) advanceForce(delayS float64) {
	if delayS <= longestMeanS/2 {
		s.ForceMeanS = 2 * delayS
	}
	if delayS > 0 {
		for _, piece := range s.Pieces {
			times, values := s.TimeS[piece.From:piece.To], s.force.Values[piece.From:piece.To]
			for i, t := range times { // in place, since each value comes from later ones
				values[i] = signal.At(times, values, t+delayS)
			}
		}
	}
	s.loadings, s.zero = s.force.Loadings()
}

func (s *Signals) readIMU(stream crutchlab.Stream) {
	const unknown = "pitch, roll and distance are unknown"
	imu, ok := s.IMU()
	if !ok {
		s.warn("no_imu", "There is no accelerometer and gyroscope with three axes each, so %s.", unknown)
		return
	}
	sizes := make([]float64, min(len(imu.TimeS), 20000))
	quantiles := func(size func(i int) float64, fractions ...float64) []float64 {
		for k := range sizes {
			sizes[k] = size(int(int64(k) * int64(len(imu.TimeS)) / int64(len(sizes))))
		}
		return signal.Quantiles(sizes, fractions...)
	}
	gravity := quantiles(func(i int) float64 { return geom.Norm(imu.Acc[i]) }, 0.2, 0.5, 0.8, 0, 1)
	rate := quantiles(func(i int) float64 { return geom.Norm(imu.Gyr[i]) }, 0.75, 0.99, 0, 1)
	switch gyr := stream.Channels[stream.Index(crutchlab.Axes(crutchlab.Gyr)[0])]; {
	case !gyr.Physical():
		s.warn("uncalibrated_imu", "The gyroscope is in %s with no calibration, so %s. Calibrate the IMU.", gyr.Unit, unknown)
	case rate[0] > 12 || rate[1] > 36:
		s.warn("implausible_rate", `The gyroscope reaches %.0f rad/s, so it is probably in deg/s, and %s. Name the columns like "gyr_x [deg/s]".`, rate[1], unknown)
	case !(gravity[1] > 1e-3):
		s.warn("implausible_gravity", "The accelerometer reads no gravity, so %s. Check the sensor.", unknown)
	case 1/s.PeriodS >= leastRateHz:
		s.imu = imu
		s.checkGravity(gravity[0], gravity[1], gravity[2])
		if s.frozen = gravity[3] == gravity[4] && rate[2] == rate[3]; s.frozen {
			s.warn("frozen_imu", "The IMU repeats one reading throughout, so the distance is unknown. Check the sensor.")
		}
	}
}

// checkGravity takes the low, middle and high sizes of the acceleration. A wrong unit still
// leaves the direction of gravity, and so the angles and the contacts.
func (s *Signals) checkGravity(low, middle, high float64) {
	const g = crutchlab.StandardGravity
	if low < 1.12*g && high > 0.88*g {
		return
	}
	remedy := "Check its unit and calibration."
	if math.Abs(middle-1) < 0.15 {
		remedy = `It is probably in g: name the columns like "acc_x [g]" or choose a profile.`
	} else if math.Abs(middle/g/g-1) < 0.15 {
		remedy = `It is probably in m/s², not g: name the columns like "acc_x [m/s2]".`
	}
	s.warn("implausible_gravity", "The accelerometer reads gravity as %.3g m/s² instead of 9.81, so the distance is unknown. %s", middle, remedy)
	s.rescaled = true
	for i, acc := range s.imu.Acc {
		acc.X, acc.Y, acc.Z = acc.X*g/middle, acc.Y*g/middle, acc.Z*g/middle
		s.imu.Acc[i] = acc
	}
}
