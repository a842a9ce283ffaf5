package infer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"
)

// A tilt is a stretch in which the accelerometer feels little but gravity, and gravity turns.
// Its direction u follows du/dt = u × ω, whatever the units and the mounting.
type tilt struct {
	felt   r3.Vec // the change of u
	turned r3.Vec // the integral of u × ω, in the gyroscope's and the clock's own units
	up     r3.Vec // u halfway
	angle  r3.Vec // the integral of ω
}

const (
	tiltRad     = 0.2  // the least change of u: well above what noise and tremor give
	mostPush    = 0.12 // of gravity: a larger push ends a tilt
	longestTilt = 4000 // rows
	fewestTilts = 3
	mostTilts   = 400
	mostSearch  = 1_000_000 // rows
)

// tilts cuts a recording into tilts. Sensors may take turns in the rows.
func tilts(ticks []float64, acc, gyr [][]float64) []tilt {
	if acc == nil || gyr == nil {
		return nil
	}
	sizes := norms(acc)
	if len(sizes) < fewestRows {
		return nil
	}
	gravity := stat.Quantile(0.5, stat.Empirical, sizes, nil)
	var found []tilt
	var now tilt
	var first, u, rate r3.Vec
	start := -1
	for row := 1; row < min(len(ticks), mostSearch) && len(found) < mostTilts; row++ {
		if w := vector(gyr, row); !math.IsNaN(w.X + w.Y + w.Z) {
			rate = w
		}
		a, step := vector(acc, row), ticks[row]-ticks[row-1]
		size := r3.Norm(a)
		if math.Abs(size-gravity) > mostPush*gravity || !(step >= 0) {
			start = -1
			continue
		}
		if size > 0 {
			u = r3.Scale(1/size, a)
		}
		if start < 0 || row-start > longestTilt {
			start, first, now = row, u, tilt{}
			if !(size > 0) {
				start = -1
			}
			continue
		}
		now.turned = r3.Add(now.turned, r3.Scale(step, r3.Cross(u, rate)))
		now.angle = r3.Add(now.angle, r3.Scale(step, rate))
		now.felt, now.up = r3.Sub(u, first), r3.Unit(r3.Add(u, first))
		if r3.Norm(now.felt) > tiltRad {
			found = append(found, now)
			start, first, now = row, u, tilt{}
		}
	}
	return found
}

// TurnScale measures the radians that the sensor turns for one unit of its gyroscope times one tick of
// its clock: 1 for rad/s and seconds. It is negative when the gyroscope turns against gravity's tilt.
// It is false when too few tilts agree.
func TurnScale(ticks []float64, acc, gyr [][]float64) (float64, bool) {
	_, scale, ok := agreeing(tilts(ticks, acc, gyr))
	return scale, ok
}

// agreeing returns the largest group of tilts that gives one scale, and that scale. In the others
// the sensor was pushed, which tilts what it feels and not what its gyroscope measures.
func agreeing(all []tilt) (group []tilt, scale float64, ok bool) {
	const leastCosine, mostRatio = 0.85, 1.3
	var aligned []tilt
	for _, t := range all {
		if math.Abs(r3.Cos(t.felt, t.turned)) > leastCosine {
			aligned = append(aligned, t)
		}
	}
	for _, centre := range aligned {
		near := slices.DeleteFunc(slices.Clone(aligned), func(t tilt) bool {
			ratio := t.scale() / centre.scale()
			return !(1/mostRatio < ratio && ratio < mostRatio)
		})
		if len(near) > len(group) {
			group = near
		}
	}
	if len(group) < fewestTilts || 3*len(group) < len(aligned) {
		return nil, 0, false
	}
	scales := make([]float64, len(group))
	for i, t := range group {
		scales[i] = t.scale()
	}
	slices.Sort(scales)
	return group, stat.Quantile(0.5, stat.Empirical, scales, nil), true
}

func (t tilt) scale() float64 { return r3.Dot(t.felt, t.turned) / r3.Norm2(t.turned) }

// Mirrored reports whether a sensor's axes are left-handed: its gyroscope, taken as it is, turns
// against gravity's tilt about every axis. One axis of the wrong sign is another fault.
func Mirrored(ticks []float64, acc, gyr [][]float64) bool {
	group, scale, ok := agreeing(tilts(ticks, acc, gyr))
	if !ok || scale > 0 {
		return false
	}
	misfit := func(signs r3.Vec) float64 {
		sum := 0.0
		for _, t := range group {
			angle := r3.Vec{X: signs.X * t.angle.X, Y: signs.Y * t.angle.Y, Z: signs.Z * t.angle.Z}
			sum += r3.Norm2(r3.Sub(t.felt, r3.Scale(scale, r3.Cross(t.up, angle))))
		}
		return sum
	}
	// Setting any one axis right must fit no better, and two of them clearly worse.
	const clearly = 1.3
	whole, worse := misfit(r3.Vec{X: 1, Y: 1, Z: 1}), 0
	for _, signs := range []r3.Vec{{X: -1, Y: 1, Z: 1}, {X: 1, Y: -1, Z: 1}, {X: 1, Y: 1, Z: -1}} {
		switch other := misfit(signs); {
		case other*clearly < whole:
			return false
		case other > whole*clearly:
			worse++
		}
	}
	return worse >= 2
}
