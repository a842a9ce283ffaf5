package calib

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/match"
)

const (
	mostWholeTurns = 30
	leastTilt      = 0.05 // the sine of the least tilt of the base at which gravity shows the turns
)

// spin is a whole number of turns about one fixed axis, as on a turntable.
type spin struct {
	integral r3.Vec  // of the raw rate less its bias
	axis     r3.Vec  // in the accelerometer's frame
	turns    float64 // how many
	assumed  bool    // the data does not settle their number
}

func (t turn) integral() r3.Vec { return r3.Scale(float64(len(t.steps)), mean(t.steps)) }

// aboutOneAxis reports whether the rate keeps its direction throughout.
func aboutOneAxis(steps []r3.Vec) bool {
	sum := mean(steps)
	along, all := 0.0, 0.0
	for _, step := range steps {
		along, all = along+math.Pow(r3.Dot(step, r3.Unit(sum)), 2), all+r3.Norm2(step)
	}
	return along > 0.95*all && r3.Norm2(sum) > 0.1*all/float64(len(steps))
}

// findSpins picks the turns that end as they began. gain takes raw rates to rad/s: closely if it
// was measured, and otherwise roughly, or not at all when it is NaN.
func findSpins(turns []turn, gain matrix, measured bool) []spin {
	var spins []spin
	longest := 0.0
	for _, t := range turns {
		if t.tilts() || !aboutOneAxis(t.steps) {
			continue
		}
		s := spin{integral: t.integral()}
		s.turns, s.axis = t.circle()
		if s.turns == 0 {
			// Gravity stayed put, so the axis is the vertical; the gyroscope tells which way.
			up := r3.Unit(mean(t.gravity))
			along := r3.Dot(up, r3.Unit(s.integral))
			s.axis = r3.Scale(math.Copysign(1, along), up)
			s.turns, s.assumed = wholeTurns(r3.Norm(gain.apply(s.integral))/(2*math.Pi), t.seconds, measured)
			if math.Abs(along) < 0.9 || s.turns == 0 {
				continue
			}
		}
		spins, longest = append(spins, s), max(longest, r3.Norm(s.integral)/s.turns)
	}
	// Every whole turn has much the same integral; a nudge has far less.
	return slices.DeleteFunc(spins, func(s spin) bool { return r3.Norm(s.integral)/s.turns < 0.8*longest })
}

// wholeTurns rounds a count of turns, or gives 0 when it is not near a whole number. A gain that
// is a few per cent out cannot tell nine turns from ten, and an unknown one tells nothing: the
// procedures' own numbers then stand in, ten for a long spin and one for a short.
func wholeTurns(counted, seconds float64, measured bool) (turns float64, assumed bool) {
	turns, tolerance := math.Round(counted), 0.12
	switch {
	case !(counted <= mostWholeTurns) && seconds > 20, !measured && math.Abs(counted/10-1) < tolerance:
		return 10, true
	case !(counted <= mostWholeTurns):
		return 1, true
	case measured:
		tolerance = 0.02
	}
	if math.Abs(counted-turns) > tolerance*turns {
		return 0, false
	}
	return turns, !measured && turns > 3
}

// circle counts the turns on a tilted base, where gravity circles the axis once in each:
//
//	gravity = c + p·cos θ + q·sin θ,  axis ∥ q × p
//
// The axis so found is the one along which the reading stays constant. It gives 0 without a circle.
func (t turn) circle() (turns float64, axis r3.Vec) {
	total := t.integral()
	shares, sum := make([]float64, len(t.steps)), 0.0
	for k, step := range t.steps {
		share := r3.Dot(step, total) / r3.Norm2(total)
		shares[k], sum = sum+share/2, sum+share
	}
	best := 0.7 * summarise(t.gravity).variance // the circle must explain most of the change
	design, gravity := mat.NewDense(len(shares), 3, nil), rows(t.gravity)
	for n := 1.0; n <= mostWholeTurns; n++ {
		for k, share := range shares {
			sin, cos := math.Sincos(2 * math.Pi * n * share)
			design.SetRow(k, []float64{1, cos, sin})
		}
		var terms, left mat.Dense
		if terms.Solve(design, gravity) != nil {
			continue
		}
		left.Mul(design, &terms)
		left.Sub(&left, gravity)
		normal := r3.Cross(matrixOf(&terms)[2], matrixOf(&terms)[1])
		miss := math.Pow(left.Norm(2), 2) / float64(len(shares))
		if miss < best && r3.Norm(normal) > leastTilt*leastTilt {
			best, turns, axis = miss, n, r3.Unit(normal)
		}
	}
	return turns, axis
}

// fitSpins solves G·integral = 2π·turns·axis. It needs spins about three different axes.
func fitSpins(spins []spin) (matrix, bool) {
	if len(spins) < 3 {
		return matrix{}, false
	}
	var integrals, angles, axes []r3.Vec
	for _, s := range spins {
		integrals, angles = append(integrals, s.integral), append(angles, r3.Scale(2*math.Pi*s.turns, s.axis))
		axes = append(axes, s.axis)
	}
	var transposed mat.Dense
	if leastSingular(rows(axes)) < 0.5 || transposed.Solve(rows(integrals), rows(angles)) != nil {
		return matrix{}, false
	}
	return matrixOf(transposed.T()), true
}

// housing returns the rotation from the accelerometer's frame to that of the turntable's three
// axes. It gives false unless the spins were about the sensor's x, y and z.
func housing(spins []spin) (matrix, bool) {
	var horn match.Horn
	var seen [3]bool
	for _, s := range spins {
		for axis, unit := range identity {
			if along := r3.Dot(s.axis, unit); math.Abs(along) > math.Cos(6*degree) {
				horn.Add(s.axis, r3.Scale(math.Copysign(1, along), unit), 1)
				seen[axis] = true
			}
		}
	}
	rotation, _ := horn.Rotation()
	return matrixOf(rotation.Mat()), seen == [3]bool{true, true, true}
}

// squared returns the spins as if made about exactly x, y and z, as the published method takes
// them, or false when the accelerometer shows that they were not.
func squared(spins []spin, housing matrix) ([]spin, bool) {
	spins = slices.Clone(spins)
	for i, s := range spins {
		axis := housing.apply(s.axis)
		spins[i].axis = r3.Vec{X: math.Round(axis.X), Y: math.Round(axis.Y), Z: math.Round(axis.Z)}
		if angleBetween(axis, spins[i].axis) > 0.15*degree {
			return nil, false
		}
	}
	return spins, true
}

// Spun reports whether the motion between two poses was a steady turn about one axis.
func (m Motion) Spun(before, after Pose) bool {
	if m.Gyr == nil || float64(after.From-before.To)*m.period() < 1.5 {
		return false
	}
	return aboutOneAxis(affine{mean(m.Gyr[before.From:before.To]), identity}.applyAll(m.Gyr[before.To:after.From]))
}

// TurnsSince counts the turns made since a pose, or gives NaN when the gyroscope's gain is unknown.
// gain is from [Motion.RoughGain].
func (m Motion) TurnsSince(pose Pose, gain float64) float64 {
	bias := mean(m.Gyr[pose.From:pose.To])
	var angle r3.Vec
	for i := pose.To; i < len(m.T); i++ {
		angle = r3.Add(angle, r3.Scale(m.T[i]-m.T[i-1], r3.Sub(m.Gyr[i], bias)))
	}
	return math.Abs(gain) * r3.Norm(angle) / (2 * math.Pi)
}

// RoughGain returns the rad/s that a unit of the gyroscope stands for, within a few per cent: by the
// turns between the poses if they show it, and else the nominal gain, which is NaN for counts.
func (m Motion) RoughGain(poses []Pose, nominal float64) float64 {
	rest := m.resting(poses)
	sphere, ok := fitSphere(readings(Distinct(poses)))
	if ok && len(Distinct(poses)) >= leastPoses {
		return commonGain(m.turns(poses, sphere, rest.mean))
	}
	return plausibleGain(nominal, rest)
}
