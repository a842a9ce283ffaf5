package foot

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

const (
	// Unrest is 1 at either of these.
	flatRate = 0.9 // rad/s
	flatAcc  = 2.5 // m/s², away from gravity

	mostUnrest = 10 // so that one impact does not fill the window

	flatWindowS = 0.08
	// These hold at a limit of 1, and are longer in proportion for a gentler gait.
	shortestFlatS = 0.08 // longer than the instant at which the foot turns back, on landing
	surelyFlatS   = 0.25

	// A foot may be flat under a limit that follows the gait: a share of the unrest of the swings
	// nearby, and at most 1. A slow swing would pass for a flat under a brisk walker's limit.
	swingShare = 0.15
	leastLimit = 0.2
	nearbyS    = 2.5

	// A shoe rolls on at the edges of a flat. Its core is under this share of the limit, or nearly
	// as quiet as the flat gets.
	coreShare  = 0.3
	coreFactor = 1.5
)

// unrest is the published detector, the mean square rate over a window, with a like term for the
// acceleration, which shows a foot that shuffles without turning. Both are norms, so the mounting
// does not matter.
func unrest(imu series.IMU, gyroBias r3.Vec) []float64 {
	squares := make([]float64, len(imu.TimeS))
	for i := range squares {
		excess := (geom.Norm(imu.Acc[i]) - crutchlab.StandardGravity) / flatAcc
		turning := r3.Norm2(r3.Sub(imu.Gyr[i], gyroBias)) / (flatRate * flatRate)
		squares[i] = min(turning+excess*excess, mostUnrest*mostUnrest)
	}
	squares = signal.Smooth(squares, imu.Count(flatWindowS/2))
	for i, square := range squares {
		squares[i] = math.Sqrt(max(square, 0))
	}
	return squares
}

// limits returns the unrest under which the foot may be flat at each sample.
func limits(level []float64, nearby int) []float64 {
	const blocks = 5 // to each side
	size := max(nearby/blocks, 1)
	var peaks []float64
	for block := range slices.Chunk(level, size) {
		peaks = append(peaks, floats.Max(block))
	}
	limit := make([]float64, len(level))
	for i := range limit {
		peak := floats.Max(peaks[max(i/size-blocks, 0):min(i/size+blocks+1, len(peaks))])
		limit[i] = min(max(swingShare*peak, leastLimit), 1)
	}
	return limit
}

// supports marks the cores of the flats. On a short one the filter has the last word: it refuses a
// quiet moment in mid-swing, at which the foot is plainly travelling.
func supports(imu series.IMU, gyroBias r3.Vec) []pivot.Support {
	level := unrest(imu, gyroBias)
	limit, support := limits(level, imu.Count(nearbyS)), make([]pivot.Support, len(level))
	for _, run := range signal.Runs(len(level), func(i int) bool { return level[i] < limit[i] }) {
		if run.Len() < imu.Count(shortestFlatS/limit[run.From]) {
			continue
		}
		kind, quietest := pivot.Likely, floats.Min(level[run.From:run.To])
		if run.Len() >= imu.Count(surelyFlatS/limit[run.From]) {
			kind = pivot.Planted
		}
		for i := run.From; i < run.To; i++ {
			if level[i] <= max(coreShare*limit[i], coreFactor*quietest) {
				support[i] = kind
			}
		}
	}
	return support
}
