package gait_test

import (
	"math"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
)

func TestLiveAgreesWithTheAnalysis(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		options    sim.Options
		drop       []string
		forceScale float64
	}{
		"all sensors":      {forceScale: 1},
		"25 Hz":            {options: sim.Options{RateHz: 25}, forceScale: 1},
		"begun in mid-way": {options: sim.Options{FromS: 5.3}, forceScale: 1},
		"volts":            {forceScale: 0.004},
		"IMU alone":        {drop: []string{"force"}},
		"force alone":      {drop: []string{"acc", "gyr"}, forceScale: 1},
		"counts alone":     {drop: []string{"acc", "gyr"}, forceScale: 30},
	} {
		t.Run(name, func(t *testing.T) {
			rec, truth := simWalk(test.options)
			last := truth.Contacts[len(truth.Contacts)-3:]
			loseSpan(&rec, last[1].StartS+0.5, math.Inf(1))
			want := mustAnalyze(t, rec, gait.Options{})
			if test.forceScale != 1 {
				rec = fixture.Altered(rec, "force", "V", func(n float64) float64 { return (n + 200) * test.forceScale })
			}
			dropChannels(&rec, test.drop...)
			state, pitch := followLive(rec)
			if state.Cycles != len(want.Cycles) || !state.Stance || state.LastPeak.Known() != (test.forceScale > 0) {
				t.Fatalf("state = %+v, want %d cycles", state, len(want.Cycles))
			}
			if test.forceScale > 0 {
				within(t, "last peak", float64(state.LastPeak)/test.forceScale, last[0].PeakForceN,
					0.05*last[0].PeakForceN)
			}
			if len(test.drop) == 2 {
				if state.PitchDeg.Known() || state.DistanceM.Known() {
					t.Errorf("without an IMU, state = %+v", state)
				}
				return
			}
			within(t, "distance", float64(state.DistanceM), float64(want.DistanceM), 0.06*float64(want.DistanceM))
			span := gait.Span{StartS: want.Cycles[0].EndS, EndS: want.DurationS}
			within(t, "pitch error", seriesError(pitch, trueSeries(rec, truth), "pitch", span), 0, 0.5)
		})
	}
}

func TestLiveRidesOutSpikesAndGaps(t *testing.T) {
	rec, truth := simWalk(sim.Options{})
	last := truth.Contacts[len(truth.Contacts)-3:]
	reference := trueSeries(rec, truth)
	loseSpan(&rec, last[1].StartS+0.5, math.Inf(1))
	loseSpan(&rec, 5, 7)
	editChannels(&rec, "force", func(t, n float64) float64 {
		if math.Abs(t-last[0].StartS-0.4) < 0.015 {
			return 900
		}
		return n
	})
	state, pitch := followLive(rec)
	within(t, "last peak", float64(state.LastPeak), last[0].PeakForceN, 0.05*last[0].PeakForceN)
	within(t, "pitch error", seriesError(pitch, reference, "pitch", gait.Span{StartS: 10, EndS: rec.DurationS()}),
		0, 0.5)
	if whole := truth.DistanceM(); float64(state.DistanceM) > whole-1 || float64(state.DistanceM) < whole-5 {
		t.Errorf("the distance is %v m of %.1f m, two seconds of which were lost", state.DistanceM, whole)
	}
}

// liveFeeder returns a function that gives a live estimator the next sample of an endless walk.
func liveFeeder() (*gait.Live, func() gait.LiveState) {
	rec, _ := simWalk(sim.Options{Seconds: 30})
	s := rec.Streams[0].Calibrated()
	live := gait.NewLive(s.Channels, "", rec.Facts, crutchlab.Profile{})
	row, i := make([]float64, len(s.Channels)), -1
	return live, func() gait.LiveState {
		i = (i + 1) % s.Rows()
		for j := range row {
			row[j] = s.Columns[j][i]
		}
		return live.Update(s.TimeS[i], row)
	}
}

func TestLiveAllocatesNothingAndResets(t *testing.T) {
	live, next := liveFeeder()
	if allocations := testing.AllocsPerRun(1, func() {
		for range 1000 {
			next()
		}
	}); allocations != 0 {
		t.Errorf("1000 updates allocate %g times", allocations)
	}
	before := next()
	live.ResetCounts()
	if after := next(); before.Cycles == 0 || after.Cycles != 0 || after.DistanceM != 0 || after.LastPeak.Known() ||
		math.Abs(float64(after.PitchDeg-before.PitchDeg)) > 2 || live.LoadUnit() != "N" {
		t.Errorf("before the reset %+v, after it %+v", before, after)
	}
}

func BenchmarkLiveUpdate(b *testing.B) {
	_, next := liveFeeder()
	b.ReportAllocs()
	for b.Loop() {
		next()
	}
}

func TestADeadZoneIsNoOffset(t *testing.T) {
	const floorV, newtonsPerV = 0.1, 250 // it reads 25 N for any less
	rec, _ := simWalk(sim.Options{Seconds: 12})
	want := mustAnalyze(t, rec, gait.Options{})
	wantLive, _ := followLive(rec)
	rec = fixture.Altered(rec, "force", "V", func(n float64) float64 { return max(n/newtonsPerV, floorV) })
	floor := floorV
	rec.Streams[0].Calibration.Force = &crutchlab.Curve{Points: [][2]float64{{0, 0}, {1, newtonsPerV}}, Floor: &floor}
	peakPBW := float64(want.Indicators.Get("peak_load_pbw").Value)
	wantIndicator(t, mustAnalyze(t, rec, gait.Options{}), "peak_load_pbw", peakPBW, 0.3)
	live, _ := followLive(rec)
	within(t, "the live peak", float64(live.LastPeak), float64(wantLive.LastPeak), 3)
}
