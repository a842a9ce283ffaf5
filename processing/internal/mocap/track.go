// Package mocap turns motion capture into the attitude of a crutch, and lines it up with the
// crutch's own IMU.
package mocap

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/match"
)

const degree = math.Pi / 180

// Track is the attitude of a reference's own frame in the laboratory, at even times. A missing
// attitude is NaN.
type Track struct {
	T []float64
	Q []r3.Rotation
	P []r3.Vec // the frame's origin in metres; nil when the reference gives none
}

// Lean returns the pitch and the roll, in degrees, of a crutch in whose frame up points this way.
func Lean(up r3.Vec) (pitch, roll float64) {
	return math.Atan2(-up.X, math.Hypot(up.Y, up.Z)) / degree, math.Atan2(up.Y, up.Z) / degree
}

// Up is the inverse of [Lean].
func Up(pitch, roll float64) r3.Vec {
	sinPitch, cosPitch := math.Sincos(pitch * degree)
	sinRoll, cosRoll := math.Sincos(roll * degree)
	return r3.Vec{X: -sinPitch, Y: cosPitch * sinRoll, Z: cosPitch * cosRoll}
}

func inverse(q r3.Rotation) r3.Rotation { return r3.Rotation(quat.Conj(quat.Number(q))) }

// FromQuaternions makes a track from columns w, x, y and z.
func FromQuaternions(times []float64, columns [][]float64) (Track, error) {
	parts := make([][]float64, 4)
	var last quat.Number
	for i := range times {
		q := quat.Number{Real: columns[0][i], Imag: columns[1][i], Jmag: columns[2][i], Kmag: columns[3][i]}
		switch {
		case !(math.Abs(quat.Abs(q)-1) < 0.1):
			q = quat.NaN()
		case quat.Mul(quat.Conj(last), q).Real < 0: // q and −q are one attitude, but do not interpolate alike
			q = quat.Scale(-1, q)
			fallthrough
		default:
			last = q
		}
		for k, part := range []float64{q.Real, q.Imag, q.Jmag, q.Kmag} {
			parts[k] = append(parts[k], part)
		}
	}
	if last == (quat.Number{}) {
		return Track{}, errors.New("the reference's quaternions do not have unit length; " +
			"check the columns quat_w to quat_z")
	}
	grid, even, err := Fill(times, parts)
	track := Track{T: grid}
	for i := range grid {
		q := quat.Number{Real: even[0][i], Imag: even[1][i], Jmag: even[2][i], Kmag: even[3][i]}
		track.Q = append(track.Q, r3.Rotation(quat.Scale(1/quat.Abs(q), q)))
	}
	return track, err
}

// vectors is a three-axis signal.
type vectors [3]match.Signal

func newVectors(times []float64, at func(i int) r3.Vec) vectors {
	var s vectors
	for i := range times {
		v := at(i)
		s[0].V, s[1].V, s[2].V = append(s[0].V, v.X), append(s[1].V, v.Y), append(s[2].V, v.Z)
	}
	s[0].T, s[1].T, s[2].T = times, times, times
	return s
}

func (s vectors) at(i int) r3.Vec { return r3.Vec{X: s[0].V[i], Y: s[1].V[i], Z: s[2].V[i]} }

func (s vectors) smoothed(width float64) vectors {
	return vectors{s[0].Smoothed(width), s[1].Smoothed(width), s[2].Smoothed(width)}
}

// sample reads an evenly timed signal at other times.
func (s vectors) sample(times []float64, shift float64) vectors {
	var sampled vectors
	for axis, signal := range s {
		sampled[axis] = match.Signal{T: times, V: signal.Sample(times, match.Clock{Shift: shift}, math.Inf(1))}
	}
	return sampled
}

func (s vectors) length() match.Signal {
	length := match.Signal{T: s[0].T, V: make([]float64, len(s[0].T))}
	for i := range length.V {
		length.V[i] = r3.Norm(s.at(i))
	}
	return length
}

// Rates returns the angular velocity that a gyroscope would read, by the track, at the trial's times.
func (a Alignment) Rates(track Track, times []float64) []r3.Vec {
	sampled := track.rates().sample(times, a.ShiftS)
	rates := make([]r3.Vec, len(times))
	for i := range rates {
		rates[i] = inverse(a.Rotation).Rotate(sampled.at(i))
	}
	return rates
}

// rates is the angular velocity in the track's own frame, by central differences.
func (t Track) rates() vectors {
	return newVectors(t.T, func(i int) r3.Vec {
		from, to := max(0, i-1), min(len(t.T)-1, i+1)
		turn := quat.Mul(quat.Conj(quat.Number(t.Q[from])), quat.Number(t.Q[to]))
		return r3.Scale(math.Copysign(2, turn.Real)/(t.T[to]-t.T[from]),
			r3.Vec{X: turn.Imag, Y: turn.Jmag, Z: turn.Kmag})
	})
}

// seen is a direction of the laboratory in the track's own frame.
func (t Track) seen(direction r3.Vec) vectors {
	return newVectors(t.T, func(i int) r3.Vec { return inverse(t.Q[i]).Rotate(direction) })
}
