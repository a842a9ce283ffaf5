package storage

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"crutchlab"
)

func addOnDay(l *Library, patient string, day int, visit crutchlab.Visit) crutchlab.Trial {
	started := time.Date(2026, time.March, day, 23, 30, 0, 0, time.FixedZone("", -7*3600)) // the next day in UTC
	return need(l.AddTrial(crutchlab.Trial{Patient: patient, Started: started, Visit: visit}, rampRows(0, 300)))
}

func changeLog(l *Library, id int64) []string {
	var log []string
	for _, c := range need(l.Changes(id)) {
		log = append(log, fmt.Sprintf("%s: %s > %s", c.Field, c.Old, c.New))
	}
	return log
}

func TestLibraryVisitIsCorrectedForOneTrial(t *testing.T) {
	l := emptyLibrary(t)
	first := addOnDay(l, "P1", 1, crutchlab.Visit{WeightKg: 80})
	second := addOnDay(l, "P1", 2, crutchlab.Visit{WeightKg: 778})
	need(l.AddTrial(crutchlab.Trial{Patient: "P1", Simulated: true, Visit: crutchlab.Visit{WeightKg: 75}},
		rampRows(0, 2)))
	visit := crutchlab.Visit{WeightKg: 77.8, EDSS: new(6.5)}
	succeed(t, l.SetTrialVisit(second.ID, visit))
	var weights []float64
	for _, trial := range need(l.Trials(Filter{Text: "2026-03"})) {
		weights = append(weights, trial.Visit.WeightKg)
	}
	expectSame(t, "weights", weights, []float64{80, 77.8})
	expectSame(t, "log", changeLog(l, second.ID), []string{"weight: 778 kg > 77.8 kg", "EDSS:  > 6.5"})
	expectSame(t, "log of the other day", changeLog(l, first.ID), nil)
	last, when, err := l.LastVisit("P1")
	expectSame(t, "last visit", []any{last, when.Day(), err}, []any{visit, 2, nil})
	expectError(t, l.SetTrialVisit(second.ID, crutchlab.Visit{EDSS: new(6.2)}), "not an EDSS score")
}

func TestLibraryClearedWeightStaysCleared(t *testing.T) {
	l, rec := emptyLibrary(t), rampRows(0, 5)
	rec.Facts = crutchlab.Facts{crutchlab.FactWeight: "77,8"}
	trial := need(l.AddTrial(crutchlab.Trial{Patient: "P1"}, rec))
	expectSame(t, "weight from the file", trial.Visit.WeightKg, 77.8)
	succeed(t, l.SetTrialVisit(trial.ID, crutchlab.Visit{}))
	expectSame(t, "facts", need(l.Recording(trial.ID)).Facts, crutchlab.Facts{})
}

func TestLibraryEditsAreLogged(t *testing.T) {
	l := emptyLibrary(t)
	addOnDay(l, "P2", 1, crutchlab.Visit{WeightKg: 55})
	id := addOnDay(l, "P1", 1, crutchlab.Visit{WeightKg: 90}).ID
	need(l.MoveTrial(id, "P2"))
	succeed(t, l.SetMarks(id, []crutchlab.Marker{
		{Number: 2, TimeS: 2.5, Source: crutchlab.MarkDevice},
		{Number: 1, TimeS: 0.5},
	}))
	expectError(t, l.SetMarks(id, []crutchlab.Marker{{Number: 1, TimeS: 4}}), "outside the trial")
	succeed(t, errors.Join(l.ExcludeTrial(id, "stumbled"), l.DeleteTrial(id)))
	expectSame(t, "listed", [][]int{trialNumbers(l, Filter{}), trialNumbers(l, Filter{Deleted: true})},
		[][]int{{1}, {2}})
	succeed(t, errors.Join(l.UndeleteTrial(id), l.UndeleteTrial(id)))
	expectSame(t, "log", changeLog(l, id), []string{
		"patient: P1 > P2", "number: 1 > 2", "weight: 90 kg > 55 kg",
		"marks:  > 1 at 0.5 s (edited), 2 at 2.5 s (edited)",
		"left out:  > stumbled", "deleted: no > yes", "deleted: yes > no",
	})
	expectSame(t, "samples", need(l.Recording(id)).Streams, rampRows(0, 300).Streams)
}

func TestLibrarySearch(t *testing.T) {
	l := emptyLibrary(t)
	const awkward = `O'Brien%_"; --`
	succeed(t, errors.Join(
		l.AddPatient(crutchlab.Patient{Code: "P1", Name: "José Muñoz"}),
		l.AddPatient(crutchlab.Patient{Code: "P2", Name: "Νίκος Иванов"})))
	expectError(t, l.AddPatient(crutchlab.Patient{Code: "P1 "}), "already a patient")
	for day, code := range []string{"P1", "P2", awkward} {
		addOnDay(l, code, 14+day, crutchlab.Visit{})
	}
	for text, want := range map[string]string{
		"MUNOZ jose": "P1", "ΝΙΚΟΣ иванов": "P2", "15 mar": "P2", "munoz 2026-03-15": "", "%": awkward,
		"free #1": "P1P2" + awkward,
	} {
		got := ""
		for _, trial := range need(l.Trials(Filter{Text: text, Tip: "tip-7"})) {
			got += trial.Patient
		}
		expectSame(t, text, got, want)
	}
	expectSame(t, "another tip's", trialNumbers(l, Filter{Tip: "tip-8"}), []int{})
}

func TestTypedValues(t *testing.T) {
	for _, c := range []struct {
		parse func(string) (float64, string, error)
		text  string
		value float64
		words string // of the doubt, or of the error when the value is 0
	}{
		{ParseWeight, " 77,8 Kg", 77.8, ""},
		{ParseWeight, "", 0, ""},
		{ParseWeight, "778", 778, "Did you mean 77.8 kg?"},
		{ParseWeight, "7.78", 7.78, "Did you mean 77.8 kg?"},
		{ParseWeight, "-70", 0, "not a weight"},
		{ParseWeight, "NaN", 0, "not a weight"},
		{ParseWeight, "7e1", 0, "not a weight"},
		{ParseWeight, "170 lb", 0, "not a weight in kg"},
		{ParseWeight, "7,7,8", 0, "not a weight"},
		{ParseWeight, "0", 0, "not a weight"},
		{ParseHeight, "172cm", 172, ""},
		{ParseHeight, "1,72", 1.72, "Did you mean 172 cm?"},
	} {
		value, said, err := c.parse(c.text)
		if err != nil {
			said = err.Error()
		}
		if value != c.value || !strings.Contains(said, c.words) || (said == "") != (c.words == "") {
			t.Errorf("%q gave %g, %q", c.text, value, said)
		}
	}
	for text, want := range map[string]*float64{
		"6,5": new(6.5), "0": new(0.0), "": nil, "0.5": nil, "6.3": nil,
		"65": nil,
	} {
		score, _, err := ParseEDSS(text)
		expectSame(t, "EDSS "+text, []any{score, err != nil}, []any{want, want == nil && text != ""})
	}
	for text, want := range map[string]int{"1968": 1968, "68": 0, "3000": 0} {
		year, _, err := ParseBirthYear(text)
		expectSame(t, "year "+text, []any{year, err != nil}, []any{want, want == 0})
	}
}

func forceCurve(newtonsPerVolt float64) *crutchlab.Curve {
	return &crutchlab.Curve{Points: [][2]float64{{0, 0}, {1, newtonsPerVolt}}}
}

func TestLibraryCalibrationsAndReprocessing(t *testing.T) {
	l, rec := emptyLibrary(t), rampRows(0, 5)
	recorded := crutchlab.Calibration{Force: forceCurve(100), ForceZeroN: 4, InclRoll: forceCurve(9)}
	rec.Streams[0].Calibration = recorded
	id := need(l.AddTrial(crutchlab.Trial{Patient: "P1"}, rec)).ID
	add := func(year int, sensor crutchlab.Sensor, result crutchlab.Calibration) crutchlab.CalibrationRecord {
		return need(l.AddCalibration(crutchlab.CalibrationRecord{
			Tip: "tip-7", Sensor: sensor, Date: time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC),
			Result: result, Residuals: map[string]float64{"rms_n": 1.5}, Raw: rec.Streams[0].Table,
		}))
	}
	latest := add(2026, crutchlab.SensorForce, crutchlab.Calibration{Force: forceCurve(120)})
	add(2025, crutchlab.SensorForce,
		crutchlab.Calibration{Force: forceCurve(110), ForceZeroN: 2}) // older, though added later
	add(2024, crutchlab.SensorInclinometer, crutchlab.Calibration{InclPitch: forceCurve(30)})
	expectSame(t, "the same again", add(2026, crutchlab.SensorForce, latest.Result).ID, latest.ID)
	expectSame(t, "record", need(l.CalibrationRecord(latest.ID)), latest)
	expectSame(t, "tips", need(l.Tips()), []string{"tip-7"})
	inForce := need(l.CalibrationInForce("tip-7"))
	expectSame(t, "in force", inForce, crutchlab.Calibration{Force: forceCurve(120), InclPitch: forceCurve(30)})

	calibration := func() crutchlab.Calibration { return need(l.Recording(id)).Streams[0].Calibration }
	expectSame(t, "an old trial's", calibration(), recorded)
	expectError(t, l.Reprocess(id, "tip-8", inForce), "no samples from the tip")
	succeed(t, l.Reprocess(id, "tip-7", inForce))
	expectSame(t, "reprocessed", calibration(),
		crutchlab.Calibration{Force: forceCurve(120), InclPitch: forceCurve(30), InclRoll: forceCurve(9)})
	expectSame(t, "can be undone", need(l.Reprocessed(id)), true)
	succeed(t, l.UndoReprocess(id))
	expectSame(t, "undone", calibration(), recorded)
	expectError(t, l.UndoReprocess(id), "already has")
}

func TestLibraryUndoneMarksKeepTheirSource(t *testing.T) {
	l, rec := emptyLibrary(t), rampRows(0, 300)
	rec.Marks = []crutchlab.Marker{{Number: 1, TimeS: 1.0 / 3, Source: crutchlab.MarkDevice}}
	id := need(l.AddTrial(crutchlab.Trial{Patient: "P1"}, rec)).ID
	succeed(t, l.SetMarks(id, []crutchlab.Marker{{Number: 1, TimeS: 2, Source: crutchlab.MarkDevice}}))
	expectSame(t, "moved", need(l.Recording(id)).Marks[0].Source, crutchlab.MarkEdited)
	succeed(t, l.SetMarks(id, rec.Marks))
	expectSame(t, "undone", need(l.Recording(id)).Marks, rec.Marks)
}
