package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"
)

// The mean gait: 0.72 m/s.
const (
	cycleS  = 1.45
	strideM = 1.05
)

// gait is the timetable that all limbs share: bouts of strides, each after a stand. A bout opens
// and closes with half a stride, so that the walker stands with the feet together.
type gait struct {
	seed    uint64
	standS  float64
	strides int // in a bout
}

func (g gait) boutS() float64 { return g.standS + float64(g.strides)*cycleS }

func (g gait) boutM() float64 { return (float64(g.strides) - 0.5) * strideM }

// progress returns how far the pelvis has come, and how fully it is walking, from 0 to 1.
func (g gait) progress(t float64) (alongM, walking float64) {
	t -= 0.05 // the trunk follows the crutch
	bouts := math.Floor(max(t, 0) / g.boutS())
	t -= bouts * g.boutS()
	start, end := g.standS, g.boutS()
	return (bouts + cruise(t, start, end, cycleS/2)) * g.boutM(), ease(t, start, start+0.5) - ease(t, end-0.5, end)
}

// The things that vary from one step to the next.
const (
	varyTime = iota
	varyAlong
	varyLift
	varyLand
	varyAside
	varyLean
	varyLoad
	varyHeight
)

// vary returns a number from −1 to 1 that depends only on the seed, the quantity and the step.
func (g gait) vary(quantity, step int) float64 {
	source := rand.NewPCG(g.seed*0x9E3779B97F4A7C15+uint64(quantity), uint64(step)*0xBF58476D1CE4E5B9)
	source.Uint64()
	return float64(source.Uint64()>>11)/(1<<52) - 1
}

// limb is a foot or a crutch: something that swings from one place on the floor to the next.
// Swing k leaves place k and lands on place k+1.
type limb struct {
	gait
	leads         bool    // it swings in the first half of each cycle
	delayS        float64 // its lift after the start of its half cycle
	swingS        float64
	aheadM, leftM float64 // where it stands, from the pelvis
}

// swing returns the times at which swing k lifts and lands.
func (l limb) swing(k int) (lift, land float64) {
	if k < 0 {
		return -2 * cycleS, -cycleS
	}
	lift = float64(k/l.strides)*l.boutS() + l.standS + float64(k%l.strides)*cycleS + l.delayS +
		0.025*l.vary(varyTime, k)
	if !l.leads {
		lift += cycleS / 2
	}
	return lift + 0.01*l.own(varyLift, k), lift + l.swingS + 0.015*l.own(varyLand, k)
}

// own is a variation that this limb shares with no other.
func (l limb) own(quantity, step int) float64 {
	return l.vary(quantity+int(1e4*(1+l.leftM)), step)
}

// nearest returns the swing whose middle is closest to t.
func (l limb) nearest(t float64) int {
	t -= l.delayS + l.swingS/2
	if !l.leads {
		t -= cycleS / 2
	}
	bout := math.Floor(max(t-(l.standS-cycleS)/2, 0) / l.boutS())
	step := math.Round((t - bout*l.boutS() - l.standS) / cycleS)
	return int(bout)*l.strides + min(max(int(step), 0), l.strides-1)
}

// stands reports whether the walker stands still on place k.
func (l limb) stands(k int) bool { return k%l.strides == 0 }

// place returns the limb's k-th position on the floor and the heading there.
func (l limb) place(k int) (r3.Vec, float64) {
	alongM, leftM := float64(k/l.strides)*l.boutM(), l.leftM
	if !l.stands(k) {
		alongM += float64(k%l.strides)*strideM + 0.02*l.vary(varyAlong, k)
		leftM += 0.012 * l.own(varyAside, k)
		if l.leads {
			alongM -= strideM / 2
		}
	}
	return course(alongM+l.aheadM, leftM)
}

// between returns the point and heading at a share of the way through swing k.
func (l limb) between(k int, share float64) (r3.Vec, float64) {
	from, fromHeading := l.place(k)
	to, toHeading := l.place(k + 1)
	return r3.Add(from, r3.Scale(share, r3.Sub(to, from))), mix(fromHeading, toHeading, share)
}
