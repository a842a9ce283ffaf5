package gait_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
)

// dayOf repeats a walk at even intervals. The crutch stands between, as it does before the walk.
func dayOf(walk crutchlab.Recording, rateHz, everyS, hours float64) crutchlab.Recording {
	dropChannels(&walk, "mag", "incl", "quat", "time", "seq", "marker")
	s, random := walk.Streams[0], rand.New(rand.NewPCG(1, 2))
	rows, every := int(hours*3600*rateHz), int(everyS*rateHz)
	day := crutchlab.Stream{Table: crutchlab.Table{Channels: s.Channels}, Facts: s.Facts, TimeS: make([]float64, rows)}
	for range s.Channels {
		day.Columns = append(day.Columns, make([]float64, rows))
	}
	for row := range rows {
		day.TimeS[row] = float64(row) / rateHz
		from := row % every
		if from >= s.Rows() {
			from = random.IntN(int(rateHz))
			day.TimeS[row] += 10 // the jump back to standing is a gap
		}
		for i := range s.Columns {
			day.Columns[i][row] = s.Columns[i][from]
		}
		day.TimeS[row] += 10 * float64(row/every)
	}
	return crutchlab.Recording{Facts: walk.Facts, Streams: []crutchlab.Stream{day}}
}

func TestALongDayGivesTheBoutsOfItsWalks(t *testing.T) {
	walk, truth := simWalk(sim.Options{Seconds: 14, RateHz: 25, StandS: 3})
	loseSpan(&walk, truth.Contacts[6].StartS+0.6, math.Inf(1))
	want := mustAnalyze(t, walk, gait.Options{}).Bouts[0]
	day := dayOf(walk, 25, 600, 1.1)
	a := mustAnalyze(t, day, gait.Options{})
	if len(a.Bouts) != 7 || !a.Daily || 10*a.Series.Rows() > day.Samples() || len(a.Load) != a.Series.Rows() {
		t.Fatalf("%d bouts, and %d rows of %d", len(a.Bouts), a.Series.Rows(), day.Samples())
	}
	for k, b := range a.Bouts {
		within(t, "start", b.StartS, 610*float64(k)+want.StartS, 0.05)
		within(t, "distance", float64(b.DistanceM), float64(want.DistanceM), 0.15)
	}
	if len(a.Gaps) != 7 || !slices.IsSorted(a.Series.Column("time")) {
		t.Errorf("the gaps are %+v", a.Gaps)
	}
	i := slices.IndexFunc(a.Warnings, func(w crutchlab.Warning) bool { return w.Code == "gap" })
	if i < 0 || a.Warnings[i].Severity != crutchlab.Note {
		t.Errorf("a logger that was off gives %+v", a.Warnings)
	}
}

func TestAWalkLongerThanABatchStaysOneBout(t *testing.T) {
	t.Parallel()
	const steps = 2500
	rec := halfSines(1.5, 0.9, slices.Repeat([]float64{200}, steps)...)
	a := mustAnalyze(t, rec, gait.Options{WeightKg: 50})
	if len(a.Bouts) != 1 || len(a.Cycles) != steps-1 || a.MissingSamples != 0 {
		t.Fatalf("%d bouts, %d cycles, %d missing samples", len(a.Bouts), len(a.Cycles), a.MissingSamples)
	}
	for _, c := range a.Cycles {
		if !(math.Abs(float64(c.PeakForceN)-200) < 2) {
			t.Fatalf("the cycle at %g s peaks at %v N", c.ICS, c.PeakForceN)
		}
	}
}

// A walk's figures must not hang on what came before it, or on where the recording happens to be cut.
func TestABoutIsTheSameWhereverItLiesInTheDay(t *testing.T) {
	t.Parallel()
	once := readWalk(t, fixture.Shared(t, "data/days/daily-life.csv.gz"), "")
	want, rows := mustAnalyze(t, once, gait.Options{}).Bouts, once.Samples()
	for copies, skipped := range map[int]int{1: 777, 4: 1111} {
		rec := copyOf(once)
		s, periodS := &rec.Streams[0], once.DurationS()/float64(rows-1)
		for i := range s.Columns {
			s.Columns[i] = slices.Repeat(s.Columns[i], copies)[skipped:]
		}
		s.TimeS = make([]float64, s.Rows())
		for i := range s.TimeS {
			s.TimeS[i] = float64(i) * periodS
		}
		a := mustAnalyze(t, rec, gait.Options{})
		if len(a.Bouts) != copies*len(want) || slices.ContainsFunc(a.Warnings, func(w crutchlab.Warning) bool {
			return w.Severity != crutchlab.Note && w.Code != "saturated" // copies repeat the highest reading
		}) {
			t.Errorf("%d copies give %d bouts, with %v", copies, len(a.Bouts), a.Warnings)
			continue
		}
		for k, got := range a.Bouts {
			b := want[k%len(want)]
			if got.Cycles != b.Cycles || !(math.Abs(float64(got.DistanceM-b.DistanceM)) < 0.15) ||
				!(math.Abs(float64(got.ClimbM-b.ClimbM)) < 0.15) {
				t.Errorf("%d copies: bout %d is %+v, want %+v", copies, k, got, b)
			}
		}
	}
}

func TestATestOfTooManySamplesIsRefused(t *testing.T) {
	rows := make([]float64, 8_000_001) // never written, so it takes no memory
	rec := crutchlab.Recording{Facts: crutchlab.Facts{"timed_distance_m": "10"}, Streams: []crutchlab.Stream{{
		Table: crutchlab.Table{Channels: []crutchlab.Channel{{Name: "force", Unit: "N"}}, Columns: [][]float64{rows}},
		TimeS: rows,
	}}}
	if _, err := gait.Analyze(t.Context(), rec, gait.Options{}); err == nil || !strings.Contains(err.Error(), "daily") {
		t.Errorf("got %v", err)
	}
}

// BenchmarkAnalyzeADay is 24 hours at 50 Hz, with a minute of walking in every eight, in every three, and in all.
func BenchmarkAnalyzeADay(b *testing.B) {
	walk, _ := simWalk(sim.Options{Seconds: 63, RateHz: 50, StandS: 3})
	for _, hours := range []float64{3, 8, 24} {
		b.Run(fmt.Sprint(hours, "h-walking"), func(b *testing.B) {
			day := dayOf(walk, 50, 60*24/hours, 24)
			b.ReportAllocs()
			for b.Loop() {
				mustAnalyze(b, day, gait.Options{})
			}
		})
	}
}

func TestALoggerThatWasOffHasLostNothing(t *testing.T) {
	rec, _ := simWalk(sim.Options{RateHz: 50})
	loseSpan(&rec, 5, 7)
	for i, timeS := range rec.Streams[0].TimeS {
		if timeS > 12 {
			rec.Streams[0].TimeS[i] += 3600
		}
	}
	rec.Facts[crutchlab.FactProtocol] = crutchlab.DayProtocol
	if a := mustAnalyze(t, rec, gait.Options{}); a.MissingSamples != 100 {
		t.Errorf("%d samples are missing, want the 100 of the two seconds' loss", a.MissingSamples)
	}
}

func TestADayWithTwoFailingSensorsGivesNoFigures(t *testing.T) {
	rec, _ := simWalk(sim.Options{RateHz: 50})
	rec.Facts[crutchlab.FactProtocol] = crutchlab.DayProtocol
	change(&rec, forceOnly, always, times(0))
	change(&rec, []string{"gyr"}, gait.Span{StartS: 10, EndS: 20}, times(1.4))
	a := mustAnalyze(t, rec, gait.Options{})
	wantWarning(t, a, "flat_force")
	wantWarning(t, a, "imu_inconsistent")
	wantUnknown(t, a, "peak_load_pbw")
}
