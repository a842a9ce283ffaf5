package worn

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/joint"
	"crutchlab/processing/internal/signal"
)

// At returns the unit's motion at other times, such as those of a unit on another link.
func (u *Unit) At(times []float64) *joint.Unit {
	own, m := u.Motion, u.Motion
	if slices.Equal(times, u.TimeS) {
		return &m
	}
	m.Attitude, m.Piece = slices.Repeat([]geom.Quat{geom.Identity}, len(times)), make([]int32, len(times))
	for k, t := range times {
		i, fraction := signal.Locate(u.TimeS, t)
		next := min(i+1, len(u.TimeS)-1)
		if math.Abs(t-u.TimeS[i]) < 2*u.PeriodS && own.Piece[i] == own.Piece[next] {
			m.Attitude[k], m.Piece[k] = blend(own.Attitude[i], own.Attitude[next], fraction), own.Piece[i]
		}
	}
	m.Position, m.Field = u.vectorsAt(times, own.Position), u.vectorsAt(times, own.Field)
	return &m
}

func (u *Unit) vectorsAt(times []float64, own []r3.Vec) []r3.Vec {
	if own == nil {
		return nil
	}
	vectors := make([]r3.Vec, len(times))
	for k, t := range times {
		i, fraction := signal.Locate(u.TimeS, t)
		vectors[k] = geom.Lerp(own[i], own[min(i+1, len(own)-1)], fraction)
	}
	return vectors
}

// blend goes a fraction of the way between two nearby attitudes.
func blend(a, b geom.Quat, fraction float64) geom.Quat {
	step := a.Inverse().Mul(b)
	halfTurn := r3.Vec{X: step.Imag, Y: step.Jmag, Z: step.Kmag}
	return a.Mul(geom.Exp(r3.Scale(math.Copysign(2*fraction, step.Real), halfTurn)))
}
