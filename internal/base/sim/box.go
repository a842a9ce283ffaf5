package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

// The box that the rangers are checked on, and how late they read.
const (
	BoxLengthM   = 0.3
	RangerDelayS = 0.02
)

// GenerateBox returns the recording of a right shoe that steps past a box and back, again and again.
func GenerateBox(seconds float64, seed uint64) crutchlab.Recording {
	return newDevice(newBoxPasses(seed)).record(seconds)
}

type boxPasses struct{ unit imu }

func newBoxPasses(seed uint64) boxPasses { return boxPasses{newIMU(rand.New(rand.NewPCG(seed, 2)))} }

func (boxPasses) facts() crutchlab.Facts {
	facts := crutchlab.Facts{crutchlab.FactDevice: "Simulator"}
	rangerMeasures().Fill(facts)
	return facts
}

func (boxPasses) channels() []crutchlab.Channel {
	return append(imuChannels(segmentSites[rightFoot]), rangerChannels()...)
}

func (boxPasses) ankle(t float64) pose {
	const restS, passS, lengthM = 2.0, 1.3, 0.8
	pass := math.Floor(max(t, 0) / (restS + passS))
	t -= pass*(restS+passS) + restS
	share := ease(t, 0, passS)
	if math.Mod(pass, 2) == 1 {
		share = 1 - share
	}
	lifted := hump(t, 0, passS/2, passS)
	pitch := 25 * degree * (hump(t, -0.1, passS/4, passS/2+0.1) - hump(t, passS/2-0.1, 3*passS/4, passS+0.1))
	return pose{r3.Vec{X: lengthM * share, Z: ankleHeightM + 0.06*lifted}, euler(0, pitch, 0)}
}

func (b boxPasses) appendSample(row []float64, t, periodS float64) []float64 {
	const startM, sideM = 0.3, 0.13
	inBox := func(p r3.Vec) bool { return p.Y > sideM && p.X > startM && p.X < startM+BoxLengthM }
	row = appendShoe(row, b.unit, b.ankle, t, periodS)
	return appendRanges(row, b.unit, b.ankle(t-RangerDelayS), t, periodS, inBox)
}

func (boxPasses) obey(string, float64) {}
