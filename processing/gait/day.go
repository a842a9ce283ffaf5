package gait

import (
	"cmp"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/force"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/tip"
)

// A long recording of daily life is followed only where the crutch moves, a batch at a time, so
// that the memory grows with the walking and not with the recording.
const (
	longRecordingS = 3600
	batchS         = 600
	blockS         = 2   // in which movement is looked for
	stirRateRadS   = 0.2 // the least range of the gyroscope in a block of the slowest walk
	marginS        = 4   // is followed to each side of a movement, and kept to each side of a step
)

// followDay is [followCrutch] for a long recording. The track has rows only round the steps.
func followDay(job tip.Job, stream crutchlab.Stream, facts crutchlab.Facts, p *plan) (*track, error) {
	whole := &track{periodS: math.NaN()}
	moving := whole.survey(stream)
	batches := batchesOf(stream, moving, whole.periodS)
	parts := make([]*track, len(batches))
	for i, batch := range batches {
		done := func(part float64) { job.Done((float64(i) + part) / float64(len(batches))) }
		part, err := followStream(tip.Job{Context: job.Context, Done: done}, rowsOf(stream, batch), facts, p)
		if err != nil {
			return nil, err
		}
		parts[i] = part.roundSteps()
		// The collector would let a batch's garbage grow to the size of the whole recording.
		runtime.GC()
	}
	whole.join(parts, stream.TimeS[0], stream.TimeS[len(stream.TimeS)-1])
	return whole, nil
}

// survey notes a stream's rate and losses, and returns the rows in which the crutch moves.
func (t *track) survey(stream crutchlab.Stream) []signal.Run {
	const chunkRows = 1 << 15
	var moving []signal.Run
	var periods []float64
	for from := 0; from < len(stream.TimeS)-1; from += chunkRows {
		// Chunks share a row, so that no loss falls between two.
		chunk := rowsOf(stream, []signal.Run{{From: from, To: min(from+chunkRows+1, len(stream.TimeS))}}).Calibrated()
		line := series.New(chunk)
		gaps, missing := gapsOf(line, 0)
		t.gaps, t.missing = append(t.gaps, gaps...), min(t.missing, math.MaxInt32-missing)+missing
		periods = append(periods, line.PeriodS)
		block := max(signal.Count(blockS, line.PeriodS), 2)
		for i := 0; i < chunk.Rows(); i += block {
			if end := min(i+block, chunk.Rows()); stirs(chunk.Table, i, end) {
				moving = append(moving, signal.Within(stream.TimeS, chunk.TimeS[i]-marginS, chunk.TimeS[end-1]+marginS))
			}
		}
	}
	t.periodS, t.missing = signal.Median(periods), max(t.missing, stream.Lost)
	return signal.Merged(moving)
}

// stirs reports whether the crutch turns or is loaded in some rows. A sensor without a physical
// unit counts as stirring whenever it changes.
func stirs(table crutchlab.Table, from, to int) bool {
	spreads := func(name string, least float64) bool {
		i := table.Index(name)
		if i < 0 {
			return false
		}
		if !table.Channels[i].Physical() {
			least = 0
		}
		return floats.Max(table.Columns[i][from:to])-floats.Min(table.Columns[i][from:to]) > least
	}
	turns := slices.ContainsFunc(crutchlab.Axes(crutchlab.Gyr), func(axis string) bool {
		return spreads(axis, stirRateRadS)
	})
	i := table.Index(crutchlab.Force)
	byForce := i >= 0 && (table.Channels[i].Physical() || table.Vector(crutchlab.Gyr) == nil)
	return turns || byForce && spreads(crutchlab.Force, force.LeastN)
}

// batchesOf groups stretches into batches. One that is longer than a batch is cut under the
// greatest load near each limit, so that both pieces hold the same stance. There is always a batch.
func batchesOf(stream crutchlab.Stream, moving []signal.Run, periodS float64) [][]signal.Run {
	most, reach := max(signal.Count(batchS, periodS), 4), signal.Count(contact.LongestSwingS, periodS)+1
	load := stream.Column(crutchlab.Force)
	if len(moving) == 0 {
		moving = []signal.Run{{From: 0, To: min(len(stream.TimeS), reach)}}
	}
	batches, rows := [][]signal.Run{nil}, 0
	add := func(r signal.Run) {
		if rows > 0 && rows+r.Len() > most {
			batches, rows = append(batches, nil), 0
		}
		batches[len(batches)-1], rows = append(batches[len(batches)-1], r), rows+r.Len()
	}
	for _, r := range moving {
		for r.Len() > most+2*reach {
			cut := r.From + most
			if load != nil {
				cut += floats.MaxIdx(load[cut : cut+reach])
			}
			add(signal.Run{From: r.From, To: cut})
			r.From = cut
		}
		add(r)
	}
	return batches
}

// rowsOf returns some stretches of a stream, which has lost nothing by that.
func rowsOf(s crutchlab.Stream, runs []signal.Run) crutchlab.Stream {
	s.TimeS, s.Columns, s.Lost = picked(s.TimeS, runs), slices.Clone(s.Columns), 0
	for i, column := range s.Columns {
		s.Columns[i] = picked(column, runs)
	}
	return s
}

// picked returns a copy of some stretches of values; nil stays nil.
func picked[T any](values []T, runs []signal.Run) []T {
	if values == nil {
		return nil
	}
	rows := 0
	for _, r := range runs {
		rows += r.Len()
	}
	kept := make([]T, 0, rows)
	for _, r := range runs {
		kept = append(kept, values[r.From:r.To]...)
	}
	return kept
}

// roundSteps drops the rows that lie far from any step.
func (t *track) roundSteps() *track {
	var near []signal.Run
	for k := 1; k < len(t.contacts); k++ {
		liftS, landS := t.contacts[k-1].EndS, t.contacts[k].StartS
		if t.contacts[k].Follows && landS-liftS <= contact.LongestSwingS {
			near = append(near, signal.Within(t.timeS, liftS-marginS, landS+marginS))
		}
	}
	near = signal.Merged(near)
	for i, column := range t.series.Columns {
		t.series.Columns[i] = picked(column, near)
	}
	t.load, t.rate, t.pressure = picked(t.load, near), picked(t.rate, near), picked(t.pressure, near)
	t.shareSeries()
	return t
}

// join makes one track of the batches'. What is said of the sensors comes from the batches with
// steps, each code once. The series begins and ends when the recording does.
func (t *track) join(parts []*track, firstS, lastS float64) {
	stepping := slices.DeleteFunc(slices.Clone(parts), func(part *track) bool { return len(part.timeS) == 0 })
	if len(stepping) == 0 {
		stepping = parts[:1]
	}
	fullest := slices.MaxFunc(stepping, func(a, b *track) int { return len(a.contacts) - len(b.contacts) })
	t.loadUnit, t.forceMeanS, t.crutch = fullest.loadUnit, fullest.forceMeanS, fullest.crutch
	t.misMounted, t.ClockWrong, t.ForceHeld = fullest.misMounted, fullest.ClockWrong, fullest.ForceHeld
	for _, part := range stepping {
		t.LoadWhy, t.MotionWhy = cmp.Or(t.LoadWhy, part.LoadWhy), cmp.Or(t.MotionWhy, part.MotionWhy)
		t.ClippedS = append(t.ClippedS, part.ClippedS...)
		t.contacts = joinContacts(t.contacts, part.contacts, t.periodS)
		if part.loadUnit != t.loadUnit {
			part.load = nil
		}
		for _, w := range part.warnings {
			if !slices.ContainsFunc(t.warnings, func(have crutchlab.Warning) bool { return have.Code == w.Code }) {
				t.warnings = append(t.warnings, w)
			}
		}
	}
	ends := func(timeS float64) *track {
		end := &track{series: seriesTable([]float64{timeS}, nil, nil, nil, nil, nil, nil)}
		end.shareSeries()
		return end
	}
	if first := stepping[0].timeS; len(first) == 0 || firstS < first[0] {
		stepping = slices.Insert(stepping, 0, ends(firstS))
	}
	if last := stepping[len(stepping)-1].timeS; len(last) == 0 || lastS > last[len(last)-1] {
		stepping = append(stepping, ends(lastS))
	}
	t.joinRows(stepping, fullest)
}

// joinRows strings the parts' signals together. A signal that the fullest part lacks stays nil.
func (t *track) joinRows(parts []*track, fullest *track) {
	nan := math.NaN()
	columns := make([][]float64, len(fullest.series.Columns))
	for i := range columns {
		columns[i] = strung(parts, nan, func(part *track) *[]float64 { return &part.series.Columns[i] })
	}
	if fullest.loadUnit != "" {
		t.load = strung(parts, nan, func(part *track) *[]float64 { return &part.load })
	}
	if fullest.pressure != nil {
		t.pressure = strung(parts, nan, func(part *track) *[]float64 { return &part.pressure })
	}
	if fullest.rate != nil {
		t.rate = strung(parts, r3.Vec{X: nan}, func(part *track) *[]r3.Vec { return &part.rate })
	}
	t.series = seriesTable(columns...)
	t.shareSeries()
}

// strung joins one signal of each part, with a blank for each row of a part that lacks it, and
// lets go of the parts' own.
func strung[T any](parts []*track, blank T, signalOf func(*track) *[]T) []T {
	pieces := make([][]T, len(parts))
	for i, part := range parts {
		pieces[i], *signalOf(part) = *signalOf(part), nil
		if pieces[i] == nil {
			pieces[i] = slices.Repeat([]T{blank}, len(part.timeS))
		}
	}
	defer runtime.GC()
	return slices.Concat(pieces...)
}

// joinContacts appends a batch's contacts, and makes one of a stance that the cut ran through.
func joinContacts(before, after []tip.Contact, periodS float64) []tip.Contact {
	if len(before) > 0 && len(after) > 0 {
		last, first := &before[len(before)-1], after[0]
		if last.OpenEnd && first.OpenStart && first.StartS-last.EndS < 2*periodS {
			last.EndS, last.OpenEnd = first.EndS, first.OpenEnd
			after = after[1:]
		}
	}
	return append(before, after...)
}
