package calib

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	leastPoses = 10 // one more than the unknowns, so that the fit can be checked
	// leastPoseHold bounds the fit's sensitivity: an error in the poses grows by at most its inverse.
	leastPoseHold = 0.08
	// MostGravityError is the greatest accepted RMS error of the poses' corrected length, in g.
	MostGravityError = 0.005
	mostNoiseG       = 0.1
	faceTolerance    = 12 * degree
	squareFaces      = 0.5 * degree // opposite faces that agree this well were laid on a true block
)

// accelerometer is a fit whose corrected readings are in g.
type accelerometer struct {
	affine
	faces    bool // from the six faces alone
	crossing bool // the cross terms were measured
}

// fitAccelerometer uses the full model when the poses determine it, and else the six faces.
func fitAccelerometer(poses []Pose) (accelerometer, error) {
	const again = "lay the tip on each of its six sides and in six or more slanted poses, and keep each still for 3 s"
	distinct := Distinct(poses)
	fit, ok := accelerometer{crossing: true}, false
	if len(distinct) >= leastPoses {
		fit.affine, ok = fitPoses(poses, distinct)
	}
	if !ok {
		fit, ok = fitFaces(poses)
	}
	switch {
	case !ok && len(distinct) < leastPoses:
		return fit, fmt.Errorf("too few different still poses: %d found, and a fit needs %d or the six faces; %s",
			len(distinct), leastPoses, again)
	case !ok:
		return fit, errors.New("the still poses are too similar to tell gain from offset: " +
			"they do not surround the sensor; " + again)
	}
	misses := norms(fit.applyAll(readings(poses)))
	for i := range misses {
		misses[i]--
	}
	if miss := RMS(misses); !(miss <= MostGravityError) {
		return fit, fmt.Errorf("the fit is poor: gravity still varies by %.1f%% between poses "+
			"and %.1f%% is the limit; check that the sensor is fixed firmly and has warmed up, "+
			"and repeat on a steady table", 100*miss, 100*MostGravityError)
	}
	return fit, nil
}

// fitPoses minimises Σ(1 − ‖T⁻¹S⁻¹(y − b)‖)². Lengths leave the rotation open; as published, the
// x axis is kept and y stays in the xy plane, which makes the matrix lower triangular.
func fitPoses(poses, distinct []Pose) (affine, bool) {
	fit, ok := fitEllipsoid(readings(poses))
	if !ok || leastSingular(quadric(directions(fit.applyAll(readings(distinct))))) < leastPoseHold {
		return affine{}, false
	}
	// Noise alone outlines a tiny ellipsoid, from which the readings of each pose stray far.
	if distinct[0].Noise*r3.Norm(fit.m[0]) > mostNoiseG {
		return affine{}, false
	}
	model, ok := Decompose(*fit.fit())
	if !ok {
		return affine{}, false
	}
	fit.m = model.alignment().times(fit.m)
	fit.m[0].Y, fit.m[0].Z, fit.m[1].Z = 0, 0, 0 // but for rounding, they are
	return fit, true
}

// fitFaces takes each axis's response from half the difference between its two faces. That
// trusts the faces to be square, so the cross terms are kept only if opposite faces agree.
// Gains and offsets are then refined on lengths, which a small tilt does not change.
func fitFaces(poses []Pose) (accelerometer, bool) {
	if len(poses) < 6 {
		return accelerometer{}, false
	}
	centre, half := box(readings(poses), 0)
	rough := affine{centre, matrix{{X: 1 / half.X}, {Y: 1 / half.Y}, {Z: 1 / half.Z}}}
	if min(half.X, half.Y, half.Z) < max(0.5*Swing(poses), 10*poses[0].Noise) {
		return accelerometer{}, false
	}
	var responses, middles [3]r3.Vec
	for axis, unit := range identity {
		up, okUp := face(poses, rough, unit)
		down, okDown := face(poses, rough, r3.Scale(-1, unit))
		if !okUp || !okDown {
			return accelerometer{}, false
		}
		responses[axis], middles[axis] = r3.Scale(0.5, r3.Sub(up, down)), r3.Scale(0.5, r3.Add(up, down))
	}
	fit := accelerometer{affine: rough, faces: true}
	var inverse mat.Dense
	if math.Sqrt(summarise(rough.applyAll(middles[:])).variance) < squareFaces &&
		inverse.Inverse(rows(responses[:]).T()) == nil {
		fit.affine, fit.crossing = affine{mean(middles[:]), matrixOf(&inverse)}, true
	}
	fit.affine = toUnitSphere(fit.applyAll(readings(poses)), 6).after(fit.affine)
	return fit, true
}

// face returns the reading of the pose that points most nearly along a direction.
func face(poses []Pose, rough affine, direction r3.Vec) (r3.Vec, bool) {
	angles := make([]float64, len(poses))
	for i, pose := range poses {
		angles[i] = angleBetween(rough.apply(pose.Acc), direction)
	}
	least := slices.Min(angles)
	if !(least < faceTolerance) {
		return r3.Vec{}, false
	}
	return poses[slices.Index(angles, least)].Acc, true
}
