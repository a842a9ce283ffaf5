package contact

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

// Poses is the crutch's attitude and the tip's position at each sample. What is unknown is NaN.
// Methods write straight into these columns, so that a long recording is held only once.
type Poses struct {
	Pitch, Roll, Yaw []float64 // degrees
	X, Y, Z          []float64 // metres
}

// Pose is one row of [Poses].
type Pose struct {
	Attitude geom.Quat
	Tip      r3.Vec
}

// NewPoses returns n unknown poses.
func NewPoses(n int) Poses {
	return Poses{
		Pitch: signal.Unknown(n), Roll: signal.Unknown(n), Yaw: signal.Unknown(n),
		X: signal.Unknown(n), Y: signal.Unknown(n), Z: signal.Unknown(n),
	}
}

// Slice returns some of the poses, sharing their memory.
func (p *Poses) Slice(r signal.Run) *Poses {
	return &Poses{
		p.Pitch[r.From:r.To], p.Roll[r.From:r.To], p.Yaw[r.From:r.To],
		p.X[r.From:r.To], p.Y[r.From:r.To], p.Z[r.From:r.To],
	}
}

// Attitude returns that of a sample.
func (p *Poses) Attitude(i int) geom.Quat {
	return geom.FromEuler(p.Yaw[i]/geom.Degrees, p.Pitch[i]/geom.Degrees, p.Roll[i]/geom.Degrees)
}

// SetAttitude changes that of a sample.
func (p *Poses) SetAttitude(i int, q geom.Quat) {
	yaw, pitch, roll := q.Euler()
	p.Yaw[i], p.Pitch[i], p.Roll[i] = yaw*geom.Degrees, pitch*geom.Degrees, roll*geom.Degrees
}

// Tip returns the position at a sample.
func (p *Poses) Tip(i int) r3.Vec { return r3.Vec{X: p.X[i], Y: p.Y[i], Z: p.Z[i]} }

// SetTip changes the position at a sample.
func (p *Poses) SetTip(i int, at r3.Vec) { p.X[i], p.Y[i], p.Z[i] = at.X, at.Y, at.Z }

// Move turns every pose about the world's vertical by an angle within ±π, and then shifts it.
func (p *Poses) Move(turn float64, shift r3.Vec) {
	sin, cos := math.Sincos(turn)
	for i, yaw := range p.Yaw {
		yaw += turn * geom.Degrees
		if math.Abs(yaw) > 180 {
			yaw -= math.Copysign(360, yaw)
		}
		p.Yaw[i] = yaw
		p.X[i], p.Y[i], p.Z[i] = cos*p.X[i]-sin*p.Y[i]+shift.X, sin*p.X[i]+cos*p.Y[i]+shift.Y, p.Z[i]+shift.Z
	}
}

// ForgetAttitude makes the angles unknown.
func (p *Poses) ForgetAttitude() { forget(p.Pitch, p.Roll, p.Yaw) }

// ForgetPath makes the positions unknown.
func (p *Poses) ForgetPath() { forget(p.X, p.Y, p.Z) }

// ForgetHeight makes z unknown.
func (p *Poses) ForgetHeight() { forget(p.Z) }

func forget(columns ...[]float64) {
	for _, column := range columns {
		for i := range column {
			column[i] = math.NaN()
		}
	}
}
