package gait_test

import (
	"flag"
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

var draws = flag.Int("draws", 1, "how many times the usual number of random walks and mishaps to draw")

// mishap spoils a recording in a way and at a place that it draws, and says how.
type mishap func(rec *crutchlab.Recording, random *rand.Rand) string

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// somewhere draws a stretch: the whole walk, its end, or some seconds within it.
func somewhere(rec *crutchlab.Recording, random *rand.Rand) gait.Span {
	fromS := rec.DurationS() * (0.1 + 0.7*random.Float64())
	return pick(random, gait.Span{EndS: math.Inf(1)}, gait.Span{StartS: fromS, EndS: math.Inf(1)},
		gait.Span{StartS: fromS, EndS: fromS + 2 + 4*random.Float64()})
}

// change rewrites channels in a span, from each value and the first that it replaces.
func change(rec *crutchlab.Recording, prefixes []string, span gait.Span, how func(value, first float64) float64) {
	s := rec.Streams[0]
	for i, channel := range s.Channels {
		if !slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(channel.Name, p) }) {
			continue
		}
		first := math.NaN()
		for row, t := range s.TimeS {
			if span.Contains(t) {
				if math.IsNaN(first) {
					first = s.Columns[i][row]
				}
				s.Columns[i][row] = how(s.Columns[i][row], first)
			}
		}
	}
}

func frozen(_, first float64) float64 { return first }

func times(factor float64) func(float64, float64) float64 {
	return func(value, _ float64) float64 { return factor * value }
}

var (
	always    = gait.Span{EndS: math.Inf(1)}
	forceOnly = []string{"force"}
	wholeIMU  = []string{"acc", "gyr"}
)

var mishaps = []mishap{
	func(rec *crutchlab.Recording, random *rand.Rand) string {
		span, levelN, noiseN := somewhere(rec, random), pick(random, 0.0, 0, 60, -200), pick(random, 0, 0.5)
		change(rec, forceOnly, span, func(float64, float64) float64 { return levelN + noiseN*random.NormFloat64() })
		return fmt.Sprint("force dead at ", levelN, " ± ", noiseN, span)
	},
	func(rec *crutchlab.Recording, random *rand.Rand) string {
		span, what := somewhere(rec, random), pick(random, forceOnly, wholeIMU, []string{"acc"}, []string{"gyr"})
		how := pick(random, frozen, times(0), times(math.NaN()))
		change(rec, what, span, how)
		return fmt.Sprint(what, " stuck at ", how(1, 1), span)
	},
	func(rec *crutchlab.Recording, random *rand.Rand) string {
		span, axis := somewhere(rec, random), pick(random, "acc_x", "acc_y", "acc_z", "gyr_x", "gyr_y", "gyr_z")
		change(rec, []string{axis}, span, frozen)
		return fmt.Sprint(axis, " frozen", span)
	},
	func(rec *crutchlab.Recording, random *rand.Rand) string {
		span, factor := somewhere(rec, random), pick(random, -1, 0.25, 0.5, 0.7, 1.4, 2, 4)
		what := pick(random, "acc", "acc_x", "acc_z", "gyr", "gyr_y")
		change(rec, []string{what}, span, times(factor))
		return fmt.Sprint(what, " times ", factor, span)
	},
	func(rec *crutchlab.Recording, random *rand.Rand) string {
		factor := pick(random, 102, 1000, 31, 0.004)
		change(rec, forceOnly, always, times(factor))
		return fmt.Sprint("force times ", factor)
	},
	func(rec *crutchlab.Recording, random *rand.Rand) string {
		longestS := pick(random, 0.02, 0.1, 0.2)
		for k := range 5 {
			atS := (float64(k) + random.Float64()*0.8) * rec.DurationS() / 5
			newtons := pick(random, 1.0, 1, -1) * (600 + 4000*random.Float64())
			change(rec, forceOnly, gait.Span{StartS: atS, EndS: atS + longestS}, func(float64, float64) float64 {
				return newtons
			})
		}
		return fmt.Sprint("glitches of ", longestS, " s")
	},
	func(rec *crutchlab.Recording, random *rand.Rand) string {
		force := rec.Streams[0].Column("force")
		rows := pick(random, -1, 1) * (1 + random.IntN(len(force)/60))
		shifted := slices.Clone(force)
		for i := range force {
			force[i] = shifted[max(0, min(i+rows, len(force)-1))]
		}
		return fmt.Sprint("force early by ", rows, " rows")
	},
	func(rec *crutchlab.Recording, random *rand.Rand) string {
		factor := pick(random, 0.001, 0.1, 0.5, 2, 10, 1000)
		for i := range rec.Streams[0].TimeS {
			rec.Streams[0].TimeS[i] *= factor
		}
		for i := range rec.Marks {
			rec.Marks[i].TimeS *= factor
		}
		return fmt.Sprint("clock times ", factor)
	},
	func(rec *crutchlab.Recording, random *rand.Rand) string {
		for range 1 + random.IntN(2) {
			rec.Marks = append(rec.Marks, crutchlab.Marker{TimeS: random.Float64() * rec.DurationS()})
		}
		return fmt.Sprint("marks ", rec.Marks)
	},
}

// How far a figure may stray, as a share of the same walk's unspoilt.
var tolerances = map[string]float64{
	"speed_m_s": 0.05, "stride_m": 0.08, "cycle_s": 0.08, "stance_percent": 0.1,
	"peak_load_pbw": 0.12, "mean_load_pbw": 0.15, "pitch_amplitude_deg": 0.12, "ap_amplitude_deg": 0.12,
}

func wantRightOrWithheld(t *testing.T, how string, a, good *gait.Analysis) {
	t.Helper()
	for key, share := range tolerances {
		got, want := a.Indicators.Get(key), good.Indicators.Get(key).Value
		switch {
		case got.Value.Known() && !(math.Abs(float64(got.Value/want-1)) <= share):
			t.Errorf("%s: %s is %.3g for %.3g, with %v", how, key, got.Value, want, codes(a.Warnings))
		case !got.Value.Known() && (got.Why == "" || slices.Equal(a.Warnings, good.Warnings)):
			t.Errorf("%s: %s is withheld without a reason", how, key)
		}
	}
	if math.Abs(float64(a.DistanceM/good.DistanceM-1)) > 0.05 {
		t.Errorf("%s: the distance is %.3g for %.3g, with %v", how, a.DistanceM, good.DistanceM, codes(a.Warnings))
	}
}

func codes(warnings []crutchlab.Warning) []string {
	var list []string
	for _, w := range warnings {
		list = append(list, w.Code)
	}
	return list
}

func TestASpoiltWalkIsRightOrWithheld(t *testing.T) {
	t.Parallel()
	for seed := range uint64(4) {
		options := sim.Options{Seconds: 18, Seed: seed, RateHz: 50 * float64(1+seed%2), TimedM: 8 * float64(seed/2)}
		clean, _ := simWalk(options)
		good := mustAnalyze(t, clean, gait.Options{})
		for k := range 2 * *draws * len(mishaps) {
			rec := copyOf(clean)
			how := mishaps[k%len(mishaps)](&rec, rand.New(rand.NewPCG(seed, uint64(k))))
			wantRightOrWithheld(t, fmt.Sprint("walk ", seed, ", ", how), mustAnalyze(t, rec, gait.Options{}), good)
		}
	}
}

func TestOneCrutchDoesNotCarryMoreThanTheBodyStepAfterStep(t *testing.T) {
	clean, _ := simWalk(sim.Options{Seconds: 12})
	peakPBW := float64(mustAnalyze(t, clean, gait.Options{}).Indicators.Get("peak_load_pbw").Value)
	for pbw, possible := range map[float64]bool{90: true, 130: false} {
		rec := copyOf(clean)
		change(&rec, forceOnly, always, times(pbw/peakPBW))
		a := mustAnalyze(t, rec, gait.Options{})
		found, _ := liveFaults(rec)
		if peak := a.Indicators.Get("peak_load_pbw").Value; peak.Known() != possible ||
			slices.Contains(codes(a.Warnings), "implausible_load") == possible || (len(found) == 0) != possible {
			t.Errorf("%g%% of body weight gives %v, with %v, and live %v", pbw, peak, codes(a.Warnings), found)
		}
	}
}

func TestABrieflyWrongGainIsRightOrWithheld(t *testing.T) {
	t.Parallel()
	for seed := range uint64(3) {
		clean, _ := simWalk(sim.Options{Seconds: 18, Seed: seed, RateHz: 50})
		good, random := mustAnalyze(t, clean, gait.Options{}), rand.New(rand.NewPCG(seed, 7))
		for range 8 * *draws {
			rec, fromS := copyOf(clean), 3+10*random.Float64()
			span := gait.Span{StartS: fromS, EndS: fromS + 1 + 3*random.Float64()}
			factor := pick(random, -1, 0.25, 0.5, 0.7, 1.4, 2, 2, 4)
			change(&rec, []string{"gyr"}, span, times(factor))
			how := fmt.Sprint("walk ", seed, ", gyroscope times ", factor, span)
			wantRightOrWithheld(t, how, mustAnalyze(t, rec, gait.Options{}), good)
		}
	}
}

// liveFaults follows a recording, and returns when each fault first showed, and the last state.
func liveFaults(rec crutchlab.Recording) (map[string]float64, gait.LiveState) {
	s := rec.Streams[0].Calibrated()
	live := gait.NewLive(s.Channels, "", rec.Facts, s.Profile)
	row, found := make([]float64, len(s.Channels)), map[string]float64{}
	var state gait.LiveState
	for i, timeS := range s.TimeS {
		for j := range row {
			row[j] = s.Columns[j][i]
		}
		state = live.Update(timeS, row)
		for _, w := range live.Faults() {
			if found[w.Code] == 0 {
				found[w.Code] = timeS
			}
		}
	}
	return found, state
}

func TestLiveNoticesFaultsDuringTheWalk(t *testing.T) {
	t.Parallel()
	clean, _ := simWalk(sim.Options{Seconds: 22})
	if found, _ := liveFaults(clean); len(found) > 0 {
		t.Errorf("a sound walk gives %v", found)
	}
	const fromS = 7.3
	for name, c := range map[string]struct {
		channels []string
		how      func(value, first float64) float64
		code     string
		withinS  float64
	}{
		"the force dies":       {forceOnly, times(0), "flat_force", 5},
		"the force sticks":     {forceOnly, func(float64, float64) float64 { return 90 }, "flat_force", 5},
		"the force is grams":   {forceOnly, times(102), "implausible_load", 4},
		"the IMU sticks":       {wholeIMU, frozen, "frozen_imu", 2},
		"one axis freezes":     {[]string{"acc_z"}, frozen, "frozen_imu", 2},
		"the range is doubled": {[]string{"gyr"}, times(2), "imu_inconsistent", 9},
		"an axis is negated":   {[]string{"gyr_y"}, times(-1), "imu_inconsistent", 9},
	} {
		rec := copyOf(clean)
		change(&rec, c.channels, gait.Span{StartS: fromS, EndS: math.Inf(1)}, c.how)
		found, state := liveFaults(rec)
		if atS := found[c.code]; atS < fromS || atS > fromS+c.withinS {
			t.Errorf("%s at %g s: found %v", name, fromS, found)
		}
		if ofForce := c.channels[0] == "force"; state.Load.Known() == ofForce || !ofForce && state.DistanceM.Known() {
			t.Errorf("%s: the state is %+v", name, state)
		}
	}
}

func TestMixedUpGyroscopeAxesAreWithheld(t *testing.T) {
	t.Parallel()
	for _, file := range []string{"walks/10mwt-mild.csv", "rough/rough-swing-through.csv"} {
		sound := readWalk(t, fixture.Shared(t, "data/"+file), "")
		for how, spoil := range map[string]func(*crutchlab.Recording){
			"gyr_x negated": func(rec *crutchlab.Recording) { change(rec, []string{"gyr_x"}, always, times(-1)) },
			"gyr_z negated": func(rec *crutchlab.Recording) { change(rec, []string{"gyr_z"}, always, times(-1)) },
			"gyr_x and gyr_z exchanged": func(rec *crutchlab.Recording) {
				s := rec.Streams[0]
				x, z := s.Index("gyr_x"), s.Index("gyr_z")
				s.Columns[x], s.Columns[z] = s.Columns[z], s.Columns[x]
			},
			"acc_x negated": func(rec *crutchlab.Recording) {
				change(rec, []string{"acc_x"}, always, times(-1))
				rec.Streams[0].Profile.Mounting = "-x,+y,+z,mirrored" // as the reader may guess
			},
		} {
			rec := copyOf(sound)
			spoil(&rec)
			a := mustAnalyze(t, rec, gait.Options{})
			if a.DistanceM.Known() || !hasWarning(a, "imu_inconsistent") || !a.Indicators.Get("cycle_s").Value.Known() {
				t.Errorf("%s, %s: %v m with %v", file, how, a.DistanceM, codes(a.Warnings))
			}
		}
	}
}

func TestHarmlessOdditiesChangeNoFigure(t *testing.T) {
	clean, _ := simWalk(sim.Options{Seconds: 12, RateHz: 50})
	good := mustAnalyze(t, clean, gait.Options{})
	rounded := func(step float64) func(float64, float64) float64 {
		return func(value, _ float64) float64 { return step * math.Round(value/step) }
	}
	for how, spoil := range map[string]func(*crutchlab.Recording){
		"few decimals": func(rec *crutchlab.Recording) {
			change(rec, forceOnly, always, rounded(5))
			change(rec, []string{"acc"}, always, rounded(0.1))
			change(rec, []string{"gyr"}, always, rounded(0.01))
		},
		"one false rate": func(rec *crutchlab.Recording) { rec.Streams[0].Column("gyr_y")[310] = 8.7 },
	} {
		rec := copyOf(clean)
		spoil(&rec)
		a := mustAnalyze(t, rec, gait.Options{})
		wantRightOrWithheld(t, how, a, good)
		within(t, how+": the distance", float64(a.DistanceM), float64(good.DistanceM), 0.05)
		if len(a.Warnings) > 0 && a.Warnings[0].Severity != crutchlab.Note {
			t.Errorf("%s gives %v", how, a.Warnings)
		}
	}
}

func TestCyclesAreNotCountedThroughTwoFaults(t *testing.T) {
	rec, _ := simWalk(sim.Options{RateHz: 50})
	change(&rec, []string{"gyr"}, always, times(4))
	change(&rec, forceOnly, gait.Span{StartS: 10, EndS: 15}, times(0))
	a := mustAnalyze(t, rec, gait.Options{})
	wantWarning(t, a, "flat_force")
	wantUnknown(t, a, "cycles")
}

func TestKilogramsReadAsNewtonsAreDoubted(t *testing.T) {
	rec, _ := simWalk(sim.Options{Seconds: 12, RateHz: 50})
	change(&rec, forceOnly, always, times(1/crutchlab.StandardGravity))
	wantWarning(t, mustAnalyze(t, rec, gait.Options{}), "light_load")
}

// Rows that are lost, or put in, leave no gap in a recording that is timed by its rate.
func TestRowsThatDoNotJoinUpAreRightOrWithheld(t *testing.T) {
	t.Parallel()
	clean, truth := simWalk(sim.Options{Seconds: 18, RateHz: 50, StandS: 3})
	good := mustAnalyze(t, clean, gait.Options{})
	for _, afterLiftS := range []float64{-0.1, 0.15, 0.3, 0.45} {
		rec, at := copyOf(clean), int(50*(truth.Contacts[4].EndS+afterLiftS))
		s := &rec.Streams[0]
		for i, column := range s.Columns {
			s.Columns[i] = slices.Concat(column[:at], column[:100], column[at:])
		}
		for range 100 {
			s.TimeS = append(s.TimeS, float64(len(s.TimeS))/50)
		}
		a := mustAnalyze(t, rec, gait.Options{})
		if math.Abs(float64(a.DistanceM-good.DistanceM)) > float64(a.Uncertainty.DistanceM) ||
			hasWarning(a, "imu_out_of_calibration") {
			t.Errorf("standing put in %g s after a lift gives %.2f m for %.2f, with %v", afterLiftS, a.DistanceM,
				good.DistanceM, codes(a.Warnings))
		}
	}
}
