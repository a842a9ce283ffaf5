package clinical

import (
	"fmt"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/gait"
)

// The keys of the indicators that have a rule of their own here.
const (
	speedKey    = crutchlab.OutcomeSpeed
	distanceKey = crutchlab.OutcomeDistance
	timeKey     = crutchlab.OutcomeTime
	loadKey     = "peak_load_pbw"
	legLoadKey  = "leg_load_pbw"
	inTargetKey = "in_target_percent"
	standingKey = "standing_in_target_percent"
	fatigueKey  = "distance_walked_index_percent"
)

// Training reports whether a test is practice with a load target, in which nothing is timed.
func Training(test crutchlab.Test) bool {
	return test.Protocol == "" && test.TimedDistanceM == 0 && test.HasTarget()
}

// Title is [crutchlab.Test.Title], except that it tells training from other free recordings.
func Title(test crutchlab.Test) string {
	if Training(test) {
		return "Weight-bearing training"
	}
	return test.Title()
}

// outcomeKey names a test's main outcome, or for training the share of steps in target.
func outcomeKey(test crutchlab.Test) string {
	if Training(test) {
		return inTargetKey
	}
	_, protocol := test.Completed()
	return protocol.Outcome()
}

// TrialResult is a stored trial with the part of its analysis that comparisons need.
type TrialResult struct {
	Trial      crutchlab.Trial
	Indicators gait.Indicators
	Timing     gait.Timing

	Sides       map[string]gait.Indicators // each crutch's own, by site, when there are two
	DistanceM   crutchlab.Value            // of the whole walk, as the crutch estimated it
	ClimbM      crutchlab.Value
	Uncertainty gait.Uncertainty
	LegLoadWorn bool // body-worn units gave the leg's load, so it includes the body's acceleration
	Method      gait.Method
	Warnings    []crutchlab.Warning // gravest first
}

// ResultOf keeps what comparisons need of a trial's analysis.
func ResultOf(trial crutchlab.Trial, a *gait.Analysis) TrialResult {
	r := TrialResult{
		Trial: trial, Indicators: a.Indicators, Timing: a.Timing,
		DistanceM: a.DistanceM, ClimbM: a.ClimbM, Uncertainty: a.Uncertainty,
		Method: a.Method, Warnings: warning.Ranked(a.Warnings),
	}
	r.LegLoadWorn = a.Body != nil && slices.ContainsFunc(a.Body.Legs, func(leg gait.Leg) bool {
		return leg.Indicators.Get("leg_load_pbw").Value.Known()
	})
	if len(a.Sides) > 0 {
		r.Sides = map[string]gait.Indicators{}
	}
	for site, side := range a.Sides {
		r.Sides[site] = side.Indicators
	}
	return r
}

// Unanalysed is the result of a trial that could not be read or analysed.
func Unanalysed(trial crutchlab.Trial, cause error) TrialResult {
	unknown := crutchlab.Unknown()
	return TrialResult{
		Trial: trial, DistanceM: unknown, ClimbM: unknown,
		Timing:   gait.Timing{StartS: unknown, EndS: unknown, DistanceM: unknown, EstimatedM: unknown},
		Warnings: []crutchlab.Warning{warning.NotAnalysed.New("The trial could not be analysed: " + cause.Error())},
	}
}

// Invalid reports whether a warning forbids using the trial's result.
func (r TrialResult) Invalid() bool {
	_, invalid := warning.Invalidating(r.Warnings)
	return invalid
}

// Outcome returns the main outcome of the trial's test. That of an invalid trial is unknown.
func (r TrialResult) Outcome() gait.Indicator {
	outcome := outcomeOf(r.Trial.Test, r.Indicators)
	if r.Invalid() {
		outcome.Value, outcome.Why = crutchlab.Unknown(), "Invalid"
	}
	if outcome.Key == distanceKey {
		outcome.Decimals = supportedDecimals(r.testDistanceBound(), outcome.Decimals)
	}
	return outcome
}

// outcomeOf picks the main outcome. Training without steps is judged by the time spent standing.
func outcomeOf(test crutchlab.Test, list gait.Indicators) gait.Indicator {
	outcome := described(list, outcomeKey(test))
	standing := list.Get(standingKey)
	stoodOnly := indexOf(list, standingKey) >= 0 && !(list.Get("cycles").Value > 0)
	if Training(test) && !outcome.Value.Known() && (standing.Value.Known() || stoodOnly) {
		return standing
	}
	return outcome
}

// described returns an indicator with its label and unit, even when the list lacks it.
func described(list gait.Indicators, key string) gait.Indicator {
	if i := indexOf(list, key); i >= 0 {
		return list[i]
	}
	return gait.Catalogue().Get(key)
}

// TimeS returns the time over the test's set distance or course. It is unknown when nothing was
// timed, and for an invalid trial.
func (r TrialResult) TimeS() crutchlab.Value {
	if r.Invalid() {
		return crutchlab.Unknown()
	}
	if stated := r.Indicators.Get(timeKey).Value; stated.Known() {
		return stated
	}
	timeS := r.Timing.EndS - r.Timing.StartS
	overDistance := r.Timing.Source != gait.TimingClock && r.Timing.Source != gait.TimingCycles
	if !overDistance || !r.Timing.DistanceM.Known() || timeS <= 0 {
		return crutchlab.Unknown()
	}
	return timeS
}

// Finished reports whether the test's distance was timed, or its time walked to the end.
func (r TrialResult) Finished() bool {
	if _, protocol := r.Trial.Test.Completed(); protocol.DurationS > 0 {
		return !r.Invalid() && protocol.Lasted(float64(r.Timing.EndS-r.Timing.StartS))
	}
	return r.TimeS().Known()
}

// flaw says why a trial cannot stand for its test, or nothing.
func (r TrialResult) flaw(othersFinished bool) string {
	test, protocol := r.Trial.Test.Completed()
	finished := r.Finished()
	grave, invalid := warning.Invalidating(r.Warnings)
	switch {
	case r.Trial.Status == crutchlab.Capturing:
		return "still being recorded"
	case invalid:
		return strings.TrimSuffix(grave.Message, ".")
	case r.Trial.Status == crutchlab.Interrupted && !finished && test.Protocol != "":
		return "interrupted before the test was over"
	case othersFinished && !finished && protocol.DurationS > 0:
		return "stopped before the time was up"
	case othersFinished && !finished:
		return "could not be timed"
	}
	return ""
}

// withCrutchesCounted believes the tips rather than the form: a walk on two of them is not
// averaged with walks on one crutch.
func (r TrialResult) withCrutchesCounted() TrialResult {
	walking := 0
	for _, side := range r.Sides {
		if side.Get("cycles").Value > 0 {
			walking++
		}
	}
	stated := r.Trial.Visit.Crutches
	if walking < 2 || stated >= walking {
		return r
	}
	r.Trial.Visit.Crutches, r.Trial.Visit.Side = walking, "both"
	if stated > 0 {
		r.Warnings = warning.Ranked(append([]crutchlab.Warning{warning.MoreTips.New()}, r.Warnings...))
	}
	return r
}

// Name is what a trial is called within its patient's pages: "Trial 3", or a file's name.
func (r TrialResult) Name() string {
	if r.Trial.ID == 0 {
		return r.Trial.Source
	}
	return fmt.Sprint("Trial ", r.Trial.Number)
}

// way says how the outcome was got, where a reader would not assume it: "by stopwatch". It is
// empty for a walk that a tip recorded and marks timed.
func (r TrialResult) way() string {
	switch key := outcomeKey(r.Trial.Test); {
	case r.Trial.Entered == crutchlab.Typed:
		return "typed in from paper"
	case key == distanceKey && r.Timing.ByTape:
		return "measured by tape"
	case byHand(r.Trial):
		return "by stopwatch"
	case !r.Indicators.Get(key).Value.Known():
		return ""
	case key == distanceKey:
		return "distance estimated by the crutch"
	case key == speedKey && r.Timing.Source == gait.TimingDistance:
		return "timed from the estimated distance"
	case key == speedKey && r.Timing.Source == gait.TimingCycles:
		return "estimated from the strides"
	}
	return ""
}
