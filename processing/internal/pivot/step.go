package pivot

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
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

// sharpened takes a twelfth of the second difference off the sample. Trapezoids through such values
// have the area under a cubic; plain ones miss 6% of a 7 Hz tremor at 50 Hz, and so misjudge the arm.
func (w *window) sharpened() r3.Vec {
	return geom.AddScaled(r3.Scale(7.0/6, w.here), -1.0/12, r3.Add(w.before, w.after))
}

// integrate cuts the samples into steps. The first step is the first sample alone, and a jolt ends
// its step, which keeps its doubt where it arose.
func (s *Smoother) integrate(imu series.IMU) {
	one := r3.Vec{X: 1, Y: 1, Z: 1}
	accScale, gyrScale := r3.Add(one, s.Prior.AccGain), r3.Add(one, s.Prior.GyroGain)
	var acc, gyr window
	last := len(imu.TimeS) - 1
	for _, i := range [...]int{0, 0, 0, min(1, last)} {
		acc.push(imu.Acc[i])
		gyr.push(imu.Gyr[i])
	}
	s.partials = resize(s.partials, last+1)
	lastAcc, lastGyr := geom.Times(accScale, acc.here), geom.Times(gyrScale, gyr.here)
	// Room for the jolts too, so that the lists seldom have to grow.
	room := min(last+1, 5*last/(4*max(imu.Count(s.Prior.StepS), 1))+1)
	s.steps = append(slices.Grow(s.steps[:0], room), step{rate: lastGyr})
	s.States = append(slices.Grow(s.States[:0], room), State{TimeS: imu.TimeS[0]})

	open, at := step{}, partial{turn: geom.Identity}
	turned, doubts := lastAcc, 0.0 // turned is the last acceleration in the step's frame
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

		a, w := geom.Times(accScale, acc.sharpened()), geom.Times(gyrScale, gyr.sharpened())
		at.turn = at.turn.Mul(coned(dt, r3.Scale(0.5, r3.Add(lastGyr, w)), r3.Sub(w, lastGyr)))
		next := at.turn.Rotate(a)
		at.gained = geom.AddScaled(at.gained, dt/2, r3.Add(turned, next))
		open.felt = geom.AddScaled(open.felt, dt/2, r3.Add(lastAcc, a))
		open.seconds += dt
		s.partials[i], lastAcc, lastGyr, turned = at, a, w, next
		if jolted || i == last || open.seconds+dt/2 > s.Prior.StepS {
			open.turn, open.gained, open.rate = at.turn.Log(), at.gained, geom.Times(gyrScale, gyr.here)
			s.steps, s.States = append(s.steps, open), append(s.States, State{Sample: i, TimeS: imu.TimeS[i]})
			open, at, turned = step{}, partial{turn: geom.Identity}, a
		}
	}
}

// resize returns a slice of some length, in the memory of an old one if that is enough.
func resize[T any](old []T, n int) []T {
	if cap(old) < n {
		return make([]T, n)
	}
	return old[:n]
}
