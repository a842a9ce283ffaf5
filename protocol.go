package crutchlab

import (
	"cmp"
	"fmt"
	"slices"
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
}

// Protocols lists the guided tests, the default first and free recording last.
func Protocols() []Protocol {
	const walk = "Walk to the end of the walkway without stopping."
	const far = "Walk as far as you can until the time is up. You may rest; the clock keeps running."
	return []Protocol{
		{
			ID: "10mwt", Name: "10 m walk, 8 m timed", WalkwayM: 10, TimedFromM: 1, TimedM: 8, Trials: 2,
			Instruction: walk, Source: "I. Sesar, doctoral thesis, University of the Basque Country",
		},
		{
			ID: "10mwt-6", Name: "10 m walk, 6 m timed", WalkwayM: 10, TimedFromM: 2, TimedM: 6, Trials: 3,
			Instruction: walk, Source: "Rehabilitation Measures Database",
		},
		{
			ID: "10mwt-14", Name: "10 m timed of 14 m", WalkwayM: 14, TimedFromM: 2, TimedM: 10, Trials: 2,
			Instruction: walk, Source: "SCIRE Project",
		},
		{
			ID: "10mwt-static", Name: "10 m from standing", WalkwayM: 10, TimedM: 10, Trials: 2,
			Instruction: walk, Source: "NINDS Common Data Elements",
		},
		{
			ID: "t25fw", Name: "Timed 25-Foot Walk", WalkwayM: 7.62, TimedM: 7.62, LimitS: 180, Trials: 2, Pace: Fast,
			Instruction: "Walk past the far line as fast as is safe.", Source: "NINDS Common Data Elements",
		},
		{
			ID: "2mwt", Name: "2-minute walk", DurationS: 120, Trials: 1, Pace: Fast,
			Instruction: far, Source: "Bohannon, Arch Phys Med Rehabil 2015;96:472",
		},
		{
			ID: "6mwt", Name: "6-minute walk", DurationS: 360, Trials: 1, Pace: Fast,
			Instruction: far, Source: "ATS, Am J Respir Crit Care Med 2002;166:111",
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

// clockSlackS allows for a timer that stops the recording a little early.
const clockSlackS = 1

// Lasted reports whether a test against the clock that ran so long was walked to its end.
func (p Protocol) Lasted(seconds float64) bool { return seconds >= p.DurationS-clockSlackS }

// Completed returns the test with what its protocol fixes filled in, and that protocol.
func (t Test) Completed() (Test, Protocol) {
	protocol, _ := FindProtocol(t.Protocol)
	t.TimedDistanceM = cmp.Or(t.TimedDistanceM, protocol.TimedM)
	t.Pace = cmp.Or(t.Pace, protocol.Pace)
	return t, protocol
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
