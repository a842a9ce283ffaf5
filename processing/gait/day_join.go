package gait

import (
	"cmp"
	"math"
	"runtime"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/signal"
)

// joiner makes one track of a day's batches. Each row is copied once, to where it stays, since
// the rows of a day of much walking take as much memory as the recording.
type joiner struct {
	whole         *track
	firstS, lastS float64 // the series begins and ends when the recording does
	parts         []joinedPart
}

// joinedPart is what is said of a batch's sensors, and where its rows went.
type joinedPart struct {
	track    // without signals or contacts
	rows     signal.Run
	landings int
}

func newJoiner(whole *track, stream crutchlab.Stream, batches [][]signal.Run) *joiner {
	mostRows := 2 + rowsIn(slices.Concat(batches...))
	for _, gap := range whole.gaps {
		if gap.Filled {
			mostRows += gap.Samples
		}
	}
	room := func() []float64 { return make([]float64, 0, mostRows) }
	whole.series = seriesTable(room(), room(), room(), room(), room(), room(), room())
	if stream.Index(crutchlab.Force) >= 0 {
		whole.load = room()
	}
	if stream.Index(pressureChannel) >= 0 {
		whole.pressure = room()
	}
	return &joiner{whole: whole, firstS: stream.TimeS[0], lastS: stream.TimeS[len(stream.TimeS)-1]}
}

// add takes the next batch. One without steps leaves only its findings.
func (j *joiner) add(part *track) {
	near := part.nearSteps()
	if len(near) > 0 && len(j.whole.timeS) == 0 && j.firstS < part.timeS[near[0].From] {
		j.addBlank(j.firstS)
	}
	from := len(j.whole.timeS)
	if len(near) > 0 {
		j.addRows(part, near)
		j.addContacts(part)
	}
	findings := track{
		warnings: part.warnings, Findings: part.Findings, loadUnit: part.loadUnit, forceMeanS: part.forceMeanS,
		misMounted: part.misMounted, hasRate: part.hasRate, crutch: part.crutch,
	}
	j.parts = append(j.parts, joinedPart{findings, signal.Run{From: from, To: len(j.whole.timeS)}, len(part.contacts)})
}

// nearSteps returns the rows that lie near any step.
func (t *track) nearSteps() []signal.Run {
	var near []signal.Run
	for k := 1; k < len(t.contacts); k++ {
		liftS, landS := t.contacts[k-1].EndS, t.contacts[k].StartS
		if t.contacts[k].Follows && landS-liftS <= contact.LongestSwingS {
			near = append(near, signal.Within(t.timeS, liftS-marginS, landS+marginS))
		}
	}
	return signal.Merged(near)
}

func (j *joiner) addRows(part *track, runs []signal.Run) {
	t := j.whole
	for i, column := range t.series.Columns {
		t.series.Columns[i] = appendRows(column, part.series.Columns[i], runs)
	}
	if t.load != nil {
		t.load = appendRows(t.load, part.load, runs)
	}
	if t.pressure != nil {
		t.pressure = appendRows(t.pressure, part.pressure, runs)
	}
	t.shareSeries()
}

func (j *joiner) addBlank(timeS float64) {
	j.addRows(&track{series: seriesTable([]float64{timeS}, nil, nil, nil, nil, nil, nil)}, []signal.Run{{To: 1}})
}

// addContacts makes one contact of a stance that the cut between two batches ran through.
func (j *joiner) addContacts(part *track) {
	t, skipped := j.whole, 0
	if len(t.contacts) > 0 {
		last, first := &t.contacts[len(t.contacts)-1], part.contacts[0]
		if last.OpenEnd && first.OpenStart && first.StartS-last.EndS < 2*t.periodS {
			last.EndS, last.OpenEnd, skipped = first.EndS, first.OpenEnd, 1
		}
	}
	t.contacts = append(t.contacts, part.contacts[skipped:]...)
	t.smoothness = append(t.smoothness, part.smoothness[skipped:]...)
}

// finish says of the sensors what the batches with steps say, each code once.
func (j *joiner) finish() {
	t := j.whole
	stepping := slices.DeleteFunc(slices.Clone(j.parts), func(part joinedPart) bool { return part.rows.Len() == 0 })
	if len(stepping) == 0 {
		stepping = j.parts[:1]
		j.addBlank(j.firstS)
	}
	if j.lastS > t.timeS[len(t.timeS)-1] {
		j.addBlank(j.lastS)
	}
	fullest := slices.MaxFunc(stepping, func(a, b joinedPart) int { return a.landings - b.landings })
	loaded := slices.MaxFunc(stepping, func(a, b joinedPart) int {
		return cmp.Or(min(len(a.loadUnit), 1)-min(len(b.loadUnit), 1), a.landings-b.landings)
	})
	t.loadUnit, t.forceMeanS = loaded.loadUnit, loaded.forceMeanS
	t.crutch, t.hasRate = fullest.crutch, fullest.hasRate
	t.misMounted, t.ClockWrong, t.ForceHeld = fullest.misMounted, fullest.ClockWrong, fullest.ForceHeld
	if t.loadUnit == "" {
		t.load = nil
	}
	for _, part := range stepping {
		t.LoadWhy, t.MotionWhy = cmp.Or(t.LoadWhy, part.LoadWhy), cmp.Or(t.MotionWhy, part.MotionWhy)
		t.ClippedS = append(t.ClippedS, part.ClippedS...)
		for i := part.rows.From; t.load != nil && part.loadUnit != t.loadUnit && i < part.rows.To; i++ {
			t.load[i] = math.NaN()
		}
		for _, w := range part.warnings {
			if !slices.ContainsFunc(t.warnings, func(have crutchlab.Warning) bool { return have.Code == w.Code }) {
				t.warnings = append(t.warnings, w)
			}
		}
	}
	t.dropSpareRoom()
}

// dropSpareRoom frees the room that was kept for a crutch that moved without stepping, as in a car.
func (t *track) dropSpareRoom() {
	if 2*len(t.timeS) < cap(t.timeS) {
		for i, column := range t.series.Columns {
			t.series.Columns[i] = slices.Clone(column)
		}
		t.load, t.pressure = slices.Clone(t.load), slices.Clone(t.pressure)
		t.shareSeries()
	}
	runtime.GC()
}
