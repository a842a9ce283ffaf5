package infer

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"
)

// A tilt is a stretch in which the accelerometer feels little but gravity, and gravity turns.
// Its direction u follows du/dt = u × ω, whatever the units and the mounting.
type tilt struct {
	felt  r3.Vec  // the change of u
	up    r3.Vec  // u halfway
	angle r3.Vec  // the integral of ω, in the gyroscope's and the clock's own units
	scale float64 // the radians in one such unit that fit the whole stretch best
	rows  int
}

const (
	tiltRad     = 0.15 // the least change of u: well above what noise and tremor give
	mostPush    = 0.1  // of gravity: a larger push ends a tilt
	leastFit    = 0.96 // the share of u's path that the gyroscope must explain
	longestTilt = 2000 // rows
	mostTilts   = 600
	mostSteps   = 2_000_000 // rows visited in the search
)

// tilts finds the stretches in which the gyroscope explains gravity's path, at whatever scale.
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
	for start, steps := 0, 0; start < len(ticks) && len(found) < mostTilts && steps < mostSteps; {
		t, ok := follow(ticks, acc, gyr, start, gravity)
		if ok {
			found = append(found, t)
		}
		start, steps = start+1+t.rows/4, steps+1+t.rows
	}
	return found
}

// follow traces gravity from a row until it has turned by [tiltRad]. Sensors may take turns in the rows.
func follow(ticks []float64, acc, gyr [][]float64, start int, gravity float64) (t tilt, ok bool) {
	first := r3.Unit(vector(acc, start))
	u := first
	var rate, turned r3.Vec
	var both, feltSquares, turnedSquares float64
	for row := start; row+1 < len(ticks) && t.rows < longestTilt; row++ {
		t.rows++
		if w := vector(gyr, row); !math.IsNaN(w.X + w.Y + w.Z) {
			rate = w
		}
		a, step := vector(acc, row+1), ticks[row+1]-ticks[row]
		if math.Abs(r3.Norm(a)-gravity) > mostPush*gravity || math.IsNaN(step+u.X) || step < 0 {
			return t, false
		}
		turned = r3.Add(turned, r3.Scale(step, r3.Cross(u, rate)))
		t.angle = r3.Add(t.angle, r3.Scale(step, rate))
		if math.IsNaN(a.X + a.Y + a.Z) {
			continue
		}
		u = r3.Unit(a)
		t.felt = r3.Sub(u, first)
		both += r3.Dot(t.felt, turned)
		feltSquares += r3.Norm2(t.felt)
		turnedSquares += r3.Norm2(turned)
		if r3.Norm(t.felt) > tiltRad {
			t.up, t.scale = r3.Unit(r3.Add(u, first)), both/turnedSquares
			return t, t.rows > 2 && both*both > leastFit*feltSquares*turnedSquares
		}
	}
	return t, false
}

// at returns the tilts that a scale explains, and the rows in them.
func at(all []tilt, scale float64) (group []tilt, rows int) {
	const mostRatio = 1.4 // a sensor high on the shaft is pushed a little in stance too
	for _, t := range all {
		if ratio := t.scale / scale; 1/mostRatio < ratio && ratio < mostRatio {
			group, rows = append(group, t), rows+t.rows
		}
	}
	return group, rows
}

// bestScale picks, of some scales, the one at which the gyroscope explains gravity's tilting far more
// often than at the others, or returns -1. A scale is the radians in one unit of the gyroscope times
// one tick of the clock: 1 for rad/s and seconds. It cannot simply be measured, since a swing tilts
// what the sensor feels several times further than it turns.
func bestScale(all []tilt, scales []float64) int {
	const fewestTilts, lead = 4, 4
	best, most, second := -1, 0, 0
	for i, scale := range scales {
		group, rows := at(all, scale)
		if rows > most && len(group) >= fewestTilts {
			best, most, second = i, rows, max(most, second)
		} else {
			second = max(second, rows)
		}
	}
	if most < lead*second {
		return -1
	}
	return best
}

// Mirrored reports whether the axes of a crutch's sensor are left-handed: its gyroscope, in rad/s, turns
// against gravity's tilt about every axis. One axis of the wrong sign is another fault.
func Mirrored(timesS []float64, acc, gyr [][]float64) bool {
	all := tilts(timesS, acc, gyr)
	if bestScale(all, []float64{-1, 1}) != 0 {
		return false
	}
	group, _ := at(all, -1)
	misfit := func(signs r3.Vec) float64 {
		sum := 0.0
		for _, t := range group {
			angle := r3.Vec{X: signs.X * t.angle.X, Y: signs.Y * t.angle.Y, Z: signs.Z * t.angle.Z}
			sum += r3.Norm2(r3.Sub(t.felt, r3.Scale(t.scale, r3.Cross(t.up, angle))))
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

// KeepsTime reports whether a gyroscope, in rad/s, clearly explains gravity's tilting by a clock as it
// stands, and not by one that runs so many times too fast.
func KeepsTime(timesS []float64, acc, gyr [][]float64, haste float64) bool {
	return bestScale(tilts(timesS, acc, gyr), []float64{1, 1 / haste}) == 0
}
