package pivot

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
)

// RunSamples is [Smoother.Run] given each sample's support, or nil, and then [Smoother.Expand].
func (s *Smoother) RunSamples(ctx context.Context, support []Support) error {
	var holds []Hold
	if support != nil {
		holds = make([]Hold, len(s.States))
		for k, state := range s.States {
			holds[k].Support = support[state.Sample]
		}
	}
	err := s.Run(ctx, holds)
	if err == nil {
		s.Expand()
	}
	return err
}

// Expand fills in the samples between the states. Each follows the integral from the state before
// it, and takes its share of what that integral misses at the state after it.
func (s *Smoother) Expand() {
	times := s.imu.TimeS
	n := len(times)
	s.Attitude, s.Velocity, s.Planted = resize(s.Attitude, n), resize(s.Velocity, n), resize(s.Planted, n)
	for k := range s.States {
		from, to := &s.States[max(k-1, 0)], &s.States[k]
		s.Attitude[to.Sample], s.Velocity[to.Sample], s.Planted[to.Sample] = to.Attitude, to.Velocity, to.Planted
		if to.Sample-from.Sample < 2 {
			continue
		}
		whole := &s.partials[to.Sample]
		missedTurn := from.Attitude.Mul(whole.turn).Inverse().Mul(to.Attitude).Log()
		missedSpeed := r3.Sub(r3.Sub(to.Velocity, from.Velocity), from.Attitude.Rotate(whole.gained)) // mostly gravity
		perS := 1 / (to.TimeS - from.TimeS)
		for i := from.Sample + 1; i < to.Sample; i++ {
			part, share := &s.partials[i], (times[i]-from.TimeS)*perS
			s.Attitude[i] = from.Attitude.Mul(part.turn).Mul(geom.Exp(r3.Scale(share, missedTurn)))
			s.Velocity[i] = geom.AddScaled(r3.Add(from.Velocity, from.Attitude.Rotate(part.gained)), share, missedSpeed)
			s.Planted[i] = from.Planted && to.Planted
		}
	}
}

// SampleRate is the true rate at a sample, in the sensor's frame.
func (s *Smoother) SampleRate(i int) r3.Vec {
	reading := s.imu.Gyr[i]
	return r3.Sub(r3.Add(reading, geom.Times(s.GyroGain, reading)), s.GyroBias)
}

// TipVelocity is the velocity of the tip at a sample. Its rolling counts as a longer arm, which is
// near enough to tell a swing from a stance.
func (s *Smoother) TipVelocity(i int) r3.Vec {
	arm := geom.AddScaled(s.Offset, s.HeightM+s.RadiusM, s.Axis)
	return r3.Sub(s.Velocity[i], s.Attitude[i].Rotate(r3.Cross(s.SampleRate(i), arm)))
}

// TipPath integrates the velocity into the tip's position, from zero at the first sample. It uses the
// memory of an old path, which may be nil.
func (s *Smoother) TipPath(old []r3.Vec) []r3.Vec {
	path, arm := resize(old, len(s.Velocity)), s.Arm()
	imu := s.Attitude[0].Rotate(arm)
	for i, t := range s.imu.TimeS {
		if i > 0 {
			imu = geom.AddScaled(imu, (t-s.imu.TimeS[i-1])/2, r3.Add(s.Velocity[i-1], s.Velocity[i]))
		}
		path[i] = r3.Sub(imu, s.Attitude[i].Rotate(arm))
	}
	return path
}
