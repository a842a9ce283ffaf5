// Package pivot estimates an IMU's attitude and velocity, its biases and its height above a tip,
// from the knowledge that a planted tip does not move. [Filter] is an error-state Kalman filter
// and [Smoother] adds the backward pass. With no support at all ([Free]) they are a general
// attitude estimator; with a height of zero, a zero-velocity one for a shoe.
package pivot

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
)

// Support is what is known of the tip at one sample.
type Support uint8

// The kinds of support, from least to most.
const (
	Free    Support = iota // not planted; after LongestSwingS of this, only the speed's bounds hold the tilt
	Likely                 // planted, if the estimated velocity agrees
	Loaded                 // likely, and planted anyway once a swing would be over
	Planted                // a pivot
)

// Model is what the filter believes about the sensor and how it is carried.
type Model struct {
	Axis              r3.Vec  // the unit vector from the tip to the IMU, in the sensor's frame
	HeightM           float64 // their distance
	HeightSDM         float64 // 0 keeps the height fixed
	GyroBias, AccBias r3.Vec
	GyroBiasSD        float64 // rad/s; 0 allows for a cheap sensor that has just been switched on

	// For units on the body; zero is right for a crutch.
	RestSD       float64 // rad/s: the doubt in the mean rate of a rest
	FreeSpeedSD  float64 // m/s·√s: how freely the sensor moves when [Free]
	FixedAccBias bool    // without pivots, a bias would only soak up the walker's own acceleration
}

// Filter is the causal estimator. It allocates nothing.
type Filter struct {
	Model
	Attitude geom.Quat
	Velocity r3.Vec // of the IMU, in the world

	acc, gyr         r3.Vec  // the last sample
	accStep, gyrStep r3.Vec  // its change from the one before
	doubts           float64 // how many samples in a row, up to the last, were doubtful
	started          bool

	covariance matrix
	pending    transition // what has been integrated since the covariance was last brought up to date
	correction vector     // gathered by the measurements of this sample
	rests      [len(restBlockS)]restDetector
	sincePivot float64 // seconds
	topSpeed   float64 // of the tip, since the last pivot
	tape       *tape   // nil unless a smoother is listening
}

// NewFilter starts at a rough attitude, with an unknown velocity.
func NewFilter(model Model, attitude geom.Quat) Filter {
	model.RestSD, model.FreeSpeedSD = cmp.Or(model.RestSD, restNoise), cmp.Or(model.FreeSpeedSD, freeNoise)
	f := Filter{Model: model, Attitude: attitude, sincePivot: math.Inf(1)}
	accSD := accBiasSD
	if model.FixedAccBias {
		accSD = 0
	}
	rateSD := cmp.Or(model.GyroBiasSD, gyroBiasSD)
	for i, sd := range [states]float64{
		startTiltSD, startTiltSD, 0, startSpeedSD, startSpeedSD, startSpeedSD,
		rateSD, rateSD, rateSD, accSD, accSD, accSD, model.HeightSDM,
	} {
		f.covariance[i][i] = sd * sd
	}
	return f
}

// Advance integrates a sample that came dt seconds after the last. A doubtful one is trusted less.
func (f *Filter) Advance(dt float64, acc, gyr r3.Vec, doubtful bool) {
	if !f.started {
		f.acc, f.gyr, f.started = acc, gyr, true
		return
	}
	accStep, gyrStep := r3.Sub(acc, f.acc), r3.Sub(gyr, f.gyr)
	accBend, gyrBend := r3.Sub(accStep, f.accStep), r3.Sub(gyrStep, f.gyrStep)

	// The area under a parabola through the last three samples, with the coning term.
	rate := geom.AddScaled(r3.Sub(geom.Lerp(f.gyr, gyr, 0.5), f.GyroBias), -1.0/12, gyrBend)
	turn := geom.AddScaled(r3.Scale(dt, rate), dt*dt/12, r3.Cross(rate, gyrStep))
	before := f.Attitude.Rotate(r3.Sub(f.acc, f.AccBias))
	f.Attitude = f.Attitude.Mul(geom.Exp(turn)).Unit()
	force := geom.Lerp(before, f.Attitude.Rotate(r3.Sub(acc, f.AccBias)), 0.5)
	force.Z -= crutchlab.StandardGravity
	f.Velocity = geom.AddScaled(f.Velocity, dt, force)

	f.pending.add(dt, f.Attitude, f.Velocity)
	f.doubts = min(f.doubts+1, longestDoubt)
	if !doubtful {
		f.doubts = 0
	}
	f.pending.angleVariance += angleNoise(dt, rate, gyrStep, gyrBend, f.doubts)
	f.pending.speedVariance += speedNoise(dt, accStep, accBend, f.doubts)
	for i, blockS := range restBlockS {
		f.rests[i].add(dt, blockS, acc, gyr)
	}
	f.acc, f.gyr, f.accStep, f.gyrStep = acc, gyr, accStep, gyrStep
	f.sincePivot += dt
}

// lever is the IMU's velocity about the tip for each metre of height: q·(ω × axis).
func (f *Filter) lever() r3.Vec {
	return f.Attitude.Rotate(r3.Cross(r3.Sub(f.gyr, f.GyroBias), f.Axis))
}

// TipVelocity is the velocity of the tip, in the world.
func (f *Filter) TipVelocity() r3.Vec { return geom.AddScaled(f.Velocity, -f.HeightM, f.lever()) }

// Observe applies what is known of the tip at the last sample, and reports whether it is planted.
// It must follow every Advance.
func (f *Filter) Observe(support Support) bool {
	tip := f.TipVelocity()
	speed := geom.Norm(tip)
	agrees := speed < slipSpeed+landingShare*f.topSpeed+3*f.speedSD()
	planted := support == Planted || support >= Likely && agrees || support == Loaded && f.sincePivot > overdueS
	knocked := planted && !agrees && f.sincePivot <= LongestSwingS
	due := f.pending.seconds >= looseStepS || f.pending.speedVariance > jolt*jolt
	if planted {
		due = due || f.pending.seconds >= pivotStepS || f.topSpeed > 0
		f.sincePivot, f.topSpeed = 0, 0
	} else {
		f.topSpeed = max(f.topSpeed, speed)
	}
	if !due {
		return planted
	}
	if knocked { // between two samples, unseen: it must not be taken for tilt
		f.pending.speedVariance += speed * speed
	}
	seconds := max(f.pending.seconds, 1e-3)
	f.predict()
	if planted {
		f.measurePivot(tip, max(seconds, pivotStepS))
	} else if f.sincePivot > LongestSwingS {
		f.measureBounded(seconds)
	}
	for i := range f.rests {
		f.measureRest(&f.rests[i])
	}
	f.correct()
	return planted
}

// SincePivotS is the time since the tip was last planted; infinite if it never was.
func (f *Filter) SincePivotS() float64 { return f.sincePivot }

func (f *Filter) speedSD() float64 {
	p := &f.covariance
	largest := max(p[velocity][velocity], p[velocity+1][velocity+1], p[velocity+2][velocity+2])
	return math.Sqrt(largest + f.pending.speedVariance)
}

// measurePivot says that the tip is at rest: v − height·q·(ω × axis) = 0.
func (f *Filter) measurePivot(tip r3.Vec, seconds float64) {
	lever := f.lever()
	sd := pivotNoise + pivotRollM*geom.Norm(lever)
	weight := pivotStepS / min(seconds, 2*pivotStepS)
	for i, row := range f.Attitude.Rows() {
		var h vector
		h[velocity+i] = 1
		h.set(gyroBias, r3.Scale(f.HeightM, r3.Cross(f.Axis, row)))
		h[height] = -component(lever, i)
		if i == 2 {
			sd += springNoise
		}
		f.measure(&h, -component(tip, i), sd*sd*weight)
	}
}

// measureBounded says that the velocity is noise about zero. That makes tilt a second-order
// low-pass of the acceleration in the world's frame, where movement averages out and gravity stays.
func (f *Filter) measureBounded(seconds float64) {
	for i := range 3 {
		var h vector
		h[velocity+i] = 1
		f.measure(&h, -component(f.Velocity, i), f.FreeSpeedSD*f.FreeSpeedSD/seconds)
	}
}

// measureRest takes the rate about the vertical during a rest for bias, which gravity cannot show.
func (f *Filter) measureRest(rest *restDetector) {
	rate, ok := rest.take()
	if !ok {
		return
	}
	var h vector
	up := f.Attitude.Rows()[2]
	h.set(gyroBias, up)
	f.measure(&h, r3.Dot(up, r3.Sub(rate, f.GyroBias)), f.RestSD*f.RestSD)
}

// correct moves the gathered error into the state.
func (f *Filter) correct() {
	c := &f.correction
	f.Attitude, f.Velocity = corrected(f.Attitude, f.Velocity, c.get(angle), c.get(velocity))
	f.shift(c)
	f.tape.close(f)
	f.correction, f.pending = vector{}, transition{}
}

func (m *Model) shift(by *vector) {
	m.GyroBias, m.AccBias = r3.Add(m.GyroBias, by.get(gyroBias)), r3.Add(m.AccBias, by.get(accBias))
	m.HeightM += by[height]
}

// corrected applies an error. Heading goes last and alone, since it may be large while tilt is small.
func corrected(q geom.Quat, v, angles, speed r3.Vec) (geom.Quat, r3.Vec) {
	tilt, heading := geom.Exp(r3.Vec{X: angles.X, Y: angles.Y}), geom.Exp(r3.Vec{Z: angles.Z})
	return heading.Mul(tilt).Mul(q), heading.Rotate(r3.Add(tilt.Rotate(v), speed))
}

func component(v r3.Vec, i int) float64 { return [3]float64{v.X, v.Y, v.Z}[i] }
