package pivot

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
)

// Smoother estimates each sample's state from a whole unbroken stretch. Each Run starts from the
// gyroscope bias and the first attitude that the last one found, and reuses its memory.
type Smoother struct {
	Prior    Model // what each run starts from
	Model          // as found by the last run
	Attitude []geom.Quat
	Velocity []r3.Vec // of the IMU, in the world
	Planted  []bool   // where the pivot was applied

	imu   series.IMU
	start geom.Quat
	warm  bool // start comes from an earlier run
	tape  tape
}

// NewSmoother prepares for one or more samples, none of them NaN.
func NewSmoother(imu series.IMU, model Model) *Smoother {
	n := len(imu.TimeS)
	return &Smoother{
		Prior: model, Model: model, imu: imu, start: roughAttitude(imu),
		Attitude: make([]geom.Quat, n), Velocity: make([]r3.Vec, n), Planted: make([]bool, n),
	}
}

// roughAttitude levels the first sample by the mean acceleration of the first second and a half,
// carried back by the gyroscope, so that a start in mid-swing does not mislead.
func roughAttitude(imu series.IMU) geom.Quat {
	q, sum := geom.Identity, imu.Acc[0]
	for i := 1; i < len(imu.TimeS) && imu.TimeS[i] < imu.TimeS[0]+1.5; i++ {
		q = q.Mul(geom.Exp(r3.Scale(imu.TimeS[i]-imu.TimeS[i-1], geom.Lerp(imu.Gyr[i-1], imu.Gyr[i], 0.5))))
		sum = r3.Add(sum, q.Rotate(imu.Acc[i]))
	}
	return geom.Levelled(sum)
}

// Run filters forwards and smooths backwards, given each sample's support; nil is all [Free].
// It fails only when the context is cancelled.
func (s *Smoother) Run(ctx context.Context, support []Support) error {
	s.Model = s.Prior
	f := NewFilter(s.Model, s.start)
	s.tape.nodes.count, s.tape.measurements.count = 0, 0
	f.tape = &s.tape
	if s.warm { // or the first swing would tilt the filter further than it can linearise
		f.covariance[angle][angle], f.covariance[angle+1][angle+1] = warmTiltSD*warmTiltSD, warmTiltSD*warmTiltSD
	}
	prior := f.covariance
	for i, t := range s.imu.TimeS {
		if i%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		s.tape.sample = i
		f.Advance(t-s.imu.TimeS[max(i-1, 0)], s.imu.Acc[i], s.imu.Gyr[i], s.imu.Doubtful[i])
		if i == 0 {
			f.correct() // a node at the first sample, for the backward pass to end on
		} else if support == nil {
			s.Planted[i] = f.Observe(Free)
		} else {
			s.Planted[i] = f.Observe(support[i])
		}
		s.Attitude[i], s.Velocity[i] = f.Attitude, f.Velocity
	}
	s.Planted[0] = s.Planted[min(1, len(s.Planted)-1)]
	adjoint := s.backward()
	var shift vector
	for i := range shift {
		shift[i] = prior[i][i] * adjoint[i]
	}
	s.shift(&shift)
	s.start, s.Prior.GyroBias, s.warm = s.Attitude[0], s.GyroBias, true
	return nil
}

// backward is the Bryson–Frazier pass, which inverts nothing. An adjoint λ gathers the later
// residuals, and the smoothed error at a node is P·λ. Between nodes it is interpolated.
// It returns λ at the first sample.
func (s *Smoother) backward() (adjoint vector) {
	var later [gyroBias]float64 // the error just before the next node's correction
	end := len(s.Attitude)
	for k := s.tape.nodes.count - 1; k >= 0; k-- {
		n := s.tape.nodes.at(k)
		var here [gyroBias]float64
		for i := range here {
			here[i] = n.covariance[i].dot(&adjoint)
		}
		s.apply(n.sample, end, here, later)
		for i := range later {
			later[i] = here[i] + float64(n.correction[i])
		}
		for m := n.measurements - 1; k > 0 && m >= s.tape.nodes.at(k-1).measurements; m-- {
			z := s.tape.measurements.at(m)
			weight := float64(z.weighted) - z.gain.dot(&adjoint)
			for i, factor := range z.h {
				adjoint[i] += weight * float64(factor)
			}
		}
		n.transition.backward(&adjoint)
		end = n.sample
	}
	return adjoint
}

// apply corrects the samples from one node up to the next.
func (s *Smoother) apply(from, to int, a, b [gyroBias]float64) {
	for i := from; i < to; i++ {
		share := float64(i-from) / float64(to-from)
		angles := geom.Lerp(r3.Vec{X: a[0], Y: a[1], Z: a[2]}, r3.Vec{X: b[0], Y: b[1], Z: b[2]}, share)
		speed := geom.Lerp(r3.Vec{X: a[3], Y: a[4], Z: a[5]}, r3.Vec{X: b[3], Y: b[4], Z: b[5]}, share)
		s.Attitude[i], s.Velocity[i] = corrected(s.Attitude[i], s.Velocity[i], angles, speed)
	}
}

// Lever is the IMU's velocity about the tip at a sample, for each metre of height.
func (s *Smoother) Lever(i int) r3.Vec {
	return s.Attitude[i].Rotate(r3.Cross(r3.Sub(s.imu.Gyr[i], s.GyroBias), s.Axis))
}

// TipVelocity is the velocity of the tip at a sample.
func (s *Smoother) TipVelocity(i int) r3.Vec {
	return geom.AddScaled(s.Velocity[i], -s.HeightM, s.Lever(i))
}

// TipPath integrates the velocity into the tip's position, from zero at the first sample.
func (s *Smoother) TipPath() []r3.Vec {
	path := slices.Clone(s.Velocity)
	arm := r3.Scale(s.HeightM, s.Axis)
	imu := s.Attitude[0].Rotate(arm)
	for i, t := range s.imu.TimeS {
		if i > 0 {
			imu = geom.AddScaled(imu, t-s.imu.TimeS[i-1], geom.Lerp(s.Velocity[i-1], s.Velocity[i], 0.5))
		}
		path[i] = r3.Sub(imu, s.Attitude[i].Rotate(arm))
	}
	return path
}
