package crutchlab

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// Test is what the patient was asked to do. The zero Test is a free recording.
type Test struct {
	Protocol       string  `json:"protocol,omitempty"` // a [Protocol] ID, or [OwnProtocol]
	Pace           Pace    `json:"pace,omitempty"`
	TimedDistanceM float64 `json:"timed_distance_m,omitempty"`

	// The range for each step's peak load, in % of body weight. An upper limit of 0 is none.
	TargetLowPBW  float64     `json:"target_low_pbw,omitempty"`
	TargetHighPBW float64     `json:"target_high_pbw,omitempty"`
	TargetOn      TargetBasis `json:"target_on,omitempty"`

	// A test of the clinic's own has a name, a number of trials, and a duration or a timed distance.
	Name      string  `json:"name,omitempty"`
	DurationS float64 `json:"duration_s,omitempty"`
	Trials    int     `json:"trials,omitempty"`

	// TapeDistanceM was measured on the floor. In a test against the clock it stands as the result.
	TapeDistanceM float64 `json:"tape_distance_m,omitempty"`
	// LapM is the length that each mark counts in a test against the clock.
	LapM float64 `json:"lap_m,omitempty"`
}

// OwnProtocol is the protocol of a test that the clinic has defined.
const OwnProtocol = "own"

// DayProtocol marks a recording of daily life. It is no test, and enters no test's mean.
const DayProtocol = "day"

// Pace is the speed that the patient was asked for.
type Pace string

// The paces of a walking test.
const (
	Comfortable Pace = "comfortable"
	Fast        Pace = "fast"
)

// TargetBasis says which load a target is for.
type TargetBasis string

// The loads that a target can be for.
const (
	OnEachCrutch   TargetBasis = ""
	OnBothCrutches TargetBasis = "both" // their sum
	OnLeg          TargetBasis = "leg"  // estimated: the body's weight less what the crutches carry
)

// Completed returns the test with what its protocol fixes filled in, and that protocol.
// A test of the clinic's own gives a protocol of its own.
func (t Test) Completed() (Test, Protocol) {
	protocol, _ := FindProtocol(t.Protocol)
	switch t.Protocol {
	case OwnProtocol:
		protocol = t.ownProtocol()
	case DayProtocol:
		protocol.Name = "Daily life"
	}
	t.TimedDistanceM = cmp.Or(t.TimedDistanceM, protocol.TimedM)
	t.Pace = cmp.Or(t.Pace, protocol.Pace)
	return t, protocol
}

func (t Test) ownProtocol() Protocol {
	p := Protocol{ID: OwnProtocol, Trials: max(t.Trials, 1), Source: "the clinic's own"}
	name := cmp.Or(strings.TrimSpace(t.Name), "Own test")
	if t.DurationS > 0 {
		p.Name, p.DurationS = fmt.Sprintf("%s (%g s)", name, t.DurationS), t.DurationS
		p.Instruction = walkFar
		return p
	}
	p.Name, p.WalkwayM, p.TimedM = fmt.Sprintf("%s (%g m)", name, t.TimedDistanceM), t.TimedDistanceM, t.TimedDistanceM
	p.Instruction = walkToEnd
	return p
}

// Title says what the patient was asked to do: "10 m walk, 8 m timed, comfortable pace". Tests
// with the same title can be compared.
func (t Test) Title() string {
	t, protocol := t.Completed()
	title := protocol.Name
	if t.TimedDistanceM != protocol.TimedM {
		title += fmt.Sprintf(", timed over %g m", t.TimedDistanceM)
	}
	if t.Pace != protocol.Pace {
		title += ", " + string(t.Pace) + " pace"
	}
	return title
}

// HasTarget reports whether the test has a limit on the load, lower or upper.
func (t Test) HasTarget() bool { return t.TargetLowPBW > 0 || t.TargetHighPBW > 0 }

// TargetText words the target, as in "at least 60% of body weight on both crutches together".
// It is empty when there is none.
func (t Test) TargetText() string {
	var limits string
	switch low, high := Value(t.TargetLowPBW).Rounded(1), Value(t.TargetHighPBW).Rounded(1); {
	case !t.HasTarget():
		return ""
	case high == 0:
		limits = fmt.Sprintf("at least %g%%", low)
	case low == 0:
		limits = fmt.Sprintf("at most %g%%", high)
	default:
		limits = fmt.Sprintf("%g to %g%%", low, high)
	}
	switch t.TargetOn {
	case OnBothCrutches:
		return limits + " of body weight on both crutches together"
	case OnLeg:
		return limits + " of body weight on the leg, estimated"
	default:
		return limits + " of body weight on the crutch"
	}
}

// The most that a test may ask for.
const (
	longestTestM = 100_000
	longestTestS = 3600
	mostTrials   = 20
	mostLoadPBW  = 100
)

// Validate returns an error that names the first part of a test that cannot be right.
func (t Test) Validate() error {
	switch {
	case !upTo(t.TimedDistanceM, longestTestM):
		return fmt.Errorf("%g is not a timed distance; give metres, such as 8", t.TimedDistanceM)
	case !upTo(t.TapeDistanceM, longestTestM):
		return fmt.Errorf("%g is not a measured distance; give metres, such as 92.5", t.TapeDistanceM)
	case !upTo(t.LapM, longestTestM):
		return fmt.Errorf("%g is not the length of a lap; give metres, such as 30", t.LapM)
	case !upTo(t.DurationS, longestTestS):
		return fmt.Errorf("%g is not a test's duration; give up to %d seconds", t.DurationS, longestTestS)
	case !upTo(float64(t.Trials), mostTrials):
		return fmt.Errorf("%d is not a number of trials; give 1 to %d", t.Trials, mostTrials)
	case t.Pace != "" && t.Pace != Comfortable && t.Pace != Fast:
		return fmt.Errorf("%q is not a pace; choose comfortable or fast", t.Pace)
	case t.Protocol == OwnProtocol && strings.TrimSpace(t.Name) == "":
		return errors.New("a test of the clinic's own needs a name")
	case t.Protocol == OwnProtocol && (t.DurationS > 0) == (t.TimedDistanceM > 0):
		return errors.New("a test of the clinic's own needs a distance or a duration, but not both")
	}
	return t.validateTarget()
}

// validateTarget refuses a range that no step could meet, or could miss.
func (t Test) validateTarget() error {
	switch low, high := t.TargetLowPBW, t.TargetHighPBW; {
	case t.TargetOn != OnEachCrutch && t.TargetOn != OnBothCrutches && t.TargetOn != OnLeg:
		return fmt.Errorf(`a target cannot be on %q; choose "both" or "leg", or nothing for each crutch`, t.TargetOn)
	case !finite(low+high) || low < 0 || high < 0 || high > 0 && high <= low:
		return fmt.Errorf("%g to %g %% is not a target range; give the lower load first, or one limit alone", low, high)
	case max(low, high) > mostLoadPBW:
		return fmt.Errorf("the target reaches %.0f%% of body weight; give 100%% or less", max(low, high))
	}
	return nil
}

func upTo(value, most float64) bool { return value >= 0 && value <= most }

// FactCrutches is how many crutches the patient walked with, measured or not.
const FactCrutches = "crutches"

const (
	factTestName   = "test_name"
	factTestTrials = "test_trials"
	factPace       = "pace"
	factTargetOn   = "target_on"
)

func (t *Test) numberFacts() map[string]*float64 {
	return map[string]*float64{
		FactTimedDistance: &t.TimedDistanceM, FactTargetLow: &t.TargetLowPBW, FactTargetHigh: &t.TargetHighPBW,
		"test_duration_s": &t.DurationS, "tape_distance_m": &t.TapeDistanceM, "lap_m": &t.LapM,
	}
}

func (t *Test) textFacts() map[string]*string {
	return map[string]*string{
		FactProtocol: &t.Protocol, factTestName: &t.Name,
		factPace: (*string)(&t.Pace), factTargetOn: (*string)(&t.TargetOn),
	}
}

// addFacts writes what the test states over facts. A target replaces the former one whole.
func (t Test) addFacts(facts Facts) {
	if t.HasTarget() {
		delete(facts, FactTargetLow)
		delete(facts, FactTargetHigh)
		delete(facts, factTargetOn)
	}
	for key, value := range t.numberFacts() {
		if *value > 0 {
			facts.SetNumber(key, *value)
		}
	}
	for key, text := range t.textFacts() {
		if *text != "" {
			facts[key] = *text
		}
	}
	if t.Trials > 0 {
		facts.SetNumber(factTestTrials, float64(t.Trials))
	}
}

// Test returns the test that the facts state, as [Trial.Facts] wrote it.
func (f Facts) Test() Test {
	var t Test
	for key, value := range t.numberFacts() {
		*value, _ = f.Number(key)
	}
	for key, text := range t.textFacts() {
		*text = f[key]
	}
	if t.Pace != Comfortable && t.Pace != Fast { // a foreign file may use the word for something else
		t.Pace = ""
	}
	if trials, _ := f.Number(factTestTrials); upTo(trials, mostTrials) {
		t.Trials = int(trials)
	}
	return t
}
