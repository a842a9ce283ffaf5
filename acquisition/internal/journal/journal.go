// Package journal carries one trial from memory to the library. Adding to it never waits for the
// disk; what a commit could not save stays in memory and is offered again.
package journal

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"time"

	"crutchlab"
	"crutchlab/internal/base/warning"
)

// keptValues is how many saved numbers stay in memory too (12 MB: a 6-minute walk with two tips), so
// that the whole walk can be written elsewhere if the disk fails.
const keptValues = 3 << 19

// Journal is one trial on its way to disk. It is safe for concurrent use.
type Journal struct {
	begin   func(crutchlab.Trial) (crutchlab.TrialWriter, error)
	wake    chan struct{}
	settled chan struct{} // closed after the first attempt to finish
	done    chan struct{}

	mu        sync.Mutex
	trial     crutchlab.Trial
	facts     crutchlab.Facts
	streams   []*stream
	marks     []crutchlab.Marker
	warnings  []crutchlab.Warning
	saved     position
	revision  int // counts the changes of facts and of streams' descriptions
	trimmed   bool
	status    crutchlab.Status // how the trial is to end; empty while it runs
	abandoned bool
	finished  bool
	err       error
	busySince time.Time
}

// stream keeps rows one after another, each as its time and then its values.
type stream struct {
	crutchlab.Stream // without rows
	values           []float64
	first, rows      int // the rows in values are first to rows − 1
}

// position is how much of everything has been added, or saved.
type position struct {
	rows, lost                []int
	marks, warnings, revision int
}

// New starts a journal. The trial is begun in the library with the first commit.
func New(begin func(crutchlab.Trial) (crutchlab.TrialWriter, error), trial crutchlab.Trial) *Journal {
	j := &Journal{
		begin: begin, trial: trial, facts: crutchlab.Facts{},
		wake: make(chan struct{}, 1), settled: make(chan struct{}), done: make(chan struct{}),
	}
	j.trial.Status = crutchlab.Capturing
	go j.run()
	return j
}

// AddStream declares a stream, which has no rows yet, and returns its index.
func (j *Journal) AddStream(s crutchlab.Stream) int {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.streams = append(j.streams, &stream{Stream: s})
	return len(j.streams) - 1
}

// Restate replaces a stream's units, profile and calibration, for the rows that it has as well.
func (j *Journal) Restate(index int, s crutchlab.Stream) {
	j.mu.Lock()
	defer j.mu.Unlock()
	old := j.streams[index]
	old.Channels, old.Profile, old.Calibration = s.Channels, s.Profile, s.Calibration
	j.revision++
}

// SetStarted gives a trial that has no samples yet another start.
func (j *Journal) SetStarted(started time.Time) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.trial.Started = started
}

// AddRow adds a sample to a stream, with the number lost just before it.
func (j *Journal) AddRow(index int, timeS float64, values []float64, lost int) {
	j.mu.Lock()
	defer j.mu.Unlock()
	s := j.streams[index]
	s.values = append(append(s.values, timeS), values...)
	s.rows, s.Lost = s.rows+1, s.Lost+lost
	j.trial.Samples, j.trial.LostSamples = j.trial.Samples+1, j.trial.LostSamples+lost
	j.trial.DurationS = max(j.trial.DurationS, timeS)
}

// AddLost counts samples that were lost after a stream's last.
func (j *Journal) AddLost(index, lost int) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.streams[index].Lost += lost
	j.trial.LostSamples += lost
}

// AddMark adds a mark.
func (j *Journal) AddMark(mark crutchlab.Marker) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.marks = append(j.marks, mark)
}

// AddWarning adds a warning.
func (j *Journal) AddWarning(w crutchlab.Warning) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.warnings = append(j.warnings, w)
}

// SetFacts merges facts into the recording's, and replaces those of one stream.
// The maps must not be changed afterwards.
func (j *Journal) SetFacts(recording crutchlab.Facts, index int, own crutchlab.Facts) {
	j.mu.Lock()
	defer j.mu.Unlock()
	maps.Copy(j.facts, recording)
	j.streams[index].Facts = own
	j.trial.Simulated = j.trial.Simulated || recording.Simulated()
	j.revision++
}

// Trial returns the trial with everything added so far. Its ID is 0 until the first commit.
func (j *Journal) Trial() crutchlab.Trial {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.trial
}

// Recording returns a copy of all that is in memory, saved or not.
func (j *Journal) Recording() crutchlab.Recording {
	j.mu.Lock()
	defer j.mu.Unlock()
	recording := j.since(position{})
	recording.Facts = j.trial.Facts(recording.Facts)
	slices.SortStableFunc(recording.Marks, func(a, b crutchlab.Marker) int { return cmp.Compare(a.TimeS, b.TimeS) })
	if j.trimmed {
		recording.Warnings = append(recording.Warnings, warning.Partial.New())
	}
	return recording
}

// since copies what was added after a position.
func (j *Journal) since(from position) crutchlab.Recording {
	recording := crutchlab.Recording{
		Facts:    maps.Clone(j.facts),
		Marks:    slices.Clone(j.marks[from.marks:]),
		Warnings: slices.Clone(j.warnings[from.warnings:]),
	}
	for i, s := range j.streams {
		part, row := s.Stream, s.first
		if i < len(from.rows) {
			row, part.Lost = from.rows[i], part.Lost-from.lost[i]
		}
		width := len(s.Channels) + 1
		columns := make([][]float64, width)
		for c := range columns {
			columns[c] = make([]float64, s.rows-row)
			for r := range columns[c] {
				columns[c][r] = s.values[(row-s.first+r)*width+c]
			}
		}
		part.TimeS, part.Columns = columns[0], columns[1:]
		recording.Streams = append(recording.Streams, part)
	}
	return recording
}

func (j *Journal) position() position {
	now := position{marks: len(j.marks), warnings: len(j.warnings), revision: j.revision}
	for _, s := range j.streams {
		now.rows, now.lost = append(now.rows, s.rows), append(now.lost, s.Lost)
	}
	return now
}

func (p position) equal(q position) bool {
	return slices.Equal(p.rows, q.rows) && slices.Equal(p.lost, q.lost) &&
		p.marks == q.marks && p.warnings == q.warnings && p.revision == q.revision
}

// trim forgets the oldest saved rows of streams that have outgrown their share of memory.
func (j *Journal) trim() {
	for i, saved := range j.saved.rows {
		s := j.streams[i]
		if len(s.values) > keptValues/len(j.streams) {
			drop := (saved - s.first) / 4
			s.values = slices.Delete(s.values, 0, drop*(len(s.Channels)+1))
			s.first, j.trimmed = s.first+drop, true
		}
	}
}
