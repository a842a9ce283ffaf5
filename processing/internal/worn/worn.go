// Package worn takes the units on the pelvis and legs from their raw streams to attitudes and,
// for shoes, strides and paths, and says what stood in the way.
package worn

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/joint"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/tip"
)

const (
	longestFillS = 0.05
	leastRateHz  = 19.5 // below this a foot's swing falls between the samples
	// legSpeedSD, in m/s·√s, is how freely a walking leg moves: about 1 m/s, for ten seconds on end.
	legSpeedSD = 3
)

// Unit is one worn sensor, on its own time line.
type Unit struct {
	*series.Timeline
	Motion   joint.Unit
	Warnings []crutchlab.Warning

	imu series.IMU // empty for a unit that sends its attitude alone
}

// Read checks a site's raw stream. The unit cannot be used unless ok; its warnings say why.
func Read(raw crutchlab.Stream, site string, segment joint.Segment) (u *Unit, ok bool) {
	signals := tip.Read(raw, nil)
	u = &Unit{Timeline: signals.Timeline, Motion: joint.Unit{Site: site, Segment: segment}}
	if rateHz := 1 / u.PeriodS; !(rateHz >= leastRateHz) {
		u.leaveOut(warning.LowRate, "has under 20 samples a second, too few to follow a leg: record at 100 Hz")
		return u, false
	}
	if warning.NoIMU.In(signals.Warnings) && u.readAttitude() {
		return u, true
	}
	for _, fault := range [...]struct {
		kind   warning.Kind
		reason string
	}{
		{warning.NoIMU, "lacks an axis of its accelerometer or gyroscope"},
		{warning.UncalibratedIMU, "sends counts or volts with no calibration"},
		{warning.ImplausibleRate, "turns impossibly fast; its gyroscope is probably in deg/s"},
		{warning.ImplausibleGravity, "does not read gravity as 9.81 m/s²; check its accelerometer's unit"},
		{warning.FrozenIMU, "repeats one reading throughout"},
	} {
		if fault.kind.In(signals.Warnings) {
			u.leaveOut(fault.kind, fault.reason)
			return u, false
		}
	}
	if warning.Saturated.In(signals.Warnings) {
		u.Warnings = append(u.Warnings, warning.UnitSaturated.New(Name(site)))
	}
	if _, when := signals.DropFrozen(); when != "" {
		u.Warnings = append(u.Warnings, warning.UnitFrozen.New(Name(site), when))
	}
	u.imu = signals.Checked()
	return u, true
}

func (u *Unit) leaveOut(kind warning.Kind, reason string) {
	u.Warnings = append(u.Warnings, kind.Reworded("The %s unit %s. It is left out.").New(Name(u.Motion.Site), reason))
}

// readAttitude takes the device's own quaternion, as the published units send it.
func (u *Unit) readAttitude() bool {
	var parts [4][]float64
	for k, name := range crutchlab.Axes(crutchlab.Quat) {
		parts[k] = u.Column(name, series.Absurd)
		if parts[k] == nil {
			return false
		}
	}
	m := &u.Motion
	m.Attitude, m.Piece = make([]geom.Quat, len(u.TimeS)), make([]int32, len(u.TimeS))
	for i := range m.Attitude {
		m.Attitude[i] = geom.Identity
		q := geom.Quat{Real: parts[0][i], Imag: parts[1][i], Jmag: parts[2][i], Kmag: parts[3][i]}.Unit()
		if !math.IsNaN(q.Real) {
			m.Attitude[i], m.Piece[i] = q, 1
		}
	}
	return slices.Contains(m.Piece, 1)
}

// AttitudeOnly reports whether the unit sends its own attitude and no raw readings.
func (u *Unit) AttitudeOnly() bool { return u.imu.Acc == nil }

// stretches lists the runs of samples that can be integrated. A leg turns so fast that a loss
// which is short enough to fill for a crutch already breaks one.
func (u *Unit) stretches() []signal.Run {
	lost := make([]bool, len(u.TimeS))
	for _, run := range signal.Runs(len(lost), u.Filled) {
		for i := run.From; i < run.To && run.Len() > max(u.imu.Count(longestFillS), 1); i++ {
			lost[i] = true
		}
	}
	return u.Stretches(func(i int) bool { return u.imu.Has(i) && !lost[i] })
}

// Orient estimates the attitude for joint angles. A shoe's comes from here too, without its flats:
// then all units lean alike when the walker speeds up, and that error drops out of the joints.
func (u *Unit) Orient(ctx context.Context) error {
	m, n := &u.Motion, len(u.TimeS)
	if m.Attitude != nil {
		return nil
	}
	m.Attitude, m.Position, m.Piece = slices.Repeat([]geom.Quat{geom.Identity}, n), make([]r3.Vec, n), make([]int32, n)
	m.Field = u.Vector(crutchlab.Mag)
	for k, run := range u.stretches() {
		model := pivot.Model{Axis: geom.Up, FreeSpeedSD: legSpeedSD, FixedAccBias: true}
		smoother := pivot.NewSmoother(u.imu.Slice(run), model)
		for range 2 { // the second pass knows the gyroscope's bias and the first attitude
			if err := smoother.RunSamples(ctx, nil); err != nil {
				return err
			}
		}
		copy(m.Attitude[run.From:], smoother.Attitude)
		copy(m.Position[run.From:], smoother.TipPath(nil))
		for i := run.From; i < run.To; i++ {
			m.Piece[i] = int32(k + 1)
		}
	}
	return nil
}

// Up is the mean acceleration, which over a walk is the vertical in the sensor's frame.
func (u *Unit) Up() (sum r3.Vec) {
	for i, acc := range u.imu.Acc {
		if u.imu.Has(i) {
			sum = r3.Add(sum, acc)
		}
	}
	return sum
}
