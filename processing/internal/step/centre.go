package step

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// Walker is a person with units on the pelvis and both feet, in any mounting.
type Walker struct {
	Pelvis       series.IMU // evenly sampled, without holes, and within the times of both feet
	Feet         [2]Foot    // by [Side]
	Shoe         Shoe       // zero if not known
	HeightM      float64    // of the centre of mass in standing; NaN if not known
	StanceWidthM float64    // between the shoes' centres in the standing at the start; 0 if not known
	AheadM       float64    // of the pelvis unit from the pelvis's centre
}

// Centre is the motion of the centre of mass, taken as the pelvis's centre, at the pelvis unit's
// samples. The floor's frame is that of the left foot's path.
type Centre struct {
	TimeS              []float64
	Position, Velocity []complex128
	Travel             []complex128 // the mean velocity over the surrounding second
	HeightM, RiseMS    []float64
	// Force is the floor's on the body for each kilogram, in m/s²: x along the travel, y left, z up.
	Force []r3.Vec

	turns [2][]complex128 // from each foot's frame to the floor's
}

// The cut-offs for a stride of usualStrideS. A slower walk's are lower in proportion.
const (
	usualStrideS = 1.1

	footWayHz   = 0.3  // leaves a foot's direction of travel
	feetApartHz = 0.15 // how fast the feet's headings may drift apart
	headingHz   = 0.08 // and the pelvis's from theirs
	tiltHz      = 0.1  // leaves gravity
	crossingHz  = 0.25 // the feet give the velocity below this, and the pelvis above
	riseHz      = 0.5
	heightHz    = 0.3
)

// The cut-offs for the force, and for the lever arm's acceleration. The level ones are as published.
// The published 10 Hz upwards lets through more of the unit's ringing on the flesh.
const (
	forwardHz, sidewaysHz, upwardHz = 5, 3, 7
	leverHz                         = 6
)

const (
	walkingHeight = 0.98 // of the standing height
	travelS       = 1.0
	// leastBraking is the least correlation of rising with braking that shows which way the pelvis faces.
	leastBraking = 0.15
)

// Follow estimates the centre of mass's motion. It fails if the walk does not show which way the pelvis faces.
func Follow(w Walker) (Centre, bool) {
	g := grid{len(w.Pelvis.TimeS), w.Pelvis.PeriodS}
	slow := func(cutOffHz float64) lowPass { return g.lowPass(cutOffHz * w.pace()) }
	footWay, period := slow(footWayHz), complex(g.periodS, 0)
	c := Centre{TimeS: w.Pelvis.TimeS}

	left, right := w.footVelocity(Left), w.footVelocity(Right)
	c.turns[Left] = each(g.n, func(int) complex128 { return 1 })
	leftWay, rightWay := footWay.level(w.strideVelocity(Left)), footWay.level(w.strideVelocity(Right))
	c.turns[Right] = turnOnto(leftWay, rightWay, slow(feetApartHz))
	feet := each(g.n, func(i int) complex128 { return (left[i] + right[i]*c.turns[Right][i]) / 2 })

	attitude, push, lift := levelled(w.Pelvis, slow(tiltHz))
	upward := each(g.n, func(i int) float64 { return lift[i] - crutchlab.StandardGravity })
	c.RiseMS = slow(riseHz).above(integral(upward, g.periodS))
	forward, found := forwardAxis(attitude, push, c.RiseMS)
	if !found {
		return Centre{}, false
	}
	facing := each(g.n, func(i int) r3.Vec { return attitude[i].Rotate(forward) })
	facingLevel := each(g.n, func(i int) complex128 { return floor(facing[i]) })
	turn := turnOnto(footWay.level(feet), facingLevel, slow(headingHz))

	// The unit is not at the pelvis's centre, so it also feels the pelvis turn and tilt.
	lever := g.lowPass(leverHz)
	turning := derivative(derivative(lever.level(facingLevel), period), period)
	tilt := lever.of(each(g.n, func(i int) float64 { return facing[i].Z }))
	tilting := derivative(derivative(tilt, g.periodS), g.periodS)
	for i := range push {
		lift[i] -= tilting[i] * w.AheadM
		push[i] = (push[i] - scaled(turning[i], w.AheadM)) * turn[i]
	}

	c.Velocity = integral(push, period)
	drift := slow(crossingHz).level(each(g.n, func(i int) complex128 { return feet[i] - c.Velocity[i] }))
	for i := range drift {
		c.Velocity[i] += drift[i]
	}
	c.Position = integral(c.Velocity, period)
	c.Travel = travel(c.Position, g, travelS/w.pace())
	c.HeightM = slow(heightHz).above(integral(c.RiseMS, g.periodS))
	for i := range c.HeightM {
		c.HeightM[i] += walkingHeight * w.HeightM
	}

	x, y := parts(each(g.n, func(i int) complex128 { return push[i] * cmplx.Conj(c.Way(i)) }))
	x, y, lift = g.lowPass(forwardHz).of(x), g.lowPass(sidewaysHz).of(y), g.lowPass(upwardHz).of(lift)
	c.Force = each(g.n, func(i int) r3.Vec { return r3.Vec{X: x[i], Y: y[i], Z: lift[i]} })
	return c, true
}

// Way is the direction of travel at a sample.
func (c Centre) Way(i int) complex128 { return directionOr1(c.Travel[i]) }

func directionOr1(z complex128) complex128 {
	if way := direction(z); !cmplx.IsNaN(way) && !cmplx.IsInf(way) {
		return way
	}
	return 1
}

// pace is how much slower than usual the walk's strides are, as a factor up to 1.
func (w Walker) pace() float64 {
	seconds := []float64{usualStrideS}
	for _, f := range w.Feet {
		for _, s := range f.Strides {
			seconds = append(seconds, f.TimeS[s.To]-f.TimeS[s.From])
		}
	}
	return min(usualStrideS/signal.Median(seconds), 1)
}

// footVelocity is a foot's level velocity, in its own frame, at the pelvis unit's samples.
func (w Walker) footVelocity(side Side) []complex128 {
	times := w.Pelvis.TimeS
	path := each(len(times), func(i int) complex128 { return floor(w.Feet[side].inWorld(r3.Vec{}, times[i])) })
	return derivative(path, complex(w.Pelvis.PeriodS, 0))
}

// strideVelocity is a foot's mean velocity over each stride, and 0 outside strides. Unlike the
// velocity itself, it holds none of the way in which a swinging foot curves round the other.
func (w Walker) strideVelocity(side Side) []complex128 {
	f, velocity := w.Feet[side], make([]complex128, len(w.Pelvis.TimeS))
	for _, s := range f.Strides {
		fromS, toS := f.TimeS[s.From], f.TimeS[s.To]
		run := signal.Within(w.Pelvis.TimeS, fromS, toS)
		for i := run.From; i < run.To; i++ {
			velocity[i] = scaled(floor(s.Advance), 1/(toS-fromS))
		}
	}
	return velocity
}

// turnOnto returns the slowly varying turn that best lays one level signal onto another.
func turnOnto(target, signal []complex128, slow lowPass) []complex128 {
	turns := slow.level(each(len(target), func(i int) complex128 { return target[i] * cmplx.Conj(signal[i]) }))
	for i, turn := range turns {
		turns[i] = directionOr1(turn)
	}
	return turns
}

// levelled integrates the gyroscope, and turns the slow part of the specific force upright. It returns
// the attitude, with any heading, and the specific force's level and upward parts.
func levelled(imu series.IMU, slow lowPass) (attitude []geom.Quat, push []complex128, lift []float64) {
	n := len(imu.TimeS)
	attitude = make([]geom.Quat, n)
	attitude[0] = geom.Levelled(geom.Mean(imu.Acc))
	bias := restingRate(imu)
	for i := 1; i < n; i++ {
		rate := r3.Sub(geom.Lerp(imu.Gyr[i-1], imu.Gyr[i], 0.5), bias)
		attitude[i] = attitude[i-1].Mul(geom.Exp(r3.Scale(imu.PeriodS, rate))).Unit()
	}
	force := each(n, func(i int) r3.Vec { return attitude[i].Rotate(imu.Acc[i]) })
	slowPush := slow.level(each(n, func(i int) complex128 { return floor(force[i]) }))
	slowLift := slow.of(each(n, func(i int) float64 { return force[i].Z }))

	// Each correction builds on the last, so that a drift of any size is followed.
	upright := geom.Identity
	push, lift = make([]complex128, n), make([]float64, n)
	for i := range force {
		up := upright.Rotate(r3.Vec{X: real(slowPush[i]), Y: imag(slowPush[i]), Z: slowLift[i]})
		upright = geom.Exp(geom.Between(up, geom.Up)).Mul(upright).Unit()
		attitude[i] = upright.Mul(attitude[i])
		level := upright.Rotate(force[i])
		push[i], lift[i] = floor(level), level.Z
	}
	gain := crutchlab.StandardGravity / stat.Mean(lift, nil)
	for i := range lift {
		push[i], lift[i] = scaled(push[i], gain), lift[i]*gain
	}
	return attitude, push, lift
}

const (
	restS        = 1.0
	restRateRadS = 0.03 // the RMS rate, about its mean, under which the pelvis rests
	mostBiasRadS = 0.1
)

// restingRate is the gyroscope's mean over the seconds in which the walker stands, or 0 without any.
func restingRate(imu series.IMU) r3.Vec {
	var means []r3.Vec
	size := max(imu.Count(restS), 2)
	for from := 0; from+size <= len(imu.Gyr); from += size {
		rates := imu.Gyr[from : from+size]
		mean, squares := geom.Mean(rates), 0.0
		for _, rate := range rates {
			squares += r3.Norm2(r3.Sub(rate, mean))
		}
		if math.Sqrt(squares/float64(size)) < restRateRadS && geom.Norm(mean) < mostBiasRadS {
			means = append(means, mean)
		}
	}
	if len(means) == 0 {
		return r3.Vec{}
	}
	return geom.Mean(means)
}

// forwardAxis returns the walker's forward in the unit's frame. A walker brakes while rising,
// so it lies along −Σ rise·Rᵀ·push.
func forwardAxis(attitude []geom.Quat, push []complex128, riseMS []float64) (axis r3.Vec, found bool) {
	var rises, pushes float64
	for i, rise := range riseMS {
		level := r3.Vec{X: real(push[i]), Y: imag(push[i])}
		axis = geom.AddScaled(axis, -rise, attitude[i].Inverse().Rotate(level))
		rises, pushes = rises+rise*rise, pushes+r3.Norm2(level)
	}
	return r3.Unit(axis), geom.Norm(axis) > leastBraking*math.Sqrt(rises*pushes)
}

// travel is the mean velocity over the seconds round each sample.
func travel(position []complex128, g grid, seconds float64) []complex128 {
	span := min(max(signal.Count(seconds, g.periodS), 1), g.n-1)
	return each(g.n, func(i int) complex128 {
		from := min(max(i-span/2, 0), g.n-1-span)
		return scaled(position[from+span]-position[from], 1/(float64(span)*g.periodS))
	})
}
