package mocap

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/processing/internal/match"
)

const (
	smoothingS   = 0.15
	mostMismatch = 0.6 // of the motion's own size; unrelated motions give 1.4
	// gravityError is how far a calibrated accelerometer's direction at rest is trusted, in radians.
	gravityError = 0.15 * degree
)

// ErrNoMatch says that no time shift makes the reference move as the crutch did.
var ErrNoMatch = errors.New("the reference does not move as the crutch does at any time shift; " +
	"check that it is of the same walk, and that it follows the crutch")

// Inertial is the crutch's calibrated IMU, in the crutch frame and without missing values.
type Inertial struct {
	T        []float64
	Acc, Gyr []r3.Vec
}

// Alignment lines a track up with the crutch.
type Alignment struct {
	ShiftS   float64     // the reference's clock less the trial's
	Rotation r3.Rotation // from the crutch's frame to the track's
	Vertical r3.Vec      // up, in the laboratory
	Mismatch float64     // what is left between the two angular velocities, over their size
}

// Align finds the time shift from the angular velocities, and then the rotation by Horn's method
// on those and on the accelerations at rest. It uses no attitude estimate, so it favours no method.
func Align(imu Inertial, track Track) (Alignment, error) {
	own := newVectors(imu.T, func(i int) r3.Vec { return imu.Gyr[i] }).smoothed(smoothingS)
	other := track.rates().smoothed(smoothingS)
	shift, mismatch, err := bestShift(own.length(), other.length(), func(shift float64) float64 {
		_, mismatch := pairRates(own, other.sample(imu.T, shift))
		return mismatch
	})
	if err != nil {
		return Alignment{}, err
	}
	a := Alignment{ShiftS: shift, Mismatch: mismatch}
	rates, _ := pairRates(own, other.sample(imu.T, shift))
	gravity := pairGravity(imu, track, shift)
	a.Vertical = vertical(rates, gravity, mismatch)

	// Each set counts by the inverse of its variance. A walk has about one independent rate a second.
	overlapS := min(imu.T[len(imu.T)-1]-imu.T[0], track.T[len(track.T)-1]-track.T[0])
	both := gravity.towards(a.Vertical)
	both.Merge(rates, min(100, gravityError*gravityError*overlapS/(mismatch*mismatch)))
	a.Rotation, _ = both.Rotation()
	return a, nil
}

// bestShift refines each likely shift by a mismatch, and prefers those that overlap more.
func bestShift(own, other match.Signal, mismatch func(shift float64) float64) (shift, least float64, err error) {
	score := math.Inf(1)
	for _, c := range match.Shifts(own, other) {
		at, miss := match.Refine(c.Shift, 4*c.Step, mismatch)
		if s := (miss + 0.02) / c.Overlap; s < score {
			shift, least, score = at, miss, s
		}
	}
	if math.IsInf(score, 1) || least > mostMismatch {
		return 0, 0, ErrNoMatch
	}
	return shift, max(least, 1e-6), nil
}

// pairRates pairs two angular velocities about their means, which leaves out the gyroscope's bias,
// and scales them to unit size.
func pairRates(own, other vectors) (match.Horn, float64) {
	var raw, pairs match.Horn
	var sumA, sumB r3.Vec
	var squaresA, squaresB, n float64
	for i := range own[0].V {
		if a, b := own.at(i), other.at(i); !math.IsNaN(b.X) {
			raw.Add(a, b, 1)
			sumA, sumB = r3.Add(sumA, a), r3.Add(sumB, b)
			squaresA, squaresB = squaresA+r3.Norm2(a), squaresB+r3.Norm2(b)
			n++
		}
	}
	size := math.Sqrt((squaresA - r3.Norm2(sumA)/n) * (squaresB - r3.Norm2(sumB)/n))
	if !(size > 0) {
		return pairs, math.Inf(1)
	}
	raw.Add(sumA, sumB, -1/n)
	pairs.Merge(raw, 1/size)
	_, agreement := pairs.Rotation()
	return pairs, math.Sqrt(max(0, 2-2*agreement))
}

// gravityPairs pairs the accelerometer's direction with each axis of the laboratory as the track sees it.
type gravityPairs [3]match.Horn

// pairGravity counts a sample the more, the nearer the crutch is to rest around it.
func pairGravity(imu Inertial, track Track, shift float64) gravityPairs {
	unrest := match.Signal{T: imu.T, V: make([]float64, len(imu.T))}
	for i := range imu.T {
		unrest.V[i] = math.Abs(r3.Norm(imu.Acc[i])-crutchlab.StandardGravity)/0.2 + r3.Norm(imu.Gyr[i])/0.3
	}
	unrest = unrest.Highest(0.4)
	var pairs gravityPairs
	for k, axis := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		seen := track.seen(axis).sample(imu.T, shift)
		var sum match.Horn
		total := 0.0
		for i, acc := range imu.Acc {
			if weight := math.Pow(1+unrest.V[i], -4); !math.IsNaN(seen[0].V[i]) && acc != (r3.Vec{}) {
				sum.Add(r3.Unit(acc), seen.at(i), weight)
				total += weight
			}
		}
		pairs[k].Merge(sum, 1/total)
	}
	return pairs
}

func (g gravityPairs) towards(up r3.Vec) match.Horn {
	var pairs match.Horn
	for k, share := range []float64{up.X, up.Y, up.Z} {
		pairs.Merge(g[k], share)
	}
	return pairs
}

// vertical finds which way is up in the laboratory: z, unless another axis plainly suits the
// motion better, or none does and gravity itself must tell.
func vertical(rates match.Horn, gravity gravityPairs, mismatch float64) r3.Vec {
	byRates, alone := rates.Rotation()
	best, least := r3.Vec{}, math.Inf(1)
	for _, up := range []r3.Vec{{Z: 1}, {Y: 1}, {Z: -1}, {Y: -1}, {X: 1}, {X: -1}} {
		both := gravity.towards(up)
		both.Merge(rates, 1)
		_, agreement := both.Rotation()
		if strain := 1 + alone - agreement; strain < least/2-1e-4 {
			best, least = up, strain
		}
	}
	if least < max(0.001, 4*mismatch*mismatch) { // rates that fit loosely cannot overrule a level floor
		return best
	}
	return r3.Unit(r3.Vec{
		X: gravity[0].Agreement(byRates), Y: gravity[1].Agreement(byRates),
		Z: gravity[2].Agreement(byRates),
	})
}

// Angles returns the crutch's pitch and roll by the track, in degrees, at the trial's times.
func (a Alignment) Angles(track Track, times []float64) (pitch, roll []float64) {
	up := track.seen(a.Vertical).sample(times, a.ShiftS)
	pitch, roll = make([]float64, len(times)), make([]float64, len(times))
	for i := range times {
		pitch[i], roll[i] = Lean(inverse(a.Rotation).Rotate(up.at(i)))
	}
	return pitch, roll
}

// Shift returns a reference's clock less the trial's, from the rates of change of two pitches.
func Shift(own, other match.Signal) (float64, error) {
	own, other = own.Slope(smoothingS), other.Slope(smoothingS)
	shift, _, err := bestShift(own, other, func(shift float64) float64 {
		var as, bs []float64
		for i, b := range other.Sample(own.T, match.Clock{Shift: shift}, math.Inf(1)) {
			if !math.IsNaN(own.V[i] + b) {
				as, bs = append(as, own.V[i]), append(bs, b)
			}
		}
		return math.Sqrt(max(0, 2-2*stat.Correlation(as, bs, nil)))
	})
	return shift, err
}
