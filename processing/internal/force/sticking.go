package force

import (
	"slices"

	"crutchlab/processing/internal/signal"
)

// A sensor with friction in it stops short of its unloaded level, and stays there through the
// swing. That is a level shelf between two humps, where the dip of a slow stance is rounded.
const (
	mergedRatio   = 2 // two stances and the swing between them last this many usual stances, or more
	shelfS        = 0.2
	longestShelfS = 1.5
	shelfBand     = 0.015 // of the hump's height
	shelfShare    = 0.45  // of the lower of the humps beside it, at most
)

// splitAtShelves cuts the humps in which the sensor stuck through a swing.
func (s Signal) splitAtShelves(humps []signal.Run, smooth []float64) (split []signal.Run) {
	least, most := max(signal.Count(shelfS, s.PeriodS), 3), signal.Count(longestShelfS, s.PeriodS)
	lengths := make([]float64, len(humps))
	for k, hump := range humps {
		lengths[k] = float64(hump.Len())
	}
	usual := signal.Median(lengths)
	for _, hump := range humps {
		if float64(hump.Len()) < mergedRatio*usual {
			split = append(split, hump)
			continue
		}
		beside := smooth[max(hump.From-least, 0):min(hump.To+least, len(smooth))]
		floor, top := slices.Min(beside), slices.Max(beside)
		for i := hump.From + 1; i < hump.To; i++ {
			level := smooth[i]
			if level-floor > shelfShare*(top-floor) {
				continue
			}
			end := levelUntil(smooth[:hump.To], i, shelfBand*(top-floor))
			if end-i < least {
				continue
			}
			if end-i <= most && end < hump.To {
				lower := min(slices.Max(smooth[hump.From:i]), slices.Max(smooth[end:hump.To]))
				if level-floor < shelfShare*(lower-floor) {
					edge := level + unloadedShare*(lower-level)
					left, right := i, end
					for smooth[left-1] < edge {
						left--
					}
					for smooth[right] < edge {
						right++
					}
					split = append(split, signal.Run{From: hump.From, To: left})
					hump.From, end = right, right
				}
			}
			i = end
		}
		split = append(split, hump)
	}
	return split
}

// levelUntil returns the first sample after another at which the values have left a band.
func levelUntil(values []float64, from int, band float64) int {
	low, high := values[from], values[from]
	for i := from + 1; i < len(values); i++ {
		low, high = min(low, values[i]), max(high, values[i])
		if high-low > band {
			return i
		}
	}
	return len(values)
}
