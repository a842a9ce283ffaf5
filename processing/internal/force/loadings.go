// Package force finds the loadings of a crutch and its unloaded level in a force signal of any
// unit. Every threshold follows the signal.
package force

import (
	"math"
	"slices"

	"crutchlab/processing/internal/signal"
)

// The two thresholds of a loading, as shares of the local peak. The gap between them rides out
// the deep dips of a slow stance and the friction of a dragged tip.
const (
	loadedShare   = 0.33
	unloadedShare = 0.2
)

const (
	shortestS = 0.2  // a briefer loading is a knock
	driftPerS = 0.02 // the fastest that the zero is taken to wander, as a share of the range
	reachS    = 5    // the local peak is sought this far to each side: more than half the longest cycle

	// LeastN is the smallest peak, in newtons, that can be a loading.
	LeastN = 12.0
)

// Signal is a force without spikes or holes.
type Signal struct {
	TimeS, Values []float64
	PeriodS       float64
	Least         float64 // the smallest peak that can be a loading; 0 if the unit is unknown
}

// Loading is one hump of force.
type Loading struct {
	StartS, EndS       float64 // where its flanks would meet the unloaded level
	PeakS, Peak        float64 // the latter above the unloaded level
	OpenStart, OpenEnd bool    // the signal begins or ends under this load
}

// Loadings returns the humps of force and the unloaded level between them.
func (s Signal) Loadings() ([]Loading, Zero) {
	const smoothingS = 0.025 // at most, to each side; more would widen every loading
	smooth := signal.Smooth(s.Values, signal.Count(smoothingS-0.501*s.PeriodS, s.PeriodS))
	humps := s.humps(smooth)
	zero := s.zeroBetween(humps, smooth)
	zero.Subtract(s.TimeS, smooth)
	loadings := make([]Loading, len(humps))
	last := len(smooth) - 1
	for k, hump := range humps {
		before, after := 0, last
		if k > 0 {
			before = humps[k-1].To
		}
		if k+1 < len(humps) {
			after = humps[k+1].From - 1
		}
		top := hump.From + slices.Index(smooth[hump.From:hump.To], slices.Max(smooth[hump.From:hump.To]))
		peak := max(smooth[top], math.SmallestNonzeroFloat32)
		foot := func(start, limit, step int) float64 {
			for start != top && smooth[start] <= 0.25*peak {
				start -= step
			}
			limit = lowest(smooth, start, limit, step, signal.Count(0.6, s.PeriodS))
			return signal.Foot(s.TimeS, smooth, start, limit, step, 0.1*peak, 0.25*peak, 0.2)
		}
		loadings[k] = Loading{
			StartS: foot(hump.From, min(before, hump.From), -1), EndS: foot(hump.To-1, after, 1),
			PeakS: s.TimeS[top], Peak: peak, OpenStart: hump.From == 0, OpenEnd: hump.To > last,
		}
	}
	// A sensor that sticks can step up by itself, which is a hump over the floor but not over its neighbours.
	return slices.DeleteFunc(loadings, func(l Loading) bool { return l.Peak < s.Least }), zero
}

// lowest returns the index of the least value within reach of start, in the direction of limit.
// A flank ends there even if it never comes down to zero.
func lowest(values []float64, start, limit, step, reach int) int {
	best := start
	for i := start; i != limit && reach > 0; reach-- {
		i += step
		if values[i] <= values[best] {
			best = i
		}
	}
	return best
}

// humps returns the stretches from a rise through loadedShare to a fall through unloadedShare.
func (s Signal) humps(smooth []float64) []signal.Run {
	bounds := signal.Quantiles(smooth, 0.02, 0.98, 0.998, 0.2)
	span := max(bounds[1]-bounds[0], (bounds[2]-bounds[0])/3)
	// Quick swings hide the slow noise, but then the lowest fifth of the values shows it, which spans 1.2 deviations.
	if bounds[2]-bounds[0] <= 8*min(SlowNoise(s.Values, s.PeriodS), (bounds[3]-bounds[0])/1.2) {
		return nil
	}
	above := s.aboveFloor(smooth, driftPerS*span)
	block := max(1, signal.Count(0.5, s.PeriodS))
	peaks := localPeaks(above, block, 2*reachS)
	least := max(0.12*span, max(s.Least/2, 5*Noise(s.Values))/loadedShare)
	loaded := false
	humps := signal.Runs(len(above), func(i int) bool {
		share := above[i] / max(peaks[i/block], least)
		loaded = share > loadedShare || (loaded || i == 0) && share > unloadedShare
		return loaded
	})
	humps = slices.DeleteFunc(humps, func(r signal.Run) bool {
		inside := r.From > 0 && r.To < len(above)
		knock := inside && float64(r.Len())*s.PeriodS < shortestS
		return knock || slices.Max(above[r.From:r.To]) < max(s.Least, loadedShare*least)
	})
	if len(humps) > 0 && !s.landed(humps[0], smooth, above) {
		humps[0].From = 0
	}
	return s.splitAtShelves(s.joinDips(s.joinLeans(humps, smooth, bounds[0], span), smooth), smooth)
}

// landed reports whether the tip was seen unloaded before the first hump. The floor rises to meet
// a long stand, and drops away before the first swing, which makes a hump where nothing rose.
func (s Signal) landed(hump signal.Run, smooth, above []float64) bool {
	if hump.From <= signal.Count(shortestS/2, s.PeriodS) {
		return false
	}
	rise := slices.Max(smooth[hump.From:hump.To]) - slices.Min(smooth[:hump.From])
	return rise > slices.Max(above[hump.From:hump.To])/2
}

// joinLeans joins two humps when the force between them stays far above its lowest level. The floor rises to
// meet a long lean, whose sway then looks like steps; but a zero in newtons does not wander so far.
func (s Signal) joinLeans(humps []signal.Run, smooth []float64, low, span float64) (joined []signal.Run) {
	const spanShare, topShare = 0.25, 0.6
	for k, hump := range humps {
		if k > 0 && s.Least > 0 {
			before := humps[k-1]
			valley := slices.Min(smooth[before.To-1:hump.From]) - low
			top := min(slices.Max(smooth[before.From:before.To]), slices.Max(smooth[hump.From:hump.To])) - low
			if valley > max(2*s.Least, spanShare*span, topShare*top) {
				joined[len(joined)-1].To = hump.To
				continue
			}
		}
		joined = append(joined, hump)
	}
	return joined
}

// joinDips joins two humps when the valley between them is a dip in a slow stance: brief, and well
// above the valleys on both sides, which a wandering zero would not be.
func (s Signal) joinDips(humps []signal.Run, smooth []float64) (joined []signal.Run) {
	const dipShare, slowStanceS = 0.06, 2.5
	valley := func(k int) float64 { // the one before hump k; −∞ beyond the signal's ends
		from, to := 0, len(smooth)
		if k > 0 {
			from = humps[k-1].To
		}
		if k < len(humps) {
			to = humps[k].From
		}
		if from == to {
			return math.Inf(-1)
		}
		return slices.Min(smooth[from:to])
	}
	for k, hump := range humps {
		brief := k > 0 && 2*(hump.From-humps[k-1].To) < hump.Len()+humps[k-1].Len()
		if brief && hump.To-humps[k-1].From > signal.Count(slowStanceS, s.PeriodS) {
			floor := max(valley(k-1), valley(k+1))
			if valley(k)-floor > dipShare*(slices.Max(smooth[humps[k-1].From:hump.To])-floor) {
				joined[len(joined)-1].To = hump.To
				continue
			}
		}
		joined = append(joined, hump)
	}
	return joined
}

// aboveFloor subtracts the highest curve that stays under the values with a limited slope.
func (s Signal) aboveFloor(values []float64, slope float64) []float64 {
	floor := slices.Clone(values)
	rise := slope * s.PeriodS
	for i := 1; i < len(floor); i++ {
		floor[i] = min(floor[i], floor[i-1]+rise)
	}
	for i := len(floor) - 2; i >= 0; i-- {
		floor[i] = min(floor[i], floor[i+1]+rise)
	}
	for i, value := range values {
		floor[i] = value - floor[i]
	}
	return floor
}

// localPeaks returns, for each block of samples, the lesser of the greatest values within reach
// before it and after it. A light stretch beside a heavy one is thus judged by its own peaks.
func localPeaks(values []float64, block, reach int) []float64 {
	var tops []float64
	for chunk := range slices.Chunk(values, block) {
		tops = append(tops, slices.Max(chunk))
	}
	peaks := make([]float64, len(tops))
	for i := range tops {
		// At the ends the windows slide inwards, so that they keep their length.
		before, after := max(i-reach, 0), max(min(i, len(tops)-1-reach), 0)
		earlier, later := tops[before:min(before+reach+1, len(tops))], tops[after:min(after+reach+1, len(tops))]
		peaks[i] = min(slices.Max(earlier), slices.Max(later))
	}
	return peaks
}
