package gait_test

import (
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/signal"
)

// simWalk returns a simulated walk with one crutch, whose first turn comes after some 12 s.
func simWalk(o sim.Options) (crutchlab.Recording, sim.Track) {
	const longestKeptS = 60
	generate := sync.OnceValues(func() (crutchlab.Recording, sim.Truth) { return sim.Generate(o) })
	if o.Seconds <= longestKeptS {
		kept, _ := simWalks.LoadOrStore(o, generate)
		generate, _ = kept.(func() (crutchlab.Recording, sim.Truth))
	}
	rec, truth := generate()
	return copyOf(rec), truth.Crutches[""]
}

// simWalks keeps each walk for the next test that asks for it.
var simWalks sync.Map

func copyOf(rec crutchlab.Recording) crutchlab.Recording {
	s := rec.Streams[0]
	s.TimeS, s.Channels, s.Columns = slices.Clone(s.TimeS), slices.Clone(s.Channels), slices.Clone(s.Columns)
	for i := range s.Columns {
		s.Columns[i] = slices.Clone(s.Columns[i])
	}
	rec.Streams, rec.Marks = []crutchlab.Stream{s}, slices.Clone(rec.Marks)
	rec.Facts, rec.Streams[0].Facts = maps.Clone(rec.Facts), maps.Clone(s.Facts)
	return rec
}

func mustAnalyze(tb testing.TB, rec crutchlab.Recording, opts gait.Options) *gait.Analysis {
	tb.Helper()
	a, err := gait.Analyze(tb.Context(), rec, opts)
	if err != nil {
		tb.Fatal(err)
	}
	return a
}

func hasWarning(a *gait.Analysis, code string) bool {
	return slices.ContainsFunc(a.Warnings, func(w crutchlab.Warning) bool { return w.Code == code })
}

func wantWarning(t *testing.T, a *gait.Analysis, code string) {
	t.Helper()
	if !hasWarning(a, code) {
		t.Errorf("no warning %q among %v", code, a.Warnings)
	}
}

func wantIndicator(t *testing.T, a *gait.Analysis, key string, want, tolerance float64) {
	t.Helper()
	within(t, key, float64(a.Indicators.Get(key).Value), want, tolerance)
}

func wantUnknown(t *testing.T, a *gait.Analysis, keys ...string) {
	t.Helper()
	for _, key := range keys {
		if value := a.Indicators.Get(key).Value; value.Known() {
			t.Errorf("%s = %v, want unknown", key, value)
		}
	}
}

func flagged(a *gait.Analysis, flag gait.Flag) []gait.Cycle {
	return slices.DeleteFunc(slices.Clone(a.Cycles), func(c gait.Cycle) bool { return !slices.Contains(c.Flags, flag) })
}

// dropChannels removes the channels whose names begin with a prefix.
func dropChannels(rec *crutchlab.Recording, prefixes ...string) {
	s := &rec.Streams[0]
	for i := len(s.Channels) - 1; i >= 0; i-- {
		if slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(s.Channels[i].Name, p) }) {
			s.Channels, s.Columns = slices.Delete(s.Channels, i, i+1), slices.Delete(s.Columns, i, i+1)
		}
	}
}

// copyRows rebuilds the first stream with each row as many times as copies says.
func copyRows(rec *crutchlab.Recording, copies func(row int, timeS float64) int) {
	s := &rec.Streams[0]
	var rows []int
	for row, t := range s.TimeS {
		rows = append(rows, slices.Repeat([]int{row}, copies(row, t))...)
	}
	pick := func(column []float64) (picked []float64) {
		for _, row := range rows {
			picked = append(picked, column[row])
		}
		return picked
	}
	s.TimeS = pick(s.TimeS)
	for i, column := range s.Columns {
		s.Columns[i] = pick(column)
	}
}

// loseSpan removes the rows from one time up to another.
func loseSpan(rec *crutchlab.Recording, fromS, toS float64) {
	copyRows(rec, func(_ int, t float64) int {
		if t >= fromS-1e-9 && t < toS-1e-9 {
			return 0
		}
		return 1
	})
}

// trueCycles returns the contacts that begin a cycle which ends well inside the recording.
func trueCycles(truth sim.Track, durationS float64) (contacts []sim.Contact) {
	for i, c := range truth.Contacts[:len(truth.Contacts)-1] {
		if c.StartS > 0.1 && truth.Contacts[i+1].StartS < durationS-0.4 {
			contacts = append(contacts, c)
		}
	}
	return contacts
}

// wantCycles compares events and strides with the truth. A stride tolerance of 0 expects none.
func wantCycles(t *testing.T, a *gait.Analysis, truth sim.Track, eventS, strideM float64) {
	t.Helper()
	want := trueCycles(truth, a.DurationS)
	if extra := len(a.Cycles) - len(want); extra < 0 || extra > 1 { // the last landing may be too late to be sure of
		t.Fatalf("%d cycles, want %d", len(a.Cycles), len(want))
	}
	for i, c := range want {
		got := a.Cycles[i]
		within(t, "IC", got.ICS, c.StartS, eventS)
		within(t, "TC", got.TCS, c.EndS, eventS)
		if strideM > 0 {
			within(t, "stride", float64(got.StrideM), c.StrideM, strideM)
		} else if got.StrideM.Known() {
			t.Errorf("stride = %v, want unknown", got.StrideM)
		}
	}
}

// trueSeries gives the truth the times of a recording that still has its first rows.
func trueSeries(rec crutchlab.Recording, truth sim.Track) crutchlab.Table {
	series := truth.Series()
	series.Channels = append(series.Channels, crutchlab.Channel{Name: "time"})
	series.Columns = append(series.Columns, rec.Streams[0].TimeS)
	return series
}

// seriesError is the RMS difference of a column from a reference over a span.
func seriesError(series, reference crutchlab.Table, name string, span gait.Span) float64 {
	times, values := series.Column("time"), series.Column(name)
	sum, count := 0.0, 0.0
	for i, t := range reference.Column("time") {
		if span.Contains(t) {
			sum, count = sum+math.Pow(signal.At(times, values, t)-reference.Column(name)[i], 2), count+1
		}
	}
	return math.Sqrt(sum / count)
}

// followLive feeds a recording to the live estimator, and returns its last state and its pitch.
func followLive(rec crutchlab.Recording) (state gait.LiveState, pitch crutchlab.Table) {
	s := rec.Streams[0].Calibrated()
	live := gait.NewLive(s.Channels, "", rec.Facts, s.Profile)
	live.SetDeadZone(rec.Streams[0].DeadZone())
	row, angles := make([]float64, len(s.Channels)), make([]float64, s.Rows())
	for i, t := range s.TimeS {
		for j := range row {
			row[j] = s.Columns[j][i]
		}
		state = live.Update(t, row)
		angles[i] = float64(state.PitchDeg)
	}
	return state, crutchlab.Table{
		Channels: []crutchlab.Channel{{Name: "time"}, {Name: "pitch"}},
		Columns:  [][]float64{s.TimeS, angles},
	}
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	fixture.Within(t, what, got, want, tolerance)
}
