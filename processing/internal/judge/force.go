package judge

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

const (
	flatS      = 1.2 // a force that is level for less may be a slow stance or a slow swing
	flatNoises = 10  // the width of the band in which noise alone keeps a force, in its deviations
	swungRad   = 0.1 // back and forth; a planted crutch cannot swing so under a level force
)

// FlatForce returns the long stretches in which a force shows nothing but noise. Its values are
// finite, and noise is their standard deviation.
func FlatForce(values []float64, periodS, noise float64) []signal.Run {
	var flats []signal.Run
	least := max(signal.Count(flatS, periodS), 4)
	for from := 0; from < len(values); {
		low, high, to := values[from], values[from], from+1
		for ; to < len(values); to++ {
			low, high = min(low, values[to]), max(high, values[to])
			if high-low > flatNoises*noise {
				break
			}
		}
		switch last := len(flats) - 1; {
		case last >= 0 && flats[last].To == from && math.Abs(values[from]-values[from-1]) < flatNoises*noise &&
			to-from >= least:
			flats[last].To = to // it only drifts
		case to-from >= least:
			flats = append(flats, signal.Run{From: from, To: to})
		}
		from = to
	}
	return flats
}

// Swings counts how often the crutch swept one way and then the other through a stretch.
func Swings(imu series.IMU, r signal.Run) int {
	if imu.Gyr == nil {
		return 0
	}
	bias := geom.Mean(imu.Gyr[r.From:r.To])
	var swept, last r3.Vec
	reversals := 0
	for _, rate := range imu.Gyr[r.From:r.To] {
		step := r3.Scale(imu.PeriodS, r3.Sub(rate, bias))
		if r3.Dot(step, last) > 0 && swept == (r3.Vec{}) {
			continue // still going the way that was counted last
		}
		swept = r3.Add(swept, step)
		if r3.Dot(swept, last) > 0 {
			swept = r3.Vec{}
		}
		if geom.Norm(swept) > swungRad {
			reversals++
			swept, last = r3.Vec{}, swept
		}
	}
	return reversals / 2
}
