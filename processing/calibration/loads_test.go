package calibration_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/processing/calibration"
)

var guideKg = []float64{0, 5, 7.5, 10, 15, 20, 30, 40, 50}

// hx711 is a straight cell behind a 24-bit converter.
func hx711(forceN float64) float64 { return 84000 + 2150*forceN }

// loadTable is a row for each load, as given and as it truly was.
func loadTable(header string, raw func(forceN float64) float64, givenKg, trueKg []float64) crutchlab.Recording {
	return fixture.Recording(header+",reference [kg]", len(givenKg), 0, func(i float64) []float64 {
		return []float64{raw(trueKg[int(i)] * crutchlab.StandardGravity), givenKg[int(i)]}
	})
}

func fitForce(t *testing.T, rec crutchlab.Recording, references ...crutchlab.Recording) *calibration.Fit {
	t.Helper()
	return mustCalibrate(t, crutchlab.SensorForce, calibration.Options{References: references}, rec)
}

func TestFiguresOfALineWorkedByHand(t *testing.T) {
	// The loads are 100·raw + (2, −4, 0, 4, −2), and that term is orthogonal to both 1 and raw. A point's
	// leave-one-out miss is its residual over 1 − leverage, with leverages 0.6, 0.3, 0.2, 0.3 and 0.6.
	loads := []float64{102, 196, 300, 404, 498}
	fit := fitForce(t, fixture.Recording("force [V],reference", 5, 0, func(i float64) []float64 {
		return []float64{i + 1, loads[int(i)]}
	}))
	fixture.Within(t, "2.5 V", fit.Record.Result.Force.At(2.5), 250, 1e-9)
	for key, want := range map[string]float64{
		"rms_n": math.Sqrt(8), "worst_n": 4, "non_linearity_n": 4, "bias_n": 0, "upper_limit_n": 1.96 * math.Sqrt(10),
		"r2": 1 - 8.0/20008, "leave_one_out_n": math.Sqrt((2*25 + 2*16/0.49) / 5),
	} {
		fixture.Within(t, key, fit.Record.Residuals[key], want, 1e-6)
	}
	if row := calibration.Describe(fit.Record.Result)[0]; row != [2]string{"Sensitivity", "0.01 V per N"} {
		t.Errorf("got %v", row)
	}
}

func TestAnyOneWrongLoadIsLeftOut(t *testing.T) {
	for i := 1; i < len(guideKg); i++ {
		for _, errorKg := range []float64{-2, 2, 10} {
			given := slices.Clone(guideKg)
			given[i] += errorKg
			if slices.Contains(guideKg, given[i]) {
				continue
			}
			fit := fitForce(t, loadTable("force [counts]", hx711, given, guideKg))
			if miss := worstForceError(fit, hx711); !warned(fit, "odd_load") || miss > 0.01 {
				t.Errorf("%v: off by %.1f N, with the warnings %v", given, miss, fit.Warnings)
			}
			if worst := fit.Record.Residuals["worst_n"]; worst > 0.01 {
				t.Errorf("%v: the load that was left out counts as %.1f N of error", given, worst)
			}
		}
	}
}

func TestAWrongLoadOnABentSensorIsNeverPassedOver(t *testing.T) {
	for i := 1; i < len(guideKg); i++ {
		given := slices.Clone(guideKg)
		given[i] *= 1.22
		rec := loadTable("force [V]", publishedVolts, given, guideKg)
		fit, err := calibration.Calibrate(crutchlab.SensorForce, []crutchlab.Recording{rec}, calibration.Options{})
		if err == nil && len(fit.Warnings) == 0 && worstForceError(fit, publishedVolts) > 15 {
			t.Errorf("%v: off by %.0f N without a word", given, worstForceError(fit, publishedVolts))
		}
	}
}

func TestWrongLoadsInARowOnACellWithADeadZoneAreNeverPassedOver(t *testing.T) {
	straight := func(forceN float64) float64 { return hx711(max(forceN, 25)) }
	for _, raw := range []func(float64) float64{publishedVolts, straight} {
		for first := 3; first < len(guideKg)-1; first++ {
			held := slices.Clone(guideKg)
			for i := first; i < len(held); i++ { // from here on, each step adds less than it should
				held[i] = held[i-1] + 0.6*(guideKg[i]-guideKg[i-1])
			}
			rec := loadTable("force [V]", raw, guideKg, held)
			fit, err := calibration.Calibrate(crutchlab.SensorForce, []crutchlab.Recording{rec}, calibration.Options{})
			if err == nil && len(fit.Warnings) == 0 {
				t.Errorf("%v: off by %.0f N without a word", held, worstForceError(fit, raw))
			}
		}
	}
}

func TestStackedPlatesTakenForHeavierLoads(t *testing.T) {
	rec := loadTable("force [counts]", hx711, guideKg, []float64{0, 5, 7.5, 10, 15, 20, 25, 30, 35})
	if fit := fitForce(t, rec); !warned(fit, "bent_curve") {
		t.Errorf("the warnings are %v", fit.Warnings)
	}
	readings, _ := calibration.Gather(crutchlab.SensorForce, []crutchlab.Recording{rec}, calibration.Options{})
	if _, err := readings.Fit(calibration.Options{Line: true}); err == nil {
		t.Fatal("a line was accepted")
	}
	var values []float64
	for _, p := range readings.Points() {
		values = append(values, p.Value)
	}
	values[6], values[7], values[8] = 25*crutchlab.StandardGravity, math.NaN(), 35*crutchlab.StandardGravity
	fit, err := readings.Corrected(values).Fit(calibration.Options{Line: true})
	if err != nil || len(fit.Warnings) > 0 || len(fit.Own.Loads) != 8 {
		t.Fatalf("once corrected: %+v, %v", fit, err)
	}
	fixture.Within(t, "worst error", worstForceError(fit, hx711), 0, 0.01)
}

func TestABathroomScalesScatterMakesNoBendAndNoDeadZone(t *testing.T) {
	bent := 0
	for seed := range uint64(20) {
		noise, held := fixture.Noise(seed), slices.Clone(guideKg)
		for i := 1; i < len(held); i++ {
			held[i] += 0.3 * noise()
		}
		fit := fitForce(t, loadTable("force [counts]", hx711, guideKg, held))
		if curve := fit.Record.Result.Force; len(curve.Points) > 2 || curve.Floor != nil {
			bent++
		}
	}
	if bent > 2 {
		t.Errorf("%d of 20 straight cells got a bend or a dead zone", bent)
	}
}

func TestTheFitFindsTheDeadZone(t *testing.T) {
	plate := rehearsedPlate()
	for name, fit := range map[string]*calibration.Fit{
		"weights": fitForce(t, loadTable("force [V]", publishedVolts, guideKg, guideKg)),
		"plate":   fitForce(t, rehearsed(t, "plate", 1), plate),
	} {
		tip := fixture.Recording("force [V]", 2, 0, func(i float64) []float64 {
			return []float64{publishedVolts(110 * i)}
		}).Streams[0]
		tip.Calibration = fit.Record.Result
		forces := tip.Calibrated().Columns[0]
		fixture.Within(t, name+" unloaded", forces[0], 0, 0.3)
		fixture.Within(t, name+" loaded", forces[1], 110, 1)
		fixture.Within(t, name+" dead zone", fit.Record.Residuals["dead_zone_n"], 23.76, 1)
		if typed := name == "weights"; warned(fit, "bent_curve") != typed || len(fit.Warnings) > 1 {
			t.Errorf("%s: %v", name, fit.Warnings)
		}
	}
}

func TestACellWhoseReadingFalls(t *testing.T) {
	falling := func(forceN float64) float64 { return 3 - publishedVolts(forceN) }
	plate := rehearsedPlate()
	pressed := fixture.Altered(rehearsed(t, "plate", 1), "force", "V", func(v float64) float64 { return 3 - v })
	for name, fit := range map[string]*calibration.Fit{
		"weights": fitForce(t, loadTable("force [V]", falling, guideKg, guideKg)), "plate": fitForce(t, pressed, plate),
	} {
		fixture.Within(t, name, worstForceError(fit, falling), 0, 1)
		fixture.Within(t, name+" floor", *fit.Record.Result.Force.Floor, 2.96, 0.002)
	}
}

func TestCountsWithoutAUnitAreNeverCalledNewtons(t *testing.T) {
	fit := fitForce(t, loadTable("force", hx711, guideKg, guideKg))
	rows := calibration.Describe(fit.Record.Result)
	if rows[0][1] != "2150 raw units per N" || rows[1][1] != "84000 raw units reads 0.0 N" ||
		fit.Own.RawUnit != "raw units" {
		t.Errorf("got %v", rows)
	}
}

func TestDatasheetFactors(t *testing.T) {
	fit, err := calibration.Datasheet{RawUnit: "counts", Zero: 84000, Sensitivity: -2150}.Fit(crutchlab.SensorForce,
		nil)
	if err != nil {
		t.Fatal(err)
	}
	fixture.Within(t, "force", fit.Record.Result.Force.At(84000-215000), 100, 1e-9)
	rising := []crutchlab.Recording{loadTable("force [counts]", hx711, guideKg, guideKg)}
	if _, err := fit.Check(rising, calibration.Options{}); err == nil {
		t.Error("factors of the wrong sign passed a check")
	}

	fit, _ = calibration.Datasheet{Sensitivity: 16384, GyrSensitivity: 131}.Fit(crutchlab.SensorIMU, nil)
	fixture.Within(t, "1 g", fit.Record.Result.Acc.Apply([3]float64{0, 0, 16384})[2], 9.80665, 1e-9)
	fixture.Within(t, "180 °/s", fit.Record.Result.Gyr.Apply([3]float64{131 * 180, 0, 0})[0], math.Pi, 1e-9)
	if _, err := (calibration.Datasheet{}).Fit(crutchlab.SensorForce, nil); err == nil {
		t.Error("a sensitivity of 0 was accepted")
	}
}

func TestUprightBecomesZero(t *testing.T) {
	sin, cos := math.Sincos(6 * math.Pi / 180)
	still := func(swayDeg float64) crutchlab.Recording {
		return fixture.Recording("acc_x,acc_y,acc_z,incl_pitch", 200, 100, func(t float64) []float64 {
			return []float64{-9.81 * sin, 0, 9.81 * cos, 2.5 + swayDeg*math.Sin(2*math.Pi*t)}
		})
	}
	rec := still(0)
	rec.Streams[0].Calibration.Tilt = &crutchlab.Tilt{PitchDeg: 1} // an earlier one is replaced, not added to
	tip := rec.Streams[0]
	tip.Calibration = mustCalibrate(t, crutchlab.SensorMounting, calibration.Options{}, rec).Record.Result
	fixture.Within(t, "acc_x", tip.Calibrated().Columns[0][0], 0, 1e-9)
	fixture.Within(t, "inclinometer", tip.Calibrated().Columns[3][0], 0, 1e-9)
	wantRefusal(t, crutchlab.SensorMounting, still(5), "swayed")
}

func TestWhenATipCountsAsCalibrated(t *testing.T) {
	now := time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)
	record := func(lightestN float64) crutchlab.CalibrationRecord {
		curve := &crutchlab.Curve{Points: [][2]float64{{0, lightestN}, {2, 500}}, RawUnit: "V"}
		return crutchlab.CalibrationRecord{
			Sensor: crutchlab.SensorForce, Date: now,
			Result: crutchlab.Calibration{Force: curve},
		}
	}
	good, withdrawn := record(0), record(0)
	withdrawn.Withdrawn = now
	for name, c := range map[string]struct {
		header     string
		record     crutchlab.CalibrationRecord
		forceN     float64
		calibrated bool
		warns      string
	}{
		"its own":              {"force [V]", good, 100, true, ""},
		"newtons, never tried": {"force [N]", crutchlab.CalibrationRecord{}, 100, false, ""},
		"only the IMU": {
			"force,acc_x",
			crutchlab.CalibrationRecord{Sensor: crutchlab.SensorIMU, Date: now},
			0,
			false, "",
		},
		"counts as newtons":     {"force", crutchlab.CalibrationRecord{}, 235786, false, "no crutch bears"},
		"another amplifier":     {"force [V]", good, 235786, false, "no crutch bears"},
		"another unit":          {"force [counts]", good, 235786, false, "does not apply"},
		"withdrawn":             {"force [V]", withdrawn, 1, false, "stay in V"},
		"its floor is not told": {"force [V]", record(40), 24, false, "unloaded tip"},
	} {
		source := crutchlab.Stream{Table: crutchlab.Table{Channels: crutchlab.Profile{}.Channels(strings.Split(c.header,
			","))}}
		source.Calibration = c.record.Result
		got := calibration.Judge([]crutchlab.CalibrationRecord{c.record}, source, c.forceN, now)
		said := ""
		for _, w := range got.Warnings {
			said += w.Message
		}
		if got.Calibrated != c.calibrated || !strings.Contains(said, c.warns) || (said == "") != (c.warns == "") {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestAGuideThatAsksTakesOnlyWhatIsConfirmed(t *testing.T) {
	procedure, _ := calibration.FindProcedure("weights")
	source := fixture.Recording("force [counts]", 0, 0, nil).Streams[0]
	guide, err := calibration.NewGuide(procedure, source, calibration.Options{Confirm: true})
	if err != nil {
		t.Fatal(err)
	}
	noise, timeS := fixture.Noise(1), 0.0
	hold := func(kg float64) {
		for range 200 {
			timeS += 0.02
			guide.Add(timeS, []float64{hx711(kg*crutchlab.StandardGravity) + 80*noise()})
		}
	}
	for step, kg := range []float64{0, 5, 10, 15, 20, 25, 30, 35, 40} {
		hold(kg)
		p := guide.Progress()
		if p.Step != step || !p.Asking || p.Value != guideKg[step] {
			t.Fatalf("with %g kg on, and not confirmed: %+v", kg, p)
		}
		if step >= 3 {
			fixture.Within(t, "the load now", float64(p.Now.Value), kg, 0.1)
		}
		guide.Confirm(kg)
		hold(kg)
	}
	fixture.Within(t, "worst error", worstForceError(fitForce(t, guide.Recording()), hx711), 0, 0.1)
}

func TestTheGuideCountsTheTurntablesTurnsInCounts(t *testing.T) {
	procedure, _ := calibration.FindProcedure("turntable")
	rec := inCounts(rehearsed(t, "turntable", 1))
	// The last spin takes 36.6 s, of which 0.6 s gather speed, and 3.5 s of rest follow it.
	p := follow(t, procedure, excerpt(rec, 0, rec.DurationS()-3.5-18.3, 2)).Progress()
	if p.TurnsWanted != 10 || p.Up != [3]float64{0, 0, 1} {
		t.Fatalf("got %+v", p)
	}
	fixture.Within(t, "turns", p.Turns, 5, 0.2)
}

func TestTheInclinometersGuideNeedsTheIMUFromTheStart(t *testing.T) {
	procedure, _ := calibration.FindProcedure("accelerometer")
	for _, header := range []string{"incl_pitch [V]", "incl_pitch [V],acc_x [counts],acc_y [counts],acc_z [counts]"} {
		_, err := calibration.NewGuide(
			procedure,
			fixture.Recording(header, 0, 0, nil).Streams[0],
			calibration.Options{},
		)
		if err == nil || !strings.Contains(err.Error(), "IMU") {
			t.Errorf("%s: got %v", header, err)
		}
	}
}

func TestAPlateWithoutTimesShowsItsRate(t *testing.T) {
	load := presses(7)
	tip := fixture.Recording("force [counts]", 680, 20, func(t float64) []float64 { return []float64{hx711(load(t))} })
	plate := fixture.Recording("Plate 1 Fz", 7200, 0, func(i float64) []float64 { return []float64{load(i/200 - 1)} })
	fit := fitForce(t, tip, plate)
	fixture.Within(t, "worst error", worstForceError(fit, hx711), 0, 1)
	if !warned(fit, "reference_rate") {
		t.Errorf("the warnings are %v", fit.Warnings)
	}
}

func TestAnyShortTableIsFittedOrRefused(t *testing.T) {
	random, accepted := rand.New(rand.NewPCG(1, 2)), 0
	for range 150 {
		scatter, floor := 60*random.Float64()*random.Float64(), 200*random.Float64()*random.Float64()
		rec := fixture.Recording("force [V],reference", 3+random.IntN(5), 0, func(float64) []float64 {
			loadN := 50 * float64(random.IntN(8))
			return []float64{math.Round(max(floor, loadN+scatter*random.NormFloat64()) / 10), loadN}
		})
		fit, err := calibration.Calibrate(crutchlab.SensorForce, []crutchlab.Recording{rec}, calibration.Options{})
		if err != nil {
			continue
		}
		accepted++
		if _, err := fit.MarshalJSON(); err != nil || !(fit.Record.Residuals["rms_n"] <= 0.035*350) {
			t.Errorf("%v gave %v, %v", rec.Streams[0].Columns, fit.Record.Residuals, err)
		}
	}
	if accepted < 20 {
		t.Errorf("only %d tables were accepted", accepted)
	}
}
