package contact

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// Limits, in m/s², on the tip's acceleration averaged over averageS.
const (
	averageS  = 0.1
	stillAcc  = 0.5 // held for stillS, the tip is planted: no swing is so even
	quietAcc  = 1.2 // it may be planted, or at the top of its speed in mid-swing
	loadedAcc = 2.5 // it is planted if it also bears weight
	stillS    = 0.4
)

const stillRate = 0.1 // rad/s

// motion is the IMU's acceleration, free of gravity. It takes the attitude from the smoother's last
// run but not the velocity, in which a false pivot would look true.
type motion struct {
	s      *pivot.Smoother
	imu    series.IMU
	gained []r3.Vec // the integral of the acceleration
}

// integrate brings the motion up to date after a run.
func (m motion) integrate() {
	var last r3.Vec
	for i, acc := range m.imu.Acc {
		acc = geom.AddScaled(m.s.Attitude[i].Rotate(acc), -crutchlab.StandardGravity, geom.Up)
		if i > 0 {
			m.gained[i] = geom.AddScaled(m.gained[i-1], m.imu.TimeS[i]-m.imu.TimeS[i-1], geom.Lerp(last, acc, 0.5))
		}
		last = acc
	}
}

// around returns the mean acceleration of the IMU around a sample, and the part of it that each
// metre of height above a pivot would explain.
func (m motion) around(i, half int) (sensor, lever r3.Vec) {
	a, b := max(i-half, 0), min(i+half, len(m.gained)-1)
	if a == b {
		return sensor, lever
	}
	perS := 1 / (m.imu.TimeS[b] - m.imu.TimeS[a])
	return r3.Scale(perS, r3.Sub(m.gained[b], m.gained[a])), r3.Scale(perS, r3.Sub(m.s.Lever(b), m.s.Lever(a)))
}

// guessHeight returns the height on the shaft that leaves the tip quiet for longest.
func (m motion) guessHeight() float64 {
	const stepM = 0.05
	var unrest [25]float64
	half := max(1, m.imu.Count(averageS/2))
	for i := 0; i < len(m.gained); i += half {
		sensor, lever := m.around(i, half)
		for k := range unrest {
			unrest[k] += min(geom.Norm(geom.AddScaled(sensor, -stepM*float64(k), lever)), quietAcc)
		}
	}
	return stepM * float64(slices.Index(unrest[:], slices.Min(unrest[:])))
}

// support grades each sample by the tip's acceleration, which needs no contacts to compute.
func (m motion) support(loaded []bool) []pivot.Support {
	s, imu := m.s, m.imu
	n, half := len(imu.TimeS), max(1, imu.Count(averageS/2))
	size := make([]float32, n)
	for i := range size {
		sensor, lever := m.around(i, half)
		size[i] = float32(geom.Norm(geom.AddScaled(sensor, -s.Prior.HeightM, lever)))
	}
	support := make([]pivot.Support, n)
	mark := func(grade pivot.Support, marginS float64, test func(i int) bool) {
		margin := imu.Count(marginS)
		for _, r := range signal.Runs(n, test) {
			if r.From > 0 {
				r.From += margin
			}
			if r.To < n {
				r.To -= margin
			}
			if r.Len() > 0 && (r.From > 0 && r.To < n || r.Len() > margin) {
				fill(support, r, grade)
			}
		}
	}
	mark(pivot.Likely, 0, func(i int) bool { return size[i] < quietAcc })
	if loaded != nil {
		mark(pivot.Loaded, averageS/2, func(i int) bool { return loaded[i] && size[i] < loadedAcc })
	}
	mark(pivot.Planted, stillS/2, func(i int) bool {
		// No swing goes without rotation, so then a tilt that is still a little off may be forgiven.
		return size[i] < stillAcc || size[i] < quietAcc && geom.Norm(r3.Sub(imu.Gyr[i], s.GyroBias)) < stillRate
	})
	// Until a first sure pivot the velocity is unknown, so it could not refuse a quiet mid-swing.
	if first := slices.IndexFunc(support, func(s pivot.Support) bool { return s >= pivot.Loaded }); first > 0 && imu.TimeS[first]-imu.TimeS[0] < pivot.LongestSwingS {
		clear(support[:first])
	}
	return support
}

// jolt is the change of acceleration from the sample before, unless it only goes on with a trend.
func jolt(imu series.IMU, i int) float64 {
	if i < 2 {
		return 0
	}
	step := r3.Sub(imu.Acc[i], imu.Acc[i-1])
	return min(geom.Norm(step), geom.Norm(r3.Sub(step, r3.Sub(imu.Acc[i-1], imu.Acc[i-2]))))
}
