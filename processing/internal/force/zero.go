package force

import (
	"math"
	"slices"

	"crutchlab/processing/internal/signal"
)

// Zero is the unloaded level through time: straight lines between readings, level beyond them.
type Zero struct{ TimeS, Level []float64 }

// Add appends a reading. Times must not fall.
func (z *Zero) Add(timeS, level float64) {
	z.TimeS, z.Level = append(z.TimeS, timeS), append(z.Level, level)
}

// Subtract takes the level from each value, in place.
func (z Zero) Subtract(times, values []float64) {
	for i, t := range times {
		values[i] -= signal.At(z.TimeS, z.Level, t)
	}
}

// Steadied replaces each reading by the median of it and its neighbours, which keeps a drift
// and drops a single swing in which the tip caught on something.
func (z Zero) Steadied() Zero {
	level := slices.Clone(z.Level)
	for i := 1; i < len(level)-1; i++ {
		level[i] = signal.Median(z.Level[i-1 : i+2])
	}
	return Zero{z.TimeS, level}
}

// zeroBetween reads the level beside each hump. Without a hump the tip may never have been
// unloaded: then newtons are taken as they are, and other units from their least value.
func (s Signal) zeroBetween(humps []signal.Run, smooth []float64) (zero Zero) {
	tolerance := 4 * Noise(s.Values)
	reach := max(1, signal.Count(1, s.PeriodS))
	read := func(from, to int) {
		if from < to {
			zero.Add(s.TimeS[(from+to-1)/2], bottom(smooth[from:to], tolerance))
		}
	}
	from := 0
	for k, hump := range humps {
		if k > 0 && hump.From-from > 2*reach {
			read(from, from+reach)
		}
		read(max(from, hump.From-reach), hump.From)
		from = hump.To
	}
	// What follows the last hump may be the weight of a hand, so it counts only if nothing else does.
	if len(humps) > 0 && zero.Level == nil {
		read(from, min(from+reach, len(smooth)))
	}
	if zero.Level == nil && s.Least > 0 {
		zero.Add(0, 0)
	} else if zero.Level == nil {
		zero.Add(0, slices.Min(smooth))
	}
	return zero.Steadied()
}

// bottom is the median of the values that lie within a tolerance of the least.
func bottom(values []float64, tolerance float64) float64 {
	limit := slices.Min(values) + tolerance
	return signal.Median(slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v > limit }))
}

// InSwing reads the force between a lift-off and the next landing. It returns the level of the
// middle, and the lowest at each end, lesser first. The friction of a dragged tip is a hump between them.
func (s Signal) InSwing(startS, endS float64) (level float64, dips [2]float64) {
	part := func(from, to float64) []float64 {
		r := signal.Within(s.TimeS, from, to)
		return s.Values[r.From:r.To]
	}
	third := (endS - startS) / 3
	middle := part(startS+third, endS-third/2)
	early, late := part(startS-0.1, startS+third), part(endS-third/2, endS+0.1)
	if len(middle) == 0 || len(early) == 0 || len(late) == 0 {
		return math.NaN(), dips
	}
	a, b, noise := slices.Min(early), slices.Min(late), Noise(middle)
	// the least of noisy values is too low
	return signal.Median(middle), [2]float64{min(a, b) + noise, max(a, b) + 3*noise}
}
