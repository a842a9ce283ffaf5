// Package infer finds, from the physics of a walk, the units that a file or a device left unstated.
// A sensor is three columns, in which NaN is a missing value. An empty answer means that the numbers do not tell.
package infer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"crutchlab"
)

const (
	fewestRows = 10
	mostRows   = 20_000 // of a long recording, so many are looked at
)

func vector(sensor [][]float64, row int) r3.Vec {
	return r3.Vec{X: sensor[0][row], Y: sensor[1][row], Z: sensor[2][row]}
}

// norms returns the sorted lengths of a sensor's vectors, from rows spread over the whole.
func norms(sensor [][]float64) []float64 {
	var found []float64
	rows := len(sensor[0])
	stride := 1 + rows/mostRows
	for row := 0; row < rows; row++ {
		if norm := r3.Norm(vector(sensor, row)); !math.IsNaN(norm) && !math.IsInf(norm, 0) {
			found = append(found, norm)
			row += stride - 1
		}
	}
	slices.Sort(found)
	return found
}

// isWhole reports whether a sensor gives only whole numbers, as a converter's counts are.
func isWhole(sensor [][]float64) bool {
	for _, column := range sensor {
		for _, value := range column[:min(len(column), mostRows)] {
			if value != math.Trunc(value) && !math.IsNaN(value) {
				return false
			}
		}
	}
	return true
}

// AccUnit returns "m/s2", "g" or "mg": the unit in which an accelerometer measures gravity for a
// third of the time, as it does in stance. Counts, and an acceleration without gravity, give none.
func AccUnit(acc [][]float64) string {
	const tolerance, countsPerG = 0.1, 1024
	sizes := norms(acc)
	if len(sizes) < fewestRows {
		return ""
	}
	middle := stat.Quantile(0.5, stat.Empirical, sizes, nil)
	if math.Abs(middle-countsPerG) < math.Abs(middle-1000) && isWhole(acc) {
		return ""
	}
	for unit, gravity := range map[string]float64{"m/s2": crutchlab.StandardGravity, "g": 1, "mg": 1000} {
		low, _ := slices.BinarySearch(sizes, (1-tolerance)*gravity)
		high, _ := slices.BinarySearch(sizes, (1+tolerance)*gravity)
		if 3*(high-low) > len(sizes) {
			return unit
		}
	}
	return ""
}

// GyrUnit returns "rad/s" or "deg/s": the unit in which a gyroscope agrees with the tilting of
// gravity. Without tilts, or without an accelerometer (nil), rates that no limb reaches in rad/s
// are in deg/s, unless they are whole numbers, which may be counts.
func GyrUnit(timesS []float64, acc, gyr [][]float64) string {
	const mostRadS, mostDegS = 17, 2000
	sizes := norms(gyr)
	if len(sizes) < fewestRows {
		return ""
	}
	fast := stat.Quantile(0.98, stat.Empirical, sizes, nil)
	switch bestScale(tilts(timesS, acc, gyr), []float64{1, math.Pi / 180}) {
	case 0:
		return "rad/s"
	case 1:
		return "deg/s"
	}
	if mostRadS < fast && fast < mostDegS && !isWhole(gyr) {
		return "deg/s"
	}
	return ""
}

// ClockUnit returns "s", "ms", "us" or "ns": the unit in which a clock's step gives a rate that a
// walk is recorded at. Units lie a thousand times apart, so at most one does.
func ClockUnit(step float64) string {
	const lowestHz, highestHz = 8, 2500
	for unit, perSecond := range map[string]float64{"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9} {
		if rate := perSecond / step; lowestHz <= rate && rate <= highestHz {
			return unit
		}
	}
	return ""
}
