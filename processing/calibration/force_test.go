package calibration_test

import (
	"fmt"
	"math"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/calibration"
)

// publishedVolts inverts the three published lines, and is dead below 0.04 V.
func publishedVolts(forceN float64) float64 {
	first, second, third := (forceN-17.7974)/149.102, (forceN+69.3642)/325.658, (forceN+10.2081)/257.714
	return max(0.04, min(first, max(second, third)))
}

func worstForceError(fit *calibration.Fit, raw func(float64) float64) float64 {
	worst := 0.0
	for forceN := 40.0; forceN <= 480; forceN++ {
		worst = max(worst, math.Abs(fit.Record.Result.Force.At(raw(forceN))-forceN))
	}
	return worst
}

func knockAt(t, atS float64) float64 { return 400 * math.Exp(-(t-atS)*(t-atS)/(0.012*0.012)) }

func presses(periodS float64) func(float64) float64 {
	return func(t float64) float64 {
		return knockAt(t, 2.004) + 250*(1-math.Cos(2*math.Pi*max(0, min(t-4, 4*periodS))/periodS))
	}
}

func ramp(t float64) float64 { return knockAt(t, 2.003) + 17*max(0, t-4) }

func TestForceAgainstAPlateOnItsOwnClock(t *testing.T) {
	sawtooth := func(t float64) float64 { // quick to load, slow to unload
		phase := math.Mod(max(0, t-4), 9)
		return knockAt(t, 2) + 500*max(0, min(phase/0.3, (8.5-phase)/8))
	}
	for name, c := range map[string]struct {
		load                        func(float64) float64
		rateHz, leadS, drift, meanS float64
		sign                        float64
	}{
		"even presses":       {presses(7), 100, 3.217, 0, 0, 1},
		"plate starts later": {presses(7), 50, -1.1, 0, 0, -1},
		"brisk":              {presses(3), 100, 0.4, 0, 0, 1},
		"smoothed and drift": {presses(7), 50, 12, 0.001, 0.1, 1},
		"sawtooth":           {sawtooth, 50, 1.5, 0, 0.1, 1},
		"one ramp at 10 Hz":  {ramp, 10, 1, 0, 0, 1},
		"no knock":           {func(t float64) float64 { return presses(7)(t) - knockAt(t, 2.004) }, 20, 2.6, 0, 0, 1},
	} {
		t.Run(name, func(t *testing.T) {
			noise := fixture.Noise(1)
			tip := fixture.Recording("force [V]", int(34*c.rateHz), c.rateHz, func(t float64) []float64 {
				volts, readings := 0.0, 1+math.Round(190*c.meanS)
				for k := range int(readings) {
					volts += publishedVolts(c.load(t-float64(k)/190)) / readings
				}
				return []float64{volts + 0.004*noise()}
			})
			plate := fixture.Recording("Fz [N]", int(250*(35+c.leadS)), 250, func(t float64) []float64 {
				return []float64{c.sign*c.load((t-c.leadS)*(1+c.drift)) + noise()}
			})
			fit := mustCalibrate(t, crutchlab.SensorForce,
				calibration.Options{References: []crutchlab.Recording{plate}}, tip)
			fixture.Within(t, "worst error", worstForceError(fit, publishedVolts), 0, 3)
			fixture.Within(t, "time shift", fit.Record.Residuals["time_shift_s"], c.leadS-c.meanS/2, 1/c.rateHz)
		})
	}
}

func TestForceFindsThePublishedBreakpoints(t *testing.T) {
	plate := rehearsedPlate()
	opts := calibration.Options{References: []crutchlab.Recording{plate}}
	fit := mustCalibrate(t, crutchlab.SensorForce, opts, rehearsed(t, "plate", 1))
	fixture.Within(t, "worst error", worstForceError(fit, publishedVolts), 0, 1)
	fixture.Within(t, "time shift", fit.Record.Residuals["time_shift_s"], sim.ReferenceLeadS, 0.01)
	points := fit.Record.Result.Force.Points
	if len(points) != 4 {
		t.Fatalf("the curve is %v, want three lines", points)
	}
	fixture.Within(t, "first breakpoint", points[1][0], 0.4937, 0.01)
	fixture.Within(t, "second breakpoint", points[2][0], 0.8707, 0.02)

	second := rehearsed(t, "plate", 2)
	if _, err := fit.Check([]crutchlab.Recording{second}, opts); err != nil ||
		!(fit.Record.Residuals["check_r2"] > 0.999) {
		t.Errorf("the check gave %v and %v", fit.Record.Residuals, err)
	}
	weaker := fixture.Altered(second, "force", "V", func(v float64) float64 { return 0.85 * v })
	if check, err := fit.Check([]crutchlab.Recording{weaker}, opts); err == nil || check == nil {
		t.Error("a sensor that lost 15% of its gain passed the check")
	}
}

func TestForceFromKnownLoads(t *testing.T) {
	noise := fixture.Noise(2)
	counts := func(forceN float64) float64 { return 8_100_000 + 41_000*publishedVolts(forceN) }
	step := func(t float64) float64 { return 25 * math.Floor(t/3) }
	for name, c := range map[string]struct {
		rec crutchlab.Recording
		raw func(float64) float64
	}{
		"a row for each": {fixture.Recording("force [V],reference [N]", 21, 0, func(i float64) []float64 {
			return []float64{publishedVolts(25*i) + 0.0005*noise(), 25 * i}
		}), publishedVolts},
		"settling counts in kg": {fixture.Recording("raw,Reference [kg]", 6300, 100, func(t float64) []float64 {
			forceN := step(t) - 25*math.Exp(-math.Mod(t, 3)/0.15)
			return []float64{math.Round(counts(forceN) + 150*noise()), step(t) / crutchlab.StandardGravity}
		}), counts},
		"measured steps": {fixture.Recording("force [V],reference", 6300, 100, func(t float64) []float64 {
			return []float64{publishedVolts(step(t-0.05)) + 0.004*noise(), step(t) + 0.5*noise()}
		}), publishedVolts},
		"shuffled pairs": {fixture.Recording("force [V],reference", 400, 0, func(i float64) []float64 {
			forceN := math.Mod(i*193.7, 500)
			return []float64{publishedVolts(forceN) + 0.004*noise(), forceN}
		}), publishedVolts},
		"slow ramp": {fixture.Recording("force [V],reference", 3000, 50, func(t float64) []float64 {
			return []float64{publishedVolts(t*8.4) + 0.004*noise(), t * 8.4}
		}), publishedVolts},
	} {
		t.Run(name, func(t *testing.T) {
			fixture.Within(
				t,
				"worst error",
				worstForceError(mustCalibrate(t, crutchlab.SensorForce, calibration.Options{},
					c.rec), c.raw),
				0,
				3,
			)
		})
	}
}

func TestForceFromOneFileForEachLoad(t *testing.T) {
	noise := fixture.Noise(3)
	var files []crutchlab.Recording
	for _, forceN := range []float64{0, 100, 200, 350, 500} {
		files = append(files, fixture.Recording("force [V],reference", 200, 100, func(float64) []float64 {
			return []float64{0.1 + forceN/250 + 0.004*noise(), forceN}
		}))
	}
	fit := mustCalibrate(t, crutchlab.SensorForce, calibration.Options{}, files...)
	fixture.Within(
		t,
		"worst error",
		worstForceError(fit, func(forceN float64) float64 { return 0.1 + forceN/250 }),
		0,
		0.5,
	)
	if points := fit.Record.Result.Force.Points; len(points) != 2 {
		t.Errorf("a linear sensor got the curve %v", points)
	}
}

func TestForceWarnsWhereNoLoadWasHeld(t *testing.T) {
	for _, c := range []struct {
		want  bool
		loads []float64
	}{{false, []float64{50, 150, 250, 350, 450}}, {true, []float64{50, 75, 100, 400, 450}}} {
		want, loads := c.want, c.loads
		rec := fixture.Recording("force [V],reference", 5, 0, func(i float64) []float64 {
			return []float64{loads[int(i)] / 250, loads[int(i)]}
		})
		if got := warned(mustCalibrate(t, crutchlab.SensorForce, calibration.Options{}, rec),
			"sparse_loads"); got != want {
			t.Errorf("the loads %v gave a warning: %v", loads, got)
		}
	}
}

func TestForceTakesNoBendFromFiveLoadsOnTrust(t *testing.T) {
	few := []float64{0, 10, 20, 35, 50}
	fit := fitForce(t, loadTable("force [V]", publishedVolts, few, few))
	if curve := fit.Record.Result.Force; len(curve.Points) != 2 || !warned(fit, "bent_curve") {
		t.Errorf("the curve %v has the warnings %v", curve, fit.Warnings)
	}
	six := []float64{0, 5, 10, 15, 20, 25}
	kinked := loadTable("force [counts]", hx711, six, []float64{0, 5, 10, 15, 20, 22})
	if fit := fitForce(t, kinked); !warned(fit, "unsupported_bend") {
		t.Errorf("the curve %v has the warnings %v", fit.Record.Result.Force, fit.Warnings)
	}
}

func TestForceReportsHysteresis(t *testing.T) {
	noise, load, lagging := fixture.Noise(4), presses(8), 0.0
	tip := fixture.Recording("force [V]", 3700, 100, func(t float64) []float64 {
		lagging = max(load(t)-3, min(load(t)+3, lagging))
		return []float64{publishedVolts(lagging) + 0.003*noise()}
	})
	plate := fixture.Recording("force", 9750, 250, func(t float64) []float64 { return []float64{load(t - 1)} })
	fit := mustCalibrate(t, crutchlab.SensorForce, calibration.Options{References: []crutchlab.Recording{plate}}, tip)
	fixture.Within(t, "hysteresis", fit.Record.Residuals["hysteresis_n"], 6, 1.5)
	fixture.Within(t, "worst error", worstForceError(fit, publishedVolts), 0, 3)
}

func TestForceRefusals(t *testing.T) {
	noise, load := fixture.Noise(5), presses(7)
	with := func(raw func(forceN, t float64) float64, scale float64) crutchlab.Recording {
		return fixture.Recording("force [V],reference", 3400, 100, func(t float64) []float64 {
			return []float64{raw(scale*load(t), t) + 0.003*noise(), scale * load(t)}
		})
	}
	table := func(rows ...[]float64) crutchlab.Recording {
		return fixture.Recording("force [V],reference", len(rows), 0, func(i float64) []float64 { return rows[int(i)] })
	}
	sound := func(f, _ float64) float64 { return publishedVolts(f) }
	for i, c := range []struct {
		rec  crutchlab.Recording
		want string
	}{
		{with(sound, 0.02), "hardly changes"},
		{with(func(f, _ float64) float64 { return min(1.4, publishedVolts(f)) }, 1), "saturated"},
		{with(func(_, _ float64) float64 { return 0.5 }, 1), "does not follow"},
		{with(func(f, t float64) float64 { return publishedVolts(f) + t/50 }, 1), "poor"},
		{table([]float64{0.04, 0}, []float64{2, 500}), "too few"},
		{
			table([]float64{0.1, 0}, []float64{0.9, 100}, []float64{0.5, 200}, []float64{1.3, 300},
				[]float64{1.7, 400}),
			"no more than",
		},
		{table([]float64{1, 100}), "hardly changes"},
		{table([]float64{math.NaN(), 100}), "no row has both"},
		{fixture.Recording("force [V]", 100, 100, func(float64) []float64 { return []float64{1} }), "no column named"},
		{fixture.Recording("acc_x", 100, 100, func(float64) []float64 { return []float64{1} }), "no force channel"},
	} {
		t.Run(fmt.Sprint(i, c.want), func(t *testing.T) { wantRefusal(t, crutchlab.SensorForce, c.rec, c.want) })
	}
	unknocked := func(t float64) float64 { return ramp(t) - knockAt(t, 2.003) }
	wantRefusal(t, crutchlab.SensorForce,
		fixture.Recording("force [V]", 1700, 50, func(t float64) []float64 {
			return []float64{publishedVolts(unknocked(t)) + 0.003*noise()}
		}),
		"other time shifts", fixture.Recording("force", 3400, 100, func(t float64) []float64 {
			return []float64{unknocked(t - 1)}
		}))
	unrelated := fixture.Recording(
		"force",
		6000,
		200,
		func(t float64) []float64 { return []float64{250 + 250*math.Sin(t*t/9)} },
	)
	wantRefusal(t, crutchlab.SensorForce, rehearsed(t, "plate", 1), "does not match", unrelated)
}

func TestInclinometer(t *testing.T) {
	noise := fixture.Noise(6)
	angle := func(t float64) float64 { // seven poses, 15° apart
		return -45 + 15*min(6, math.Floor(max(0, t)/4)+max(0, math.Mod(t, 4)-3))
	}
	volts := func(deg float64) float64 { return 2.5 - 2*math.Sin(deg*math.Pi/180) }
	tip := func(header string, truth func(t float64) float64) crutchlab.Recording {
		return fixture.Recording(header, 1350, 50, func(t float64) []float64 {
			return []float64{volts(angle(t)) + 0.002*noise(), truth(t)}
		})
	}
	reference := fixture.Recording("pitch [rad]", 3500, 120, func(t float64) []float64 {
		return []float64{(angle(t-1.7) + 0.03*noise()) * math.Pi / 180}
	})
	for name, fit := range map[string]*calibration.Fit{
		"typed": mustCalibrate(t, crutchlab.SensorInclinometer, calibration.Options{},
			tip("incl_pitch [V],reference", func(t float64) float64 { return -45 + 15*math.Floor(t/4) })),
		"file": mustCalibrate(t, crutchlab.SensorInclinometer,
			calibration.Options{References: []crutchlab.Recording{reference}},
			tip("incl_pitch [V],temperature", func(float64) float64 { return 20 })),
	} {
		// The best line through a sine at these seven angles.
		fixture.Within(t, name+" at 30°", fit.Record.Result.InclPitch.At(volts(30)), 31.03, 0.1)
		fixture.Within(t, name+" non-linearity", fit.Record.Residuals["non_linearity_deg"], 1.12, 0.1)
		fixture.Within(t, name+" poses", fit.Record.Residuals["poses"], 7, 0)
	}

	poses := rehearsed(t, "angles", 1)
	fit := mustCalibrate(t, crutchlab.SensorInclinometer, calibration.Options{}, poses)
	for _, p := range sim.KnownErrors().InclPitch.Points {
		fixture.Within(t, "by accelerometer", fit.Record.Result.InclPitch.At(p[0]), p[1], 0.1)
	}
	wantRefusal(t, crutchlab.SensorInclinometer, excerpt(poses, 0, 9, 1), "too few")
	wantRefusal(t, crutchlab.SensorInclinometer, fixture.Altered(poses, "incl", "V", func(v float64) float64 {
		return min(v, 3.2)
	}), "saturated")
	wantRefusal(t, crutchlab.SensorInclinometer, fixture.Altered(poses, "incl", "V", func(float64) float64 {
		return 2 + 0.01*noise()
	}), "")
	wantRefusal(t, crutchlab.SensorInclinometer, fixture.Altered(poses, "incl", "V", math.Exp), "poor")
	wantRefusal(t, crutchlab.SensorInclinometer, fixture.Altered(poses, "acc", "counts", func(v float64) float64 {
		return 400 * v
	}), "calibrate it first")
}

func TestListsWithoutTimesArePairedRowByRow(t *testing.T) {
	volts := fixture.Recording("incl_pitch [V]", 7, 0, func(i float64) []float64 { return []float64{1 + i/2} })
	angles := fixture.Recording("angle", 7, 0, func(i float64) []float64 { return []float64{15*i - 45} })
	fit := mustCalibrate(t, crutchlab.SensorInclinometer,
		calibration.Options{References: []crutchlab.Recording{angles}}, volts)
	fixture.Within(t, "angle at 3 V", fit.Record.Result.InclPitch.At(3), 15, 1e-9)
	wantRefusal(
		t,
		crutchlab.SensorInclinometer,
		volts,
		"needs times",
		fixture.Recording("angle", 6, 0, func(i float64) []float64 {
			return []float64{i}
		}),
	)
}
