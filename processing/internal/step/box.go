package step

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/foot"
	"crutchlab/processing/internal/signal"
)

// Pass is what one ranger saw of a box as the shoe was carried along it.
type Pass struct {
	Forward bool // the way of the first pass
	// LengthM lies between the first and the last echo, each widened by half the way to the next reading.
	LengthM float64
	MiddleM float64 // the box's middle along the first pass, as the ranger placed it
	SpeedMS float64
	RangeM  float64 // the median reading
}

const (
	leastBoxEchoes = 4
	// mostMisses is how many readings in a row may be lost within a box.
	mostMisses = 2
)

// Passes lists each of a ranger's passes along a box. The shoe lay still before and after each.
func Passes(s Scanner, ranger Ranger) []Pass {
	var passes []Pass
	var way complex128
	for _, stride := range s.Strides {
		seen, found := longestSight(ranger, signal.Within(ranger.TimeS, s.TimeS[stride.From], s.TimeS[stride.To]))
		if !found {
			continue
		}
		if way == 0 {
			way = direction(floor(stride.Advance))
		}
		passes = append(passes, s.pass(ranger, stride, seen, way))
	}
	return passes
}

// sight is the times of the readings on either side of a box's two ends, and the ranges between.
type sight struct {
	beforeS, firstS, lastS, afterS float64
	rangesM                        []float64
}

// longestSight returns the longest run of echoes among some readings, if nothing was in sight before and after it.
func longestSight(ranger Ranger, within signal.Run) (best sight, found bool) {
	var open sight
	misses, lastMissS := 0, math.NaN()
	for k := within.From; k < within.To; k++ {
		timeS, rangeM := ranger.TimeS[k], ranger.RangeM[k]
		switch {
		case math.IsNaN(rangeM):
		case inSight(rangeM):
			if open.rangesM == nil {
				open = sight{beforeS: lastMissS, firstS: timeS}
			}
			open.lastS, open.rangesM, misses = timeS, append(open.rangesM, rangeM), 0
		default:
			misses, lastMissS = misses+1, timeS
			if misses == 1 {
				open.afterS = timeS
			}
			if misses > mostMisses {
				if len(open.rangesM) > len(best.rangesM) && !math.IsNaN(open.beforeS) {
					best = open
				}
				open = sight{}
			}
		}
	}
	return best, len(best.rangesM) >= leastBoxEchoes
}

func (s Scanner) pass(ranger Ranger, stride foot.Stride, seen sight, way complex128) Pass {
	rangeM := signal.Median(seen.rangesM)
	along := func(timeS float64) float64 {
		return real(floor(s.inWorld(r3.Sub(s.beam(ranger, rangeM), s.IMU), timeS)) * cmplx.Conj(way))
	}
	fromS, toS := (seen.beforeS+seen.firstS)/2, (seen.lastS+seen.afterS)/2
	fromM, toM := along(fromS), along(toS)
	return Pass{
		Forward: real(floor(stride.Advance)*cmplx.Conj(way)) > 0, RangeM: rangeM,
		LengthM: math.Abs(toM - fromM), MiddleM: (fromM + toM) / 2, SpeedMS: math.Abs(toM-fromM) / (toS - fromS),
	}
}

// DelayS returns how late a ranger's readings are, or NaN without passes both ways. A late reading
// puts the box further on in either direction, by the speed times the delay. Only neighbouring passes
// are compared, since the shoe's path drifts.
func DelayS(passes []Pass) float64 {
	var delays []float64
	for i := 1; i < len(passes); i++ {
		there, back := passes[i-1], passes[i]
		if !there.Forward {
			there, back = back, there
		}
		if there.Forward && !back.Forward {
			delays = append(delays, (there.MiddleM-back.MiddleM)/(there.SpeedMS+back.SpeedMS))
		}
	}
	mean, _ := signal.MeanSD(delays)
	return mean
}
