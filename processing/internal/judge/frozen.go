// Package judge tests a crutch's sensors, stretch by stretch, against each other and against
// physics. It only finds faults: what to withhold for them is the caller's choice.
package judge

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// How long a reading must repeat before it is taken to be stuck.
const (
	frozenAllS    = 0.15 // all six axes, in mid-movement
	frozenAxisS   = 0.5  // one axis, while the others move
	frozenCoarseS = 2.0  // one axis whose steps are too coarse to show its noise
	frozenRuns    = 4    // times the sensor's usual run, for one that is sampled slower than the rows
)

const (
	coarseAcc    = 0.04  // m/s² between neighbouring readings
	coarseRate   = 0.008 // rad/s
	movingRate   = 0.15  // rad/s; a crutch that turns faster is not at rest
	movingAcc    = 1.0   // m/s²
	imuAxes      = 6
	firstGyrAxis = 3
)

// Frozen is a stretch in which the IMU repeats a reading that must have changed.
type Frozen struct {
	signal.Run
	Channel string // the axis; empty for the whole IMU
}

// FrozenIMU finds the stuck axes. A sensor at rest may truly repeat itself, so there must be
// movement: on the other axes, just before, or as the steps that stepping reports for a stretch.
func FrozenIMU(imu series.IMU, stepping func(signal.Run) bool) []Frozen {
	var found []Frozen
	n := len(imu.Acc)
	whole := func(i int) bool { return imu.Acc[i] == imu.Acc[i-1] && imu.Gyr[i] == imu.Gyr[i-1] }
	for _, r := range longRepeats(n, whole, imu.Count(frozenAllS)) {
		before := signal.Run{From: max(r.From-imu.Count(frozenAllS)-1, 0), To: r.From + 1}
		dead := r.Len() >= imu.Count(frozenCoarseS) && (r.Len() == n || geom.Norm(imu.Acc[r.From]) == 0)
		cutShort := Moves(imu, before) && !atRest(imu, r.From) || r.To == n && Moves(imu, before)
		if dead || cutShort || fallsSilent(imu, r) || stepping(r) {
			found = append(found, Frozen{Run: r})
		}
	}
	names := append(crutchlab.Axes(crutchlab.Acc), crutchlab.Axes(crutchlab.Gyr)...)
	for axis := range imuAxes {
		vectors, within := imu.Acc, axis%firstGyrAxis
		if axis >= firstGyrAxis {
			vectors = imu.Gyr
		}
		repeats := func(i int) bool { return part(&vectors[i], within) == part(&vectors[i-1], within) }
		least := -1
		for _, r := range longRepeats(n, repeats, imu.Count(frozenAxisS)) {
			if least < 0 {
				least = imu.Count(leastFrozenS(imu, axis))
			}
			if r.Len() >= least && Moves(imu, r) {
				found = append(found, Frozen{r, names[axis]})
			}
		}
	}
	return found
}

func reading(imu series.IMU, axis, i int) float64 {
	if axis >= firstGyrAxis {
		return part(&imu.Gyr[i], axis-firstGyrAxis)
	}
	return part(&imu.Acc[i], axis)
}

func part(v *r3.Vec, axis int) float64 {
	switch axis {
	case 0:
		return v.X
	case 1:
		return v.Y
	}
	return v.Z
}

// longRepeats returns the runs of equal samples that reach a length and are far longer than usual.
// Same reports whether a sample equals the one before.
func longRepeats(n int, same func(i int) bool, least int) []signal.Run {
	const fewest = 4
	var long []signal.Run
	from, runs, inLong := 0, 0, 0
	for i := 1; i <= n; i++ {
		if i < n && same(i) {
			continue
		}
		if i-from >= max(least, fewest) {
			long = append(long, signal.Run{From: from, To: i})
			inLong += i - from
		} else {
			runs++
		}
		from = i
	}
	usual := float64(n-inLong) / float64(max(runs, 1))
	if runs < len(long) { // long runs are the rule
		usual = float64(n) / float64(runs+len(long))
	}
	kept := long[:0]
	for _, r := range long {
		if float64(r.Len()) >= frozenRuns*usual || len(long) <= frozenRuns {
			kept = append(kept, r)
		}
	}
	return kept
}

// leastFrozenS is longer for an axis that is printed so coarsely that its noise does not show.
func leastFrozenS(imu series.IMU, axis int) float64 {
	coarse := coarseAcc
	if axis >= firstGyrAxis {
		coarse = coarseRate
	}
	for i := 1; i < len(imu.Acc); i++ {
		if step := math.Abs(reading(imu, axis, i) - reading(imu, axis, i-1)); step > 0 && step < coarse {
			return frozenAxisS
		}
	}
	return frozenCoarseS
}

// fallsSilent reports whether an accelerometer whose noise showed in every sample then lost it.
func fallsSilent(imu series.IMU, r signal.Run) bool {
	const samples = 20
	if r.From < samples || r.Len() < imu.Count(frozenAxisS) {
		return false
	}
	zigzags := 0
	for i := r.From - samples + 2; i < r.From; i++ {
		last, next := r3.Sub(imu.Acc[i-1], imu.Acc[i-2]), r3.Sub(imu.Acc[i], imu.Acc[i-1])
		if next.X == 0 && next.Y == 0 || next.X == 0 && next.Z == 0 || next.Y == 0 && next.Z == 0 {
			return false
		}
		if min(last.X*next.X, last.Y*next.Y, last.Z*next.Z) < 0 {
			zigzags++
		}
	}
	return 2*zigzags > samples
}

// Moves reports whether any axis changes through a stretch by more than it does at rest.
func Moves(imu series.IMU, r signal.Run) bool {
	for i := r.From + 1; i < r.To; i++ {
		turns := geom.Norm(r3.Sub(imu.Gyr[i], imu.Gyr[r.From])) > movingRate
		if turns || geom.Norm(r3.Sub(imu.Acc[i], imu.Acc[r.From])) > movingAcc {
			return true
		}
	}
	return false
}

func atRest(imu series.IMU, i int) bool {
	return geom.Norm(imu.Gyr[i]) < movingRate && math.Abs(geom.Norm(imu.Acc[i])-crutchlab.StandardGravity) < movingAcc
}
