package sim

import (
	"cmp"
	"math"
	"math/rand/v2"

	"crutchlab"
)

// walker is the scenario of a person who walks.
type walker struct {
	gait     gait
	random   *rand.Rand
	crutches []tip
	legs     legs
	worn     []imu // one for each segment, or none
}

// tip is a crutch with its sensors.
type tip struct {
	crutch
	site string
	unit imu
}

func newWalker(o Options) *walker {
	g := gait{seed: o.Seed, standS: cmp.Or(o.StandS, 1.5), strides: 1 << 24} // nine months without a rest
	if o.Body {
		g.standS, g.strides = cmp.Or(o.StandS, 6.5), 14
	}
	w := &walker{gait: g, random: rand.New(rand.NewPCG(o.Seed, 1)), legs: newLegs(g)}
	w.crutches = []tip{{newCrutch(g, -1), "", newIMU(w.random)}}
	if o.TwoCrutches {
		w.crutches = []tip{{newCrutch(g, 1), "left", newIMU(w.random)}, {newCrutch(g, -1), "right", newIMU(w.random)}}
	}
	if o.Body {
		for range segments {
			w.worn = append(w.worn, newIMU(w.random))
		}
	}
	return w
}

func (w *walker) facts() crutchlab.Facts {
	facts := crutchlab.Facts{crutchlab.FactDevice: "Simulator"}
	facts.SetNumber(crutchlab.FactWeight, WeightKg)
	facts.SetNumber(crutchlab.FactIMUHeight, IMUHeightM)
	return facts
}

func (w *walker) channels() []crutchlab.Channel {
	var channels []crutchlab.Channel
	for _, c := range w.crutches {
		channels = append(channels, crutchlab.Channel{Name: crutchlab.Force, Unit: "N"}.At(c.site))
		channels = append(channels, imuChannels(c.site)...)
		channels = append(channels, crutchlab.Channel{Name: crutchlab.InclPitch, Unit: "deg"}.At(c.site))
	}
	for i := range w.worn {
		channels = append(channels, imuChannels(segmentSites[i])...)
	}
	return channels
}

func (w *walker) appendSample(row []float64, t, periodS float64) []float64 {
	for _, c := range w.crutches {
		row = append(row, quantize(c.forceN(t)+0.5*w.random.NormFloat64(), 10))
		row = c.unit.appendReadings(row, onStencil(c.imu, t, periodS), periodS)

		// An inclinometer is a damped accelerometer: right in stance, and far out in swing.
		const dampingS = 0.08
		felt := specificForce(onStencil(c.imu, t, dampingS), dampingS)
		pitch := math.Atan2(-felt.X, math.Hypot(felt.Y, felt.Z))
		row = append(row, quantize(pitch/degree+0.05*w.random.NormFloat64(), 100))
	}
	if w.worn == nil {
		return row
	}
	var poses [segments][len(stencil)]pose
	for i, offset := range stencil {
		for segment, p := range w.legs.units(t + offset*periodS) {
			poses[segment][i] = p
		}
	}
	for segment, unit := range w.worn {
		row = unit.appendReadings(row, poses[segment], periodS)
	}
	return row
}

// obey ignores the line: a walker knows only the commands of every device.
func (*walker) obey(string, float64) {}
