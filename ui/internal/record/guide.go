package record

import (
	"fmt"
	"math"

	"crutchlab"
)

// step is what the clinician should do next: a few large words, and a line or two under them.
type step struct{ title, detail string }

// situation is all that the next step depends on, once a device is sending.
type situation struct {
	protocol crutchlab.Protocol
	pace     crutchlab.Pace
	done     int // today's trials of this test that count
	marks    []crutchlab.Marker
	elapsedS float64
}

// position is "Trial 2 of 3", or "Extra trial" once the test has all that it needs.
func (s situation) position() string {
	if s.done >= s.protocol.Trials {
		return "Extra trial"
	}
	return fmt.Sprintf("Trial %d of %d", s.done+1, s.protocol.Trials)
}

// before is the step while nothing is being recorded.
func (s situation) before() step {
	p := s.protocol
	say := "Say: “" + p.Instruction + "”"
	if p.Pace == "" {
		say = "Say: “" + p.Instruction + map[crutchlab.Pace]string{
			crutchlab.Comfortable: " Walk at your usual pace.”", crutchlab.Fast: " Walk as fast as is safe.”",
		}[s.pace]
	}
	switch {
	case p.ID == "":
		return step{"Press Space to record", "Every trial is saved by itself. For a guided walk, choose a test above (T)."}
	case s.done >= p.Trials:
		return step{"The test is complete", "Press Report, or R, to print it. Space records an extra trial, which joins the mean."}
	case p.DurationS > 0:
		return step{s.position() + ": press Space as you say “go”", say}
	case p.TimedFromM == 0:
		return step{s.position() + ": patient on the start line, then Space", fmt.Sprintf("The far line is at %g m. %s", p.TimedM, say)}
	}
	return step{s.position() + ": patient at the start, then Space",
		fmt.Sprintf("A %g m walkway with lines at %g and %g m. %s", p.WalkwayM, p.TimedFromM, p.TimedFromM+p.TimedM, say)}
}

// during is the step while a trial runs.
func (s situation) during() step {
	p := s.protocol
	const optional = "Photocells mark by themselves. Without marks, the timing comes from the estimated distance."
	switch {
	case p.DurationS > 0:
		return s.againstClock()
	case p.TimedM == 0:
		return step{"Press Space to stop", "M, or a presentation clicker, sets a numbered mark."}
	case len(s.marks) == 0 && p.TimedFromM == 0:
		return step{s.position() + ": press M as you say “go”", optional}
	case len(s.marks) == 0:
		return step{fmt.Sprintf("%s: press M at the %g m line", s.position(), p.TimedFromM), optional}
	case len(s.marks) == 1:
		return step{fmt.Sprintf("Press M at the %g m line", p.TimedFromM+p.TimedM), "Mark as the leading foot crosses it."}
	}
	return step{"Press Space when the patient has stopped",
		fmt.Sprintf("%g m took %.2f s.", p.TimedM, math.Abs(s.marks[1].TimeS-s.marks[0].TimeS))}
}

func (s situation) againstClock() step {
	const announceS = 10
	leftS := s.protocol.DurationS - s.elapsedS
	switch minutes := math.Ceil(leftS / 60); {
	case leftS <= 0:
		return step{"Time is up: say “stop”", "The trial ends by itself."}
	case s.elapsedS >= 60 && math.Mod(s.elapsedS, 60) < announceS:
		return step{fmt.Sprintf("Tell the patient: %.0f min to go", minutes), "Rests are allowed; the clock keeps running."}
	}
	return step{"The patient walks until the time is up", "A tone sounds each minute, and the trial ends by itself. Space stops it early."}
}

// clock writes a time as minutes and seconds.
func clock(seconds float64, tenths bool) string {
	whole := int(max(seconds, 0) * 10)
	text := fmt.Sprintf("%02d:%02d", whole/600, whole/10%60)
	if tenths {
		text += fmt.Sprintf(".%d", whole%10)
	}
	return text
}
