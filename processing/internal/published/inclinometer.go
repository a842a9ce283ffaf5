package published

import (
	"math"

	"crutchlab/processing/internal/signal"
)

// Inclinometer is the causal pitch estimator. It assumes no roll.
type Inclinometer struct {
	WindowS      float64
	FMin         float64
	TMinS, TrimS float64
}

// Pitch integrates the rate about y, in deg/s, and after each stance starts again from the
// inclinometer's mean, in degrees, over the middle of that stance. It reports whether there was
// a rest at the start to take the gyroscope's bias from.
func (m Inclinometer) Pitch(times []float64, periodS float64, rate, inclination, load []float64) (pitch []float64, rested bool) {
	bias, rested := restingRate(periodS, rate, inclination)
	turned := make([]float64, len(times)) // the integral of the rate
	for i := 1; i < len(times); i++ {
		turned[i] = turned[i-1] + (times[i]-times[i-1])*((rate[i]+rate[i-1])/2-bias)
	}
	stances := Rough(load, periodS, m.FMin, m.TMinS)
	window, trim := signal.Count(m.WindowS, periodS), signal.Count(m.TrimS, periodS)
	pitch = make([]float64, len(times))
	offset := math.NaN()
	for i := range times {
		if len(stances) > 0 && stances[0].To == i {
			if from, to := max(stances[0].From, i-window)+trim, i-trim; from < to {
				mean, _ := signal.MeanSD(inclination[from:to])
				offset = mean - turned[(from+to)/2]
			}
			stances = stances[1:]
		}
		if i < window || math.IsNaN(offset) {
			offset = inclination[i] - turned[i]
		}
		pitch[i] = offset + turned[i]
	}
	return pitch, rested
}

// restingRate is the mean rate until the inclinometer first moves, if that takes a second or more.
func restingRate(periodS float64, rate, inclination []float64) (bias float64, ok bool) {
	const toleranceDeg = 2
	end := stillUntil(len(rate), periodS, func(first, block signal.Run) bool {
		a, _ := signal.MeanSD(inclination[first.From:first.To])
		b, _ := signal.MeanSD(inclination[block.From:block.To])
		return math.Abs(a-b) < toleranceDeg
	})
	if end == 0 {
		return 0, false
	}
	bias, _ = signal.MeanSD(rate[:end])
	return bias, true
}

// stillUntil returns how many of n samples pass, a quarter of a second at a time, as like the
// first quarter. The last block is left off, since the movement may have begun in it. Under a
// second is no rest, and gives 0.
func stillUntil(n int, periodS float64, alike func(first, block signal.Run) bool) int {
	block := max(1, signal.Count(0.25, periodS))
	end := 0
	for end+block <= n && alike(signal.Run{To: block}, signal.Run{From: end, To: end + block}) {
		end += block
	}
	if end < 4*block {
		return 0
	}
	return end - block
}
