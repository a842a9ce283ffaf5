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

// What is unknown at the start.
const (
	startTiltSD  = 0.3  // rad
	warmTiltSD   = 0.04 // rad, after an earlier run
	startSpeedSD = 1.5  // m/s
	gyroBiasSD   = 0.05 // rad/s
	accBiasSD    = 0.04 // m/s²
)

// Random walks, each per √s.
const (
	gyroNoise    = 0.0005 // rad
	gyroScale    = 0.002  // rad for each rad/s, for errors of gain and alignment
	accNoise     = 0.005  // m/s
	gyroBiasWalk = 5e-5   // rad/s
	accBiasWalk  = 2e-4   // m/s²
)

// The noise of the measurements.
const (
	pivotNoise  = 0.015 // m/s: a planted ferrule creeps,
	springNoise = 0.06  // m/s: springs up and down,
	pivotRollM  = 0.02  // and rolls on its rim
	freeNoise   = 0.5   // m/s·√s
	restNoise   = 0.01  // rad/s: someone standing sways
)

// A tip counts as planted under slipSpeed plus a share of the swing's top speed.
const (
	slipSpeed    = 0.05 // m/s
	landingShare = 0.25
)

// The doubt in a value that was filled in or clipped, and the samples over which it builds up.
const (
	doubtfulRate = 0.1 // rad/s
	doubtfulAcc  = 2.0 // m/s²
	longestDoubt = 25
)

// angleNoise is the variance that one step adds to the attitude.
func angleNoise(dt float64, rate, step, bend r3.Vec, doubts float64) float64 {
	return dt*(gyroNoise*gyroNoise+gyroScale*gyroScale*r3.Norm2(rate)) + dt*dt*missed(step, bend, doubtfulRate, doubts)
}

// speedNoise is the variance that one step adds to the velocity.
func speedNoise(dt float64, step, bend r3.Vec, doubts float64) float64 {
	return dt*accNoise*accNoise + dt*dt*missed(step, bend, doubtfulAcc, doubts)
}

// missed is the variance, over dt², of what one step of a signal's integral misses.
//
// The lesser of the first and second differences is small where the samples follow the motion, and
// large in just those steps of an impact where they do not. A run of n doubtful samples errs all one
// way, which gives (n·doubt)², and its change of n·step may have come at any moment, as at a lift-off,
// which gives n⁴·step²/12. The nth sample adds its share of both.
func missed(step, bend r3.Vec, doubt, n float64) float64 {
	const roughShare = 0.25
	variance := roughShare * roughShare * min(r3.Norm2(step), r3.Norm2(bend))
	if n > 0 {
		variance += (2*n-1)*doubt*doubt + n*n*n*r3.Norm2(step)/3
	}
	return variance
}
