package sketch

import (
	"slices"
	"strings"
)

// How often a line's labels must come before they are believed.
const (
	sightings        = 3
	foreignSightings = 12 // when they name no channel, as a countdown's do not
	fewestSightings  = 2  // when no more lines will come
)

// mostHeld is how many lines wait for their labels to recur.
const mostHeld = 1024

// labelledLine is a line whose numbers have names. Its entry says what it is if it is no sample.
type labelledLine struct {
	entry  Entry
	fields []field
	names  []string
	shape  string // the names as one text
}

func (r *Reader) labelled(entry Entry, fields []field) {
	if entry.Kind == Row {
		entry.Kind = Damaged
	} else if entry.Kind == Names || len(fields) == 1 && fields[0].label != "" {
		entry.Kind = Message
	}
	entry.Cells, entry.Values = nil, nil
	line := labelledLine{entry: entry, fields: fields}
	for _, f := range fields {
		line.names = append(line.names, f.name())
	}
	line.shape = strings.Join(line.names, "\n")
	if len(slices.Compact(slices.Sorted(slices.Values(line.names)))) < len(fields) { // two lines ran together
		line.entry.Kind = Damaged
		r.out = append(r.out, line.entry)
		return
	}
	if r.samples != nil && !r.samples.meaningful && !r.samples.knows(line) && r.names.meaningful(line.names) {
		r.out, r.samples = r.samples.close(r.out), nil // what came so far was chatter
	}
	if r.samples != nil {
		r.plainRun = 0
		r.out = r.samples.add(r.out, line)
		return
	}
	r.release(max(0, len(r.held)-mostHeld))
	r.held = append(r.held, line)
	r.learn(sightings)
}

// release gives up the oldest held lines as no samples.
func (r *Reader) release(lines int) {
	for _, line := range r.held[:lines] {
		r.out = append(r.out, line.entry)
	}
	r.held = r.held[lines:]
}

// learn starts putting samples together, once the last held line has come often enough.
func (r *Reader) learn(enough int) {
	shape := r.held[len(r.held)-1].shape
	seen := countShape(r.held, shape)
	if seen < enough {
		return
	}
	first := slices.IndexFunc(r.held, func(line labelledLine) bool { return line.shape == shape })
	var cycle []labelledLine // the lines of one sample
	for _, line := range r.held[first:] {
		if countShape(cycle, line.shape) == 0 && countShape(r.held[first:], line.shape) >= enough-1 {
			cycle = append(cycle, line)
		}
	}
	samples := newAssembler(&r.names, r.fromItsStart(cycle))
	if !samples.meaningful && seen < foreignSightings {
		return
	}
	r.release(slices.IndexFunc(r.held, func(line labelledLine) bool { return line.shape == samples.first }))
	for _, line := range r.held {
		r.out = samples.add(r.out, line)
	}
	r.held, r.samples, r.plainRun = nil, samples, 0
}

func countShape(lines []labelledLine, shape string) (n int) {
	for _, line := range lines {
		if line.shape == shape {
			n++
		}
	}
	return n
}

// fromItsStart turns a sample's lines so that its clock comes first, since a link may be joined
// in mid-sample. A clock that comes last may be printed last, and stays there.
func (r *Reader) fromItsStart(cycle []labelledLine) []labelledLine {
	clock := slices.IndexFunc(cycle, func(line labelledLine) bool {
		return slices.ContainsFunc(line.names, func(name string) bool { return isClock(r.names.channel(name)) })
	})
	if clock <= 0 || clock == len(cycle)-1 {
		return cycle
	}
	return slices.Concat(cycle[clock:], cycle[:clock])
}
