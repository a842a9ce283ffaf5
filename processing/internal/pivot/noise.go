package pivot

import "gonum.org/v1/gonum/spatial/r3"

// LongestSwingS is how long a velocity can be integrated without a contact and still be of use.
const LongestSwingS = 3.0

// overdueS is longer than any swing that ends in taking weight.
const overdueS = 1.5

// How often the covariance is brought up to date. The state itself moves at every sample, so
// the cost and the tuning hardly depend on the rate.
const (
	pivotStepS = 0.039
	looseStepS = 0.097
	jolt       = 0.02 // m/s; more doubt than this gets a step of its own, to keep it where it arose
)

var (
	// What is unknown at the start.
	startTiltSD  = 0.3  // rad
	warmTiltSD   = 0.04 // rad, after an earlier run
	startSpeedSD = 1.5  // m/s
	gyroBiasSD   = 0.05 // rad/s
	accBiasSD    = 0.04 // m/s²

	// Random walks, each per √s.
	gyroNoise    = 0.0005 // rad
	gyroScale    = 0.002  // rad for each rad/s, for errors of gain and alignment
	accNoise     = 0.005  // m/s
	gyroBiasWalk = 5e-5   // rad/s
	accBiasWalk  = 2e-4   // m/s²
	gyrBendShare = 0.25
	accBendShare = 0.25

	// Measurements.
	pivotNoise  = 0.015 // m/s: a planted ferrule creeps and springs
	springNoise = 0.06
	pivotRollM  = 0.02 // and rolls on its rim
	freeNoise   = 0.5  // m/s·√s
	restNoise   = 0.01 // rad/s: someone standing sways

	// A tip counts as planted under slipSpeed plus a share of the swing's top speed.
	slipSpeed    = 0.05 // m/s
	landingShare = 0.25
)

// The doubt in a value that was filled in or clipped.
const (
	doubtfulRate = 0.1 // rad/s
	doubtfulAcc  = 2.0 // m/s²
)

// angleNoise is the variance that one step adds to the attitude. Roughness is the lesser square
// of the signal's first and second differences: small where the samples follow the motion, and
// large in just those steps of an impact where they do not.
func angleNoise(dt float64, rate r3.Vec, roughness float64, doubtful bool) float64 {
	missed := gyrBendShare * gyrBendShare * roughness
	if doubtful {
		missed += doubtfulRate * doubtfulRate
	}
	return dt*(gyroNoise*gyroNoise+gyroScale*gyroScale*r3.Norm2(rate)) + dt*dt*missed
}

// speedNoise is the variance that one step adds to the velocity.
func speedNoise(dt float64, roughness float64, doubtful bool) float64 {
	missed := accBendShare * accBendShare * roughness
	if doubtful {
		missed += doubtfulAcc * doubtfulAcc
	}
	return dt*accNoise*accNoise + dt*dt*missed
}
