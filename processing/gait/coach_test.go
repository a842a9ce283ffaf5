package gait_test

import (
	"math"
	"slices"
	"testing"

	"crutchlab"
	"crutchlab/processing/gait"
)

// pupil acts out loads for a coach at 100 Hz, and notes what it is told.
type pupil struct {
	*gait.Coach
	timeS   float64
	stances int
	told    []gait.Verdict
}

func (p *pupil) hold(seconds float64, down int, load func(share float64) float64) {
	n := int(seconds * 100)
	for i := range n {
		p.timeS += 0.01
		verdict := p.Update(p.timeS, gait.Value(load(float64(i)/float64(n))), down, p.stances)
		if verdict != gait.NoVerdict {
			p.told = append(p.told, verdict)
		}
	}
}

func levelLoad(pbw float64) func(float64) float64 { return func(float64) float64 { return pbw } }

func (p *pupil) lift() {
	p.stances++
	p.hold(0.5, 0, levelLoad(0))
}

func (p *pupil) step(peakPBW float64) {
	p.hold(0.8, 1, func(share float64) float64 { return peakPBW * math.Sin(math.Pi*share) })
	p.lift()
}

func newPupil(test crutchlab.Test) *pupil {
	p := &pupil{Coach: gait.NewCoach(test, 1)}
	p.hold(0.5, 0, levelLoad(0))
	return p
}

var tenToTwenty = crutchlab.Test{TargetLowPBW: 10, TargetHighPBW: 20}

func TestCoachTellsEachStepOnceAndASpikeNever(t *testing.T) {
	p := newPupil(tenToTwenty)
	p.hold(0.3, 1, levelLoad(15))
	p.hold(0.03, 1, levelLoad(90))
	p.hold(0.3, 1, levelLoad(15))
	p.lift()
	p.hold(0.3, 1, levelLoad(27))
	if len(p.told) != 2 {
		t.Errorf("an overload should be told before the tip lifts; told %v", p.told)
	}
	p.lift()
	p.step(5)
	state, want := p.State(), []gait.Verdict{gait.InTarget, gait.OverTarget, gait.UnderTarget}
	if !slices.Equal(p.told, want) || state.In != 1 || state.Over != 1 || state.Under != 1 {
		t.Errorf("told %v with the tally %+v, want %v", p.told, state, want)
	}
	if math.Abs(float64(state.Judged)-5) > 0.05 {
		t.Errorf("the last peak is %g%%, want 5", state.Judged)
	}
}

func TestCoachVerdictExpiresWhenTheCrutchIsCarried(t *testing.T) {
	p := newPupil(tenToTwenty)
	p.step(15)
	p.hold(2, 0, levelLoad(0))
	if state := p.State(); state.Verdict != gait.InTarget || state.UnsupportedS != 0 {
		t.Errorf("in a slow swing the state is %+v", state)
	}
	p.hold(18.5, 0, levelLoad(0))
	state := p.State()
	if state.Verdict != gait.NoVerdict || state.Judged.Known() || math.Abs(state.UnsupportedS-21) > 0.1 {
		t.Errorf("after 21 s the state is %+v", state)
	}
}

func TestCoachJudgesStandingWithoutCountingAStep(t *testing.T) {
	p := newPupil(tenToTwenty)
	p.hold(3.5, 1, levelLoad(15))
	if state := p.State(); !state.Standing || state.Verdict != gait.InTarget {
		t.Errorf("standing at 15%% gives %+v", state)
	}
	p.hold(5, 1, levelLoad(4))
	if want := []gait.Verdict{gait.UnderTarget, gait.UnderTarget}; !slices.Equal(p.told, want) {
		t.Errorf("five seconds of too little were told as %v", p.told)
	}
	p.lift()
	if state := p.State(); state.Standing || state.Judged.Known() || state.In+state.Under != 0 {
		t.Errorf("after standing the state is %+v", state)
	}
}

func TestCoachNeverBlamesOneLegForWhatBothBear(t *testing.T) {
	p := newPupil(crutchlab.Test{TargetHighPBW: 30, TargetOn: crutchlab.OnLeg})
	p.hold(4, 1, levelLoad(20))
	if state := p.State(); !state.Standing || state.Judged.Known() || len(p.told) > 0 {
		t.Errorf("standing with 80%% on two legs gives %+v, and is told as %v", state, p.told)
	}
	p.hold(4, 1, levelLoad(75))
	if state := p.State(); state.Verdict != gait.InTarget {
		t.Errorf("standing with 25%% on two legs gives %+v", state)
	}
}

func TestCoachTakesASlowStepForAStep(t *testing.T) {
	p := newPupil(tenToTwenty)
	p.hold(4, 1, func(share float64) float64 { return 18 * math.Sin(math.Pi*share) })
	p.lift()
	if state := p.State(); state.In != 1 {
		t.Errorf("a stance of 4 s gives %+v", state)
	}
}

func TestCoachEstimatesTheLegOnlyFromCrutchesThatLandTogether(t *testing.T) {
	p := &pupil{Coach: gait.NewCoach(crutchlab.Test{TargetHighPBW: 30, TargetOn: crutchlab.OnLeg}, 2)}
	p.hold(0.5, 0, levelLoad(0))
	for _, dipPBW := range []float64{80, 50} { // the same peak, but the second step eases off in its middle
		p.hold(0.3, 2, levelLoad(80))
		p.hold(0.1, 2, levelLoad(dipPBW))
		p.hold(0.3, 2, levelLoad(80))
		p.stances++
		p.hold(0.1, 1, levelLoad(5))
		p.lift()
	}
	state := p.State()
	if !slices.Equal(p.told, []gait.Verdict{gait.InTarget, gait.OverTarget}) || state.Judged != 50 {
		t.Errorf("told %v with the state %+v, want 20%% on the leg and then 50%%", p.told, state)
	}
	p.step(80)
	if state := p.State(); !state.Apart || state.Judged.Known() || state.In != 1 {
		t.Errorf("a step on one of two crutches gives %+v", state)
	}
}

func TestCoachJudgesNoStepThatWasPartlyUnmeasured(t *testing.T) {
	p := newPupil(tenToTwenty)
	p.step(15)
	p.hold(0.2, 1, levelLoad(8))
	p.hold(0.3, 1, levelLoad(math.NaN()))
	p.hold(0.2, 1, levelLoad(8))
	p.lift()
	if state := p.State(); state.Verdict != gait.NoVerdict || state.Under != 0 || state.In != 1 {
		t.Errorf("the state is %+v", state)
	}
}
