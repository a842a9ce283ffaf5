// Package guide words what the clinician should do next in a test, and what its stopwatch reads.
package guide

import (
	"fmt"
	"math"

	"crutchlab"
	"crutchlab/internal/base/words"
)

// Step is what to do next: a few words that can be read from across the room, and a line or two under them.
type Step struct{ Title, Detail string }

// Situation is all that the next step depends on.
type Situation struct {
	Test      crutchlab.Test
	Done      int  // today's trials of this test that count
	Stopwatch bool // there is no tip

	Running  bool
	Armed    bool               // the trial waits for a mark to start it
	Marks    []crutchlab.Marker // without bounces
	ElapsedS float64
}

// Protocol returns the test's rules.
func (s Situation) Protocol() crutchlab.Protocol {
	_, protocol := s.Test.Completed()
	return protocol
}

// Complete reports whether the test has all its trials, and no other is running.
func (s Situation) Complete() bool {
	return s.Test.Protocol != "" && !s.Running && s.Done >= s.Protocol().Trials
}

// Position is "2nd of 3 trials", or "Extra trial" once the test has all that it needs. "Trial 2" would
// be the name of the patient's second trial ever.
func (s Situation) Position() string {
	switch p := s.Protocol(); {
	case p.ID == "" && s.Test.HasTarget():
		return "Weight-bearing training"
	case p.ID == "":
		return p.Name
	case s.Done == 0 && p.Trials == 1:
		return "One trial"
	case s.Done < p.Trials:
		return fmt.Sprintf("%s of %d trials", ordinal(s.Done+1), p.Trials)
	case s.Running:
		return "Extra trial"
	}
	return words.Count(s.Done, "trial") + " done"
}

// ordinal is right up to the 20 trials that a test may have.
func ordinal(n int) string {
	if n <= 3 {
		return [...]string{"1st", "2nd", "3rd"}[n-1]
	}
	return fmt.Sprint(n, "th")
}

// Next returns the step to take now.
func (s Situation) Next() Step {
	switch {
	case s.Armed:
		return Step{"Waiting for a mark", "A photocell, a button on a device or M starts the trial. Space gives up."}
	case s.Running:
		return s.during()
	}
	return s.before()
}

func (s Situation) before() Step {
	switch p := s.Protocol(); {
	case p.ID == "" && s.Stopwatch:
		return Step{"Choose a test to time", "Without a tip, a test above (T) says what the stopwatch measures."}
	case p.ID == "" && s.Test.HasTarget():
		return Step{"Press G, then Space", "G fills the screen with the gauge: turn it to the patient. " +
			"Space records the training, so that it has a score and a report."}
	case p.ID == "":
		return Step{"Press Space to record", "Every trial is saved by itself. For a guided walk, choose a test (T)."}
	case s.Complete():
		return Step{"The test is complete", "Print the report (R), or choose the next test (T). " +
			"Space records an extra trial, which joins the mean."}
	case p.DurationS > 0:
		return Step{"Press Space as you say “go”", s.say()}
	case p.TurnAtM > 0:
		return Step{"Patient seated, then Space", fmt.Sprintf("An armchair, a line at %g m. %s", p.TurnAtM, s.say())}
	case p.TimedFromM == 0:
		return Step{"Patient on the line, then Space", s.say()}
	}
	return Step{"Patient at the start, then Space", s.say()}
}

func (s Situation) say() string {
	p, pace := s.Protocol(), ""
	switch {
	case p.Pace != "":
	case s.Test.Pace == crutchlab.Fast:
		pace = " Walk as fast as is safe."
	default:
		pace = " Walk at your usual pace."
	}
	return "Say: “" + p.Instruction + pace + "”"
}

func (s Situation) during() Step {
	switch p := s.Protocol(); {
	case p.DurationS > 0:
		return s.againstClock()
	case !p.Marked():
		return Step{"Press Space to stop", "M, or a presentation clicker, sets a numbered mark."}
	case len(s.Marks) == 0:
		return s.firstMark()
	case len(s.Marks) == 1 && p.OverLimit(s.ElapsedS-s.Marks[0].TimeS):
		return Step{"The time limit has passed", fmt.Sprintf("The test is given up at %g s. Press Space.", p.LimitS)}
	case len(s.Marks) == 1 && p.TurnAtM > 0:
		return Step{"Press M when seated again", "Mark as the patient's back touches the chair."}
	case len(s.Marks) == 1:
		title := fmt.Sprintf("Press M at the %g m line", p.TimedFromM+p.TimedM)
		return Step{title, "Mark as the leading foot crosses it."}
	}
	return s.afterMarks()
}

func (s Situation) firstMark() Step {
	p, detail := s.Protocol(), "Photocells mark by themselves. Without marks, the estimated distance times the walk."
	if s.Stopwatch || p.TurnAtM > 0 {
		detail = "Two marks time this test. A presentation clicker does the same as M."
	}
	if p.TimedFromM == 0 {
		return Step{"Press M as you say “go”", detail}
	}
	return Step{fmt.Sprintf("Press M at the %g m line", p.TimedFromM), detail}
}

func (s Situation) afterMarks() Step {
	const title = "Press Space to finish"
	switch n := len(s.Marks); {
	case n == 2 && s.Protocol().TurnAtM > 0:
		return Step{title, "If the mark came too early, press M again once the patient is seated."}
	case n == 2:
		return Step{title, "Let the patient come to a stop first. If a mark came too early, press M again at the line."}
	case s.Stopwatch:
		return Step{title, fmt.Sprintf("There are %d marks. You will be asked which time is right.", n)}
	default:
		return Step{title, fmt.Sprintf("There are %d marks. The pair that fits the walk will time it.", n)}
	}
}

func (s Situation) againstClock() Step {
	const announceS = 10
	leftS := s.Protocol().DurationS - s.ElapsedS
	laps := "M counts a lap."
	if len(s.Marks) > 0 {
		laps = words.Count(len(s.Marks), "lap") + " so far."
	}
	switch {
	case leftS <= 0:
		return Step{"Time is up: say “stop”", "The trial ends by itself."}
	case s.ElapsedS >= 60 && math.Mod(s.ElapsedS, 60) < announceS && leftS > 60-announceS:
		title := "Say: “" + words.Count(int(math.Round(leftS/60)), "minute") + " to go”"
		return Step{title, laps + " Rests are allowed; the clock keeps running."}
	}
	return Step{"Press M at each lap", laps + " A tone sounds each minute, and the trial ends by itself."}
}

// Reading is what the stopwatch shows.
type Reading struct {
	Caption, Digits, Unit string
	Counts                bool // this is the time that the test is about
}

// Clock returns the stopwatch's reading.
func (s Situation) Clock() Reading {
	seconds := func(caption string, value float64, counts bool) Reading {
		return Reading{caption, fmt.Sprintf("%.1f", max(value, 0)), "s", counts}
	}
	switch p, n := s.Protocol(), len(s.Marks); {
	case p.DurationS > 0:
		return Reading{"Time left", Minutes(math.Ceil(p.DurationS - s.ElapsedS)), "", s.Running}
	case !p.Marked():
		return Reading{"Time", Minutes(s.ElapsedS), "", s.Running}
	case !s.Running:
		return seconds("Time", 0, false)
	case n == 0:
		return seconds("Since Space", s.ElapsedS, false)
	case n == 1:
		return seconds("Since the mark", s.ElapsedS-s.Marks[0].TimeS, true)
	case n == 2:
		return seconds("Between the marks", s.Marks[1].TimeS-s.Marks[0].TimeS, true)
	default:
		return seconds("Between the last two marks", s.Marks[n-1].TimeS-s.Marks[n-2].TimeS, false)
	}
}

// Minutes writes a time as in 2:05.
func Minutes(seconds float64) string {
	whole := int(max(seconds, 0))
	return fmt.Sprintf("%d:%02d", whole/60, whole%60)
}
