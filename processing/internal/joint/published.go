package joint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

// Published calibrates on standing alone: the pelvis unit, worn with x up and z backward, says
// where forward is, and the magnetic field ties the other units to it. It changes the body.
func Published(b *Body) Result {
	var r Result
	if !b.stand(&r) {
		return r
	}
	for _, u := range b.units() {
		if !b.faceNorth(u) {
			r.fault(NoNorth, u)
			b.drop(u)
		}
	}
	if slices.ContainsFunc(b.units(), (*Unit).disturbed) {
		r.fault(Disturbed, nil)
	}
	pelvis := b.Legs[0][Pelvis]
	if pelvis == nil || pelvis.up.X < math.Sqrt2/2 {
		r.fault(NoPelvis, nil)
		return r
	}
	upright := levelPelvis(meanAttitude(pelvis.Attitude, r.Standing))
	for _, u := range b.units() {
		u.mounting = meanAttitude(u.Attitude, r.Standing).Inverse().Mul(standingFrame(u.Segment, upright))
	}
	for side, leg := range b.Legs {
		for joint := range r.Legs[side] {
			if leg[joint] != nil && leg[joint+1] != nil {
				r.Legs[side][joint] = measure(side, leg[joint], leg[joint+1], make([]float64, len(b.TimeS)))
			}
		}
	}
	return r
}

// faceNorth turns a unit's world until its x axis follows the magnetic field.
func (b *Body) faceNorth(u *Unit) bool {
	if u.Position == nil {
		return true
	}
	var north compass
	for i := 0; i < len(u.Field); i += b.stride() {
		if field := u.Attitude[i].Rotate(u.Field[i]); u.Piece[i] != 0 && geom.Level(field) > 0 {
			north.add(i, int64(u.Piece[i]), complex(field.X, -field.Y))
		}
	}
	heading := north.atSamples(b.TimeS, north.follow(), func(i int) int64 { return int64(u.Piece[i]) })
	u.Attitude = slices.Clone(u.Attitude)
	for i, turn := range heading {
		u.Attitude[i] = geom.Exp(r3.Vec{Z: turn}).Mul(u.Attitude[i])
	}
	return len(north.samples) > 0
}

// disturbed reports whether the field's strength strays by more than a tenth, as it does near iron.
func (u *Unit) disturbed() bool {
	strengths := make([]float64, len(u.Field))
	for i, field := range u.Field {
		strengths[i] = geom.Norm(field)
	}
	q := signal.Quantiles(strengths, 0.05, 0.5, 0.95)
	return q[0] < 0.9*q[1] || q[2] > 1.1*q[1]
}

// meanAttitude matches the signs first, since q and −q are the same rotation.
func meanAttitude(attitudes []geom.Quat, run signal.Run) geom.Quat {
	var sum quat.Number
	first := attitudes[run.From].Inverse()
	for _, q := range attitudes[run.From:run.To] {
		sum = quat.Add(sum, quat.Scale(math.Copysign(1, first.Mul(q).Real), quat.Number(q)))
	}
	return geom.Quat(sum).Unit()
}
