package crutchlab

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// Protocol is a standard walking test.
type Protocol struct {
	ID          string
	Name        string
	WalkwayM    float64 // 0 when the test is not over a set distance
	TimedFromM  float64 // where timing starts on the walkway; 0 is a standing start
	TimedM      float64
	DurationS   float64 // the length of a test against the clock
	LimitS      float64 // the time after which a trial is abandoned; 0 for none
	Trials      int     // how many trials are averaged
	Pace        Pace    // empty when the clinician chooses
	Instruction string  // what to tell the patient
	Source      string
	// TurnAtM is where the patient turns in a Timed Up and Go. Such a test begins and ends in a
	// chair, which the tip cannot see, so only marks time it and it has no speed.
	TurnAtM float64
}

const (
	walkToEnd = "Walk to the end of the walkway without stopping."
	walkFar   = "Walk as far as you can until the time is up. You may rest; the clock keeps running."
)

// Protocols lists the guided tests, the default first and free recording last.
func Protocols() []Protocol {
	return []Protocol{
		{
			ID: "10mwt", Name: "10 m walk, 8 m timed", WalkwayM: 10, TimedFromM: 1, TimedM: 8, Trials: 2,
			Instruction: walkToEnd, Source: "I. Sesar, doctoral thesis, University of the Basque Country",
		},
		{
			ID: "10mwt-6", Name: "10 m walk, 6 m timed", WalkwayM: 10, TimedFromM: 2, TimedM: 6, Trials: 3,
			Instruction: walkToEnd, Source: "Rehabilitation Measures Database",
		},
		{
			ID: "10mwt-14", Name: "10 m timed of 14 m", WalkwayM: 14, TimedFromM: 2, TimedM: 10, Trials: 2,
			Instruction: walkToEnd, Source: "SCIRE Project",
		},
		{
			ID: "10mwt-static", Name: "10 m from standing", WalkwayM: 10, TimedM: 10, Trials: 2,
			Instruction: walkToEnd, Source: "NINDS Common Data Elements",
		},
		{
			ID: "t25fw", Name: "Timed 25-Foot Walk", WalkwayM: 7.62, TimedM: 7.62, LimitS: 180, Trials: 2, Pace: Fast,
			Instruction: "Walk past the far line as fast as is safe.", Source: "NINDS Common Data Elements",
		},
		{
			ID: "2mwt", Name: "2-minute walk", DurationS: 120, Trials: 1, Pace: Fast,
			Instruction: walkFar, Source: "Bohannon, Arch Phys Med Rehabil 2015;96:472",
		},
		{
			ID: "6mwt", Name: "6-minute walk", DurationS: 360, Trials: 1, Pace: Fast,
			Instruction: walkFar, Source: "ATS, Am J Respir Crit Care Med 2002;166:111",
		},
		{
			ID: "tug", Name: "Timed Up and Go", WalkwayM: 3, TurnAtM: 3, Trials: 1,
			Instruction: "Stand up, walk to the line, turn, walk back and sit down.", Source: "CDC STEADI, 2017",
		},
		{Name: "Free recording", Trials: 1},
	}
}

// FindProtocol returns the protocol with an ID. The empty ID is free recording.
func FindProtocol(id string) (Protocol, bool) {
	all := Protocols()
	if i := slices.IndexFunc(all, func(p Protocol) bool { return p.ID == id }); i >= 0 {
		return all[i], true
	}
	return Protocol{ID: id, Name: id, Trials: 1}, false
}

// The keys of the indicators that can be a test's main outcome.
const (
	OutcomeSpeed    = "speed_m_s"
	OutcomeDistance = "test_distance_m"
	OutcomeTime     = "test_time_s"
)

// Outcome returns the key of the indicator that is the test's result.
func (p Protocol) Outcome() string {
	switch {
	case p.DurationS > 0:
		return OutcomeDistance
	case p.TurnAtM > 0:
		return OutcomeTime
	}
	return OutcomeSpeed
}

// Marked reports whether two marks time the test.
func (p Protocol) Marked() bool { return p.DurationS == 0 && (p.TimedM > 0 || p.TurnAtM > 0) }

const (
	clockSlackS = 1  // a timer that stops the recording may do so a little early
	overrunS    = 2  // is recorded after the time is up, so that the last stride is whole
	readyS      = 60 // may pass between the start of a recording and the word "go"
)

// CaptureFor is how long a trial is recorded if nobody stops it; 0 is without end.
func (p Protocol) CaptureFor() time.Duration {
	seconds := 0.0
	if p.DurationS > 0 {
		seconds = p.DurationS + overrunS
	} else if p.LimitS > 0 {
		seconds = p.LimitS + readyS
	}
	return time.Duration(seconds * float64(time.Second))
}

// Lasted reports whether a test against the clock that ran so long was walked to its end.
func (p Protocol) Lasted(seconds float64) bool { return seconds >= p.DurationS-clockSlackS }

// OverLimit reports whether a walk that took so long is abandoned. It is the timed walk that
// counts, however long the recording went on.
func (p Protocol) OverLimit(seconds float64) bool { return p.LimitS > 0 && seconds > p.LimitS }

// markBounceS is the time within which a second mark is the same press, or the same body in the beam.
const markBounceS = 0.5

// DistinctMarks returns marks in order of time, without each that only repeats the one before.
// A mark that was placed afterwards wins over those beside it.
func DistinctMarks(marks []Marker) []Marker {
	var distinct []Marker
	lastS := math.Inf(-1)
	for _, m := range slices.SortedStableFunc(slices.Values(marks), func(a, b Marker) int {
		return cmp.Compare(a.TimeS, b.TimeS)
	}) {
		if !finite(m.TimeS) {
			continue
		}
		if m.TimeS-lastS >= markBounceS {
			distinct = append(distinct, m)
		} else if m.Source == MarkEdited {
			distinct[len(distinct)-1] = m
		}
		lastS = distinct[len(distinct)-1].TimeS
	}
	return distinct
}
