package published

import (
	"math"
	"slices"

	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/signal"
)

// Inclinometer is the causal pitch estimator. It assumes no roll.
type Inclinometer struct {
	WindowS      float64
	FMin         float64
	TMinS, TrimS float64
	// FMinN, if set, is the threshold in newtons, and the force's crossings of it are the contacts too.
	FMinN float64
}

// Pitch integrates the rate about y, in deg/s, and after each stance starts again from the
// inclinometer's mean, in degrees, over the middle of that stance. It reports whether there was
// a rest at the start to take the gyroscope's bias from, and no step before the window had filled.
func (m Inclinometer) Pitch(
	times []float64, periodS float64, rate, inclination, load []float64,
) (pitch []float64, rested bool) {
	rest := firstLevel(periodS, inclination)
	bias := 0.0
	offset, _ := signal.MeanSD(inclination[rest.From:rest.To]) // NaN without a rest
	if rest.Len() > 0 {
		bias, _ = signal.MeanSD(rate[rest.From:rest.To])
	}
	turned := make([]float64, len(times)) // the integral of the rate
	for i := 1; i < len(times); i++ {
		turned[i] = turned[i-1] + (times[i]-times[i-1])*((rate[i]+rate[i-1])/2-bias)
	}
	stances := Rough(load, periodS, m.FMin, m.TMinS)
	window, trim := signal.Count(m.WindowS, periodS), signal.Count(m.TrimS, periodS)
	pitch = make([]float64, len(times))
	early := slices.ContainsFunc(stances, func(s signal.Run) bool { return s.From > rest.To && s.From < window })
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
	return pitch, rest.Len() > 0 && !early
}

// Stances returns the contacts as the thesis has them: where the load is over FMin for TMinS.
func (m Inclinometer) Stances(times []float64, periodS float64, load []float64) (stances []contact.Stance) {
	last := len(times) - 1
	for _, r := range Rough(load, periodS, m.FMin, m.TMinS) {
		stances = append(stances, contact.Stance{
			StartS: times[r.From], EndS: times[min(r.To, last)], OpenStart: r.From == 0, OpenEnd: r.To > last,
		})
	}
	return stances
}

// firstLevel is the first rest, as the inclinometer shows it.
func firstLevel(periodS float64, inclination []float64) signal.Run {
	const toleranceDeg = 2
	return firstStill(len(inclination), periodS, func(first, block signal.Run) bool {
		a, _ := signal.MeanSD(inclination[first.From:first.To])
		b, _ := signal.MeanSD(inclination[block.From:block.To])
		return math.Abs(a-b) < toleranceDeg
	})
}

// A rest is judged in blocks, and lasts a second or more. It may come after the knock that synchronises
// a recording with a reference.
const (
	restBlockS      = 0.25
	leastRestBlocks = 4
	latestRestS     = 5
)

// firstStill returns the longest rest that begins within latestRestS: the blocks of n samples that pass as
// like the first of them. Its last block is left off, since the movement may have begun in it, and so is the
// first after a movement. It is empty if there is none.
func firstStill(n int, periodS float64, alike func(first, block signal.Run) bool) (rest signal.Run) {
	block := max(1, signal.Count(restBlockS, periodS))
	for from := 0; from+block <= n && from <= signal.Count(latestRestS, periodS); {
		end := from + block
		for end+block <= n && alike(signal.Run{From: from, To: from + block}, signal.Run{From: end, To: end + block}) {
			end += block
		}
		still := signal.Run{From: from + min(from, block), To: end - block}
		if still.Len() >= (leastRestBlocks-1)*block && still.Len() > rest.Len() {
			rest = still
		}
		from = end
	}
	return rest
}
