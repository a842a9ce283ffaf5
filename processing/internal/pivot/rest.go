package pivot

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
)

// A rest is restBlocks blocks whose means agree. Short blocks catch the brief stillness of a
// standing crutch, and long ones see through a tremor.
var restBlockS = [...]float64{0.11, 0.3}

const (
	restBlocks  = 4
	restRate    = 0.03 // rad/s
	restAcc     = 0.15 // m/s²
	largestBias = 0.2  // rad/s; a steady rate above this is a rotation
)

// restDetector finds the moments at which the gyroscope reads nothing but its bias.
type restDetector struct {
	seconds            float64
	acc, gyr           r3.Vec // integrals over the open block
	firstAcc, firstGyr r3.Vec // the means of the first block of this rest
	sum                r3.Vec // of the mean rates of its blocks
	blocks             int
}

func (d *restDetector) add(s *step, blockS float64) {
	d.acc, d.gyr = r3.Add(d.acc, s.felt), r3.Add(d.gyr, s.turn)
	d.seconds += s.seconds
	if d.seconds < blockS {
		return
	}
	acc, gyr := r3.Scale(1/d.seconds, d.acc), r3.Scale(1/d.seconds, d.gyr)
	if d.blocks == 0 || geom.Norm(r3.Sub(acc, d.firstAcc)) > restAcc || geom.Norm(r3.Sub(gyr, d.firstGyr)) > restRate {
		*d = restDetector{firstAcc: acc, firstGyr: gyr}
	}
	d.seconds, d.acc, d.gyr = 0, r3.Vec{}, r3.Vec{}
	d.sum, d.blocks = r3.Add(d.sum, gyr), d.blocks+1
}

// take returns the mean rate of a completed rest, once.
func (d *restDetector) take() (rate r3.Vec, ok bool) {
	if d.blocks < restBlocks {
		return rate, false
	}
	rate = r3.Scale(1/float64(d.blocks), d.sum)
	d.blocks = 0
	return rate, max(math.Abs(rate.X), math.Abs(rate.Y), math.Abs(rate.Z)) < largestBias
}
