package calibrate_test

import (
	"fmt"
	"math"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/base/sim"
	"crutchlab/internal/base/wire"
	"crutchlab/storage"
	"crutchlab/ui/internal/calibrate"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session/screentest"
)

// bench is a tip on a loopback socket that sends a rehearsal as fast as the test asks.
type bench struct {
	*screentest.Harness
	t      *testing.T
	link   net.Conn
	stream crutchlab.Stream
	sent   int
}

func connect(t *testing.T, rehearsal string, facts crutchlab.Facts) *bench {
	t.Helper()
	rec, _ := sim.Rehearse(rehearsal, 0)
	b := &bench{Harness: screentest.New(t), t: t, stream: rec.Streams[0]}
	b.dial(facts)
	b.Mount(calibrate.New(b.Session))
	b.WaitText("· connected")
	return b
}

// dial connects a tip that starts the rehearsal from its beginning.
func (b *bench) dial(facts crutchlab.Facts) {
	b.t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		b.t.Fatal(err)
	}
	b.t.Cleanup(func() { _ = listener.Close() })
	if err := b.Recorder.Connect(acquisition.Device{Address: "tcp:" + listener.Addr().String()}); err != nil {
		b.t.Fatal(err)
	}
	link, err := listener.Accept()
	if err != nil {
		b.t.Fatal(err)
	}
	b.t.Cleanup(func() { _ = link.Close() })
	b.link, b.sent = link, 0
	_, _ = link.Write(wire.AppendPreamble(nil, facts, b.stream.Channels))
	b.sendUntil(0.6)
	b.Wait("the tip", func() bool { return b.Recorder.Status().State == acquisition.Waiting })
}

func (b *bench) sendUntil(timeS float64) {
	var lines []byte
	for ; b.sent < b.stream.Rows() && b.stream.TimeS[b.sent] < timeS; b.sent++ {
		var row []float64
		for _, column := range b.stream.Columns {
			row = append(row, column[b.sent])
		}
		lines = wire.AppendRow(lines, row)
	}
	if _, err := b.link.Write(lines); err != nil {
		b.t.Fatal(err)
	}
}

func written(t *testing.T, name string, rec crutchlab.Recording) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := storage.WriteTable(t.Context(), path, rec.Streams[0].Table); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWeightsFromGuideToCertificate(t *testing.T) {
	b := connect(t, "calibrate-weights", crutchlab.Facts{"device": "Tip 7"})
	b.WaitText("readings stay in V")
	b.Screenshot("calibrate-missing")
	b.Tap("Calibrate force…")
	b.Fill("Loads (kg), in order", "0 5 five")
	b.Tap("Start")
	b.WaitText(`"five" is not a number`)
	b.Fill("Loads (kg), in order", "0; 5; 7,5; 10; 15; 20; 30; 40; 50")
	b.Screenshot("calibrate-setup")
	b.Tap("Start")
	for step := range 9 { // the rehearsal holds its first load for 4.5 s, and each of the others for 4.3 s
		b.sendUntil(1.3 + 4.3*float64(step))
		b.confirm(step)
		b.sendUntil(4.4 + 4.3*float64(step))
	}
	b.WaitText("from a straight line") // the published tip is bent
	b.Screenshot("calibrate-bent")
	b.Tap("The loads are right: allow bends")
	b.WaitText("may truly bend")
	b.Screenshot("calibrate-result")
	b.Tap("Save the calibration…")
	b.Tap("Save")
	b.WaitText("Type your name first")
	b.Fill("Operator", "op")
	b.Screenshot("calibrate-save")
	b.Tap("Save")
	b.WaitText("First of its kind")
	if curve := b.Recorder.Status().Devices[0].Calibration.Force; curve == nil || curve.At(2) < 504 ||
		curve.At(2) > 507 {
		t.Errorf("the recorder now uses %v, want 505 N at 2 V", curve)
	}

	path := filepath.Join(t.TempDir(), "certificate.pdf")
	b.Tap("View")
	b.WaitText("Bland–Altman")
	b.Answer(path)
	b.Tap("Certificate…")
	b.Wait("the certificate", func() bool { _, err := os.Stat(path); return err == nil })

	b.Tap("Withdraw")
	b.WaitText("readings stay in V")
	if curve := b.Recorder.Status().Devices[0].Calibration.Force; curve != nil {
		t.Errorf("the recorder still uses %v", curve)
	}
}

// confirm waits until the guide asks for a step and has all that was sent, and then confirms it.
func (b *bench) confirm(step int) {
	b.t.Helper()
	b.WaitText(fmt.Sprintf("Step %d of", step+1))
	b.Wait("the samples", func() bool { return b.Recorder.Status().Devices[0].Received >= b.sent })
	b.WaitText("Confirm it once it is in place")
	if step == 3 {
		b.Screenshot("calibrate-guide")
	}
	b.Press(fyne.KeySpace)
}

// save fills in the form that files a calibration.
func save(h *screentest.Harness, tipName string) {
	h.Tap("Save the calibration…")
	if tipName != "" {
		h.Fill("Tip", tipName)
	}
	h.Fill("Operator", "op")
	h.Tap("Save")
}

func TestARefusedLoadIsCorrectedWithoutNewReadings(t *testing.T) {
	h := screentest.New(t)
	h.Mount(calibrate.New(h.Session))
	path := filepath.Join(t.TempDir(), "loads.csv")
	loads := "force [counts],reference [kg]\n1000,0\n2000,10\n3000,20\n4000,45\n5000,40\n"
	if err := os.WriteFile(path, []byte(loads), 0o600); err != nil {
		t.Fatal(err)
	}
	h.Tap("Calibrate force…")
	h.Tap("From files…")
	h.Answer(path)
	h.Tap("Add a recording…")
	h.Tap("Read")
	h.WaitText("Your readings are kept")
	h.Screenshot("calibrate-points")
	h.Fill("Point 5", "30")
	h.Tap("Fit again")
	h.WaitText("The fit is good")
	h.WaitText("10.197 counts per N")
}

func TestDatasheetFactorsAskBeforeTheyReplaceAProfile(t *testing.T) {
	b := connect(t, "calibrate-weights", nil)
	if err := storage.SaveProfile(b.Library.Dir(), crutchlab.Profile{Name: "Mine", RateHz: 80}); err != nil {
		t.Fatal(err)
	}
	b.Tap("Calibrate force…")
	b.Tap("From a datasheet…")
	b.Fill("Change in the reading", "0,04")
	b.Screenshot("calibrate-datasheet")
	b.Tap("Use these")
	b.WaitText("nothing was measured")
	save(b.Harness, "Mine")
	b.WaitText("Replace the profile Mine?")
	b.Tap("Replace")
	b.WaitText("From the datasheet")
	b.WaitText("Mine · connected")
	if curve := b.Recorder.Status().Devices[0].Calibration.Force; curve == nil || math.Abs(curve.At(2)-490.33) > 0.01 {
		t.Errorf("the recorder uses %v, want 50 kg at 2 V", curve)
	}
}

func TestAnotherTipShowsNoneOfTheLastOnesTicks(t *testing.T) {
	b := connect(t, "calibrate-angles", crutchlab.Facts{"device": "Tip 7"})
	b.Tap("Set upright…")
	b.Tap("Start")
	b.confirm(0)
	b.sendUntil(4)
	b.WaitText("Tilt of the IMU")
	save(b.Harness, "")
	b.WaitText("In use")
	if b.Recorder.Status().Devices[0].Calibration.Tilt == nil {
		t.Error("the recorder has no tilt")
	}
	b.dial(crutchlab.Facts{"device": "Tip 8"})
	b.WaitText("Tip 8 · connected")
	b.WaitText("No calibrations yet")
}

func TestRefusalKeepsTheCalibrationInUse(t *testing.T) {
	b := connect(t, "calibrate-hand", crutchlab.Facts{"device": "Tip 7"})
	b.Tap("Calibrate IMU…")
	b.Tap("Start")
	b.sendUntil(22)
	b.WaitText("Step 5 of 18")
	b.Screenshot("calibrate-poses")
	b.Tap("Finish with what there is")
	b.WaitText("Too few different still poses")
	b.Screenshot("calibrate-refused")
	b.Tap("Add more readings")
	b.WaitText("Step 5 of 18")
	if history, _ := b.Library.Calibrations("Tip 7"); len(history) > 0 {
		t.Errorf("a refusal stored %v", history)
	}
}

func TestSimulatedSweepNeverReachesTheRealTip(t *testing.T) {
	b := connect(t, "calibrate-sweep", crutchlab.Facts{"device": "Tip 7", "simulated": "true"})
	b.Tap("Calibrate magnetometer…")
	b.Tap("Start")
	b.sendUntil(9)
	b.WaitText("directions are still missing")
	b.Screenshot("calibrate-sweep")
	b.sendUntil(100)
	b.WaitText("never applies to a real tip")
	save(b.Harness, "")
	b.WaitText("First of its kind")
	if tips, _ := b.Library.Tips(); fmt.Sprint(tips) != "[Tip 7 (simulated)]" ||
		b.Recorder.Status().Devices[0].Calibration.Mag != nil {
		t.Errorf("the library has calibrations of %v", tips)
	}
}

func TestUnnamedTipAgainstAPlateGetsAProfile(t *testing.T) {
	b := connect(t, "calibrate-plate", nil)
	plate, _ := sim.Reference("calibrate-plate")
	b.Tap("Calibrate force…")
	b.Choose("Force plate")
	b.Tap("Start")
	b.sendUntil(100)
	b.Answer(written(t, "plate.csv", plate))
	b.Tap("Choose the reference…")
	b.WaitText("The fit is good")
	b.Screenshot("calibrate-plate")
	save(b.Harness, "Left one")
	b.WaitText("First of its kind")
	b.WaitText("Left one · connected")
	if rows := b.Preferences().Devices; len(rows) != 1 || rows[0].Profile != "Left-one" {
		t.Errorf("next time the window would connect %v", rows)
	}
	if got := screentest.All[*look.Select](b.Harness)[0].Options; len(got) != 1 {
		t.Errorf("the tips are %v", got)
	}
	if profile, err := storage.LoadProfile(b.Library.Dir(), "Left-one"); err != nil ||
		profile.Calibration.Force == nil {
		t.Errorf("the profile is %+v, %v", profile, err)
	}
}

func TestPracticeStartsAndCancels(t *testing.T) {
	h := screentest.New(t)
	h.Mount(calibrate.New(h.Session))
	h.WaitText("No real tip is connected")
	h.Screenshot("calibrate-empty")
	h.Tap("Calibrate inclinometer…")
	h.Tap("Practise on the simulator")
	h.WaitText("Step 1 of 7")
	h.Tap("Cancel")
	h.WaitText("No calibrations yet")
}

func TestFilesAreFittedAndCheckedOnASecondRecording(t *testing.T) {
	h := screentest.New(t)
	h.Mount(calibrate.New(h.Session))
	give := func(seed uint64) {
		rec, _ := sim.Rehearse("calibrate-faces", seed)
		h.Answer(written(t, "faces.csv", rec))
		h.Tap("Add a recording…")
		h.Screenshot("calibrate-files")
		h.Tap("Read")
	}
	h.Tap("Calibrate IMU…")
	h.Tap("From files…")
	give(1)
	h.Tap("Check on a second recording…")
	give(2)
	h.WaitText("holds on a second recording")
	h.Screenshot("calibrate-checked")
	save(h, "Old one")
	h.WaitText("First of its kind")
	if profile, err := storage.LoadProfile(h.Library.Dir(), "Old-one-calibration"); err != nil ||
		profile.Calibration.Gyr == nil {
		t.Errorf("files that name no tip have the profile %+v, %v", profile, err)
	}
}

func TestHistoryMovesAndReprocessingIsUndone(t *testing.T) {
	other, err := storage.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = other.Close() })
	for months, gain := range map[int]float64{14: 100, 7: 104} {
		if _, err := other.AddCalibration(crutchlab.CalibrationRecord{
			Tip: "Simulator", Sensor: crutchlab.SensorForce, Procedure: "plate",
			Operator: "op", Date: time.Now().AddDate(0, -months, 0), Residuals: map[string]float64{"rms_n": 2},
			Result: crutchlab.Calibration{Force: &crutchlab.Curve{Points: [][2]float64{{0, 0}, {100, gain}}}},
		}); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "tip.json")
	h := screentest.New(t)
	walk, _ := sim.Generate(sim.Options{Seconds: 3})
	trial, err := h.Library.AddTrial(crutchlab.Trial{Patient: "P1"}, walk)
	if err != nil || other.ExportCalibrations(path, "Simulator") != nil {
		t.Fatal(err)
	}
	h.Mount(calibrate.New(h.Session))
	h.Answer(path)
	h.Tap("Import…")
	h.WaitText("Old: calibrate again")
	h.WaitText("4.0 N")
	h.Screenshot("calibrate-history")

	applied := func() bool { rec, _ := h.Library.Recording(trial.ID); return rec.Streams[0].Calibration.Force != nil }
	if applied() {
		t.Fatal("an imported calibration changed a stored trial")
	}
	h.Tap("Reprocess trials…")
	h.Tap("Reprocess")
	h.Wait("the reprocessing", applied)
	h.WaitText("Reprocessed")
	h.Screenshot("calibrate-reprocess")
	h.Tap("Undo")
	h.Wait("its undoing", func() bool { return !applied() })
}

func TestValidation(t *testing.T) {
	h := screentest.New(t)
	walk, truth := sim.Generate(sim.Options{Seconds: 14})
	if _, err := h.Library.AddTrial(crutchlab.Trial{Patient: "P1"}, walk); err != nil {
		t.Fatal(err)
	}
	var angles strings.Builder
	angles.WriteString("time,pitch,roll\n")
	series := truth.Crutches[""].Series()
	for i, timeS := range walk.Streams[0].TimeS {
		fmt.Fprintf(&angles, "%.2f,%f,%f\n", timeS+5, series.Columns[0][i], series.Columns[1][i])
	}
	path := filepath.Join(t.TempDir(), "angles.csv")
	if err := os.WriteFile(path, []byte(angles.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	h.Mount(calibrate.New(h.Session))
	h.Tap("Validate a trial…")
	h.Tap("Next")
	h.Answer(path)
	h.Tap("Choose the reference…")
	h.WaitText("angles.csv")
	h.Fill("Distance by tape (m)", "9,5")
	h.Tap("Compare")
	h.WaitText("5.000 s ahead")
	h.WaitText("9.50")
	h.Screenshot("calibrate-validation")
	h.Answer(filepath.Join(t.TempDir(), "validation.pdf"))
	h.Tap("Save as PDF…")
	h.WaitText("The validation is saved")
	h.Tap("Close")
	h.Tap("Set or sweep parameters…")
	h.Fill("lambda: Central fraction of stance", "0,2:0,8:3")
	h.Screenshot("calibrate-parameters")
	h.Tap("Compare again")
	h.WaitText("The least error")
}
