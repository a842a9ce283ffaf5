package published

import (
	"math"
	"slices"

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
// a rest at the start to take the gyroscope's bias from, and no step before the window had filled.
func (m Inclinometer) Pitch(
	times []float64, periodS float64, rate, inclination, load []float64,
) (pitch []float64, rested bool) {
	rest := restLength(periodS, inclination)
	bias := 0.0
	offset, _ := signal.MeanSD(inclination[:rest]) // NaN without a rest
	if rest > 0 {
		bias, _ = signal.MeanSD(rate[:rest])
	}
	turned := make([]float64, len(times)) // the integral of the rate
	for i := 1; i < len(times); i++ {
		turned[i] = turned[i-1] + (times[i]-times[i-1])*((rate[i]+rate[i-1])/2-bias)
	}
	stances := Rough(load, periodS, m.FMin, m.TMinS)
	window, trim := signal.Count(m.WindowS, periodS), signal.Count(m.TrimS, periodS)
	pitch = make([]float64, len(times))
	early := slices.ContainsFunc(stances, func(s signal.Run) bool { return s.From > rest && s.From < window })
	for i := range times {
		if len(stances) > 0 && stances[0].To == i {
			if from, to := max(stances[0].From, i-window)+trim, i-trim; from < to {
				mean, _ := signal.MeanSD(inclination[from:to])
				offset = mean - turned[(from+to)/2]
			}
			stances = stances[1:]
		}
		// The window may fill in mid-swing, when the inclinometer is no place to start from.
		pitch[i] = offset + turned[i]
		if i < window || math.IsNaN(offset) {
			pitch[i] = inclination[i]
		}
	}
	return pitch, rest > 0 && !early
}

// restLength is the number of samples until the inclinometer first moves, or 0 if that takes under a second.
func restLength(periodS float64, inclination []float64) int {
	const toleranceDeg = 2
	return stillUntil(len(inclination), periodS, func(first, block signal.Run) bool {
		a, _ := signal.MeanSD(inclination[first.From:first.To])
		b, _ := signal.MeanSD(inclination[block.From:block.To])
		return math.Abs(a-b) < toleranceDeg
	})
}

// A rest is judged in blocks, and lasts a second or more.
const (
	restBlockS      = 0.25
	leastRestBlocks = 4
)

// stillUntil returns how many of n samples pass, a quarter of a second at a time, as like the
// first quarter. The last block is left off, since the movement may have begun in it. Under a
// second is no rest, and gives 0.
func stillUntil(n int, periodS float64, alike func(first, block signal.Run) bool) int {
	block := max(1, signal.Count(restBlockS, periodS))
	end := 0
	for end+block <= n && alike(signal.Run{To: block}, signal.Run{From: end, To: end + block}) {
		end += block
	}
	if end < leastRestBlocks*block {
		return 0
	}
	return end - block
}
