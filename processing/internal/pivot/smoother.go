package pivot

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
)

// Smoother estimates the state from a whole unbroken stretch. Each Run starts from the gyroscope
// bias and the first attitude that the last one found. The zero Smoother is ready for [Smoother.Load],
// and keeps its memory from one stretch to the next.
type Smoother struct {
	Prior  Model   // what each run starts from
	Model          // as found by the last run
	States []State // at the end of each step, as the last run found them

	// These are at each sample, as [Smoother.Expand] last left them.
	Attitude []geom.Quat
	Velocity []r3.Vec // of the IMU, in the world
	Planted  []bool   // where the pivot was applied

	imu      series.IMU
	steps    []step
	gains    [2]r3.Vec // with which the steps were integrated
	partials []partial // at each sample
	start    geom.Quat
	warm     bool // start comes from an earlier run
	tape     tape
}

// State is the estimate at the sample that ends a step.
type State struct {
	Sample   int
	TimeS    float64
	Attitude geom.Quat
	Velocity r3.Vec
	Planted  bool
}

// NewSmoother returns a smoother that has loaded some samples.
func NewSmoother(imu series.IMU, model Model) *Smoother {
	s := &Smoother{}
	s.Load(imu, model)
	return s
}

// Load prepares for one or more samples, none of them NaN.
func (s *Smoother) Load(imu series.IMU, model Model) {
	model.StepS = cmp.Or(model.StepS, usualStepS)
	s.Prior, s.Model, s.imu, s.start, s.warm = model, model, imu, roughAttitude(imu), false
	s.cutSteps()
	s.integrate()
}

// Unload forgets the samples, and keeps the memory.
func (s *Smoother) Unload() { s.imu = series.IMU{} }

// Regain integrates the samples again, if the gains of Prior have changed. The steps stay where they are.
func (s *Smoother) Regain() {
	if s.gains != [2]r3.Vec{s.Prior.AccGain, s.Prior.GyroGain} {
		s.integrate()
	}
}

// roughAttitude levels the first sample by the mean acceleration at the start, carried back by the
// gyroscope, so that a start in mid-swing does not mislead.
func roughAttitude(imu series.IMU) geom.Quat {
	const meanS = 1.5
	q, sum := geom.Identity, imu.Acc[0]
	for i := 1; i < len(imu.TimeS) && imu.TimeS[i] < imu.TimeS[0]+meanS; i++ {
		q = q.Mul(geom.Exp(r3.Scale(imu.TimeS[i]-imu.TimeS[i-1], geom.Lerp(imu.Gyr[i-1], imu.Gyr[i], 0.5))))
		sum = r3.Add(sum, q.Rotate(imu.Acc[i]))
	}
	return geom.Levelled(sum)
}

// Run filters forwards and smooths backwards, given a hold for each of the States; nil is all [Free].
// It fails only when the context is cancelled.
func (s *Smoother) Run(ctx context.Context, holds []Hold) error {
	const stepsBetweenChecks = 4096
	s.Model = s.Prior
	f := NewFilter(s.Model, s.start)
	s.tape.nodes.count, s.tape.measurements.count = 0, 0
	f.tape = &s.tape
	if s.warm { // or the first swing would tilt the filter further than it can linearise
		f.covariance[angle][angle], f.covariance[angle+1][angle+1] = warmTiltSD*warmTiltSD, warmTiltSD*warmTiltSD
	}
	prior, hold := f.covariance, &Hold{}
	for k := range s.steps {
		if k%stepsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if holds != nil {
			hold = &holds[k]
		}
		s.tape.step = k
		state := &s.States[k]
		if k == 0 {
			f.correct() // a node at the first sample, for the backward pass to end on
		} else {
			f.take(&s.steps[k])
			state.Planted = f.observe(hold)
		}
		state.Attitude, state.Velocity = f.Attitude, f.Velocity
	}
	s.States[0].Planted = len(s.States) > 1 && s.States[1].Planted
	adjoint := s.backward(f.size)
	var shift vector
	for i := range shift {
		shift[i] = prior[i][i] * adjoint[i]
	}
	s.shift(&shift)
	s.start, s.Prior.GyroBias, s.warm = s.States[0].Attitude, s.GyroBias, true
	return nil
}

// backward is the Bryson–Frazier pass, which inverts nothing. An adjoint λ gathers the later
// residuals, and the smoothed error at a node is P·λ. Between nodes it is interpolated.
// It returns λ at the first sample.
//
//go:norace
func (s *Smoother) backward(size int) (adjoint vector) {
	var later [gyroBias]float64 // the error just before the next node's correction
	end := len(s.States)
	for k := s.tape.nodes.count - 1; k >= 0; k-- {
		n := s.tape.nodes.at(k)
		var here [gyroBias]float64
		for i := range here {
			here[i] = n.covariance[i].dot(&adjoint, size)
		}
		s.apply(n.step, end, &here, &later)
		for i := range later {
			later[i] = here[i] + n.correction[i]
		}
		for m := n.to - 1; m >= n.from; m-- {
			z := s.tape.measurements.at(m)
			z.h.addTo(&adjoint, z.residual*z.weight-z.gain.dot(&adjoint, size))
		}
		n.transition.backward(&adjoint)
		end = n.step
	}
	return adjoint
}

// apply corrects the states from one node up to the next. The velocity's correction is shared out
// by the doubt of each step, so that it stays with the jolt that caused it.
func (s *Smoother) apply(from, to int, a, b *[gyroBias]float64) {
	total := 0.0
	for k := from + 1; to > from+1 && k <= to && k < len(s.steps); k++ {
		total += s.steps[k].doubt.size()
	}
	doubted := 0.0
	for k := from; k < to; k++ {
		share := 0.0
		if k > from {
			doubted += s.steps[k].doubt.size()
			share = doubted / total
		}
		angles := geom.Lerp(r3.Vec{X: a[0], Y: a[1], Z: a[2]}, r3.Vec{X: b[0], Y: b[1], Z: b[2]},
			float64(k-from)/float64(to-from))
		speed := geom.Lerp(r3.Vec{X: a[3], Y: a[4], Z: a[5]}, r3.Vec{X: b[3], Y: b[4], Z: b[5]}, share)
		state := &s.States[k]
		state.Attitude, state.Velocity = corrected(state.Attitude, state.Velocity, angles, speed)
	}
}

// Rate is the true rate at a state, in the sensor's frame.
func (s *Smoother) Rate(k int) r3.Vec { return r3.Sub(s.steps[k].rate, s.GyroBias) }

// Gained is the integral of the acceleration that the sensor felt over the step up to a state, in the world.
// It takes the attitude from the last run but not the velocity, in which a false pivot would look true.
func (s *Smoother) Gained(k int) r3.Vec {
	step := &s.steps[k]
	return s.States[max(k-1, 0)].Attitude.Rotate(s.unbiased(step))
}

// Slip is the IMU's velocity at a state beyond what a planted tip allows, in the world.
func (s *Smoother) Slip(k int, hold *Hold) r3.Vec {
	q := s.States[k].Attitude
	return r3.Sub(s.States[k].Velocity, q.Rotate(s.pivotVelocity(s.Rate(k), q.Up(), hold)))
}

// Doubt is the variance that the step up to a state adds to the velocity, in a direction of the world.
func (s *Smoother) Doubt(k int, direction r3.Vec) float64 {
	var added spread
	added.add(&s.steps[k].doubt, s.States[k].Attitude)
	return added.along(direction)
}
