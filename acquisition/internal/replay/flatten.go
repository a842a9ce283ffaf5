package replay

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"crutchlab"
)

var timeChannel = crutchlab.Channel{Name: crutchlab.Time, Unit: "s"}

// flatten returns a recording as one table that carries its own time and marks.
func flatten(recording crutchlab.Recording) (crutchlab.Table, []float64) {
	s := recording.Streams[0]
	if len(recording.Streams) > 1 {
		s = interleave(recording.Streams)
	}
	s.Channels, s.Columns = slices.Clone(s.Channels), slices.Clone(s.Columns)
	if !keepsTime(s) {
		put(&s.Table, timeChannel, s.TimeS)
	}
	if len(recording.Marks) > 0 && !keepsMarks(s, recording.Marks) {
		put(&s.Table, crutchlab.Channel{Name: crutchlab.Mark}, markColumn(s.TimeS, recording.Marks))
	}
	return s.Table, s.TimeS
}

// put replaces a column, or adds it.
func put(t *crutchlab.Table, channel crutchlab.Channel, column []float64) {
	if i := t.Index(channel.Name); i >= 0 {
		t.Channels[i], t.Columns[i] = channel, column
	} else {
		t.Channels, t.Columns = append(t.Channels, channel), append(t.Columns, column)
	}
}

// keepsTime reports whether the stream's own time column gives its times, with no wrap or restart.
func keepsTime(s crutchlab.Stream) bool {
	i := s.Index(crutchlab.Time)
	if i < 0 || !s.Channels[i].Physical() {
		return false
	}
	alone := crutchlab.Stream{Table: crutchlab.Table{Channels: s.Channels[i : i+1], Columns: s.Columns[i : i+1]}}
	ownS := alone.Calibrated().Columns[0]
	return slices.EqualFunc(ownS, s.TimeS, func(own, wanted float64) bool {
		return math.Abs((own-ownS[0])-(wanted-s.TimeS[0])) < 1e-6
	})
}

// keepsMarks reports whether the marks are just those of the stream's marker column.
func keepsMarks(s crutchlab.Stream, marks []crutchlab.Marker) bool {
	return s.Index(crutchlab.Mark) >= 0 &&
		!slices.ContainsFunc(marks, func(m crutchlab.Marker) bool { return m.Source != crutchlab.MarkDevice })
}

// markColumn puts each mark at the nearest sample that has none yet.
func markColumn(timeS []float64, marks []crutchlab.Marker) []float64 {
	column := make([]float64, len(timeS))
	for _, mark := range marks {
		i := min(sort.SearchFloat64s(timeS, mark.TimeS), len(timeS)-1)
		if i > 0 && mark.TimeS-timeS[i-1] < timeS[i]-mark.TimeS {
			i--
		}
		for column[i] != 0 && i+1 < len(column) {
			i++
		}
		column[i] = float64(max(mark.Number, 1))
	}
	return column
}

// interleave gives each sample of several streams a row of its own, in order of time and with
// empty cells for the other streams. Its counter keeps the uneven steps from passing for losses.
func interleave(streams []crutchlab.Stream) crutchlab.Stream {
	type source struct{ stream, row int }
	var sources []source
	for i, s := range streams {
		for row := range s.TimeS {
			sources = append(sources, source{i, row})
		}
	}
	timeOf := func(at source) float64 { return streams[at.stream].TimeS[at.row] }
	slices.SortStableFunc(sources, func(a, b source) int { return cmp.Compare(timeOf(a), timeOf(b)) })

	var merged crutchlab.Stream
	seq := make([]float64, len(sources))
	for row, at := range sources {
		seq[row], merged.TimeS = float64(row), append(merged.TimeS, timeOf(at))
	}
	put(&merged.Table, crutchlab.Channel{Name: crutchlab.Seq}, seq)
	for i, s := range streams {
		for c, channel := range s.Channels {
			if slices.Contains([]string{crutchlab.Time, crutchlab.Seq, crutchlab.Mark}, channel.Quantity()) {
				continue
			}
			if merged.Index(channel.Name) < 0 {
				put(&merged.Table, channel, slices.Repeat([]float64{math.NaN()}, len(sources)))
			}
			column := merged.Column(channel.Name)
			for row, at := range sources {
				if at.stream == i {
					column[row] = s.Columns[c][at.row]
				}
			}
		}
	}
	return merged
}
