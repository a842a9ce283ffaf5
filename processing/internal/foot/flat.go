package foot

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// A foot may be flat while its unrest, which is 1 at either of these limits, stays under 1.
const (
	flatRate      = 0.9 // rad/s
	flatAcc       = 2.5 // m/s², away from gravity
	flatWindowS   = 0.08
	shortestFlatS = 0.05
	surelyFlatS   = 0.25

	// A shoe rolls on at the edges of a flat. Its core is as quiet as this, or nearly as quiet as it gets.
	coreUnrest = 0.3
	coreFactor = 1.5
)

// unrest is the published detector, the mean square rate over a window, with a like term for the
// acceleration, which shows a foot that shuffles without turning. Both are norms, so the mounting
// does not matter.
func unrest(imu series.IMU, gyroBias r3.Vec) []float64 {
	squares := make([]float64, len(imu.TimeS))
	for i := range squares {
		excess := (geom.Norm(imu.Acc[i]) - crutchlab.StandardGravity) / flatAcc
		squares[i] = min(r3.Norm2(r3.Sub(imu.Gyr[i], gyroBias))/(flatRate*flatRate)+excess*excess, 100)
	}
	squares = signal.Smooth(squares, imu.Count(flatWindowS/2))
	for i, square := range squares {
		squares[i] = math.Sqrt(max(square, 0))
	}
	return squares
}

// supports marks the cores of the flats. On a short one the filter has the last word: it refuses a
// quiet moment in mid-swing, at which the foot is plainly travelling.
func supports(imu series.IMU, gyroBias r3.Vec) []pivot.Support {
	level := unrest(imu, gyroBias)
	support := make([]pivot.Support, len(level))
	for _, run := range signal.Runs(len(level), func(i int) bool { return level[i] < 1 }) {
		if run.Len() < imu.Count(shortestFlatS) {
			continue
		}
		kind := pivot.Likely
		if run.Len() >= imu.Count(surelyFlatS) {
			kind = pivot.Planted
		}
		limit := max(coreUnrest, coreFactor*floats.Min(level[run.From:run.To]))
		for i := run.From; i < run.To; i++ {
			if level[i] <= limit {
				support[i] = kind
			}
		}
	}
	return support
}
