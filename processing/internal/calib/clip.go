package calib

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// rails are the readings at which each axis of a sensor sticks; NaN where it does not.
type rails [3][2]float64

// findRails needs no data sheet. Noise makes the most extreme reading a rare one, so an extreme
// that is far commoner than the readings next to it is the end of the sensor's range.
func findRails(readings []r3.Vec) rails {
	found := rails{{math.NaN(), math.NaN()}, {math.NaN(), math.NaN()}, {math.NaN(), math.NaN()}}
	changing := different(readings) // a slow sensor, or one without noise, repeats itself
	if len(changing) < len(readings)/20 {
		return found
	}
	for axis := range found {
		counts := map[float64]int{}
		for _, v := range component(changing, axis) {
			counts[v]++
		}
		levels := slices.Sorted(maps.Keys(counts))
		if len(levels) < 8 || exact(counts, levels, len(changing)) {
			continue
		}
		for end := range 2 {
			if counts[levels[0]] >= max(6, 4*max(counts[levels[1]], counts[levels[2]], counts[levels[3]])) {
				found[axis][end] = levels[0]
			}
			slices.Reverse(levels)
		}
	}
	return found
}

// different returns each reading once.
func different(readings []r3.Vec) []r3.Vec {
	seen := map[r3.Vec]bool{}
	return slices.DeleteFunc(slices.Clone(readings), func(v r3.Vec) bool {
		repeated := seen[v]
		seen[v] = true
		return repeated
	})
}

// awayFrom forgets the rails that lie at a gyroscope's resting reading: an axis that was only ever
// turned one way has its extreme there.
func (r rails) awayFrom(rest r3.Vec, readings []r3.Vec) rails {
	_, half := box(readings, 0)
	for axis, ends := range r {
		for end, rail := range ends {
			if math.Abs(rail-parts(rest)[axis]) < 0.01*r3.Norm(half) {
				r[axis][end] = math.NaN()
			}
		}
	}
	return r
}

// exact reports whether an axis dwells on one reading in mid-range, as computed data without
// noise does. A steady extreme then proves nothing.
func exact(counts map[float64]int, levels []float64, total int) bool {
	for i := 1; i+1 < len(levels); i++ {
		if counts[levels[i]] > max(total/20, 50*counts[levels[i-1]], 50*counts[levels[i+1]]) {
			return true
		}
	}
	return false
}

// hit reports whether any of the readings lies on a rail.
func (r rails) hit(readings []r3.Vec) bool {
	return slices.ContainsFunc(readings, func(v r3.Vec) bool {
		return slices.Contains(r[0][:], v.X) || slices.Contains(r[1][:], v.Y) || slices.Contains(r[2][:], v.Z)
	})
}
