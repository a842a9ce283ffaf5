package gait

import (
	"math"
	"runtime"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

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
	batchS         = 1200    // each has its own fit of the crutch, which takes as long as following 900 s
	batchRows      = 300_000 // at most, whatever the rate
	blockS         = 2       // in which movement is looked for
	stirRateRadS   = 0.2     // the least range of the gyroscope in a block of the slowest walk
	marginS        = 4       // is followed to each side of a movement, and kept to each side of a step
)

// batchesAtOnce keeps two cores busy, and the memory the same on a computer with more.
const batchesAtOnce = 2

// followDay is [followCrutch] for a long recording. The track has rows only round the steps.
// Batches are followed side by side and joined in order, so the number of cores changes no result.
func followDay(job tip.Job, stream crutchlab.Stream, facts crutchlab.Facts, p *plan) (*track, error) {
	whole := &track{periodS: math.NaN()}
	moving := whole.survey(stream)
	batches := batchesOf(stream, moving, whole.periodS)
	joined := newJoiner(whole, stream, batches)
	type outcome struct {
		part *track
		err  error
	}
	var workers sync.WaitGroup
	defer workers.Wait()
	var started []chan outcome
	for i := range batches {
		for len(started) < min(i+batchesAtOnce, len(batches)) {
			batch, result := batches[len(started)], make(chan outcome, 1)
			started = append(started, result)
			workers.Go(func() {
				quiet := tip.Job{Context: job.Context, Done: func(float64) {}}
				part, err := followStream(quiet, rowsOf(stream, batch), facts, p)
				result <- outcome{part, err}
			})
		}
		next := <-started[i]
		if next.err != nil {
			return nil, next.err
		}
		joined.add(next.part)
		runtime.GC() // as in the survey
		job.Done(float64(i+1) / float64(len(batches)))
	}
	joined.finish()
	return whole, nil
}

// survey notes a stream's rate and losses, and returns the rows in which the crutch moves.
func (t *track) survey(stream crutchlab.Stream) []signal.Run {
	const chunkRows, collectedChunks = 1 << 15, 16
	var moving []signal.Run
	var periods []float64
	for from := 0; from < len(stream.TimeS)-1; from += chunkRows {
		if from%(collectedChunks*chunkRows) == 0 {
			runtime.GC() // the collector would let garbage grow to the size of the whole recording
		}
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
	most, reach := max(min(signal.Count(batchS, periodS), batchRows), 4), signal.Count(contact.LongestSwingS, periodS)+1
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

// rowsOf returns some stretches of a stream, which has lost nothing by that. One stretch is not copied.
func rowsOf(s crutchlab.Stream, runs []signal.Run) crutchlab.Stream {
	pick := func(values []float64) []float64 {
		if len(runs) == 1 {
			return values[runs[0].From:runs[0].To:runs[0].To]
		}
		return appendRows(make([]float64, 0, rowsIn(runs)), values, runs)
	}
	s.TimeS, s.Columns, s.Lost = pick(s.TimeS), slices.Clone(s.Columns), 0
	for i, column := range s.Columns {
		s.Columns[i] = pick(column)
	}
	return s
}

func rowsIn(runs []signal.Run) (rows int) {
	for _, r := range runs {
		rows += r.Len()
	}
	return rows
}

// appendRows appends some stretches of values, or as many unknowns if there are no values.
func appendRows(to, values []float64, runs []signal.Run) []float64 {
	if values == nil {
		return append(to, signal.Unknown(rowsIn(runs))...)
	}
	for _, r := range runs {
		to = append(to, values[r.From:r.To]...)
	}
	return to
}
