package judge

import (
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
)

// Glitches lists the samples at which the gyroscope leaps away and back while the accelerometer feels no knock,
// as when a byte is misread. One such reading would tilt the crutch by degrees.
func Glitches(imu series.IMU) (samples []int) {
	const leapRadS, leapRatio, knockAcc = 3, 4, 8 // the ratio is to the change from one neighbour to the other
	bend := func(v []r3.Vec, i int) r3.Vec { return r3.Sub(v[i], geom.Lerp(v[i-1], v[i+1], 0.5)) }
	for i := 2; i < len(imu.Gyr)-2; i++ {
		if leap := r3.Norm2(bend(imu.Gyr, i)); leap > leapRadS*leapRadS &&
			leap > leapRatio*leapRatio*r3.Norm2(r3.Sub(imu.Gyr[i+1], imu.Gyr[i-1])) &&
			max(geom.Norm(bend(imu.Acc, i-1)), geom.Norm(bend(imu.Acc, i)), geom.Norm(bend(imu.Acc, i+1))) < knockAcc {
			samples = append(samples, i)
		}
	}
	return samples
}
