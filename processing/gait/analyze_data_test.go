package gait_test

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
	"crutchlab/storage"
)

func readWalk(t *testing.T, path, profileName string) crutchlab.Recording {
	t.Helper()
	profile, err := storage.LoadProfile("", profileName)
	if err != nil {
		t.Fatal(err)
	}
	rec, err := storage.ReadRecording(t.Context(), path, profile)
	if err != nil {
		t.Fatal(err)
	}
	return rec
}

// walkTruth is a synthetic walk's NAME.truth.json.
type walkTruth struct {
	Group     string
	DistanceM float64    `json:"distance_m"`
	WalkS     [2]float64 `json:"walk_s"`
	Missing   int        `json:"missing_samples"`
	Cycles    []gait.Cycle
}

func TestAccuracyOnSyntheticWalks(t *testing.T) {
	t.Parallel()
	limits := map[string]struct{ angleDeg, distancePercent, eventS float64 }{
		"standard": {0.3, 0.6, 0.025}, "hard": {0.4, 1, 0.05}, "slow": {1, 5, 0.1},
	}
	files, _ := filepath.Glob(filepath.Join(fixture.Shared(t, "data/walks"), "*.truth.json"))
	for _, file := range files {
		base := strings.TrimSuffix(file, ".truth.json")
		t.Run(filepath.Base(base), func(t *testing.T) {
			var truth walkTruth
			text, err := os.ReadFile(file)
			if err = errors.Join(err, json.Unmarshal(text, &truth)); err != nil {
				t.Fatal(err)
			}
			rec, angles := readWalk(t, base+".csv", ""), readWalk(t, base+".angles.csv", "").Streams[0].Table
			a, limit, walk := mustAnalyze(t, rec,
				gait.Options{}), limits[truth.Group], gait.Span{StartS: truth.WalkS[0], EndS: truth.WalkS[1]}
			within(t, "pitch error", seriesError(a.Series, angles, "pitch", walk), 0, limit.angleDeg)
			within(t, "roll error", seriesError(a.Series, angles, "roll", walk), 0, limit.angleDeg)
			within(t, "distance", float64(a.DistanceM), truth.DistanceM, limit.distancePercent/100*truth.DistanceM)
			if len(a.Cycles) != len(truth.Cycles) || a.MissingSamples != truth.Missing {
				t.Fatalf("%d cycles and %d missing samples, want %d and %d", len(a.Cycles), a.MissingSamples,
					len(truth.Cycles), truth.Missing)
			}
			eventS := 0.0
			for i, c := range truth.Cycles {
				eventS += (math.Abs(a.Cycles[i].ICS-c.ICS) + math.Abs(a.Cycles[i].TCS-c.TCS)) / float64(2*len(a.Cycles))
			}
			within(t, "event error", eventS, 0, limit.eventS)
			for flag, walks := range map[gait.Flag]string{
				gait.FlagTurn: "there-and-back two-minutes", gait.FlagRest: "rest-midway",
				gait.FlagDragged: "dragged-tip",
			} {
				if n := len(flagged(a, flag)); (n > 0) != strings.Contains(walks, filepath.Base(base)) {
					t.Errorf("%d cycles are flagged %s", n, flag)
				}
			}
			if truth.Group == "standard" {
				if found, _ := liveFaults(rec); len(found) > 0 {
					t.Errorf("live, a sound walk gives %v", found)
				}
				_, pitch := followLive(rec)
				walk.StartS = truth.Cycles[1].ICS
				liveDeg := seriesError(pitch, angles, "pitch", walk)
				t.Logf("the live pitch errs by %.2f°", liveDeg)
				within(t, "live pitch error", liveDeg, 0, 0.5)
			}
		})
	}
}

func TestAccuracyOnRealCrutches(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		file, profile string
		loadings      int // stances that take weight
		cycleS        float64
		turn          gait.Span
	}{
		{"gm1/gait_swing.table.csv", "", 13, 2.2, gait.Span{StartS: 13, EndS: 17}},
		{"gm1/gait_swing.csv", "gm1", 13, 2.2, gait.Span{StartS: 13, EndS: 17}},
		{"gm1/gait_3point.csv", "gm1", 15, 3.1, gait.Span{StartS: 21, EndS: 26}},
		{"bullet/walking_left.csv", "", 14, 1, gait.Span{}},
		{"bullet/walking_right.csv", "bullet", 14, 1, gait.Span{}},
		{"bullet/run02_left.csv", "bullet", 5, 2, gait.Span{}},
		{"bullet/run02_right.csv", "", 6, 2, gait.Span{}},
		{"smart-crutches/003627_left.csv", "smart-crutches", 8, 5.2, gait.Span{}},
		{"smart-crutches/003627_right.csv", "smart-crutches", 8, 5.2, gait.Span{}},
		{"smart-crutches/004518_left.csv", "smart-crutches", 8, 5.2, gait.Span{}},
		{"smart-crutches/004518_right.csv", "smart-crutches", 8, 5.2, gait.Span{}},
		{"smart-crutches/005111_left.csv", "smart-crutches", 8, 5.2, gait.Span{}},
		{"smart-crutches/005111_right.csv", "smart-crutches", 8, 5.2, gait.Span{}},
	} {
		t.Run(test.file, func(t *testing.T) {
			rec := readWalk(t, fixture.Shared(t, "data/crutch/"+test.file), test.profile)
			a := mustAnalyze(t, rec, gait.Options{})
			live, _ := followLive(rec)
			heavy := signal.Quantiles(a.Load, 0.9)[0]
			loaded := slices.DeleteFunc(slices.Clone(a.Stances), func(s gait.Stance) bool {
				r := signal.Within(a.Series.Column("time"), s.StartS, s.EndS)
				return slices.Max(a.Load[r.From:r.To]) < 0.4*heavy
			})
			t.Logf("%d stances, %d loaded; %d cycles of %s s; live: %d cycles", len(a.Stances), len(loaded),
				len(a.Cycles), a.Indicators.Get("cycle_s").Text(), live.Cycles)
			// The turn in gait_3point is a shuffle whose loadings could be counted either way.
			if extra := len(loaded) - test.loadings; extra != 0 &&
				(extra != 1 || !strings.Contains(test.file, "3point")) {
				t.Errorf("%d loadings, want %d", len(loaded), test.loadings)
			}
			wantIndicator(t, a, "cycle_s", test.cycleS, 0.15*test.cycleS)
			turns := flagged(a, gait.FlagTurn)
			if (len(turns) > 0) != (test.turn.EndS > 0) ||
				slices.ContainsFunc(turns,
					func(c gait.Cycle) bool { return c.EndS < test.turn.StartS || c.ICS > test.turn.EndS }) {
				t.Errorf("turns = %+v", turns)
			}
			if peak := slices.Max(a.Load); test.profile == "smart-crutches" && peak > 245 {
				t.Errorf("a spike of %.0f N is left in the load", peak)
			}
		})
	}
}

func TestAccuracyOnARealBench(t *testing.T) {
	t.Parallel()
	a := mustAnalyze(t, readWalk(t, fixture.Shared(t, "data/crutch/gm1/bench_imu_still.csv"), "gm1"), gait.Options{})
	wantWarning(t, a, "no_cycles")
	wantWarning(t, a, "gap")
	wander := 0.0
	for i, x := range a.Series.Column("x") {
		wander = max(wander, math.Hypot(x, a.Series.Column("y")[i]))
	}
	t.Logf("the tip wanders %.4f m", wander)
	if len(a.Cycles) > 0 || a.DistanceM.Known() || !(wander < 0.05) {
		t.Errorf("%d cycles, distance %v, wander %g m", len(a.Cycles), a.DistanceM, wander)
	}
}

func TestAccuracyOfInclinationWithoutContacts(t *testing.T) {
	t.Parallel()
	for name, vqfDeg := range map[string]float64{
		"slow-rotation": 0.43, "slow-translation": 0.42, "tapping": 0.38,
		"magnet": 1.25,
	} {
		t.Run(name, func(t *testing.T) {
			base := filepath.Join(fixture.Shared(t, "data/orientation"), name)
			a := mustAnalyze(t, readWalk(t, base+".csv", ""), gait.Options{})
			reference, err := storage.ReadTable(t.Context(), base+".reference.csv", crutchlab.Profile{})
			if err != nil {
				t.Fatal(err)
			}
			q, times, sum := reference.Vector(crutchlab.Quat), a.Series.Column("time"), 0.0
			for row, at := range reference.Column("time") {
				i, _ := signal.Locate(times, at+1e-4)
				pitch, roll := a.Series.Column("pitch")[i]/geom.Degrees, a.Series.Column("roll")[i]/geom.Degrees
				up := r3.Vec{
					X: -math.Sin(pitch), Y: math.Cos(pitch) * math.Sin(roll),
					Z: math.Cos(pitch) * math.Cos(roll),
				}
				want := geom.Quat{Real: q[0][row], Imag: q[1][row], Jmag: q[2][row], Kmag: q[3][row]}.Unit().Rows()[2]
				sum += r3.Norm2(geom.Between(up, want))
			}
			errorDeg := math.Sqrt(sum/float64(reference.Rows())) * geom.Degrees
			t.Logf("the inclination errs by %.2f°", errorDeg)
			within(t, "inclination error", errorDeg, 0, vqfDeg)
			if len(a.Cycles) > 0 {
				t.Errorf("a sensor in the hand makes %d cycles", len(a.Cycles))
			}
		})
	}
}

func TestSoundRecordingsShowNoFault(t *testing.T) {
	t.Parallel()
	faults := []string{
		"flat_force", "force_disagrees", "frozen_imu", "imu_disagrees", "imu_inconsistent",
		"implausible_clock",
	}
	data := fixture.Shared(t, "data")
	files, _ := filepath.Glob(filepath.Join(data, "[cr][ao]*", "*.truth.json")) // cane and rough
	profiles := map[string]string{
		filepath.Join(data, "crutch/gm1/gait_swing.table.csv"): "",
		filepath.Join(data, "crutch/gm1/gait_3point.csv"):      "gm1",
	}
	for _, file := range files {
		profiles[strings.TrimSuffix(file, "truth.json")+"csv"] = ""
	}
	for file, profile := range profiles {
		rec := readWalk(t, file, profile)
		live, _ := liveFaults(rec)
		found := codes(mustAnalyze(t, rec, gait.Options{}).Warnings)
		if len(live) > 0 || slices.ContainsFunc(found,
			func(code string) bool { return slices.Contains(faults, code) }) {
			t.Errorf("%s: live %v, afterwards %v", filepath.Base(file), live, found)
		}
	}
}
