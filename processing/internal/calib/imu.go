package calib

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/warning"
)

var saturatedTurns = warning.Saturated.Reworded(
	"The gyroscope was saturated in %d of %d turns, which were left out.")

// IMU is the calibration of an accelerometer, to m/s², and of a gyroscope, to rad/s.
type IMU struct {
	Acc, Gyr  *crutchlab.Fit // Gyr is nil when the record cannot give it
	Faces     bool           // the accelerometer rests on the six faces
	Turntable bool           // the gyroscope rests on whole turns
	Warnings  []crutchlab.Warning
}

func (f *IMU) warn(w crutchlab.Warning) { f.Warnings = append(f.Warnings, w) }

// FitIMU calibrates from still poses and the turns between them. gravity is in m/s², and
// nominalGain is the rad/s that the gyroscope's unit stands for, or NaN for counts.
func FitIMU(m Motion, gravity, nominalGain float64) (IMU, error) {
	poses := m.heldPoses()
	limits := findRails(m.Acc)
	if slices.ContainsFunc(poses, func(p Pose) bool {
		middle := m.Acc[(3*p.From+p.To)/4 : (p.From+3*p.To)/4]
		return limits.hit(middle) && len(different(middle)) > 1 // computed data may have no noise at all
	}) {
		return IMU{}, errors.New("the accelerometer is saturated while lying still; " +
			"choose a range of ±2 g or more and repeat the poses")
	}
	acc, err := fitAccelerometer(poses)
	if err != nil {
		return IMU{}, err
	}
	result := IMU{Faces: acc.faces}
	if !acc.crossing {
		result.warn(warning.NoCrossTerms.New("Opposite faces were not parallel, so the accelerometer's " +
			"non-orthogonality was not measured. Add six slanted poses to measure it."))
	}
	switch {
	case m.Gyr == nil:
		result.warn(warning.NoGyroscope.New())
	case m.T == nil:
		result.warn(warning.NoTimeForGyroscope.New())
	default:
		if err := result.fitGyroscope(m, poses, &acc, nominalGain); err != nil {
			return IMU{}, err
		}
	}
	result.Acc = affine{acc.offset, acc.m.scaled(gravity)}.fit()
	return result, nil
}

// resting returns the gyroscope's mean over the poses, which is its bias, and its variance.
func (m Motion) resting(poses []Pose) window {
	var rates []r3.Vec
	for _, pose := range poses {
		rates = append(rates, m.Gyr[pose.From:pose.To]...)
	}
	return summarise(rates)
}

// plausibleGain returns NaN in place of a nominal gain by which the gyroscope would rest at 40 °/s
// or more: such readings are counts without a unit.
func plausibleGain(nominal float64, rest window) float64 {
	const mostRestingRadS = 0.7
	if nominal*math.Sqrt(rest.variance+r3.Norm2(rest.mean)) > mostRestingRadS {
		return math.NaN()
	}
	return nominal
}

// fitGyroscope also turns acc into the housing's frame when whole turns show it.
func (f *IMU) fitGyroscope(m Motion, poses []Pose, acc *accelerometer, nominalGain float64) error {
	rest := m.resting(poses)
	nominalGain = plausibleGain(nominalGain, rest)
	turns, err := f.unclipped(m.turns(poses, acc.affine, rest.mean))
	if err != nil {
		return err
	}
	hand := fitByHand(turns, true)
	rough, measured := hand.gain, hand.hold >= leastTurnHold
	if common := commonGain(turns); !measured {
		rough = identity.scaled(common)
		if nominalGain > 0 && !(math.Abs(common/nominalGain-1) > 0.2) {
			rough = identity.scaled(nominalGain)
		}
	}
	spins := findSpins(turns, rough, measured)
	gain, spun := fitSpins(spins)
	// One turn by hand ends a degree or so off, which many turns between poses can beat.
	f.Turntable = spun && (hand.hold < 1 || len(hand.turns) < 2*leastTurns || spins[0].turns > 2)
	if !f.Turntable {
		gain, err = f.byHand(hand, turns, acc.faces, nominalGain)
		if err != nil || gain == (matrix{}) {
			return err
		}
	} else if err := f.judgeSpins(spins, turns, gain); err != nil {
		return err
	}
	if rotation, ok := housing(spins); ok && (!acc.faces || !acc.crossing) {
		acc.m, gain = rotation.times(acc.m), rotation.times(gain)
		if spins, ok := squared(spins, rotation); ok && f.Turntable {
			gain, _ = fitSpins(spins)
		}
	}
	f.Gyr = affine{rest.mean, gain}.fit()
	return nil
}

func (f *IMU) unclipped(turns []turn) ([]turn, error) {
	all, clipped := 0, 0
	for _, t := range turns {
		if t.anchored() || aboutOneAxis(t.steps) {
			all++
			if t.clipped {
				clipped++
			}
		}
	}
	if clipped > all/8 {
		return nil, fmt.Errorf("the gyroscope is saturated in %d of %d turns; "+
			"turn more slowly, or choose a wider range", clipped, all)
	}
	if clipped > 0 {
		f.warn(saturatedTurns.New(clipped, all))
	}
	return slices.DeleteFunc(turns, func(t turn) bool { return t.clipped }), nil
}

// byHand settles for fewer unknowns when the turns hold too little. The zero matrix means that
// the gyroscope stays uncalibrated.
func (f *IMU) byHand(hand handFit, turns []turn, faces bool, nominalGain float64) (matrix, error) {
	const remedy = "Turn the tip about each of its three axes between poses, within one recording."
	if hand.hold < leastTurnHold && faces {
		hand = fitByHand(turns, false)
		if hand.hold >= leastTurnHold {
			f.warn(warning.NoCrossTerms.New(
				"The turns gave the gyroscope's gains but not its non-orthogonality. " + remedy))
		}
	}
	switch {
	case hand.hold >= leastTurnHold:
		return hand.gain, judgeTurns(hand.turns, hand.gain)
	case !faces && len(slices.DeleteFunc(turns, func(t turn) bool { return !t.tilts() })) >= leastTurns:
		return matrix{}, errors.New("the gyroscope did not see turns about all three of its axes; " +
			"check that each axis responds, and roll, tip and twist the sensor between poses")
	case nominalGain > 0:
		f.warn(warning.BiasOnly.New(remedy))
		return identity.scaled(nominalGain), nil
	}
	f.warn(warning.NoTurns.New(remedy))
	return matrix{}, nil
}

func (f *IMU) judgeSpins(spins []spin, turns []turn, gain matrix) error {
	if i := slices.IndexFunc(spins, func(s spin) bool { return s.assumed }); i >= 0 {
		f.warn(warning.TurnsAssumed.New(360 * spins[i].turns))
	}
	return judgeTurns(slices.DeleteFunc(turns, func(t turn) bool { return !t.tilts() }), gain)
}

func judgeTurns(turns []turn, gain matrix) error {
	if miss := RMS(missesDeg(turns, gain)); len(turns) > 0 && !(miss <= MostTurnErrorDeg) {
		return fmt.Errorf("the fit is poor: the gyroscope misses the next pose by %.1f° and %.0f° is the limit; "+
			"turn more slowly and without knocks, and check that no samples are lost", miss, MostTurnErrorDeg)
	}
	return nil
}

// CheckIMU applies a calibration to a record. It returns the corrected length of each pose, in
// m/s², and the angle in degrees by which the gyroscope misses the pose that ends each turn.
func CheckIMU(m Motion, acc crutchlab.Fit, gyr *crutchlab.Fit) (lengths, turnMissesDeg []float64) {
	poses := m.heldPoses()
	lengths = norms(affineOf(acc).applyAll(readings(poses)))
	if gyr == nil || m.Gyr == nil || m.T == nil || len(poses) == 0 {
		return lengths, nil
	}
	inG := affineOf(acc)
	inG.m = inG.m.scaled(1 / crutchlab.StandardGravity)
	turns := m.turns(poses, inG, vector(gyr.Offset[:]))
	turns = slices.DeleteFunc(turns, func(t turn) bool { return t.clipped || !t.tilts() })
	return lengths, missesDeg(turns, affineOf(*gyr).m)
}
