package app_test

import (
	"errors"
	"path/filepath"
	"testing"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/processing/calibration"
	"crutchlab/storage/files"
)

// unnamedForce is the calibration of a tip that sends no name, and some counts for each newton.
func unnamedForce(t *testing.T, countsPerN float64) app.NewCalibration {
	t.Helper()
	fit, err := calibration.Datasheet{Sensitivity: countsPerN}.Fit(crutchlab.SensorForce, nil)
	if err != nil {
		t.Fatal(err)
	}
	return app.NewCalibration{Fit: fit, Tip: "Left one", Equipment: "scale 3"}
}

func TestAWithdrawnCalibrationLeavesTheTipAndItsProfile(t *testing.T) {
	a := emptyLab(t)
	var last app.SavedCalibration
	for _, countsPerN := range []float64{10, 20} {
		var err error
		if last, err = a.SaveCalibration(unnamedForce(t, countsPerN)); err != nil {
			t.Fatal(err)
		}
	}
	for _, step := range []struct {
		withdrawn bool
		wantN     float64
	}{{true, 100}, {false, 50}, {true, 100}} {
		if _, err := a.WithdrawCalibration(last.Record.ID, step.withdrawn); err != nil {
			t.Fatal(err)
		}
		inForce, _ := a.Library.CalibrationInForce("Left one")
		profile, _ := files.LoadProfile(a.Library.Dir(), "Left-one")
		if inForce.Force.At(1000) != step.wantN || profile.Calibration.Force.At(1000) != step.wantN {
			t.Errorf("withdrawn %v: got %v and %v", step.withdrawn, inForce.Force, profile.Calibration.Force)
		}
	}

	path, other := filepath.Join(t.TempDir(), "tip.json"), emptyLab(t)
	if err := a.Library.ExportCalibrations(path, "Left one"); err != nil {
		t.Fatal(err)
	}
	if _, err := other.ImportCalibrations(path); err != nil {
		t.Fatal(err)
	}
	history, _ := other.Library.Calibrations("Left one")
	if len(history) != 2 || history[1].Withdrawn.IsZero() || history[1].Equipment != "scale 3" {
		t.Errorf("on another computer the history is %+v", history)
	}
}

func TestSavingACalibrationReplacesNoStrangersProfileUnasked(t *testing.T) {
	a := emptyLab(t)
	if err := files.SaveProfile(a.Library.Dir(), crutchlab.Profile{Name: "Left-one", RateHz: 80}); err != nil {
		t.Fatal(err)
	}
	n := unnamedForce(t, 10)
	_, err := a.SaveCalibration(n)
	if tips, _ := a.Library.Tips(); !errors.As(err, &app.ProfileTakenError{}) || len(tips) > 0 {
		t.Fatalf("got %v, and calibrations of %v", err, tips)
	}
	n.Replace, n.Profile = true, crutchlab.Profile{Name: "sketch", Mounting: "y,z,x", Matches: "a,b,"}
	if _, err := a.SaveCalibration(n); err != nil {
		t.Fatal(err)
	}
	// A later calibration keeps the settings of the tip's own profile.
	saved, err := a.SaveCalibration(unnamedForce(t, 20))
	if p := saved.Profile; err != nil || p.Mounting != "y,z,x" || p.Matches != "" || p.Tip != "Left one" {
		t.Errorf("got %+v, %v", p, err)
	}
}
