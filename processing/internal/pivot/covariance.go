package pivot

import (
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
)

// The parts of the error state. The truth is q = exp(δθ)·q̂ and v = exp(δθ)·v̂ + δv; in this form
// the heading, which nothing observes, cannot leak into the other states.
const (
	angle    = 0
	velocity = 3
	gyroBias = 6
	accBias  = 9
	height   = 12
	states   = 13
)

// Fixed arrays rather than gonum matrices: the products are sparse, and nothing may be allocated.
type (
	vector [states]float64
	matrix [states]vector
)

func (x *vector) get(part int) r3.Vec { return r3.Vec{X: x[part], Y: x[part+1], Z: x[part+2]} }

func (x *vector) set(part int, v r3.Vec) { x[part], x[part+1], x[part+2] = v.X, v.Y, v.Z }

// transition carries the error across some samples. With A = ∫R dt and the mean velocity v:
//
//	δθ′ = δθ − A·δbg
//	δv′ = δv + (δθ + δθ′)/2 × g·T·up − A·δba + (A·δbg) × v
type transition struct {
	seconds  float64
	rotation [3]r3.Vec // the rows of A
	travel   r3.Vec    // v·T

	spikes r3.Vec // in the world: what [Model.Rattle] and [Model.Impact] are shares of

	angleVariance float64
	speedSpread   spread
}

// terms returns g·T and v.
func (t *transition) terms() (fall float64, v r3.Vec) {
	if t.seconds == 0 {
		return 0, v
	}
	return crutchlab.StandardGravity * t.seconds, r3.Scale(1/t.seconds, t.travel)
}

// forward replaces each row x of p by F·x.
//
//go:norace
func (t *transition) forward(p []vector) {
	fall, v := t.terms()
	a := &t.rotation
	for i := range p {
		x := &p[i]
		bg, ba := x.get(gyroBias), x.get(accBias)
		drift := r3.Vec{X: r3.Dot(a[0], bg), Y: r3.Dot(a[1], bg), Z: r3.Dot(a[2], bg)}
		swept := r3.Cross(drift, v)
		x[velocity] += swept.X - r3.Dot(a[0], ba) + fall*(x[angle+1]-drift.Y/2)
		x[velocity+1] += swept.Y - r3.Dot(a[1], ba) - fall*(x[angle]-drift.X/2)
		x[velocity+2] += swept.Z - r3.Dot(a[2], ba)
		x.set(angle, r3.Sub(x.get(angle), drift))
	}
}

// backward replaces x by Fᵀ·x.
func (t *transition) backward(x *vector) {
	fall, v := t.terms()
	transposed := func(u r3.Vec) r3.Vec {
		return geom.AddScaled(geom.AddScaled(r3.Scale(u.X, t.rotation[0]), u.Y, t.rotation[1]), u.Z, t.rotation[2])
	}
	speed := x.get(velocity)
	tilt := r3.Vec{X: -fall * speed.Y, Y: fall * speed.X}
	drift := r3.Sub(r3.Cross(v, speed), geom.AddScaled(x.get(angle), 0.5, tilt))
	x.set(gyroBias, r3.Add(x.get(gyroBias), transposed(drift)))
	x.set(accBias, r3.Sub(x.get(accBias), transposed(speed)))
	x.set(angle, r3.Add(x.get(angle), tilt))
}

// predict brings the covariance up to date: P ← F·P·Fᵀ + Q.
//
//go:norace
func (f *Filter) predict() {
	p, t := &f.covariance, &f.pending
	n := min(f.size, states)
	t.forward(p[:n])
	for i := range gyroBias { // F changes only the first six parts, so only they need transposing
		for j := i + 1; j < n; j++ {
			p[i][j], p[j][i] = p[j][i], p[i][j]
		}
	}
	t.forward(p[:gyroBias])
	for i := range 3 {
		row := &p[velocity+i]
		row.set(velocity, r3.Add(row.get(velocity), t.speedSpread[i]))
		p[angle+i][angle+i] += t.angleVariance
		p[gyroBias+i][gyroBias+i] += t.seconds * gyroBiasWalk * gyroBiasWalk
		if n > accBias {
			p[accBias+i][accBias+i] += t.seconds * accBiasWalk * accBiasWalk
		}
	}
	for i := range gyroBias {
		for j := i + 1; j < n; j++ {
			p[j][i] = p[i][j]
		}
	}
}

// The kinds of measurement.
const (
	ofPivot = iota
	ofBound
	ofRest
)

// sensitivity is the row h of a measurement, which is mostly zeros. Unless it is of a rest, it has a
// 1 at one axis of the velocity.
type sensitivity struct {
	kind, axis int
	bias       r3.Vec // at the gyroscope's bias
	height     float64
}

// dot is h·x.
func (h *sensitivity) dot(x *vector) float64 {
	sum := r3.Dot(h.bias, x.get(gyroBias)) + h.height*x[height]
	if h.kind != ofRest {
		sum += x[velocity+h.axis]
	}
	return sum
}

// addTo adds k·h to x.
func (h *sensitivity) addTo(x *vector, k float64) {
	x.set(gyroBias, geom.AddScaled(x.get(gyroBias), k, h.bias))
	x[height] += k * h.height
	if h.kind != ofRest {
		x[velocity+h.axis] += k
	}
}

// measure applies one scalar measurement, residual = h·error + noise.
//
//go:norace
func (f *Filter) measure(h *sensitivity, residual, variance float64) {
	p, n := &f.covariance, min(f.size, states)
	var ph, gain vector
	for i := range n {
		ph[i] = h.dot(&p[i])
	}
	residual -= h.dot(&f.correction)
	weight := 1 / (variance + h.dot(&ph))
	for i := range n {
		k := ph[i] * weight
		gain[i] = k
		f.correction[i] += k * residual
		p[i].subtract(k, &ph, n)
	}
	if f.tape != nil {
		*f.tape.measurements.add() = measurement{*h, gain, residual, weight}
	}
}

// subtract takes k·y off the first n parts of x. It is the innermost loop, and so written out.
//
//go:norace
func (x *vector) subtract(k float64, y *vector, n int) {
	x[0] -= k * y[0]
	x[1] -= k * y[1]
	x[2] -= k * y[2]
	x[3] -= k * y[3]
	x[4] -= k * y[4]
	x[5] -= k * y[5]
	x[6] -= k * y[6]
	x[7] -= k * y[7]
	x[8] -= k * y[8]
	if n > accBias {
		x[9] -= k * y[9]
		x[10] -= k * y[10]
		x[11] -= k * y[11]
		x[12] -= k * y[12]
	}
}

// dot is the product of the first n parts of x and y.
//
//go:norace
func (x *vector) dot(y *vector, n int) float64 {
	sum := x[0]*y[0] + x[1]*y[1] + x[2]*y[2] + (x[3]*y[3] + x[4]*y[4] + x[5]*y[5]) + (x[6]*y[6] + x[7]*y[7] + x[8]*y[8])
	if n > accBias {
		sum += x[9]*y[9] + x[10]*y[10] + x[11]*y[11] + x[12]*y[12]
	}
	return sum
}
