package pivot

// LongestSwingS is how long a velocity can be integrated without a contact and still be of use.
const LongestSwingS = 3.0

// overdueS is longer than any swing that ends in taking weight.
const overdueS = 1.5

// How often the covariance is brought up to date. The cost and the tuning hardly depend on the rate.
const (
	usualStepS = 0.04
	pivotNodeS = 0.039
	looseNodeS = 0.097
	joltSpeed  = 0.02 // m/s; more doubt than this gets a node of its own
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
	pivotNoise   = 0.015 // m/s: a ferrule of which nothing is known creeps,
	springNoise  = 0.06  // m/s: springs up and down,
	pivotRollM   = 0.02  // and rolls on its rim
	fittedRollM  = 0.001 // what is left of that once its radius is fitted
	fittedSpring = 0.001 // m/s, and of its spring
	freeNoise    = 0.5   // m/s·√s
	restNoise    = 0.01  // rad/s: someone standing sways
)

// A tip counts as planted under slipSpeed plus a share of the swing's top speed.
const (
	slipSpeed    = 0.05 // m/s
	landingShare = 0.25
	swingShare   = 0.7 // over this share, it is in full swing however still it seems
)
