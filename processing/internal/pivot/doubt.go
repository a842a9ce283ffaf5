package pivot

import (
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
)

// The doubt in a value that was filled in or clipped, and the samples over which it builds up.
const (
	doubtfulRate = 0.1 // rad/s
	doubtfulAcc  = 2.0 // m/s²
	longestDoubt = 25
)

// What the integral misses of a signal that its samples do not follow, in units of the sample period.
const (
	edgeShare  = 0.25 // of a sudden change, which may have come at any moment between two samples
	spikeShare = 0.5  // of a spike, which may be one crest of a ringing
	// The error lies along the change itself. This share of its variance lies in any direction as well.
	strayShare = 0.3
)

const (
	leastJolt = 0.01 // m/s; a smaller error is given no direction
	// A spike is what stands out from the median over spikeS to each side.
	spikeS           = 0.031
	mostSpikeSamples = 8
)

// doubt is the error of a step's integrals.
type doubt struct {
	angle, speed float64 // variances, the same in every direction

	// At a jolt, in the sensor's frame and in m/s: the deviation that a sudden change leaves in the speed,
	// and what a spike gave to it.
	edge, spike r3.Vec
}

func countDoubts(before float64, doubtful bool) float64 {
	if !doubtful {
		return 0
	}
	return min(before+1, longestDoubt)
}

// add takes in one sample, the nth of a run of doubtful ones, and reports whether it is a jolt.
func (d *doubt) add(dt float64, acc, gyr *window, n float64) (jolted bool) {
	d.angle += dt*(gyroNoise*gyroNoise+gyroScale*gyroScale*r3.Norm2(gyr.here)) +
		dt*dt*edgeShare*edgeShare*r3.Norm2(gyr.edge())
	d.speed += dt * accNoise * accNoise
	if n > 0 {
		d.angle += dt * dt * gyr.guessed(doubtfulRate, n)
		d.speed += dt * dt * acc.guessed(doubtfulAcc, n)
	}
	d.edge = r3.Scale(dt*edgeShare, acc.edge())
	if variance := r3.Norm2(d.edge); variance < leastJolt*leastJolt {
		d.speed, d.edge = d.speed+variance, r3.Vec{}
		return n > 0
	}
	return true
}

// makeEven gives the error of a jolt no direction.
func (d *doubt) makeEven() { d.speed, d.edge = d.size(), r3.Vec{} }

// separate splits the jolt at a sample into an edge, which a running median keeps, and a spike, which it does not.
func (d *doubt) separate(imu series.IMU, i int) {
	dt, half := imu.TimeS[i]-imu.TimeS[i-1], min(imu.Count(spikeS), mostSpikeSamples)
	steady := window{
		earlier: median(imu.Acc, i-2, half), before: median(imu.Acc, i-1, half), here: median(imu.Acc, i, half),
	}
	d.edge, d.spike = r3.Scale(dt*edgeShare, steady.edge()), r3.Scale(dt, r3.Sub(imu.Acc[i], steady.here))
}

// median is that of the samples within half of one, axis by axis.
func median(samples []r3.Vec, i, half int) r3.Vec {
	var sorted [3][2*mostSpikeSamples + 1]float64
	for n := range 2*half + 1 {
		for axis, value := range geom.Parts(samples[min(max(i-half+n, 0), len(samples)-1)]) {
			list, at := &sorted[axis], n
			for ; at > 0 && list[at-1] > value; at-- {
				list[at] = list[at-1]
			}
			list[at] = value
		}
	}
	return r3.Vec{X: sorted[0][half], Y: sorted[1][half], Z: sorted[2][half]}
}

// edge is the lesser of the first and second differences up to the sample. It is small where the
// samples follow the motion, and large in just those steps of an impact where they do not.
func (w *window) edge() r3.Vec {
	change := r3.Sub(w.here, w.before)
	if bend := r3.Sub(change, r3.Sub(w.before, w.earlier)); r3.Norm2(bend) < r3.Norm2(change) {
		return bend
	}
	return change
}

// guessed is the variance, over dt², that the nth of a run of doubtful samples adds. The run errs all
// one way, which gives (n·sd)², and its change of n steps may have come at any moment, as at a
// lift-off, which gives n⁴·step²/12.
func (w *window) guessed(sd, n float64) float64 {
	return (2*n-1)*sd*sd + n*n*n*r3.Norm2(r3.Sub(w.here, w.before))/3
}

// spread is a symmetric covariance of the velocity in the world's frame, by rows.
type spread [3]r3.Vec

// add takes in the doubt of a step that ends at an attitude.
func (s *spread) add(d *doubt, attitude geom.Quat) {
	even := d.speed
	if d.edge != (r3.Vec{}) || d.spike != (r3.Vec{}) {
		edge, spike := attitude.Rotate(d.edge), attitude.Rotate(r3.Scale(spikeShare, d.spike))
		s.addOuter(edge)
		s.addOuter(r3.Vec{X: spike.X, Y: spike.Y})
		s[2].Z += spike.Z * spike.Z
		even += strayShare * (r3.Norm2(edge) + r3.Norm2(spike))
	}
	s[0].X += even
	s[1].Y += even
	s[2].Z += even
}

func (s *spread) addOuter(v r3.Vec) {
	s[0], s[1], s[2] = geom.AddScaled(s[0], v.X, v), geom.AddScaled(s[1], v.Y, v), geom.AddScaled(s[2], v.Z, v)
}

// size is the variance in all, roughly.
func (d *doubt) size() float64 {
	return d.speed + r3.Norm2(d.edge) + spikeShare*spikeShare*r3.Norm2(d.spike)
}

func (s *spread) largest() float64 { return max(s[0].X, s[1].Y, s[2].Z) }

// along is the variance in a direction.
func (s *spread) along(u r3.Vec) float64 {
	return u.X*r3.Dot(s[0], u) + u.Y*r3.Dot(s[1], u) + u.Z*r3.Dot(s[2], u)
}
