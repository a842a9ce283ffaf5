package storage_test

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/storage"
)

func emptyLibrary(t *testing.T) *storage.Library {
	t.Helper()
	lib, err := storage.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = lib.Close() })
	return lib
}

func TestCalibrationsMoveBetweenLibraries(t *testing.T) {
	here, there, path := emptyLibrary(t), emptyLibrary(t), filepath.Join(t.TempDir(), "tip.json")
	sent, err := here.AddCalibration(crutchlab.CalibrationRecord{
		Tip: "Tip 7", Sensor: crutchlab.SensorForce, Procedure: "weights", Operator: "op",
		Date: time.Now().Add(-time.Hour),
		Result: crutchlab.Calibration{Force: &crutchlab.Curve{
			Points:  [][2]float64{{0.1, 30}, {2, 500}},
			RawUnit: "V",
		}},
		Residuals: map[string]float64{"rms_n": 1.5},
		Raw: crutchlab.Table{
			Channels: []crutchlab.Channel{{Name: "force", Unit: "V"}},
			Columns:  [][]float64{{1.0 / 3, math.NaN()}},
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	if err := here.ExportCalibrations(path, "Tip 7"); err != nil {
		t.Fatal(err)
	}
	whole, _ := os.ReadFile(path)
	text := string(whole)
	for bad, want := range map[string]string{
		text[:len(text)/2]: "not a whole calibration file",
		strings.Replace(text, `"version":1`, `"version":2`, 1): "newer",
		strings.Replace(text, "[2,500]", "[0,500]", 1):         "rising order",
		strings.Replace(text, `"date":"2`, `"date":"3`, 1):     "future",
	} {
		if _, err := there.ImportCalibrations(fileWith(t, "tip.json", bad)); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for range 2 {
		if _, err := there.ImportCalibrations(path); err != nil {
			t.Fatal(err)
		}
	}
	history, _ := there.Calibrations("Tip 7")
	if len(history) != 1 {
		t.Fatalf("the history holds %d calibrations, want 1", len(history))
	}
	got, _ := there.CalibrationRecord(history[0].ID)
	if raw := got.Raw.Columns[0]; !reflect.DeepEqual(got.Result, sent.Result) || !got.Date.Equal(sent.Date) ||
		got.Operator != "op" ||
		got.Residuals["rms_n"] != 1.5 || raw[0] != 1.0/3 || !math.IsNaN(raw[1]) {
		t.Errorf("got %+v, want %+v", got, sent)
	}
}
