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
	seconds                      float64
	rotation                     [3]r3.Vec // the rows of A
	travel                       r3.Vec    // v·T
	angleVariance, speedVariance float64
}

func (t *transition) add(dt float64, attitude geom.Quat, v r3.Vec) {
	t.seconds += dt
	t.travel = geom.AddScaled(t.travel, dt, v)
	for i, row := range attitude.Rows() {
		t.rotation[i] = geom.AddScaled(t.rotation[i], dt, row)
	}
}

// terms returns g·T and v.
func (t *transition) terms() (fall float64, v r3.Vec) {
	if t.seconds == 0 {
		return 0, v
	}
	return crutchlab.StandardGravity * t.seconds, r3.Scale(1/t.seconds, t.travel)
}

// forward replaces each row x of p by F·x.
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
func (f *Filter) predict() {
	p, t := &f.covariance, &f.pending
	t.forward(p[:])
	for i := range gyroBias { // F changes only the first six parts, so only they need transposing
		for j := i + 1; j < states; j++ {
			p[i][j], p[j][i] = p[j][i], p[i][j]
		}
	}
	t.forward(p[:gyroBias])
	for i := range gyroBias {
		for j := i + 1; j < states; j++ {
			p[j][i] = p[i][j]
		}
	}
	for i := range 3 {
		p[angle+i][angle+i] += t.angleVariance
		p[velocity+i][velocity+i] += t.speedVariance
		p[gyroBias+i][gyroBias+i] += t.seconds * gyroBiasWalk * gyroBiasWalk
		p[accBias+i][accBias+i] += t.seconds * accBiasWalk * accBiasWalk
	}
}

// measure applies one scalar measurement, residual = h·error + noise.
func (f *Filter) measure(h *vector, residual, variance float64) {
	p := &f.covariance
	var ph vector
	for j, factor := range h {
		if factor == 0 {
			continue
		}
		residual -= factor * f.correction[j]
		for i := range ph {
			ph[i] += factor * p[j][i]
		}
	}
	for i, factor := range h {
		variance += factor * ph[i]
	}
	var gain vector
	for i := range gain {
		gain[i] = ph[i] / variance
		f.correction[i] += gain[i] * residual
		for j := i; j < states; j++ {
			p[i][j] -= gain[i] * ph[j]
			p[j][i] = p[i][j]
		}
	}
	f.tape.measured(h, &gain, residual/variance)
}
