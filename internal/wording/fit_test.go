package wording

import (
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/calibration"
)

var fitDay = time.Date(2025, 3, 14, 12, 0, 0, 0, time.UTC)

// knownLoads is a table of loads from 50 to 450 N, and what a cell reads at each.
func knownLoads(read func(loadN float64) float64) crutchlab.Recording {
	var s crutchlab.Stream
	s.Channels = []crutchlab.Channel{{Name: crutchlab.Force, Unit: "counts"}, {Name: "reference", Unit: "N"}}
	s.Columns = make([][]float64, 2)
	for loadN := 50.0; loadN <= 450; loadN += 40 {
		s.Columns[0], s.Columns[1] = append(s.Columns[0], read(loadN)), append(s.Columns[1], loadN)
	}
	return crutchlab.Recording{Streams: []crutchlab.Stream{s}}
}

func TestFitWarningsAreThoseOfTheFit(t *testing.T) {
	straight := knownLoads(func(n float64) float64 { return n })
	bent := knownLoads(func(n float64) float64 { return n + 0.3*max(0, n-250) })
	odd := knownLoads(func(n float64) float64 { return n + map[float64]float64{250: 25}[n] })
	faces, _ := sim.Rehearse("calibrate-faces", 0)
	faces.Streams[0].TimeS = nil
	for name, c := range map[string]struct {
		sensor  crutchlab.Sensor
		rec     crutchlab.Recording
		options calibration.Options
		code    string
	}{
		"straight":     {crutchlab.SensorForce, straight, calibration.Options{}, ""},
		"bent":         {crutchlab.SensorForce, bent, calibration.Options{}, "bent_curve"},
		"kept to line": {crutchlab.SensorForce, bent, calibration.Options{Line: true}, "bent_curve"},
		"odd":          {crutchlab.SensorForce, odd, calibration.Options{Line: true}, "odd_load"},
		"no times":     {crutchlab.SensorIMU, faces, calibration.Options{GravityMS2: 9.78}, "no_time"},
	} {
		fit, err := calibration.Calibrate(c.sensor, []crutchlab.Recording{c.rec}, c.options)
		if err != nil {
			t.Fatal(name, err)
		}
		var want, codes []string
		for _, w := range fit.Warnings {
			want, codes = append(want, w.Message), append(codes, w.Code)
		}
		got := FitWarnings(fit.Record, nil)
		if !slices.Equal(got, want) || slices.Contains(codes, c.code) == (c.code == "") {
			t.Errorf("%s: %q, want %q; the fit gave %q, want %q", name, got, want, codes, c.code)
		}
	}
}

func TestFitWarningsSayWhatTheRecordCannotTell(t *testing.T) {
	loads := knownLoads(func(n float64) float64 { return n })
	fit, err := calibration.Calibrate(crutchlab.SensorForce, []crutchlab.Recording{loads}, calibration.Options{})
	if err != nil {
		t.Fatal(err)
	}
	type records = []crutchlab.CalibrationRecord
	want := func(record crutchlab.CalibrationRecord, history records, words string) {
		t.Helper()
		got := strings.Join(FitWarnings(record, history), " ")
		if !strings.Contains(got, words) || words == "" && got != "" {
			t.Errorf("%s: %q, want %q", record.Procedure, got, words)
		}
	}
	record := fit.Signed("Tip 7", "", fitDay)
	record.Result.Force.Points[1][1]++
	want(record, nil, "do not give this result")
	record.Raw = crutchlab.Table{}
	want(record, nil, "without its readings")
	typed, err := calibration.Datasheet{Sensitivity: 2}.Fit(crutchlab.SensorForce, nil)
	if err != nil {
		t.Fatal(err)
	}
	want(typed.Record, nil, "")

	angles := crutchlab.CalibrationRecord{Sensor: crutchlab.SensorInclinometer, Procedure: "accelerometer"}
	imu := crutchlab.CalibrationRecord{Result: crutchlab.Calibration{Acc: &crutchlab.Fit{}}}
	angles.Date, imu.Date = fitDay, fitDay.Add(time.Hour)
	want(angles, records{imu}, "passes to the inclinometer")
	imu.Date = fitDay.Add(-time.Hour)
	want(angles, records{imu}, "")
}
