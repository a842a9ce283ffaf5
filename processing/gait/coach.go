package gait

import (
	"math"

	"crutchlab"
)

const (
	coachHoldS     = 0.06 // a load counts once it has been held so long, so that a false spike is never judged
	coachSameStepS = 0.4  // two crutches that lift within this time make one step
	coachExpiryS   = 3    // a verdict lasts so long after the crutch was last down
	coachSteadyS   = 3    // a stance this long is standing if its load is steady,
	coachStandingS = 6    // and one this long in any case
	coachSteadyPBW = 2    // how near its own mean a steady load stays
	coachMeanS     = 0.5  // the time constant of that mean
	coachRemindS   = 3    // a standing patient is told again after this time
)

// Coach judges a load against a target while the patient walks or stands. Too much on a crutch is
// told at once, while the patient can still ease off; all else is known only when the tip lifts.
// It is not safe for concurrent use.
type Coach struct {
	target   LoadTarget
	onLeg    bool
	crutches int
	state    CoachState

	recent    []timedLoad // those of the last coachHoldS
	step      []timedLoad // those of the present step
	allDown   int         // in how many of those every crutch was down
	stances   int
	downS     float64 // when the crutch last was on the floor
	beganS    float64 // when the present step began
	steppedS  float64 // when the last one ended
	steadyS   float64 // since when the load has been steady
	toldS     float64 // when a standing patient was last told
	peak      Value   // of the present step, on the crutches
	mean      Value
	toldOver  bool
	lastTimeS float64
}

type timedLoad struct {
	timeS float64
	load  Value
}

// CoachState is what a [Coach] has to say. Loads are in % of body weight, on whatever the target is for.
type CoachState struct {
	Load     Value   // now; the leg's is known only step by step
	Judged   Value   // the last step's, or the present one while standing; unknown once that is out of date
	Verdict  Verdict // on Judged
	Standing bool
	Apart    bool // the crutches did not land together, so the last step gives no load on the leg
	// UnsupportedS is how long the crutch has been off the floor, once that is longer than any swing.
	UnsupportedS float64

	Under, In, Over int // steps
}

// NewCoach returns a coach for a test's target, and for the sum over a number of crutches.
// Without a target it still follows the load.
func NewCoach(test crutchlab.Test, crutches int) *Coach {
	c := &Coach{
		target:   LoadTarget{LowPBW: test.TargetLowPBW, HighPBW: test.TargetHighPBW},
		onLeg:    test.TargetOn == crutchlab.OnLeg,
		crutches: crutches,
	}
	c.lose(math.Inf(-1))
	return c
}

// State returns what is known after the last sample.
func (c *Coach) State() CoachState { return c.state }

// Update takes the summed load on the crutches, in % of body weight. Down is how many of them are
// on the floor, and stances rises whenever one lifts. It returns a verdict at the
// moment at which the patient should be told it: once for each step.
func (c *Coach) Update(timeS float64, loadPBW Value, down, stances int) Verdict {
	lifted, dt := stances > c.stances, timeS-c.lastTimeS
	c.stances = stances
	if !loadPBW.Known() || !(dt >= 0 && dt <= liveGapS) {
		c.lose(timeS)
		return NoVerdict
	}
	c.lastTimeS = timeS
	if !c.onLeg {
		c.state.Load = loadPBW
	}
	held := c.held(timeS, loadPBW)
	c.followMean(timeS, dt, held)
	switch {
	case lifted:
		return c.endStep(timeS)
	case down == 0:
		c.swing(timeS)
		return NoVerdict
	}
	c.downS, c.state.UnsupportedS = timeS, 0
	c.peak = max(c.peak, held)
	lengthS := timeS - c.beganS
	if c.state.Standing || lengthS > coachStandingS || lengthS > coachSteadyS && timeS-c.steadyS > 2*coachMeanS {
		return c.stand(timeS)
	}
	c.step = append(c.step, timedLoad{timeS, loadPBW})
	if down == c.crutches {
		c.allDown++
	}
	return c.watchForOverload()
}

// lose forgets the present step, part of which was not measured.
func (c *Coach) lose(timeS float64) {
	unknown := crutchlab.Unknown()
	c.recent, c.mean, c.lastTimeS, c.downS = c.recent[:0], unknown, timeS, timeS
	c.state.Load, c.state.UnsupportedS, c.steppedS = unknown, 0, math.Inf(-1)
	c.judge(unknown)
	c.beginStep(timeS)
	c.peak = unknown
}

func (c *Coach) beginStep(timeS float64) {
	c.beganS, c.toldS, c.peak = timeS, math.Inf(-1), 0
	c.toldOver, c.state.Standing = false, false
	c.step, c.allDown = c.step[:0], 0
}

// shown turns a load on the crutches into the one that the target is for.
func (c *Coach) shown(crutchesPBW Value) Value {
	if c.onLeg {
		return legLoadPBW(crutchesPBW)
	}
	return crutchesPBW
}

func (c *Coach) judge(crutchesPBW Value) Verdict {
	c.state.Judged = c.shown(crutchesPBW)
	c.state.Verdict = c.target.Judge(c.state.Judged)
	if c.onLeg {
		c.state.Load = c.state.Judged
	}
	return c.state.Verdict
}

// held is the least load of the last coachHoldS.
func (c *Coach) held(timeS float64, load Value) Value {
	kept, least := c.recent[:0], load
	for _, old := range c.recent {
		if timeS-old.timeS < coachHoldS && old.timeS < timeS {
			kept, least = append(kept, old), min(least, old.load)
		}
	}
	c.recent = append(kept, timedLoad{timeS, load})
	return least
}

func (c *Coach) followMean(timeS, dt float64, load Value) {
	if !c.mean.Known() {
		c.mean, c.steadyS = load, timeS
	}
	c.mean += (load - c.mean) * Value(1-math.Exp(-dt/coachMeanS))
	if math.Abs(float64(load-c.mean)) > coachSteadyPBW {
		c.steadyS = timeS
	}
}

func (c *Coach) watchForOverload() Verdict {
	if c.onLeg || c.target.Judge(c.peak) != OverTarget || c.lastTimeS-c.steppedS < coachSameStepS {
		return NoVerdict
	}
	c.judge(c.peak)
	if c.toldOver {
		return NoVerdict
	}
	c.toldOver = true
	return OverTarget
}

func (c *Coach) endStep(timeS float64) Verdict {
	defer c.beginStep(timeS)
	if timeS-c.steppedS < coachSameStepS {
		return NoVerdict
	}
	c.steppedS = timeS
	if c.state.Standing {
		return c.judge(crutchlab.Unknown())
	}
	verdict := c.judge(c.stepLoad())
	switch verdict {
	case UnderTarget:
		c.state.Under++
	case InTarget:
		c.state.In++
	case OverTarget:
		c.state.Over++
	}
	if c.toldOver {
		return NoVerdict
	}
	return verdict
}

// stepLoad is the crutches' peak or, for the leg, their least load in the middle half of the step,
// which is about when the leg stands alone and bears most.
func (c *Coach) stepLoad() Value {
	if !c.onLeg || !c.peak.Known() {
		return c.peak
	}
	n := len(c.step)
	c.state.Apart = float64(c.allDown) < leastSharedStance*float64(n)
	if n == 0 || c.state.Apart {
		return crutchlab.Unknown()
	}
	least := c.peak
	for _, sample := range c.step[n/4 : n-n/4] {
		least = min(least, sample.load)
	}
	return least
}

func (c *Coach) swing(timeS float64) {
	if c.state.Standing {
		c.judge(crutchlab.Unknown())
	}
	c.beginStep(timeS)
	if offS := timeS - c.downS; offS > coachExpiryS {
		c.judge(crutchlab.Unknown())
		c.state.UnsupportedS, c.state.Apart = offS, false
	}
}

func (c *Coach) stand(timeS float64) Verdict {
	c.state.Standing, c.state.Apart = true, false
	verdict := c.judge(c.mean)
	if c.onLeg && (verdict == OverTarget || c.target.LowPBW > 0 && verdict == InTarget) {
		return c.judge(crutchlab.Unknown()) // both legs share what the crutches leave, so one bears that at most
	}
	if verdict == InTarget || timeS-c.toldS < coachRemindS {
		return NoVerdict
	}
	c.toldS = timeS
	return verdict
}
