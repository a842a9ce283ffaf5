package storage

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"os"
	"testing"
	"time"

	"crutchlab"
)

func samplesDigest(rec crutchlab.Recording) []byte {
	hash := sha256.New()
	for _, s := range rec.Streams {
		fmt.Fprint(hash, s.Channels)
		for _, column := range storedColumns(s) {
			_ = binary.Write(hash, binary.LittleEndian, column) // a hash takes any number of bytes
		}
	}
	return hash.Sum(nil)[:8]
}

// The fixture holds simulated walks and a row in every table. It was written at schema 1 and must
// never be written again: it stands for the libraries that clinics have. The digests are those of
// the samples before they were stored.
func TestLibraryOfSchema1OpensWhole(t *testing.T) {
	dir := t.TempDir()
	succeed(t, os.CopyFS(dir, os.DirFS("testdata/schema1")))
	restored := emptyLibrary(t)
	succeed(t, restored.Restore(t.Context(), "testdata/schema1/library.db"))
	for _, l := range []*Library{libraryIn(t, dir), restored} {
		expectSame(t, "health", need(l.Check(t.Context())), Health{Patients: 2, Trials: 4, Samples: 680, Problems: []string{}})
		expectSame(t, "patients", need(l.Patients()), []crutchlab.Patient{
			{Code: "SIM-1", Name: "Simulated walker é Ω Ж", BirthYear: 1960, Sex: "other", HeightCm: 172.5, Condition: crutchlab.MultipleSclerosis, Notes: "Not a person."},
			{Code: "SIM-2"},
		})
		var listed []string
		for _, trial := range need(l.Trials(Filter{})) {
			listed = append(listed, fmt.Sprintf("%s %d %s %s %q %x", trial.Patient, trial.Number, trial.Started.Format(time.RFC3339),
				trial.Status, trial.Excluded, samplesDigest(need(l.Recording(trial.ID)))))
		}
		expectSame(t, "trials", listed, []string{
			`SIM-1 1 2026-03-02T09:30:00+01:00 complete "" 3fbd4e7537fb22b5`,
			`SIM-2 1 2026-03-02T09:35:00+01:00 complete "stumbled" 41cd054bb7774f1b`,
			`SIM-1 4 2026-03-02T09:45:00+01:00 interrupted "" 3e9499631b379c2c`,
		})
		expectFixtureWalk(t, l)
		succeed(t, l.UndeleteTrial(3))
		expectSame(t, "next number", addRamp(l, "SIM-1", 2).Number, 5)
	}
}

func expectFixtureWalk(t *testing.T, l *Library) {
	t.Helper()
	trial, rec, calibration := need(l.Trial(1)), need(l.Recording(1)), need(l.CalibrationRecord(1))
	expectSame(t, "trial", trial, crutchlab.Trial{
		ID: 1, Patient: "SIM-1", Number: 1, Samples: 600, LostSamples: 2, Status: crutchlab.Complete, Simulated: true,
		UID: trial.UID, Started: trial.Started, DurationS: 5.99, Source: "sim",
		Visit: crutchlab.Visit{WeightKg: 77.8, EDSS: new(6.5), Aid: "forearm crutch", Side: "right", Crutches: 1},
		Test:  crutchlab.Test{Protocol: "10mwt", Pace: crutchlab.Comfortable, TimedDistanceM: 8, TargetLowPBW: 10, TargetHighPBW: 20},
	})
	expectSame(t, "marks", rec.Marks, []crutchlab.Marker{
		{Number: 1, TimeS: 2, Source: crutchlab.MarkDevice}, {Number: 2, TimeS: 5.5, Source: crutchlab.MarkEdited},
	})
	expectSame(t, "warning", rec.Warnings[0], crutchlab.Warning{Code: "gap", Message: "Two samples were lost."})
	expectSame(t, "log", changeLog(l, 1)[0], "weight: 778 kg > 77.8 kg")
	expectSame(t, "profile", rec.Streams[0].Profile, crutchlab.Profile{Name: "fixture", Mounting: "+x,+y,+z", IMUHeightM: 0.1, ForceDelayS: 0.02})

	result := crutchlab.Calibration{
		Force: &crutchlab.Curve{Points: [][2]float64{{0, 0}, {100, 102}}, RawUnit: "N"},
		Acc:   &crutchlab.Fit{Offset: [3]float64{0.1, 0, 0}, Matrix: [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
	}
	expectSame(t, "calibration", []any{calibration.Tip, calibration.Result, calibration.Residuals["rms_n"], calibration.Raw.Columns},
		[]any{rec.Streams[0].Facts[crutchlab.FactDevice], result, 0.5, [][]float64{{0, 100}, {0, 102}}})
	expectSame(t, "reprocessed", rec.Streams[0].Calibration, result)
	succeed(t, l.UndoReprocess(1))
	expectSame(t, "as recorded", need(l.Recording(1)).Streams[0].Calibration, crutchlab.Calibration{ForceZeroN: 1.5})
}
