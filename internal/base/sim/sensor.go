package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

// earthField is the magnetic field in the world frame, in µT, at a middle northern latitude.
var earthField = r3.Vec{X: 24, Z: -39}

// stencil holds the instants, in sample periods from a sample, at which an IMU needs its pose:
// a pair around each end of the period for the velocity there, and the middle.
var stencil = [5]float64{-0.51, -0.49, 0, 0.49, 0.51}

// imu is a calibrated consumer-grade unit. Like a real one it averages over each sample period,
// so that an impact keeps its impulse at any rate.
type imu struct {
	random           *rand.Rand
	accBias, gyrBias r3.Vec
}

func newIMU(random *rand.Rand) imu {
	return imu{random, scatter(random, 0.01), scatter(random, 0.001)}
}

func imuChannels(site string) []crutchlab.Channel {
	var channels []crutchlab.Channel
	for _, sensor := range [][2]string{{crutchlab.Acc, "m/s2"}, {crutchlab.Gyr, "rad/s"}, {crutchlab.Mag, "uT"}} {
		for _, name := range crutchlab.Axes(sensor[0]) {
			channels = append(channels, crutchlab.Channel{Name: name, Unit: sensor[1]}.At(site))
		}
	}
	return channels
}

// appendReadings appends the values of [imuChannels], given the unit's poses on the stencil.
func (u imu) appendReadings(row []float64, p [len(stencil)]pose, periodS float64) []float64 {
	turn := compose(inverse(p[1].attitude), p[3].attitude)
	axis := r3.Vec{X: turn.Imag, Y: turn.Jmag, Z: turn.Kmag}
	var rate r3.Vec
	if sine := r3.Norm(axis); sine > 0 {
		rate = r3.Scale(2*math.Atan(sine/turn.Real)/sine/((stencil[3]-stencil[1])*periodS), axis)
	}
	row = u.appendNoisy(row, r3.Add(specificForce(p, periodS), u.accBias), 0.02, 1e3)
	row = u.appendNoisy(row, r3.Add(rate, u.gyrBias), 0.002, 1e4)
	return u.appendNoisy(row, inverse(p[2].attitude).Rotate(earthField), 0.3, 10)
}

// specificForce is the mean acceleration over a period, less gravity, in the sensor's frame.
func specificForce(p [len(stencil)]pose, periodS float64) r3.Vec {
	change := r3.Sub(r3.Sub(p[4].at, p[3].at), r3.Sub(p[1].at, p[0].at))
	acceleration := r3.Scale(1/((stencil[1]-stencil[0])*periodS*periodS), change)
	acceleration.Z += crutchlab.StandardGravity
	return inverse(p[2].attitude).Rotate(acceleration)
}

func (u imu) appendNoisy(row []float64, v r3.Vec, deviation, stepsPerUnit float64) []float64 {
	v = r3.Add(v, scatter(u.random, deviation))
	return append(row, quantize(v.X, stepsPerUnit), quantize(v.Y, stepsPerUnit), quantize(v.Z, stepsPerUnit))
}

func scatter(random *rand.Rand, deviation float64) r3.Vec {
	return r3.Scale(deviation, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
}

// quantize rounds to a sensor's resolution. Adding zero turns −0 into 0.
func quantize(value, stepsPerUnit float64) float64 {
	return math.Round(value*stepsPerUnit)/stepsPerUnit + 0
}

func onStencil(motion func(t float64) pose, t, periodS float64) (p [len(stencil)]pose) {
	for i, offset := range stencil {
		p[i] = motion(t + offset*periodS)
	}
	return p
}
