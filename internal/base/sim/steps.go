package sim

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

// StepOptions describe a walk whose steps can be measured, by a body that leans on its crutches.
type StepOptions struct {
	Seconds  float64 // 20 by default, at 100 Hz
	Seed     uint64
	Crutches int  // none, one in the right hand, or two
	Rangers  bool // one unit, with rangers, on the right shoe; otherwise units on the pelvis and both shoes
}

// The walker's measures.
const (
	CoMHeightM  = 0.93
	ShoeLengthM = 0.26
	ShoeWidthM  = 0.095
)

// Places on a shoe, from its ankle.
var (
	heelBack    = r3.Vec{X: -0.06, Z: -ankleHeightM}
	shoeUnit    = r3.Vec{X: 0.08, Z: -0.01}
	rangerPlace = [2]r3.Vec{ // front and rear, on a right shoe's inner edge
		r3.Add(heelBack, r3.Vec{X: 0.65 * ShoeLengthM, Y: ShoeWidthM / 2, Z: 0.04}),
		r3.Add(heelBack, r3.Vec{X: 0.25 * ShoeLengthM, Y: ShoeWidthM / 2, Z: 0.04}),
	}
)

// StepTruth is what happened in a generated walk of steps. A foot's contact is at its ankle.
type StepTruth struct {
	Truth
	// Centre returns the place of the pelvis's centre.
	Centre func(timeS float64) r3.Vec
	// LegsN returns the floor's upward force on both feet together.
	LegsN func(timeS float64) float64
}

// GenerateSteps returns the recording of a walk and what truly happened in it.
func GenerateSteps(o StepOptions) (crutchlab.Recording, StepTruth) {
	s := newStepper(o)
	walk := Options{Seconds: cmp.Or(o.Seconds, 20), RateHz: defaultRateHz, Body: true}
	centre := func(t float64) r3.Vec { return s.legs.poses(t)[pelvis].at }
	legsN := func(t float64) float64 {
		const dt = 0.02
		force := WeightKg * (crutchlab.StandardGravity + (centre(t+dt).Z-2*centre(t).Z+centre(t-dt).Z)/(dt*dt))
		for _, c := range s.crutches {
			force -= c.forceN(t) * c.tip(t).attitude.Rotate(r3.Vec{Z: 1}).Z
		}
		return force
	}
	return newDevice(s).record(walk.Seconds), StepTruth{s.truth(walk), centre, legsN}
}

// stepper is a walker who wears the units that measure steps, and no others.
type stepper struct {
	*walker
	rangers bool
	units   []imu
}

func newStepper(o StepOptions) *stepper {
	w := newWalker(Options{Seed: o.Seed, Body: true, TwoCrutches: o.Crutches == 2, StandS: 3})
	s := &stepper{walker: w, rangers: o.Rangers, units: w.worn}
	w.worn, w.crutches = nil, w.crutches[:o.Crutches]
	w.legs.sway = newSway(w.legs, w.crutches)
	return s
}

func (s *stepper) worn() []int {
	if s.rangers {
		return []int{rightFoot}
	}
	return []int{pelvis, leftFoot, rightFoot}
}

func (s *stepper) facts() crutchlab.Facts {
	facts := s.walker.facts()
	measures := crutchlab.BodyMeasures{
		FootLengthM: ShoeLengthM, FootWidthM: ShoeWidthM, CoMHeightM: CoMHeightM, PelvisIMUXM: straps[pelvis].at.X,
	}
	if s.rangers {
		measures = rangerMeasures()
	}
	if len(s.crutches) > 0 { // the point between the shoes' centres is ahead of the ankles
		measures.TipAheadM = s.crutches[0].aheadM - heelBack.X - ShoeLengthM/2
		measures.TipAsideM = math.Abs(s.crutches[0].leftM)
	}
	measures.Fill(facts)
	return facts
}

func rangerMeasures() crutchlab.BodyMeasures {
	unit := r3.Sub(shoeUnit, heelBack)
	return crutchlab.BodyMeasures{
		FootLengthM: ShoeLengthM, FootWidthM: ShoeWidthM,
		FootIMUXM: quantize(unit.X, 1e3), FootIMUZM: quantize(unit.Z, 1e3),
	}
}

func rangerChannels() []crutchlab.Channel {
	site := segmentSites[rightFoot]
	return []crutchlab.Channel{
		crutchlab.Channel{Name: crutchlab.RangeFront, Unit: "mm"}.At(site),
		crutchlab.Channel{Name: crutchlab.RangeRear, Unit: "mm"}.At(site),
	}
}

func (s *stepper) channels() []crutchlab.Channel {
	channels := s.walker.channels()
	for _, segment := range s.worn() {
		channels = append(channels, imuChannels(segmentSites[segment])...)
	}
	if s.rangers {
		channels = append(channels, rangerChannels()...)
	}
	return channels
}

func (s *stepper) appendSample(row []float64, t, periodS float64) []float64 {
	row = s.walker.appendSample(row, t, periodS)
	if s.rangers {
		shoe := func(t float64) pose { return foot(s.legs.feet[1], t) }
		row = appendShoe(row, s.units[rightFoot], shoe, t, periodS)
		other := foot(s.legs.feet[0], t)
		solid := func(point r3.Vec) bool { return inLeg(other, point) }
		return appendRanges(row, s.units[rightFoot], shoe(t), t, periodS, solid)
	}
	var poses [segments][len(stencil)]pose
	for i, offset := range stencil {
		for segment, p := range s.legs.units(t + offset*periodS) {
			poses[segment][i] = p
		}
	}
	for _, segment := range s.worn() {
		row = s.units[segment].appendReadings(row, poses[segment], periodS)
	}
	return row
}

// appendShoe appends the readings of a unit whose axes are the shoe's.
func appendShoe(row []float64, unit imu, ankle func(t float64) pose, t, periodS float64) []float64 {
	placed := func(t float64) pose {
		p := ankle(t)
		return pose{p.point(shoeUnit), p.attitude}
	}
	return unit.appendReadings(row, onStencil(placed, t, periodS), periodS)
}

// appendRanges appends both rangers' readings in mm. They read at 50 Hz, and see 200 mm along a thin beam.
func appendRanges(row []float64, unit imu, ankle pose, t, periodS float64, solid func(r3.Vec) bool) []float64 {
	const rangerPeriodS, reachMM, noiseMM = 0.02, 200, 2
	for _, place := range rangerPlace {
		reading := 0.0
		if math.Mod(t+periodS/2, rangerPeriodS) >= periodS {
			reading = math.NaN()
		}
		for mm := 2.0; mm <= reachMM && reading == 0; mm += 2 {
			if solid(ankle.point(r3.Add(place, r3.Vec{Y: mm / 1000}))) {
				reading = max(math.Round(mm+noiseMM*unit.random.NormFloat64()), 1)
			}
		}
		row = append(row, reading)
	}
	return row
}

// inLeg reports whether a point lies in a shoe, which is oval from above, or in the leg that rises from it.
func inLeg(ankle pose, point r3.Vec) bool {
	const shoeHeightM, legRadiusM = 0.065, 0.04
	p := inverse(ankle.attitude).Rotate(r3.Sub(point, ankle.at))
	inShoe := r3.Sub(p, heelBack)
	if inShoe.Z > shoeHeightM {
		return math.Hypot(p.X, p.Y) < legRadiusM
	}
	return inShoe.Z > 0 && math.Hypot(inShoe.X/ShoeLengthM-0.5, inShoe.Y/ShoeWidthM) < 0.5
}
