package calib

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/internal/base/timing"
	"crutchlab/processing/internal/signal"
)

const (
	// AssumedPeriodS sizes the windows of samples that come without times.
	AssumedPeriodS = 0.01
	stillWindowS   = 0.5
	leastPoseS     = 0.6
	quietShare     = 0.1   // of a record shows its noise
	overQuiet      = 6     // times that variance is still noise
	stillG         = 0.006 // an SD under this is still, however little the noise
	movingG        = 0.06  // and one over this is not, however much
	stillRateShare = 0.025 // of the fastest turning
	// mostListedPoses is the longest table without times that may hold a row for each pose.
	mostListedPoses = 100
)

// Motion is an IMU's readings in any units, without missing values. T is nil when the samples
// have no times, and Gyr when there is no gyroscope.
type Motion struct {
	T        []float64
	Acc, Gyr []r3.Vec
}

// Pose is a stretch of samples, From up to To, in which the sensor lay still.
type Pose struct {
	From, To int
	Acc      r3.Vec  // the mean reading
	Noise    float64 // the RMS distance of the readings from it
}

func (m Motion) period() float64 {
	if period, _ := timing.Period(m.T); period > 0 {
		return period
	}
	return AssumedPeriodS
}

// window is the mean of some samples, and their mean squared distance from it.
type window struct {
	mean     r3.Vec
	variance float64
}

func summarise(samples []r3.Vec) window {
	w := window{mean: mean(samples)}
	for _, v := range samples {
		w.variance += r3.Norm2(r3.Sub(v, w.mean)) / float64(len(samples))
	}
	return w
}

func slide(samples []r3.Vec, width, stride int) (means []r3.Vec, variances []float64) {
	for from := 0; from+width <= len(samples); from += stride {
		w := summarise(samples[from : from+width])
		means, variances = append(means, w.mean), append(variances, w.variance)
	}
	return means, variances
}

// Poses finds the still stretches. Units and offsets are unknown, so the limits come from the
// data: a multiple of the noise in its quietest tenth, or a small share of its whole swing.
func (m Motion) Poses() []Pose {
	period := m.period()
	width := max(5, int(stillWindowS/period))
	stride := max(1, width/5)
	still := m.stillWindows(width, stride)
	longestStep := max(stillWindowS, 5*period)
	for i := range still {
		if from := i * stride; m.T != nil && m.T[from+width-1]-m.T[from] > float64(width)*period+longestStep {
			still[i] = false
		}
	}
	var poses []Pose
	for _, run := range signal.Runs(len(still), func(i int) bool { return still[i] }) {
		from, to := run.From*stride, (run.To-1)*stride+width
		if float64(to-from)*period >= leastPoseS {
			from, to = from+stride, to-stride // a turn begins too gently to be seen at once
			w := summarise(m.Acc[from:to])
			poses = append(poses, Pose{from, to, w.mean, math.Sqrt(w.variance)})
		}
	}
	return poses
}

func (m Motion) stillWindows(width, stride int) []bool {
	means, variances := slide(m.Acc, width, stride)
	if len(means) == 0 {
		return nil
	}
	_, half := box(means, 0)
	swing := max(half.X, half.Y, half.Z) // one g, once the sensor has been turned over
	limit := max(overQuiet*signal.Quantiles(variances, quietShare)[0], stillG*stillG*swing*swing)
	limit = min(limit, math.Pow(movingG*max(swing, r3.Norm(means[0])), 2))
	still := make([]bool, len(means))
	for i, variance := range variances {
		still[i] = variance <= limit
	}
	if m.Gyr != nil && slices.Contains(still, true) {
		m.dropTurning(still, width, stride)
	}
	return still
}

// dropTurning clears the windows in which the gyroscope reads more than its bias. A turn about
// the vertical does not show in the accelerometer.
func (m Motion) dropTurning(still []bool, width, stride int) {
	means, variances := slide(m.Gyr, width, stride)
	var resting []r3.Vec
	for i, v := range means {
		if still[i] {
			resting = append(resting, v)
		}
	}
	bias, _ := box(resting, 0.5)
	energies := make([]float64, len(means))
	for i, v := range means {
		energies[i] = variances[i] + r3.Norm2(r3.Sub(v, bias))
	}
	ends := signal.Quantiles(energies, quietShare, 0.98)
	limit := max(overQuiet*ends[0], stillRateShare*stillRateShare*ends[1], 1e-18*r3.Norm2(bias))
	for i, energy := range energies {
		still[i] = still[i] && energy <= limit
	}
}

// heldPoses leaves out pauses that are far shorter than the poses: a hand that hovers is not at rest.
func (m Motion) heldPoses() []Pose {
	poses := m.Poses()
	if m.T == nil && poses == nil && len(m.Acc) <= mostListedPoses {
		for row, reading := range m.Acc {
			poses = append(poses, Pose{From: row, To: row + 1, Acc: reading})
		}
	}
	lengths := make([]float64, len(poses))
	for i, pose := range poses {
		lengths[i] = float64(pose.To - pose.From)
	}
	least := min(signal.Median(lengths)/3, 1/m.period())
	return slices.DeleteFunc(poses, func(p Pose) bool { return float64(p.To-p.From) < least })
}

// Distinct returns the poses that differ from every earlier one by about 10° or more.
func Distinct(poses []Pose) []Pose {
	var distinct []Pose
	swing := Swing(poses)
	for _, pose := range poses {
		if !slices.ContainsFunc(distinct, func(other Pose) bool { return pose.Near(other, swing) }) {
			distinct = append(distinct, pose)
		}
	}
	return distinct
}

// Near reports whether two poses are much the same, given the [Swing] of all poses.
func (p Pose) Near(other Pose, swing float64) bool {
	return r3.Norm(r3.Sub(p.Acc, other.Acc)) <= max(0.15*swing, 3*cmp.Or(min(p.Noise, other.Noise), 1e-9))
}

// Swing is half the widest range of the poses' readings along an axis: about one g.
func Swing(poses []Pose) float64 {
	_, half := box(readings(poses), 0)
	return max(half.X, half.Y, half.Z)
}

func readings(poses []Pose) []r3.Vec {
	means := make([]r3.Vec, len(poses))
	for i, pose := range poses {
		means[i] = pose.Acc
	}
	return means
}
