// Package pivot estimates an IMU's attitude and velocity, its biases and its place on a crutch,
// from the knowledge that a planted tip does not move. [Filter] is an error-state Kalman filter
// and [Smoother] adds the backward pass. With no support at all ([Free]) they are a general
// attitude estimator; with a height of zero, a zero-velocity one for a shoe.
//
// The innermost loops are marked go:norace, since the race detector makes them fifteen times slower. They write
// only their filter's own memory, and a filter that two goroutines shared would still show in their callers.
package pivot

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
)

// Filter is the causal estimator. It allocates nothing.
type Filter struct {
	Model
	Attitude geom.Quat
	Velocity r3.Vec // of the IMU, in the world

	rate r3.Vec    // the last reading of the gyroscope
	rows [3]r3.Vec // of the attitude

	acc, gyr window // the last samples given to Advance
	doubts   float64
	started  bool

	size       int // how many of the states are estimated
	covariance matrix
	pending    transition // what has been integrated since the covariance was last brought up to date
	correction vector     // gathered by the measurements of this node
	rests      [len(restBlockS)]restDetector
	sincePivot float64 // seconds
	topSpeed   float64 // of the tip, since the last pivot
	tape       *tape   // nil unless a smoother is listening
}

// NewFilter starts at a rough attitude, with an unknown velocity.
func NewFilter(model Model, attitude geom.Quat) Filter {
	model.RestSD, model.FreeSpeedSD = cmp.Or(model.RestSD, restNoise), cmp.Or(model.FreeSpeedSD, freeNoise)
	f := Filter{Model: model, Attitude: attitude, rows: attitude.Rows(), sincePivot: math.Inf(1), size: states}
	rateSD, accSD := cmp.Or(model.GyroBiasSD, gyroBiasSD), cmp.Or(model.AccBiasSD, accBiasSD)
	if model.FixedAccBias {
		accSD = 0
	}
	if model.HeightSDM == 0 {
		f.size = height
		if model.FixedAccBias {
			f.size = accBias
		}
	}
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
		f.acc, f.gyr, f.rate, f.started = window{acc, acc, acc, acc}, window{gyr, gyr, gyr, gyr}, gyr, true
		return
	}
	f.acc, f.gyr = window{f.acc.before, f.acc.here, acc, acc}, window{f.gyr.before, f.gyr.here, gyr, gyr}
	f.doubts = countDoubts(f.doubts, doubtful)

	// The area under a parabola through the last three samples.
	change := r3.Sub(gyr, f.gyr.before)
	bend := r3.Sub(change, r3.Sub(f.gyr.before, f.gyr.earlier))
	turn := coned(dt, geom.AddScaled(geom.Lerp(f.gyr.before, gyr, 0.5), -1.0/12, bend), change)
	s := step{
		seconds: dt, turn: turn.Log(), rate: gyr,
		gained: r3.Scale(dt/2, r3.Add(f.acc.before, turn.Rotate(acc))),
		felt:   r3.Scale(dt/2, r3.Add(f.acc.before, acc)),
	}
	s.doubt.add(dt, &f.acc, &f.gyr, f.doubts)
	s.doubt.makeEven() // without the next samples, an edge cannot be told from a spike
	f.take(&s)
}

// take moves the state by a step, less what the biases added to it.
//
//go:norace
func (f *Filter) take(s *step) {
	half := s.seconds / 2
	gained := f.unbiased(s)
	before, rows := f.Velocity, f.rows
	f.Velocity.X += r3.Dot(rows[0], gained)
	f.Velocity.Y += r3.Dot(rows[1], gained)
	f.Velocity.Z += r3.Dot(rows[2], gained) - crutchlab.StandardGravity*s.seconds
	f.Attitude = f.Attitude.Mul(geom.Exp(geom.AddScaled(s.turn, -s.seconds, f.GyroBias)))
	f.rows, f.rate = f.Attitude.Rows(), s.rate

	t := &f.pending
	t.seconds += s.seconds
	t.travel = geom.AddScaled(t.travel, half, r3.Add(before, f.Velocity))
	for i := range rows {
		t.rotation[i] = geom.AddScaled(t.rotation[i], half, r3.Add(rows[i], f.rows[i]))
	}
	if s.doubt.spike != (r3.Vec{}) {
		f.discount(f.toWorld(s.doubt.spike))
	}
	t.angleVariance += s.doubt.angle
	t.speedSpread.add(&s.doubt, f.Attitude)
	for i, blockS := range restBlockS {
		f.rests[i].add(s, blockS)
	}
	f.sincePivot += s.seconds
}

// discount takes the false share of a spike off the velocity.
func (f *Filter) discount(spike r3.Vec) {
	const liftS = 0.2 // a spike so soon after a pivot is the lift-off's
	if f.sincePivot < liftS {
		spike.Z = 0
	}
	f.Velocity = r3.Sub(f.Velocity, geom.Times(r3.Vec{X: f.Rattle, Y: f.Rattle, Z: f.Impact}, spike))
	f.pending.spikes = r3.Add(f.pending.spikes, spike)
}

// toWorld turns a vector of the sensor's frame.
func (f *Filter) toWorld(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(f.rows[0], v), Y: r3.Dot(f.rows[1], v), Z: r3.Dot(f.rows[2], v)}
}

// TipVelocity is the velocity of the tip, in the world, beyond its rolling.
func (f *Filter) TipVelocity() r3.Vec { return f.slip(&Hold{}) }

// slip is the IMU's velocity beyond what a planted tip allows.
func (f *Filter) slip(hold *Hold) r3.Vec {
	return r3.Sub(f.Velocity, f.toWorld(f.pivotVelocity(r3.Sub(f.rate, f.GyroBias), f.rows[2], hold)))
}

// Observe applies what is known of the tip at the last sample, and reports whether it is planted.
// It must follow every Advance.
func (f *Filter) Observe(support Support) bool { return f.observe(&Hold{Support: support}) }

func (f *Filter) observe(hold *Hold) bool {
	slip := f.slip(hold)
	speed, support := geom.Norm(slip), hold.Support
	agrees := support >= Likely && speed < slipSpeed+landingShare*f.topSpeed+3*f.speedSD()
	swinging := f.sincePivot <= LongestSwingS && speed > max(swingShare*f.topSpeed, 2*slipSpeed)
	planted := support == Planted || agrees || support == Still && !swinging ||
		support == Loaded && f.sincePivot > overdueS
	if planted && !agrees && f.sincePivot <= LongestSwingS {
		// It was knocked between two samples, unseen. That must not be taken for tilt.
		f.pending.speedSpread.add(&doubt{speed: speed * speed}, f.Attitude)
	}
	due := f.due(planted)
	if planted {
		f.sincePivot, f.topSpeed = 0, 0
	} else {
		f.topSpeed = max(f.topSpeed, speed)
	}
	if !due {
		return planted
	}
	seconds := max(f.pending.seconds, 1e-3)
	f.predict()
	if planted {
		f.measurePivot(slip, hold, seconds)
	} else if f.sincePivot > LongestSwingS {
		f.measureBounded(seconds)
	}
	for i := range f.rests {
		f.measureRest(&f.rests[i])
	}
	f.correct()
	return planted
}

// due reports whether it is time for a node, at which the covariance is brought up to date.
func (f *Filter) due(planted bool) bool {
	switch t := &f.pending; {
	case planted && f.topSpeed > 0:
		return true
	case f.NodeS > 0:
		return t.seconds >= f.NodeS
	case t.seconds >= looseNodeS:
		return true
	default:
		return planted && t.seconds >= pivotNodeS || t.speedSpread.largest() > joltSpeed*joltSpeed
	}
}

// SincePivotS is the time since the tip was last planted; infinite if it never was.
func (f *Filter) SincePivotS() float64 { return f.sincePivot }

func (f *Filter) speedSD() float64 {
	p := &f.covariance
	largest := max(p[velocity][velocity], p[velocity+1][velocity+1], p[velocity+2][velocity+2])
	return math.Sqrt(largest + f.pending.speedSpread.largest())
}

// measurePivot says that the tip does not slip.
func (f *Filter) measurePivot(slip r3.Vec, hold *Hold, seconds float64) {
	lever := f.toWorld(r3.Cross(r3.Sub(f.rate, f.GyroBias), f.Axis))
	levelSD, springSD := pivotNoise+pivotRollM*geom.Norm(lever), springNoise
	if f.PivotSD > 0 {
		levelSD, springSD = f.PivotSD+hold.SlipSD+fittedRollM*geom.Norm(lever), fittedSpring
	}
	const longestWeight = 3 // a node counts for more when it stands for longer
	weight := pivotNodeS / min(max(seconds, pivotNodeS), longestWeight*pivotNodeS)
	arm, levers := f.Arm(), geom.Parts(lever)
	for i, value := range geom.Parts(slip) {
		sd := levelSD
		if i == 2 {
			sd += springSD
		}
		h := sensitivity{kind: ofPivot, axis: i, bias: r3.Cross(arm, f.rows[i]), height: -levers[i]}
		f.measure(&h, -value, sd*sd*weight)
	}
}

// measureBounded says that the velocity is noise about zero. That makes tilt a second-order
// low-pass of the acceleration in the world's frame, where movement averages out and gravity stays.
func (f *Filter) measureBounded(seconds float64) {
	for i, value := range geom.Parts(f.Velocity) {
		f.measure(&sensitivity{kind: ofBound, axis: i}, -value, f.FreeSpeedSD*f.FreeSpeedSD/seconds)
	}
}

// measureRest takes the rate about the vertical during a rest for bias, which gravity cannot show.
func (f *Filter) measureRest(rest *restDetector) {
	if rate, ok := rest.take(); ok {
		up := f.rows[2]
		f.measure(&sensitivity{kind: ofRest, bias: up}, r3.Dot(up, r3.Sub(rate, f.GyroBias)), f.RestSD*f.RestSD)
	}
}

// correct moves the gathered error into the state.
func (f *Filter) correct() {
	c := &f.correction
	if *c != (vector{}) {
		f.Attitude, f.Velocity = corrected(f.Attitude, f.Velocity, c.get(angle), c.get(velocity))
		f.Attitude = f.Attitude.Unit()
		f.rows = f.Attitude.Rows()
		f.shift(c)
	}
	f.tape.close(f)
	f.correction, f.pending = vector{}, transition{}
}

// corrected applies an error. Heading goes last and alone, since it may be large while tilt is small.
func corrected(q geom.Quat, v, angles, speed r3.Vec) (geom.Quat, r3.Vec) {
	heading := geom.Exp(r3.Vec{Z: angles.Z})
	turn := heading.Mul(geom.Exp(r3.Vec{X: angles.X, Y: angles.Y}))
	cos, sin := heading.Real*heading.Real-heading.Kmag*heading.Kmag, 2*heading.Real*heading.Kmag
	speed.X, speed.Y = cos*speed.X-sin*speed.Y, sin*speed.X+cos*speed.Y
	return turn.Mul(q), r3.Add(turn.Rotate(v), speed)
}
