package contact

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"crutchlab/processing/internal/pivot"
)

// Errors holds the standard deviations of what is estimated for a crutch. They are NaN without steps.
type Errors struct {
	// The errors that every step shares, as shares of its length.
	Travel, Climb float64
	// StepScale multiplies the variances of a [Stance]: it is how far the landings missed, against the expected.
	StepScale   float64
	Pitch, Roll float64 // rad
}

func unknownErrors() Errors {
	nan := math.NaN()
	return Errors{nan, nan, nan, nan, nan}
}

// newErrors carries the doubt that is left in the constants into the results.
func newErrors(e *pivot.Evidence, found *posterior) Errors {
	const (
		smoothedShare = 1.0 / 3 // of the filter's variance is left after the backward pass
		usualScale    = 0.3     // counts as one more landing
		modelShare    = 0.0015  // of a step, for all that the model leaves out
	)
	covariance, skew := found.doubt(), sensorErrors[found.sensor].skew
	angle := func(squares *pivot.Square) float64 {
		sum := smoothedShare * e.TiltVariance
		for i := range squares {
			sum += floats.Dot(squares[i][:], covariance[i][:])
		}
		return math.Sqrt(sum/float64(e.Pivots) + skew*skew)
	}
	share := func(errors *pivot.Constants) float64 {
		return math.Sqrt(covariance.Variance(errors)/(e.TravelM*e.TravelM) + modelShare*modelShare)
	}
	return Errors{
		Travel: share(&e.Travel), Climb: share(&e.Climb), Pitch: angle(&e.Pitch), Roll: angle(&e.Roll),
		StepScale: (e.LandingSquares + usualScale) / float64(e.Landings+1),
	}
}
