package gait_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/signal"
)

func TestFaultsThatMustNotChangeTheResult(t *testing.T) {
	t.Parallel()
	force := func(change func(t, n float64) float64) func(*crutchlab.Recording) {
		return func(rec *crutchlab.Recording) { editChannels(rec, "force", change) }
	}
	clean, truth := simWalk(sim.Options{Seconds: 12})
	want := mustAnalyze(t, clean, gait.Options{})
	for name, fault := range map[string]func(*crutchlab.Recording){
		"a wandering zero": force(func(t, n float64) float64 { return n + 30 + 15*math.Sin(t/3) }),
		"a late force": force(func(t, _ float64) float64 {
			return signal.At(clean.Streams[0].TimeS, clean.Streams[0].Column("force"), t-0.2)
		}),
		"spikes": force(func(t, n float64) float64 {
			if row := int(math.Round(100 * t)); row > 10 && row%97 <= row/97%3 {
				return n + 400
			}
			return n
		}),
		"a reversed sign": force(func(_, n float64) float64 { return -n }),
		"no stated height": func(rec *crutchlab.Recording) {
			rec.Facts["imu_height_m"], rec.Streams[0].Facts = "",
				nil
		},
		"a gyroscope bias": func(rec *crutchlab.Recording) {
			editChannels(rec, "gyr", func(_, rate float64) float64 { return rate + 0.12 })
		},
		"a magnet": func(rec *crutchlab.Recording) {
			editChannels(rec, "mag", func(t, b float64) float64 { return b + 80*math.Sin(t) })
		},
		"repeated rows": func(rec *crutchlab.Recording) {
			copyRows(rec,
				func(row int, _ float64) int { return 1 + row%7/6 })
		},
		"jittery times": func(rec *crutchlab.Recording) {
			random := rand.New(rand.NewPCG(1, 2))
			for i := range rec.Streams[0].TimeS[1:] {
				rec.Streams[0].TimeS[i+1] += 0.008 * (random.Float64() - 0.5)
			}
		},
		"empty cells": func(rec *crutchlab.Recording) {
			for i, column := range rec.Streams[0].Columns {
				for row := 11 * i; row < len(column); row += 151 {
					column[row] = math.NaN()
				}
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			rec, _ := simWalk(sim.Options{Seconds: 12})
			fault(&rec)
			a := mustAnalyze(t, rec, gait.Options{})
			wantCycles(t, a, truth, 0.04, 0.025)
			for key, tolerance := range map[string]float64{
				"peak_load_pbw": 0.4, "mean_load_pbw": 0.4,
				"pitch_at_peak_deg": 1, "speed_m_s": 0.01,
			} {
				wantIndicator(t, a, key, float64(want.Indicators.Get(key).Value), tolerance)
			}
			if a.MissingSamples != 0 {
				t.Errorf("%d samples are called missing", a.MissingSamples)
			}
		})
	}
}

func TestFaultsThatLeavePartOfTheResult(t *testing.T) {
	t.Parallel()
	const load, pitch = "peak_load_pbw", "pitch_at_ic_deg"
	scale := func(prefix, unit string, gain, offset float64) func(*crutchlab.Recording) {
		return func(rec *crutchlab.Recording) {
			*rec = fixture.Altered(*rec, prefix, unit, func(v float64) float64 { return gain*v + offset })
		}
	}
	for name, test := range map[string]struct {
		fault           func(*crutchlab.Recording)
		warning         string
		unknown, known  string
		eventS, strideM float64
	}{
		"volts": {scale("force", "V", 0.004, 0.04), "uncalibrated_force", load, pitch, 0.04, 0.02},
		"IMU alone": {
			func(rec *crutchlab.Recording) { dropChannels(rec, "force") }, "no_force", load, pitch,
			0.04, 0.02,
		},
		"force alone": {
			func(rec *crutchlab.Recording) { dropChannels(rec, "acc", "gyr") }, "no_imu", pitch, load,
			0.07, 0,
		},
		"g as m/s²":     {scale("acc", "m/s2", 1/9.81, 0), "implausible_gravity", "speed_m_s", pitch, 0.04, 0},
		"°/s as rad/s":  {scale("gyr", "rad/s", 57.3, 0), "implausible_rate", pitch, load, 0.07, 0},
		"a dead IMU":    {scale("acc", "m/s2", 0, 0), "implausible_gravity", pitch, load, 0.07, 0},
		"a dead force":  {scale("force", "N", 0, 3), "flat_force", load, pitch, 0.04, 0.02},
		"falling volts": {scale("force", "V", -0.004, 3.3), "inverted_force", load, pitch, 0.04, 0.02},
		"negative newtons alone": {func(rec *crutchlab.Recording) {
			dropChannels(rec, "acc", "gyr")
			scale("force", "N", -1, 0)(rec)
		}, "inverted_force", pitch, load, 0.07, 0},
		"counts alone": {func(rec *crutchlab.Recording) {
			dropChannels(rec, "acc", "gyr")
			scale("force", "counts", 31, 8000)(rec)
		}, "uncalibrated_force", load, "cycle_s", 0.07, 0},
	} {
		t.Run(name, func(t *testing.T) {
			rec, truth := simWalk(sim.Options{Seconds: 12})
			test.fault(&rec)
			a := mustAnalyze(t, rec, gait.Options{})
			wantCycles(t, a, truth, test.eventS, test.strideM)
			wantWarning(t, a, test.warning)
			wantUnknown(t, a, test.unknown)
			if !a.Indicators.Get(test.known).Value.Known() {
				t.Errorf("%s is unknown", test.known)
			}
		})
	}
}

func TestALongStandIsNoCycleOfTheForceAlone(t *testing.T) {
	rec, truth := simWalk(sim.Options{Seconds: 24, StandS: 12})
	dropChannels(&rec, "acc", "gyr")
	editChannels(&rec, "force", func(t, n float64) float64 {
		if t < truth.Contacts[0].EndS {
			return 25
		}
		return n
	})
	wantCycles(t, mustAnalyze(t, rec, gait.Options{}), truth, 0.07, 0)
}

func TestAReversedForceSaturatesAtItsLowEnd(t *testing.T) {
	t.Parallel()
	for limitN, want := range map[float64]bool{100: true, 1000: false} {
		rec, _ := simWalk(sim.Options{Seconds: 12})
		editChannels(&rec, "force", func(_, n float64) float64 { return -min(max(n, 3), limitN) })
		if a := mustAnalyze(t, rec, gait.Options{}); hasWarning(a, "saturated") != want {
			t.Errorf("with a range of %g N the warnings are %v", limitN, a.Warnings)
		}
	}
}

func TestClippingAndALowRateAreWarnedOf(t *testing.T) {
	for prefix, limit := range map[string]float64{"acc": 12, "gyr": 0.8, "force": 90} {
		rec, _ := simWalk(sim.Options{Seconds: 10})
		if a := mustAnalyze(t, rec, gait.Options{}); len(a.Warnings) > 0 {
			t.Fatalf("a clean walk gives %v", a.Warnings)
		}
		editChannels(&rec, prefix, func(_, v float64) float64 { return max(-limit, min(limit, v)) })
		wantWarning(t, mustAnalyze(t, rec, gait.Options{}), "saturated")
	}
	rec, _ := simWalk(sim.Options{RateHz: 10})
	a := mustAnalyze(t, rec, gait.Options{})
	wantWarning(t, a, "low_rate")
	if a.ClimbM.Known() {
		t.Errorf("at 10 Hz the climb is given as %v", a.ClimbM)
	}
}

func TestShortLossesAreFilled(t *testing.T) {
	rec, truth := simWalk(sim.Options{Seconds: 12})
	rows := rec.Samples()
	loseSpan(&rec, 7.2, 7.23)
	a := mustAnalyze(t, rec, gait.Options{})
	wantCycles(t, a, truth, 0.04, 0.03)
	if a.MissingSamples != 3 || a.Series.Rows() != rows || len(flagged(a, gait.FlagGap)) > 0 ||
		a.Warnings[0].Message != "3 samples were lost at 7.2 s and filled in." {
		t.Errorf("%d missing, %d rows, %v", a.MissingSamples, a.Series.Rows(), a.Warnings)
	}
}

func TestALossAtTheLiftOffKeepsItsStrideAndIsFlagged(t *testing.T) {
	for _, earlyS := range []float64{0.01, 0.05, 0.09} {
		rec, truth := simWalk(sim.Options{Seconds: 12})
		contact := trueCycles(truth, 12)[2]
		loseSpan(&rec, contact.EndS-earlyS, contact.EndS-earlyS+0.1)
		a := mustAnalyze(t, rec, gait.Options{})
		within(t, "stride", float64(a.Cycles[2].StrideM), contact.StrideM, 0.04)
		if gaps := flagged(a, gait.FlagGap); len(gaps) != 1 || gaps[0].ICS != a.Cycles[2].ICS {
			t.Errorf("lost from %g s before the lift-off, the flagged cycles are %+v", earlyS, gaps)
		}
	}
}

func TestNothingIsIntegratedAcrossALongGap(t *testing.T) {
	for name, jumpS := range map[string]float64{"two seconds": 0, "thirty years": 1e9} {
		t.Run(name, func(t *testing.T) {
			rec, truth := simWalk(sim.Options{Seconds: 14})
			whole := mustAnalyze(t, rec, gait.Options{})
			fromS := truth.Contacts[4].StartS + 0.4
			loseSpan(&rec, fromS, fromS+2)
			for i, at := range rec.Streams[0].TimeS {
				if at > fromS {
					rec.Streams[0].TimeS[i] += jumpS
				}
			}
			a := mustAnalyze(t, rec, gait.Options{})
			broken := flagged(a, gait.FlagGap)
			if len(broken) != 1 || broken[0].StrideM.Known() || broken[0].PeakForceN.Known() || broken[0].Counted {
				t.Fatalf("the cycles across the gap are %+v", broken)
			}
			if text, _ := json.Marshal(broken[0]); !strings.Contains(string(text), `"tc_s":null`) {
				t.Errorf("the unseen lift-off is given: %s", text)
			}
			wantWarning(t, a, "partial_distance")
			wantIndicator(t, a, "speed_m_s", float64(whole.Indicators.Get("speed_m_s").Value), 0.02)
			if short := float64(whole.DistanceM - a.DistanceM); short < 0.8 || short > 2.5 ||
				a.MissingSamples < 200 || a.Series.Rows() != rec.Samples() {
				t.Errorf("%.2f m short, %d missing, %d rows", short, a.MissingSamples, a.Series.Rows())
			}
		})
	}
}

func TestForceCarriesOnWhenTheIMUFallsSilent(t *testing.T) {
	rec, truth := simWalk(sim.Options{Seconds: 14})
	fromS := truth.Contacts[4].StartS + 0.4
	editChannels(&rec, "gyr", func(t, rate float64) float64 {
		if t > fromS {
			return math.NaN()
		}
		return rate
	})
	a := mustAnalyze(t, rec, gait.Options{})
	last := a.Cycles[len(a.Cycles)-1]
	if len(a.Cycles) < len(trueCycles(truth, 14)) || !a.Cycles[0].StrideM.Known() || last.StrideM.Known() ||
		!last.PeakForceN.Known() {
		t.Errorf("cycles = %+v", a.Cycles)
	}
	wantWarning(t, a, "gap")
}

func TestARestIsFlaggedAndLeftOutOfTheMeans(t *testing.T) {
	rec, truth := simWalk(sim.Options{Seconds: 12})
	dropChannels(&rec, "acc", "gyr")
	want := mustAnalyze(t, rec, gait.Options{})
	paused := int(100 * (truth.Contacts[3].StartS + 0.3))
	copyRows(&rec, func(row int, _ float64) int {
		if row == paused {
			return 2000
		}
		return 1
	})
	for i := range rec.Streams[0].TimeS {
		rec.Streams[0].TimeS[i] = float64(i) / 100
	}
	editChannels(&rec, "force", func(t, n float64) float64 { return n + math.Sin(40*t)/4 }) // no arm is quite still
	a := mustAnalyze(t, rec, gait.Options{})
	if rests := flagged(a, gait.FlagRest); len(a.Cycles) != len(want.Cycles) || len(rests) != 1 ||
		rests[0].DurationS() < 20 {
		t.Errorf("%d cycles for %d, with the rests %+v", len(a.Cycles), len(want.Cycles), rests)
	}
	wantIndicator(t, a, "cycle_s", float64(want.Indicators.Get("cycle_s").Value), 0.03)
	wantIndicator(t, a, "peak_to_peak_s", float64(want.Indicators.Get("peak_to_peak_s").Value), 0.08)
}

// FuzzAnalyze mangles a short walk. Whatever comes out must be JSON whose cycles run in order.
func FuzzAnalyze(f *testing.F) {
	for seed := range uint64(24) {
		f.Add(seed, uint8(seed))
	}
	f.Fuzz(func(t *testing.T, seed uint64, faults uint8) {
		random := rand.New(rand.NewPCG(seed, 0))
		rec, _ := sim.Generate(sim.Options{
			Seconds: 0.1 + 7*random.Float64(), FromS: 3 * random.Float64(),
			RateHz: 10 + 40*random.Float64(), TwoCrutches: seed%5 == 0, TimedM: 1,
		})
		for range faults % 8 {
			mangle(&rec.Streams[random.IntN(len(rec.Streams))], random)
		}
		rec.Facts[crutchlab.FactProtocol] = crutchlab.Protocols()[random.IntN(8)].ID
		followLive(rec)
		for _, method := range gait.Methods() {
			a := mustAnalyze(t, rec, gait.Options{Method: method})
			if _, err := json.Marshal(a); err != nil {
				t.Fatal(err)
			}
			for _, c := range a.Cycles {
				if !(c.ICS <= c.TCS && c.TCS <= c.EndS && c.ICS < c.EndS) {
					t.Fatalf("%s: the cycle is out of order: %+v", method, c)
				}
			}
		}
	})
}

func mangle(s *crutchlab.Stream, random *rand.Rand) {
	odd := []float64{0, math.NaN(), math.Inf(1), -1e300, 1e11, -3e4, 1e-300, 50}[random.IntN(8)]
	from := random.IntN(s.Rows())
	to := min(s.Rows(), from+1+random.IntN(1<<random.IntN(10)))
	column := s.Columns[random.IntN(len(s.Columns))]
	switch random.IntN(6) {
	case 0:
		copy(column[from:], slices.Repeat([]float64{odd}, to-from))
	case 1:
		for i := range column {
			column[i] *= odd
		}
	case 2:
		random.Shuffle(len(column), func(i, j int) { column[i], column[j] = column[j], column[i] })
	case 3:
		copy(s.TimeS[from:], slices.Repeat(s.TimeS[from:from+1], to-from))
	case 4:
		jump := math.Pow(10, 14*random.Float64()-2)
		for i := range s.TimeS[from:] {
			s.TimeS[from+i] += jump
		}
	default:
		scale := math.Pow(10, 12*random.Float64()-9)
		for i := range s.TimeS {
			s.TimeS[i] *= scale
		}
	}
}
