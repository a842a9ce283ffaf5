package foot

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

const (
	leastPitchRate = 0.2  // rad/s: the least that a foot must turn in swing for its events to show
	smoothingS     = 0.01 // to each side of a sample
)

// findEvents times each toe-off and contact from the rate at which the toes rise. That rate is
// least at toe-off and peaks in swing. It falls through zero as the heel strikes; its next
// minimum, which the published rule takes, is the forefoot's slap some 40 ms later.
func (w *Walk) findEvents(imu series.IMU) {
	for _, s := range w.Strides {
		middle := w.Attitude[s.From].Inverse().Mul(geom.Exp(r3.Vec{Z: -s.Turn / 2}))
		w.Left = r3.Add(w.Left, middle.Rotate(r3.Cross(geom.Up, s.Advance)))
	}
	if geom.Norm(w.Left) == 0 {
		return
	}
	left := r3.Unit(w.Left)
	for k := range w.Strides {
		s := &w.Strides[k]
		times, rate := imu.TimeS[s.From:s.To+1], make([]float64, s.Len()+1)
		for i := range rate {
			rate[i] = -r3.Dot(imu.Gyr[s.From+i], left)
		}
		rate = signal.Smooth(rate, imu.Count(smoothingS))
		peak := floats.MaxIdx(rate)
		end := swingEnd(rate, peak)
		if rate[peak] < leastPitchRate || peak == 0 || end == len(rate)-1 {
			continue
		}
		s.ToeOffS = times[floats.MinIdx(rate[:peak])]
		s.ContactS = times[end] + (times[end+1]-times[end])*rate[end]/(rate[end]-rate[end+1])
	}
}

// swingEnd returns the last sample at which the toes still rise before they fall to the floor:
// the top of the highest lift after the swing's peak, so that a dip in mid-swing does not end it.
func swingEnd(rate []float64, peak int) int {
	end, lift, highest := peak, 0.0, 0.0
	for i := peak + 1; i < len(rate); i++ {
		lift += rate[i]
		if lift > highest {
			end, highest = i, lift
		}
	}
	return end
}
