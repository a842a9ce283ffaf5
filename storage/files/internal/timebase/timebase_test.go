package timebase

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/storage/files/internal/reader"
)

// steps counts up from first, and wraps.
func steps(n int, first, step, wrap float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.Mod(first+float64(i)*step, wrap)
	}
	return values
}

var never = math.Inf(1)

func fileOf(t *testing.T, cell string, values []float64) *reader.File {
	t.Helper()
	f, err := reader.FromColumns([]string{cell, "force"}, [][]float64{values, make([]float64, len(values))},
		crutchlab.Profile{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestTimesLossesAndWarnings(t *testing.T) {
	for name, c := range map[string]struct {
		cell   string
		values []float64
		rateHz float64
		want   string // the duration, the samples lost, and the warnings' codes
	}{
		"seconds":             {"time", steps(50, 100, 0.02, never), 0, "0.98 0"},
		"bare ms":             {"time", steps(50, 1500, 20, never), 0, "0.98 0 assumed_time"},
		"bare us":             {"time", steps(50, 0, 20_000, never), 0, "0.98 0 assumed_time"},
		"bare ns since boot":  {"time", steps(50, 3e14, 2e7, never), 0, "0.98 0 assumed_time"},
		"by the stated rate":  {"time", steps(50, 0, 200, never), 50, "0.98 0 assumed_time"},
		"a slow log":          {"time", steps(50, 0, 2, never), 0, "98 0"},
		"fine ticks":          {"SampleTimeFine", steps(50, 0, 200, never), 0, "0.98 0"},
		"fine ticks, 10 Hz":   {"SampleTimeFine", steps(50, 0, 1000, never), 0, "4.9 0"},
		"fine ticks in us":    {"SampleTimeFine", steps(50, 0, 20_000, never), 0, "0.98 0 assumed_time"},
		"16-bit clock":        {"millis", steps(50, 65_000, 20, 1<<16), 0, "0.98 0"},
		"loss at a wrap":      {"micros", slices.Delete(steps(50, 1<<32-400_000, 20_000, 1<<32), 18, 23), 0, "0.98 5"},
		"8-bit counter":       {"seq", steps(600, 200, 1, 1<<8), 100, "5.99 0"},
		"15 bits lose 20":     {"seq", slices.Delete(steps(200, 32_668, 1, 1<<15), 90, 110), 100, "1.99 20"},
		"counter to 999":      {"seq", steps(50, 980, 1, 1000), 100, "0.49 0"},
		"a late row":          {"time", []float64{0, 0.1, 0.2, 0.4, 0.3, 0.5}, 0, "0.5 0 reordered"},
		"a repeated stamp":    {"time", []float64{0, 0.1, 0.1, 0.3, 0.4, 0.5}, 0, "0.5 0 repeated_time"},
		"whole seconds, 5 Hz": {"time", []float64{0, 0, 0, 0, 0, 1, 1, 1, 1, 1}, 5, "1.8 0 assumed_time"},
	} {
		f := fileOf(t, c.cell, c.values)
		f.RateHz = c.rateHz
		SettleUnit(f)
		s, err := Stream(f, crutchlab.Profile{})
		if err != nil || f.Doubt != nil {
			t.Errorf("%s: %v, %v", name, err, f.Doubt)
			continue
		}
		got := fmt.Sprintf("%.6g %d", s.TimeS[len(s.TimeS)-1], s.Lost)
		for _, w := range f.Warnings {
			got += " " + w.Code
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestAUnixTimeGivesTheStart(t *testing.T) {
	f := fileOf(t, "timestamp", steps(20, 1_700_000_000_250, 10, never))
	SettleUnit(f)
	if got := f.Started.UnixMilli(); got != 1_700_000_000_250 {
		t.Errorf("got %d", got)
	}
}

func TestMarks(t *testing.T) {
	for name, c := range map[string]struct {
		column []float64
		want   string // each mark's number and row
	}{
		"pulses":                {[]float64{0, 1, 0, 2, 0}, "1@1 2@3"},
		"a count":               {[]float64{0, 1, 1, 2, 2}, "1@1 2@3"},
		"a count not reset":     {[]float64{2, 2, 3, 3, 4}, "3@2 4@4"},
		"a mark in row one":     {[]float64{1, 0, 0, 2, 0}, "1@0 2@3"},
		"a beam blocked at 0 s": {[]float64{1, 1, 0, 1, 0}, "1@3"},
	} {
		s := crutchlab.Stream{TimeS: steps(5, 0, 1, never), Table: crutchlab.Table{
			Channels: []crutchlab.Channel{{Name: crutchlab.Mark}}, Columns: [][]float64{c.column},
		}}
		var got []string
		for _, m := range Marks(s) {
			got = append(got, fmt.Sprintf("%d@%g", m.Number, m.TimeS))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %v, want %s", name, got, c.want)
		}
	}
}

func TestMergeSharesRowsOfOneInstant(t *testing.T) {
	stream := func(name string, times ...float64) crutchlab.Stream {
		return crutchlab.Stream{TimeS: times, Table: crutchlab.Table{
			Channels: []crutchlab.Channel{{Name: name}}, Columns: [][]float64{steps(len(times), 1, 1, never)},
		}}
	}
	merged := Merge([]crutchlab.Stream{stream("a", 0, 1, 2), stream("b", 0.5, 1)})
	if got := fmt.Sprint(merged.TimeS, merged.Columns); got != "[0 0.5 1 2] [[1 NaN 2 3] [NaN 1 2 NaN]]" {
		t.Errorf("got %s", got)
	}
}
