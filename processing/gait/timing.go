package gait

import (
	"math"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
)

// timed is the timed section of a walk, and what stood in its way.
type timed struct {
	Timing
	why      string // set when the test's result is withheld
	pairs    []MarkPair
	warnings []crutchlab.Warning
}

func untimed(source TimingSource) Timing {
	u := crutchlab.Unknown()
	return Timing{Source: source, StartS: u, EndS: u, DistanceM: u, EstimatedM: u}
}

// holds reports whether a cycle's landing falls in the timed section, if there is one.
func (t Timing) holds(c Cycle) bool { return !t.StartS.Known() || t.span().Contains(c.ICS) }

func (t Timing) span() Span { return Span{float64(t.StartS), float64(t.EndS)} }

// span is the timed section, or without one the whole section.
func (w *walk) span() Span {
	if w.timed.StartS.Known() {
		return w.timed.span()
	}
	return w.section
}

// timeWalk finds the timed section: by the test's clock, else by two marks, else by where the
// estimated distance crosses the test's lines.
func timeWalk(p *plan, tracks []*track) timed {
	marks := marksIn(p)
	byMarks := p.test.TimedDistanceM > 0 || p.protocol.TurnAtM > 0
	t := timed{Timing: untimed(TimingCycles)}
	switch {
	case slices.ContainsFunc(tracks, func(t *track) bool { return t.ClockWrong }):
		t.why = clockWrong
		return t
	case p.protocol.DurationS > 0:
		return timeByClock(p, tracks)
	case byMarks && len(marks) >= 2:
		t = timeByMarks(p, marks, tracks)
	case p.protocol.TurnAtM > 0:
		t.why, t.warnings = notTimed, []crutchlab.Warning{warning.NotMarked.New(p.protocol.Name)}
	case p.protocol.TimedM > 0 && p.section.StartS == 0:
		t = timeByDistance(p, tracks)
	}
	if byMarks && len(crutchlab.DistinctMarks(p.marks)) == 1 {
		t.warnings = append(t.warnings, warning.OneMark.New())
	}
	tookS := float64(t.EndS - t.StartS)
	if t.Source == TimingCycles { // it never reached the line
		tookS = p.section.lengthS()
	}
	if p.protocol.OverLimit(tookS) {
		t.warnings = append(t.warnings, warning.OverLimit.New(p.protocol.Name, p.protocol.LimitS))
	}
	return t
}

// forSide is the section with the distance as one of two crutches measured it.
func (t timed) forSide(p *plan, side *track) timed {
	if t.Source == TimingClock {
		return timeByClock(p, []*track{side})
	}
	if t.StartS.Known() && t.Source != TimingDistance {
		t.EstimatedM = side.odometer.between(float64(t.StartS), float64(t.EndS))
	}
	return t
}

// timeByClock measures a walk against the clock, which starts with the section.
func timeByClock(p *plan, tracks []*track) timed {
	const tapeTolerance = 0.15
	start := p.section.StartS
	end := min(start+p.protocol.DurationS, p.section.EndS)
	walked := walkedBetween(tracks, start, end)
	t := timed{Timing: Timing{TimingClock, Value(start), Value(end), walked, walked, false}}
	if !p.protocol.Lasted(end - start) {
		t.warnings = append(t.warnings, warning.ShortTest.New(p.protocol.Name, end-start, p.protocol.DurationS))
	}
	stepped := slices.ContainsFunc(tracks, func(t *track) bool { return len(t.odometer.timeS) >= fewCycles })
	switch tapeM := p.test.TapeDistanceM; {
	case tapeM > 0 && p.options.FromS == 0 && p.options.ToS == 0:
		t.DistanceM, t.ByTape = Value(tapeM), true
		if math.Abs(float64(walked)-tapeM) > max(tapeTolerance*tapeM, disagreeM) {
			t.warnings = append(t.warnings, warning.TapeDisagrees.New(tapeM, walked))
		}
	case !walked.Known() && stepped:
		t.why = partlyMeasured
		t.warnings = append(t.warnings, warning.NotMeasured.New())
	}
	return t
}

// timeByDistance times a test over a distance that has no marks. The patient may have walked to
// the start line and stood there, so the test may begin after any stand that leaves room for it.
func timeByDistance(p *plan, tracks []*track) timed {
	fromM, timedM := p.protocol.TimedFromM, p.test.TimedDistanceM
	guide := slices.MaxFunc(tracks, func(a, b *track) int { return len(a.odometer.timeS) - len(b.odometer.timeS) })
	starts := []float64{0}
	if len(guide.contacts) > 0 {
		starts[0] = guide.contacts[0].StartS
	}
	for _, stand := range guide.odometer.stands {
		starts = append(starts, stand.EndS)
	}
	var possible, unbroken []Span
	for _, startS := range starts {
		reaches := func(metres float64) float64 {
			return float64(knownMean(tracks, func(t *track) Value { return t.odometer.reaches(startS, metres) }))
		}
		test := Span{reaches(fromM), reaches(fromM + timedM)}
		if !(test.EndS <= p.section.EndS) {
			continue
		}
		possible = append(possible, test)
		if overlapS(guide.odometer.stands, Span{startS, test.EndS}) == 0 {
			unbroken = append(unbroken, test)
		}
	}
	if len(unbroken) > 0 {
		possible = unbroken
	}
	switch {
	case len(possible) == 0:
		return timed{Timing: untimed(TimingCycles), warnings: []crutchlab.Warning{warning.NotTimed.New(fromM + timedM)}}
	case slices.ContainsFunc(possible, func(other Span) bool { return differ(other, possible[0]) }):
		warnings := []crutchlab.Warning{warning.StartUnclear.New()}
		return timed{Timing: untimed(TimingDistance), why: notTimed, warnings: warnings}
	}
	start, end := Value(possible[0].StartS), Value(possible[0].EndS)
	return timed{Timing: Timing{TimingDistance, start, end, Value(timedM), Value(timedM), false}}
}

// differ reports whether two timings of a test give speeds that differ by more than its error.
func differ(a, b Span) bool {
	const share = 0.03
	return math.Abs(a.lengthS()-b.lengthS()) > share*b.lengthS()
}

// speed is the timed distance over its time, or without timing the strides over their cycle times.
func speed(w *walk) figure {
	switch {
	case w.timed.why != "":
		return unknown(w.timed.why)
	case w.timed.Source != TimingCycles:
		return known(w.timed.DistanceM/(w.timed.EndS-w.timed.StartS), w.distance.why)
	case w.pair != nil:
		return meanOfSides(w.pair.measured, speed)
	}
	stride := meanOf(func(c Cycle) Value { return c.StrideM })(w)
	seconds := meanOver(where(w.counted, func(c Cycle) bool { return c.StrideM.Known() }), cycleTime, 0)
	return known(stride.value/seconds.value, firstUnmet(w, needSteps, needStrides))
}

func testDistance(w *walk) figure { return known(w.timed.DistanceM, w.timed.why, w.distance.why) }

func testTime(w *walk) figure { return known(w.timed.EndS-w.timed.StartS, w.timed.why, notTimed) }
