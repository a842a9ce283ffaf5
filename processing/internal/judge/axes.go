package judge

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// What makes the axes wrong.
const (
	axesStances       = 30   // are looked at
	soundShiftDeg     = 0.12 // a smaller usual shift is sound
	mendedShare       = 0.55 // of the usual shift, at most, is left when a mix-up is undone;
	steadyMendedShare = 0.75 // more on a steady tip, whose shifts vary less by chance
)

// causeSDs holds the deviations of what else shifts gravity in a sound IMU: the gyroscope's bias in rad/s,
// the accelerometer's in m/s², and the height in metres.
var causeSDs = [...]float64{0.05, 0.05, 0.05, 0.4, 0.4, 0.4, 0.3}

// mixUps undo the ways in which a gyroscope's axes get mixed up: one is turned round, or two are exchanged.
var mixUps = [...]func(r3.Vec) r3.Vec{
	func(v r3.Vec) r3.Vec { return r3.Vec{X: -v.X, Y: v.Y, Z: v.Z} },
	func(v r3.Vec) r3.Vec { return r3.Vec{X: v.X, Y: -v.Y, Z: v.Z} },
	func(v r3.Vec) r3.Vec { return r3.Vec{X: v.X, Y: v.Y, Z: -v.Z} },
	func(v r3.Vec) r3.Vec { return r3.Vec{X: v.Y, Y: v.X, Z: v.Z} },
	func(v r3.Vec) r3.Vec { return r3.Vec{X: v.Z, Y: v.Y, Z: v.X} },
	func(v r3.Vec) r3.Vec { return r3.Vec{X: v.X, Y: v.Z, Z: v.Y} },
}

// WrongAxes reports whether gravity stays far stiller once a mix-up of the gyroscope's axes is undone.
func WrongAxes(imu series.IMU, stances []signal.Run) bool {
	stances = stances[:min(len(stances), axesStances)]
	asGiven := usualShiftDeg(shiftsOf(imu, stances, axesStances))
	if !(asGiven > soundShiftDeg) {
		return false
	}
	given := imu.Gyr[:stances[len(stances)-1].To]
	imu.Gyr = make([]r3.Vec, len(given))
	for _, undo := range mixUps {
		for i, rate := range given {
			imu.Gyr[i] = undo(rate)
		}
		mended := usualShiftDeg(shiftsOf(imu, stances, axesStances))
		if mended < mendedShare*asGiven || mended < min(steadyMendedShare*asGiven, steadyShiftDeg) {
			return true
		}
	}
	return false
}

// usualShiftDeg is the upper quartile of what the causes leave of some shifts; NaN for too few. The causes are fitted
// by least squares, with less weight on the shifts that stand out, since those are slips.
func usualShiftDeg(shifts []shift) float64 {
	const rounds, n = 3, len(causeSDs)
	if len(shifts) < 2*fewestSighted {
		return math.NaN()
	}
	effects, left := make([][n]r3.Vec, len(shifts)), make([]float64, len(shifts))
	for k, s := range shifts {
		effects[k], left[k] = s.effects(), geom.Norm(s.turn)
	}
	for range rounds {
		usual := signal.Median(left)
		normal, pull := mat.NewSymDense(n, nil), make([]float64, n)
		for k, s := range shifts {
			weight := 1 / (usual*usual + left[k]*left[k])
			for i, effect := range effects[k] {
				pull[i] += weight * r3.Dot(effect, s.turn)
				for j := i; j < n; j++ {
					normal.SetSym(i, j, normal.At(i, j)+weight*r3.Dot(effect, effects[k][j]))
				}
			}
		}
		for i := range n {
			normal.SetSym(i, i, normal.At(i, i)+1)
		}
		var causes mat.VecDense
		if floats.HasNaN(pull) || causes.SolveVec(normal, mat.NewVecDense(n, pull)) != nil {
			return math.NaN()
		}
		for k, s := range shifts {
			for i, effect := range effects[k] {
				s.turn = geom.AddScaled(s.turn, -causes.AtVec(i), effect)
			}
			left[k] = geom.Norm(s.turn)
		}
	}
	return signal.Quantiles(left, 0.75)[0] * geom.Degrees
}

// effects returns the turn that one deviation of each cause adds to a shift.
func (s shift) effects() (turns [len(causeSDs)]r3.Vec) {
	for i, axis := range [...]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		before, after := s.attitudes[0].Rotate(axis), s.attitudes[1].Rotate(axis)
		drift := r3.Scale(s.seconds/2, r3.Add(before, after))
		turns[i] = geom.AddScaled(drift, -r3.Dot(drift, s.up), s.up)
		turns[3+i] = r3.Scale(1/crutchlab.StandardGravity, r3.Cross(s.up, r3.Sub(after, before)))
	}
	turns[len(turns)-1] = s.lever
	for i, sd := range causeSDs {
		turns[i] = r3.Scale(sd, turns[i])
	}
	return turns
}
