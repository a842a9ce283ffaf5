// Package timeline puts a device's rows in order and gives each a time. It drops repeats, sees
// through wrapping counters and clocks, bridges restarts, and counts a sample as lost only when
// the counter or the clock shows it. It reads no clock: arrival times are handed in.
package timeline

import (
	"math"
	"slices"

	"crutchlab/internal/base/timing"
)

const (
	// holdS is how long a row that is out of step waits for the rows that belong before it.
	// Held rows are not on disk yet, which is what limits it.
	holdS = 0.25
	// window is how many held rows are searched for the next one. It stays well under half the
	// range of an 8-bit counter.
	window = 64
	// maxGapS is the longest jump taken for a gap. Beyond it, the clock was set.
	maxGapS = 3600
)

// Row is one sample as it arrived.
type Row struct {
	Values     []float64
	Seq        float64 // NaN when the device has no counter
	TimeS      float64 // NaN when the device has no clock
	ArrivalS   float64
	AfterBreak bool // a header, boot messages or a new link came just before it
	Doubtful   bool // it was the first line on the link, so its start may be missing

	overtaken int // how many rows that arrived later have been placed
}

// Sample is a row in its place.
type Sample struct {
	Values   []float64
	TimeS    float64 // from the first sample; never decreasing
	ArrivalS float64
	Lost     int  // samples missing just before this one
	Restart  bool // the device began counting afresh, so the time before it is from arrival
}

// Timeline orders the rows of one device. The zero value is ready for use.
type Timeline struct {
	StatedHz float64 // the rate that the device or its profile states, or 0
	AskedHz  float64 // the rate asked for, or 0
	Repeats  int     // rows dropped because they had come before
	Strays   int     // rows dropped because they fitted nowhere: damaged, or far too late

	held     []Row
	placed   []Sample
	running  bool // last is a row of the present run
	paced    bool // two rows of it have come at the usual distance
	begun    bool // any sample has been placed
	last     Row
	timeS    float64 // of last
	zeroS    float64 // the device's time at timeS = 0
	history  history
	counter  timing.Counter
	spacing  spacing
	arrivals arrivals
}

// Push adds a row. [Timeline.Take] returns it once its place is known.
func (t *Timeline) Push(row Row) {
	if math.IsNaN(row.TimeS) {
		t.arrivals.add(row)
	}
	t.held = append(t.held, row)
}

// Take returns the samples whose place is known by now. They are valid until the next call.
func (t *Timeline) Take(nowS float64) []Sample {
	t.placed = t.placed[:0]
	for len(t.held) > 0 {
		if !t.advance(nowS) {
			break
		}
	}
	return t.placed
}

// Flush is Take when no more rows are expected.
func (t *Timeline) Flush() []Sample { return t.Take(math.Inf(1)) }

// Break says that the rows to come have nothing to do with the earlier ones, as when the
// channels change. Time carries on by arrival. Rows still held are dropped: flush them first.
func (t *Timeline) Break() {
	*t = Timeline{
		StatedHz: t.StatedHz, AskedHz: t.AskedHz, Repeats: t.Repeats, Strays: t.Strays,
		begun: t.begun, last: t.last, timeS: t.timeS,
	}
}

// advance places or drops one row, or reports that it has to wait.
func (t *Timeline) advance(nowS float64) bool {
	waitedS := nowS - t.held[0].ArrivalS
	if !t.running {
		return t.start(waitedS)
	}
	if math.IsNaN(t.held[0].TimeS) && math.IsNaN(t.held[0].Seq) {
		return t.placeByArrival(waitedS)
	}
	if s := t.step(t.last, t.held[0]); s.direct && s.seconds > 0 { // as nearly always
		t.place(0, s)
		return true
	}
	if t.dropRepeat() {
		return true
	}
	if t.held[0].overtaken > window {
		t.dropStray()
		return true
	}
	for i, row := range t.candidates() {
		if s := t.step(t.last, row); s.direct {
			t.place(i, s)
			return true
		}
	}
	if len(t.held) < window && waitedS < min(max(holdS, 2.5*t.PeriodS()), 3) {
		return false
	}
	t.resolve()
	return true
}

// candidates are the held rows that may come next. None is looked for beyond a restart.
func (t *Timeline) candidates() []Row {
	rows := t.held[:min(len(t.held), window)]
	for i, row := range rows {
		if row.AfterBreak && t.running && !t.step(t.last, row).forward() {
			return rows[:max(i, 1)]
		}
	}
	return rows
}

// dropRepeat drops the first held row that has come before. It stops at what may be a restart,
// after which a sensor at rest may well repeat itself.
func (t *Timeline) dropRepeat() bool {
	for i, row := range t.candidates() {
		s := t.step(t.last, row)
		if s.direct && s.seconds > 0 {
			return false
		}
		if later := s.seconds > 0 && s.seconds < 1 && !math.IsNaN(row.TimeS); !later && t.repeated(row) {
			t.remove(i)
			t.Repeats++
			return true
		}
		if !s.forward() && row.overtaken == 0 {
			return false
		}
	}
	return false
}

// repeated tells a row sent twice from a restart that happens to give the same values.
func (t *Timeline) repeated(row Row) bool {
	if row.Seq == t.last.Seq && (row.TimeS == t.last.TimeS || math.IsNaN(row.TimeS)) && !row.AfterBreak {
		return true
	}
	back, first := t.history.find(row)
	return back > 0 && (!first || back <= 16 && !row.AfterBreak || back == 1)
}

// resolve decides about the oldest held row, when the one that should come next has not.
func (t *Timeline) resolve() {
	head := t.held[0]
	s := t.step(t.last, head)
	switch {
	case head.overtaken > 0 && (!s.forward() || s.seconds > 8*t.PeriodS()):
		t.dropStray()
	case s.forward():
		t.placeNearest()
	case t.leads(0) || len(t.candidates()) == 1 && head.AfterBreak && !head.Doubtful:
		t.place(0, t.bridge(head))
	default:
		t.dropStray()
	}
}

// placeNearest places the earliest row beyond a gap.
func (t *Timeline) placeNearest() {
	index, nearest := -1, step{}
	var aheadS []float64
	for i, row := range t.candidates() {
		s := t.step(t.last, row)
		if !s.forward() {
			if row.overtaken == 0 && t.leads(i) {
				break // a restart, which what follows belongs to
			}
			continue
		}
		aheadS = append(aheadS, s.seconds)
		if index < 0 || s.seconds < nearest.seconds || s.seconds == nearest.seconds && s.samples < nearest.samples {
			index, nearest = i, s
		}
	}
	if nearest.byClock && (t.paced || t.AskedHz == 0) { // at first, a device may not have obeyed yet
		slices.Sort(aheadS)
		nearest.samples = t.spacing.samplesIn(slices.Compact(aheadS), t.StatedHz, t.AskedHz)
	}
	t.place(index, nearest)
}

// leads reports whether one of the next held rows carries on from the one at an index.
func (t *Timeline) leads(index int) bool {
	return slices.ContainsFunc(t.held[index+1:min(len(t.held), index+4)], func(next Row) bool {
		s := t.step(t.held[index], next)
		return s.forward() && s.seconds <= max(8*t.PeriodS(), 0.25)
	})
}

// bridge is the step to a row that does not carry on from the last. How many samples the device
// would have taken meanwhile is unknown, so none counts as lost.
func (t *Timeline) bridge(row Row) step {
	if row.Seq == t.last.Seq+1 && !row.AfterBreak { // only the clock was set
		return step{samples: 1, seconds: t.PeriodS(), rebased: true}
	}
	return step{samples: 1, seconds: max(t.PeriodS(), row.ArrivalS-t.last.ArrivalS), rebased: true, restart: true}
}

func (t *Timeline) dropStray() {
	if !t.held[0].Doubtful { // joining in mid-line is no fault
		t.Strays++
	}
	t.remove(0)
}

func (t *Timeline) remove(index int) {
	copy(t.held[1:index+1], t.held[:index])
	t.held[0] = Row{}
	t.held = t.held[1:]
}

func (t *Timeline) place(index int, s step) {
	row := t.held[index]
	for i := range index {
		t.held[i].overtaken++
	}
	t.remove(index)
	switch {
	case math.IsNaN(row.TimeS):
		t.timeS += s.seconds
	case s.rebased:
		t.timeS += s.seconds
		t.zeroS = row.TimeS - t.timeS
	case math.Abs(row.TimeS) > 1e6: // a float64 resolves a Unix time to 0.2 µs
		t.timeS = max(t.timeS, math.Round((row.TimeS-t.zeroS)*1e6)/1e6)
	default: // from the device's own value, so that rounding never adds up
		t.timeS = max(t.timeS, row.TimeS-t.zeroS)
	}
	t.learn(row, s)
	t.last = row
	t.placed = append(t.placed, Sample{
		Values: row.Values, TimeS: t.timeS, ArrivalS: row.ArrivalS, Lost: s.samples - 1, Restart: s.restart,
	})
}

func (t *Timeline) learn(row Row, s step) {
	switch {
	case s.restart || !t.running:
		t.history.clear()
	case math.IsNaN(row.TimeS):
	case s.byClock:
		t.spacing.add(s.seconds)
	default:
		t.spacing.add(s.seconds / float64(s.samples))
	}
	t.paced = s.direct || t.paced && !s.restart
	t.history.add(row)
	t.counter.See(row.Seq, s.modulus)
}
