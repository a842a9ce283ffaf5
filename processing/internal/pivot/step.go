package pivot

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
)

// step is the IMU's motion over a few samples, in the sensor's frame at their start and with the
// biases left in. Samples are integrated into steps once, and every run of the filter reads the steps.
type step struct {
	seconds float64
	turn    r3.Vec // axis times angle
	gained  r3.Vec // ∫ q·a dt
	felt    r3.Vec // ∫ a dt, as the sensor's own axes read it
	rate    r3.Vec // at the last sample
	doubt   doubt
}

// unbiased is what a step gained, less what the biases added to first order.
func (m *Model) unbiased(s *step) r3.Vec {
	half := s.seconds / 2
	gained := geom.AddScaled(s.gained, -half, r3.Cross(m.GyroBias, s.gained))
	turn := geom.AddScaled(s.turn, -s.seconds, m.GyroBias)
	return geom.AddScaled(gained, -half, geom.AddScaled(r3.Cross(turn, m.AccBias), 2, m.AccBias))
}

// partial is a step so far, at one of its samples.
type partial struct {
	turn   geom.Quat
	gained r3.Vec
}

// coned is the turn over dt at a mean rate, which changes by some amount on the way:
//
//	ω·dt + (ω × Δω)·dt²/12
func coned(dt float64, rate, change r3.Vec) geom.Quat {
	return geom.Exp(geom.AddScaled(r3.Scale(dt, rate), dt*dt*(1.0/12), r3.Cross(rate, change)))
}

// window is a signal at a sample and at its neighbours.
type window struct{ earlier, before, here, after r3.Vec }

func (w *window) push(next r3.Vec) {
	w.earlier, w.before, w.here, w.after = w.before, w.here, w.after, next
}

// sharpened takes a twelfth of the second difference off a sample. Trapezoids through such values
// have the area under a cubic; plain ones miss 6% of a 7 Hz tremor at 50 Hz, and so misjudge the arm.
func sharpened(samples []r3.Vec, i int) r3.Vec {
	around := r3.Add(samples[i-1], samples[min(i+1, len(samples)-1)])
	return geom.AddScaled(r3.Scale(7.0/6, samples[i]), -1.0/12, around)
}

// startWindow returns the window at the first sample.
func startWindow(samples []r3.Vec) window {
	return window{samples[0], samples[0], samples[0], samples[min(1, len(samples)-1)]}
}

// cutSteps cuts the samples into steps, and gives each its doubt. The first step is the first sample alone,
// and a jolt ends its step, which keeps its doubt where it arose.
//
//go:norace
func (s *Smoother) cutSteps() {
	imu, last := s.imu, len(s.imu.TimeS)-1
	// Room for the jolts too, so that the lists seldom have to grow.
	room := min(last+1, 5*last/(4*max(imu.Count(s.Prior.StepS), 1))+1)
	s.steps = append(slices.Grow(s.steps[:0], room), step{})
	s.States = append(slices.Grow(s.States[:0], room), State{TimeS: imu.TimeS[0]})

	acc, gyr := startWindow(imu.Acc), startWindow(imu.Gyr)
	open, doubts := step{}, 0.0
	for i := 1; i <= last; i++ {
		acc.push(imu.Acc[min(i+1, last)])
		gyr.push(imu.Gyr[min(i+1, last)])
		dt := imu.TimeS[i] - imu.TimeS[i-1]
		doubts = countDoubts(doubts, imu.Doubtful[i])
		jolted := open.doubt.add(dt, &acc, &gyr, doubts)
		if jolted && s.Prior.EvenJolts {
			open.doubt.makeEven()
		} else if jolted {
			open.doubt.separate(imu, i)
		}
		open.seconds += dt
		if jolted || i == last || open.seconds+dt/2 > s.Prior.StepS {
			s.steps, s.States = append(s.steps, open), append(s.States, State{Sample: i, TimeS: imu.TimeS[i]})
			open = step{}
		}
	}
}

// integrate gives each step its motion, with the gains of Prior.
//
//go:norace
func (s *Smoother) integrate() {
	imu, one := s.imu, r3.Vec{X: 1, Y: 1, Z: 1}
	s.gains = [2]r3.Vec{s.Prior.AccGain, s.Prior.GyroGain}
	accScale, gyrScale := r3.Add(one, s.Prior.AccGain), r3.Add(one, s.Prior.GyroGain)
	s.partials = resize(s.partials, len(imu.TimeS))
	lastAcc, lastGyr := geom.Times(accScale, imu.Acc[0]), geom.Times(gyrScale, imu.Gyr[0])
	s.steps[0].rate = lastGyr
	for k := 1; k < len(s.steps); k++ {
		at, felt := partial{turn: geom.Identity}, r3.Vec{}
		turned := lastAcc // the last acceleration, in the step's frame
		for i := s.States[k-1].Sample + 1; i <= s.States[k].Sample; i++ {
			dt := imu.TimeS[i] - imu.TimeS[i-1]
			a, w := geom.Times(accScale, sharpened(imu.Acc, i)), geom.Times(gyrScale, sharpened(imu.Gyr, i))
			at.turn = at.turn.Mul(coned(dt, r3.Scale(0.5, r3.Add(lastGyr, w)), r3.Sub(w, lastGyr)))
			next := at.turn.Rotate(a)
			at.gained = geom.AddScaled(at.gained, dt/2, r3.Add(turned, next))
			felt = geom.AddScaled(felt, dt/2, r3.Add(lastAcc, a))
			s.partials[i], lastAcc, lastGyr, turned = at, a, w, next
		}
		step := &s.steps[k]
		step.turn, step.gained, step.felt = at.turn.Log(), at.gained, felt
		step.rate = geom.Times(gyrScale, imu.Gyr[s.States[k].Sample])
	}
}

// resize returns a slice of some length, in the memory of an old one if that is enough.
func resize[T any](old []T, n int) []T {
	if cap(old) < n {
		return make([]T, n)
	}
	return old[:n]
}
