package foot

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
)

// integrateDRI gives each stride, and the path, by Rossanigo's direct and reverse integration.
func (w *Walk) integrateDRI(imu series.IMU) {
	w.DRIPath = make([]r3.Vec, len(w.Path))
	var at r3.Vec
	done := 0
	for k := range w.Strides {
		s := &w.Strides[k]
		acc := make([]r3.Vec, s.Len()+1)
		for i := range acc {
			acc[i] = geom.AddScaled(w.Attitude[s.From+i].Rotate(imu.Acc[s.From+i]), -crutchlab.StandardGravity, geom.Up)
		}
		path := directAndReverse(imu.TimeS[s.From:s.To+1], acc)
		for ; done <= s.To; done++ {
			w.DRIPath[done] = r3.Add(at, path[max(done-s.From, 0)])
		}
		s.DRIAdvance, at = path[s.Len()], w.DRIPath[s.To]
	}
	for ; done < len(w.DRIPath); done++ {
		w.DRIPath[done] = at
	}
}

// directAndReverse integrates an acceleration between two instants of rest into a position. The
// velocity blends the integral from the start, d, with that from the end, d − d(T).
func directAndReverse(times []float64, acc []r3.Vec) []r3.Vec {
	velocity := integrate(times, acc)
	last := len(times) - 1
	drift := velocity[last]
	for i, t := range times {
		velocity[i] = geom.AddScaled(velocity[i], -reverseWeight((t-times[0])/(times[last]-times[0])), drift)
	}
	return integrate(times, velocity)
}

// reverseWeight rises from 0 to 1 along an arctangent as the share of the stride does.
func reverseWeight(share float64) float64 {
	const k = 0.1
	return 0.5 + math.Atan((2*share-1)/(2*k))/(2*math.Atan(1/(2*k)))
}

// integrate uses trapezoids, from zero.
func integrate(times []float64, values []r3.Vec) []r3.Vec {
	sums := make([]r3.Vec, len(values))
	for i := 1; i < len(values); i++ {
		sums[i] = geom.AddScaled(sums[i-1], times[i]-times[i-1], geom.Lerp(values[i-1], values[i], 0.5))
	}
	return sums
}
