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
		expectSame(t, "health", need(l.Check(t.Context())),
			Health{Patients: 2, Trials: 4, Samples: 680, Problems: []string{}})
		expectSame(t, "patients", need(l.Patients()), []crutchlab.Patient{
			{
				Code: "SIM-1", Name: "Simulated walker é Ω Ж", BirthYear: 1960, Sex: "other", HeightCm: 172.5,
				Condition: crutchlab.MultipleSclerosis, Notes: "Not a person.",
			},
			{Code: "SIM-2"},
		})
		var listed []string
		for _, trial := range need(l.Trials(Filter{})) {
			listed = append(listed, fmt.Sprintf("%s %d %s %s %q %x", trial.Patient, trial.Number,
				trial.Started.Format(time.RFC3339),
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
		Test: crutchlab.Test{
			Protocol: "10mwt", Pace: crutchlab.Comfortable, TimedDistanceM: 8, TargetLowPBW: 10,
			TargetHighPBW: 20,
		},
	})
	expectSame(t, "marks", rec.Marks, []crutchlab.Marker{
		{Number: 1, TimeS: 2, Source: crutchlab.MarkDevice}, {Number: 2, TimeS: 5.5, Source: crutchlab.MarkEdited},
	})
	expectSame(t, "warning", rec.Warnings[0], crutchlab.Warning{Code: "gap", Message: "Two samples were lost."})
	expectSame(t, "log", changeLog(l, 1)[0], "weight: 778 kg > 77.8 kg")
	expectSame(t, "profile", rec.Streams[0].Profile,
		crutchlab.Profile{Name: "fixture", Mounting: "+x,+y,+z", IMUHeightM: 0.1, ForceDelayS: 0.02})

	result := crutchlab.Calibration{
		Force: &crutchlab.Curve{Points: [][2]float64{{0, 0}, {100, 102}}, RawUnit: "N"},
		Acc:   &crutchlab.Fit{Offset: [3]float64{0.1, 0, 0}, Matrix: [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
	}
	expectSame(t, "calibration",
		[]any{calibration.Tip, calibration.Result, calibration.Residuals["rms_n"], calibration.Raw.Columns},
		[]any{rec.Streams[0].Facts[crutchlab.FactDevice], result, 0.5, [][]float64{{0, 100}, {0, 102}}})
	expectSame(t, "reprocessed", rec.Streams[0].Calibration, result)
	succeed(t, l.UndoReprocess(1))
	expectSame(t, "as recorded", need(l.Recording(1)).Streams[0].Calibration, crutchlab.Calibration{ForceZeroN: 1.5})
}

// Every copy of a released library gives its trials the same identifiers, and keeps itself as it was first.
func TestUpgradeToSchema2KeepsABackupAndFixesIdentifiers(t *testing.T) {
	dir := t.TempDir()
	succeed(t, os.CopyFS(dir, os.DirFS("testdata/schema1")))
	l := libraryIn(t, dir)
	expectSame(t, "identifier", need(l.Trial(1)).UID, firstUID)
	backup := need(l.Backups())[0]
	expectSame(t, "backup", []any{backup.Reason, need(l.peekVersion(backup.Path))}, []any{beforeUpgrade, 1})
}

// These two were written at schema 2 from the fixture above, with a row in each new table and a value in
// each new column, and must never be written again either. The pack is of SIM-1, encrypted.
func TestLibraryOfSchema2AndItsPackOpenWhole(t *testing.T) {
	dir := t.TempDir()
	succeed(t, os.CopyFS(dir, os.DirFS("testdata/schema2")))
	opened, unpacked := libraryIn(t, dir), emptyLibrary(t)
	need(unpacked.Unpack(t.Context(), "testdata/pack1/SIM-1.crutchpack", UnpackOptions{Passphrase: "fixture"}))
	for _, l := range []*Library{opened, unpacked} {
		expectSame(t, "damage", need(l.Check(t.Context())).Problems, []string{})
		p, trials := need(l.Patient("SIM-1")), need(l.Trials(Filter{Patient: "SIM-1"}))
		expectSame(t, "patient", []any{p.Born(), p.Identifier, p.Measures.FootLengthM, p.Prescription.String()}, []any{
			"2 Mar 1960", "77", 0.27,
			"left leg, operated on 1 Feb 2026: at most 20 kg until the end of week 4, then at most 50% of body weight",
		})
		walk, typed := trials[0], trials[2]
		expectSame(t, "walk", []any{walk.UID, walk.Notes, walk.Test.TargetOn}, []any{firstUID, "slow", crutchlab.OnLeg})
		expectSame(t, "visit", walk.Visit, crutchlab.Visit{
			WeightKg: 77.8, EDSS: new(6.5), Aid: "forearm crutch", Side: "right", Crutches: 1, AffectedLeg: "left",
			Assistance: "supervision", Orthosis: "AFO", Pain: new(0.0), Borg: new(3.0), Examiner: "A. B.",
			Notes: "a\nb",
		})
		expectSame(t, "typed", []any{typed.Entered, typed.Test.Title(), typed.Test.TapeDistanceM},
			[]any{crutchlab.Typed, "Corridor (180 s)", 96.0})
		repaired := need(l.Recording(walk.ID)).Streams[0]
		expectSame(t, "repair", []any{repaired.Profile.Mounting, repaired.TimeS[1]},
			[]any{crutchlab.Mounting("-x,-y,+z"), 0.02})
		succeed(t, l.UndoReprocess(walk.ID))
		expectSame(t, "samples", fmt.Sprintf("%x", samplesDigest(need(l.Recording(walk.ID)))), "3fbd4e7537fb22b5")
	}
	clinic, history := need(opened.Clinic()), need(opened.Calibrations(need(opened.Tips())[0]))
	expectSame(t, "clinic", []any{clinic.Name, clinic.IdentifierSystem, clinic.Logo, clinic.Tests[0].Name},
		[]any{"Nowhere", "urn:oid:1.2.3", []byte("logo"), "Corridor"})
	expectSame(t, "calibration", []any{history[1].Equipment, history[1].Withdrawn.Year()}, []any{"plates", 2026})
	expectSame(t, "summary", need(opened.Summaries("fixture", need(opened.Trials(Filter{})))), map[int64][]byte{2: {7}})
}

// firstUID is the identifier of trial 1 in both fixtures.
const firstUID = "00e08da2-64bf-5ae7-aad7-562a5e209101"
