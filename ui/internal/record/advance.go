package record

import (
	"math"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/ui/internal/record/internal/guide"
	"crutchlab/ui/internal/record/internal/meter"
)

// settlingS is how long the distance may still be unknown from the trial before, whose sensor failed.
const settlingS = 1

// advance is how far a running trial has come, by the live estimate of the distance.
type advance struct {
	walkedM  crutchlab.Value
	marks    int
	early    int               // how many of the first marks came too soon to be at the first line
	markedM  crutchlab.Value   // walkedM at the latest mark
	shiftM   crutchlab.Value   // puts the patient on the line at each mark
	minutesM []crutchlab.Value // unknown for a minute in which the distance ever was
}

func (p *advance) follow(now guide.Situation, walkedM crutchlab.Value) {
	protocol := now.Protocol()
	if now.Stopwatch {
		walkedM = crutchlab.Unknown()
	}
	if !walkedM.Known() && now.ElapsedS < settlingS && !now.Stopwatch {
		walkedM = p.walkedM
	}
	if now.ElapsedS < protocol.DurationS {
		for len(p.minutesM) <= int(now.ElapsedS/60) {
			p.minutesM = append(p.minutesM, 0)
		}
		p.minutesM[len(p.minutesM)-1] += walkedM - p.walkedM
	}
	p.walkedM = walkedM
	if len(now.Marks) > p.marks {
		p.marks = len(now.Marks)
		p.takeMark(protocol)
	}
}

func (p *advance) takeMark(protocol crutchlab.Protocol) {
	if p.marks-p.early == 2 && float64(p.walkedM-p.markedM) < protocol.TimedM/2 {
		p.early++
	}
	course := meter.CourseOf(protocol)
	p.markedM, p.shiftM = p.walkedM, crutchlab.Value(course.ToM)-p.walkedM
	if p.marks-p.early == 1 {
		p.shiftM = crutchlab.Value(course.FromM) - p.walkedM
	}
}

// withoutEarlyMarks keeps the guide from calling a walk finished in its first metres. Every mark is
// stored all the same, and the analysis chooses among them.
func (p *advance) withoutEarlyMarks(now guide.Situation) guide.Situation {
	now.Marks = now.Marks[min(p.early, len(now.Marks)):]
	return now
}

// atM is the patient's place on the walkway, or NaN.
func (p *advance) atM() float64 { return float64(p.walkedM + p.shiftM) }

// minutes gives each minute's distance or, without a tip, its laps.
func (p *advance) minutes(now guide.Situation) []meter.Minute {
	bars := make([]meter.Minute, len(p.minutesM))
	for i, metres := range p.minutesM {
		bars[i] = metresBar(metres)
		if now.Stopwatch {
			bars[i] = lapsBar(now.Marks, i)
		}
		bars[i].Running = i == int(now.ElapsedS/60)
	}
	return bars
}

func metresBar(metres crutchlab.Value) meter.Minute {
	if !metres.Known() {
		return meter.Minute{Amount: math.NaN(), Label: metres.Text(0)}
	}
	return meter.Minute{Amount: float64(metres), Label: metres.Text(0) + " m"}
}

func lapsBar(marks []crutchlab.Marker, minute int) meter.Minute {
	laps := 0
	for _, mark := range marks {
		if int(mark.TimeS/60) == minute {
			laps++
		}
	}
	return meter.Minute{Amount: float64(laps), Label: words.Count(laps, "lap")}
}
