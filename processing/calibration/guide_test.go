package calibration_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/calibration"
)

// follow feeds a recording to a guide until it is done.
func follow(t *testing.T, p calibration.Procedure, rec crutchlab.Recording) *calibration.Guide {
	t.Helper()
	s := rec.Streams[0]
	guide, err := calibration.NewGuide(p, s, calibration.Options{})
	if err != nil {
		t.Fatal(err)
	}
	row := make([]float64, len(s.Columns))
	for i, timeS := range s.TimeS {
		for c := range row {
			row[c] = s.Columns[c][i]
		}
		guide.Add(timeS, row)
		if i%300 == 0 && guide.Progress().Done {
			break
		}
	}
	return guide
}

func TestEveryGuideFollowsItsRehearsalToAnAcceptedFit(t *testing.T) {
	for _, p := range calibration.Procedures() {
		t.Run(p.ID, func(t *testing.T) {
			rec := rehearsed(t, strings.TrimPrefix(p.Rehearsal, "calibrate-"), 1)
			guide := follow(t, p, inCountsFor(p, excerpt(rec, 0, math.Inf(1), 2)))
			if progress := guide.Progress(); !progress.Done {
				t.Fatalf("stuck at step %d of %d: %s %s", progress.Step+1, progress.Steps, progress.Instruction,
					progress.Hint)
			}
			var opts calibration.Options
			if p.ID == "plate" {
				opts.References = append(opts.References, rehearsedPlate())
			} else if p.Reference {
				angles, _ := sim.Reference(p.Rehearsal)
				opts.References = append(opts.References, angles)
			}
			fit := mustCalibrate(t, p.Sensor, opts, guide.Recording())
			if fit.Record.Procedure != p.ID || !calibration.Practised(fit.Record) {
				t.Errorf("filed as %q under the tip %q", fit.Record.Procedure, fit.Record.Tip)
			}
			if p.Sensor == crutchlab.SensorForce {
				fixture.Within(t, "worst error", worstForceError(fit, publishedVolts), 0, 3)
			}
			if p.Sensor == crutchlab.SensorInclinometer {
				fixture.Within(t, "45°", fit.Record.Result.InclPitch.At(3.92), 45, 0.1)
			}
		})
	}
}

func inCountsFor(p calibration.Procedure, rec crutchlab.Recording) crutchlab.Recording {
	if p.Sensor == crutchlab.SensorIMU {
		return inCounts(rec)
	}
	return rec
}

func TestGuidesDoNotAdvanceOnAWalkOrOnOnePose(t *testing.T) {
	walk, _ := sim.Generate(sim.Options{Seconds: 30, RateHz: 25, FromS: 5})
	for _, id := range []string{"weights", "angles", "hand", "sweep"} {
		p, _ := calibration.FindProcedure(id)
		if got := follow(t, p, walk).Progress().Step; got > 0 {
			t.Errorf("%s took %d steps from a walk", id, got)
		}
		if got := follow(t, p, excerpt(rehearsed(t, "weights", 1), 0, 60, 4)).Progress().Step; got > 1 &&
			id != "weights" {
			t.Errorf("%s took %d steps from a tip that never turned", id, got)
		}
	}
}

func TestBeforeASpinTheGuideAsksForNoNewPose(t *testing.T) {
	p, _ := calibration.FindProcedure("faces")
	got := follow(t, p, excerpt(rehearsed(t, "faces", 1), 0, 4, 2)).Progress()
	if got.TurnsWanted != 1 || !strings.Contains(got.Hint, "Mark where it stands") {
		t.Errorf("at %q the hint is %q", got.Instruction, got.Hint)
	}
}

func TestWeightsGuideIgnoresUnloadingAndCanGoBack(t *testing.T) {
	noise, p := fixture.Noise(1), calibration.Procedures()[0]
	guide := follow(t, p, fixture.Recording("force [V]", 2000, 100, func(t float64) []float64 {
		return []float64{publishedVolts([]float64{0, 49, 0, 73.5, 0}[int(t/4)]) + 0.003*noise()}
	}))
	if got := guide.Progress(); got.Step != 3 || got.Instruction != "Load the upright crutch with 10 kg." {
		t.Fatalf("got %+v, want three loads taken", got)
	}
	guide.Back()
	for i, kg := range guide.Recording().Streams[0].Column("reference") {
		if want := []float64{0, 5, -1, -1, -1}[i/400]; !math.IsNaN(kg) && kg != want {
			t.Fatalf("row %d is labelled %g kg", i, kg)
		}
	}
	guide.Take()
	if guide.Progress().Step != 3 {
		t.Error("Take did not take the step")
	}
}

func TestCalibrationWarningsAndDrift(t *testing.T) {
	now := time.Date(2025, 6, 1, 0, 0, 0, 0, time.UTC)
	channels := crutchlab.Profile{}.Channels([]string{"force [V]", "acc_x", "incl_pitch [V]"})
	history := []crutchlab.CalibrationRecord{
		{Sensor: crutchlab.SensorIMU, Date: now.AddDate(0, -7, 0)},
		{Sensor: crutchlab.SensorInclinometer, Date: now},
	}
	got := calibration.Warnings(history, channels, crutchlab.Profile{}, now)
	if len(got) != 2 || got[0].Code != "calibration_missing" || got[1].Code != "calibration_old" {
		t.Errorf("got %v, want the force missing and the IMU old", got)
	}

	older, newer := sim.KnownErrors(), sim.KnownErrors()
	newer.Force.Points[2][1] += 4
	newer.Acc.Offset[2] += 0.1
	history = append(history, crutchlab.CalibrationRecord{Date: now.AddDate(-1, 0, 0), Result: older})
	_, drift := calibration.DriftSincePrevious(history, crutchlab.CalibrationRecord{Date: now, Result: newer})
	for i, want := range []float64{4, 0, 0.0993, 0, 0} {
		fixture.Within(t, drift[i].Label, float64(drift[i].Value), want, 1e-4)
	}
}

func ExampleCalibrate() {
	weights := crutchlab.Table{
		Channels: crutchlab.Profile{}.Channels([]string{"force [V]", "reference [N]"}),
		Columns:  [][]float64{{0.1, 0.5, 0.9, 1.3, 1.7}, {0, 100, 200, 300, 400}},
	}
	recording := crutchlab.Recording{Streams: []crutchlab.Stream{{Table: weights}}}
	fit, err := calibration.Calibrate(crutchlab.SensorForce, []crutchlab.Recording{recording}, calibration.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("1 V is %.0f N\n", fit.Record.Result.Force.At(1))
	// Output: 1 V is 225 N
}
