package gait_test

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
)

func TestStepsThatAreTooQuickForTheRateAreWithheld(t *testing.T) {
	analyze := func(slowness float64) *gait.Analysis {
		rec, _ := sim.GenerateRough(sim.Options{Seconds: 14, RateHz: 10}, sim.Rough{Slowness: slowness})
		dropChannels(&rec, "acc", "gyr")
		return mustAnalyze(t, rec, gait.Options{})
	}
	wantIndicator(t, analyze(1), "stance_percent", 57, 5)
	brisk := analyze(0.72)
	wantIndicator(t, brisk, "cycle_s", 1.45*0.72, 0.02)
	wantUnknown(t, brisk, "stance_percent", "mean_load_pbw")
	wantIndicator(t, brisk, "peak_load_pbw", 20, 1)
	running := analyze(0.55)
	wantUnknown(t, running, "cycles", "cycle_s")
	if why := running.Indicators.Get("cycle_s").Why; why != "Rate too low" {
		t.Errorf("the cycle time is unknown for the reason %q", why)
	}
}

// A tremor of some hertz is followed badly at a low rate, and must not overrule a true height.
func TestALowRateKeepsTheStatedHeight(t *testing.T) {
	for _, rateHz := range []float64{10, 20} {
		r := sim.Rough{Arm: r3.Vec{Z: 0.7}, TremorDeg: 0.25, Slowness: 1.5}
		w := walkRoughly(t, sim.Options{RateHz: rateHz}, r, nil)
		within(t, "distance", w.distanceShare, 0, float64(w.Uncertainty.DistanceM/w.DistanceM))
		if hasWarning(w.Analysis, "wrong_imu_height") || hasWarning(w.Analysis, "imu_out_of_calibration") {
			t.Errorf("%g Hz gives %v", rateHz, w.Warnings)
		}
	}
}

func TestTheBrakingOfASwingIsNoLanding(t *testing.T) {
	rec, truth := sim.GenerateRough(sim.Options{Seconds: 12, RateHz: 20}, sim.Rough{})
	a, earlyS := mustAnalyze(t, rec, gait.Options{}), 0.0
	for i, c := range a.Cycles {
		earlyS += (truth.Contacts[i+1].StartS - c.ICS) / float64(len(a.Cycles))
	}
	within(t, "the landings' lead", earlyS, 0, 0.02)
}
