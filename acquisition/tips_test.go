package acquisition_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
)

// calibrate gives a tip a force curve through zero.
func (b bench) calibrate(t *testing.T, tip string, newtonsPerVolt float64) {
	t.Helper()
	curve := &crutchlab.Curve{Points: [][2]float64{{0, 0}, {1, newtonsPerVolt}}}
	_, err := b.library.AddCalibration(crutchlab.CalibrationRecord{
		Tip: tip, Sensor: crutchlab.SensorForce, Date: time.Now(), Result: crutchlab.Calibration{Force: curve},
	})
	must(t, err)
}

// steady writes samples from to to−1 at 100 Hz, each a time in ms and then the same cells.
func steady(from, to int, cells string) string {
	var text strings.Builder
	for n := from; n < to; n++ {
		fmt.Fprintf(&text, "%d,%s\n", 10*n, cells)
	}
	return text.String()
}

// zero sends steady samples until Zero takes them, since it refuses a tip that has fallen silent.
// It returns how many were sent.
func (b bench) zero(t *testing.T, conn io.Writer, cells string) (sent int) {
	t.Helper()
	for {
		write(conn, steady(sent, sent+100, cells))
		sent += 100
		until(t, b.Recorder, "samples", received(sent))
		if err := b.Zero(); err == nil || !strings.Contains(err.Error(), "not sending") {
			must(t, err)
			return sent
		}
	}
}

func forces(recording crutchlab.Recording, site string) []float64 {
	s, _ := recording.Site(site)
	return s.Calibrated().Column("force")
}

func expectForces(t *testing.T, got []float64, samples int, newtons float64) {
	t.Helper()
	if len(got) != samples || slices.Min(got) != newtons || slices.Max(got) != newtons {
		t.Errorf("%d forces, %v; want %d of %g N", len(got), slices.Compact(got), samples, newtons)
	}
}

func TestNameAfterTheFirstRowsStillFindsTheCalibration(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	b.calibrate(t, "Tip 7", 2)
	b.arm(t, s.device())
	conn := s.say("time [ms],force\n" + steady(0, 100, "100"))
	until(t, b.Recorder, "the first commit", func(s acquisition.Status) bool { return s.Trial.ID > 0 })
	write(conn, "# device: Tip 7\n"+steady(100, 200, "100"))
	_, recording := b.stop(t, 200)
	expectForces(t, forces(recording, ""), 200, 200)
}

func TestTwoCrutchesOnOneLinkHaveACalibrationAndAZeroEach(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	b.calibrate(t, "Pair (left)", 200)
	b.calibrate(t, "Pair (right)", 400)
	must(t, b.Connect(s.device()))
	conn := s.say("# device: Pair\ntime [ms],left.force [V],right.force [V]\n")
	n := b.zero(t, conn, "0.25,0.5")
	must(t, b.Capture(patient, 0))
	write(conn, steady(n, n+50, "1.25,1"))
	_, recording := b.stop(t, 50)
	expectForces(t, forces(recording, "left"), 50, 200)
	expectForces(t, forces(recording, "right"), 50, 200)
}

func TestZeroKeepsADeadZone(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	device := s.device()
	// The published curve reads 0.04 V for any load under 24 N.
	device.Profile.Calibration.Force = &crutchlab.Curve{Points: [][2]float64{{0, 17.7974}, {1, 168}}}
	must(t, b.Connect(device))
	conn := s.say("time [ms],force [V]\n")
	n := b.zero(t, conn, "0.04")
	must(t, b.Capture(patient, 0))
	write(conn, steady(n, n+1, "0.04")+steady(n+1, n+2, "1"))
	_, recording := b.stop(t, 2)
	if got := forces(recording, ""); !near(got[0], 0, 1e-6) || !near(got[1], 168, 1e-6) {
		t.Errorf("got %v N, want 0 and 168", got)
	}
}

func TestHeaderThatGainsAColumnKeepsTheWholeWalk(t *testing.T) {
	t.Parallel()
	s := newSocket(t)
	go s.say("time [ms],force\n" + steady(0, 100, "50") + "time [ms],force,battery\n" + steady(100, 301, "50,4"))
	trial, recording := newBench(t).record(t, s.address, 3*time.Second)
	expectCounts(t, trial, 300, 0, crutchlab.Complete)
	expectForces(t, forces(recording, ""), 300, 50)
	if !near(trial.DurationS, 2.99, 1e-9) || !slices.Equal(faults(recording), []string{"channels_changed"}) {
		t.Errorf("it lasts %g s, with the warnings %v", trial.DurationS, recording.Warnings)
	}
}

func TestAnotherTipIsNeverMixedIn(t *testing.T) {
	t.Parallel()
	const columns = "time [ms],force\n"
	s, b := newSocket(t), newBench(t)
	b.arm(t, s.device())
	hangUp(s.say("# device: A\n" + columns + steady(0, 100, "1")))
	// The other tip is already streaming, and names itself only when asked.
	hangUp(s.say(steady(100, 110, "2") + "# device: B\n" + columns + steady(110, 200, "2")))
	conn := s.say(steady(300, 310, "1") + "# device: A\n" + columns + steady(310, 400, "1"))
	_, recording := b.stop(t, 200)
	expectForces(t, forces(recording, ""), 200, 1)
	if !slices.Contains(faults(recording), "device_changed") || recording.Facts["device"] != "A" {
		t.Errorf("facts %v, warnings %v", recording.Facts, recording.Warnings)
	}

	hangUp(conn)
	s.say("# imu_height_m: 0.2\n# device: B\n" + columns + steady(0, 100, "2"))
	until(t, b.Recorder, "the other tip to be taken on between trials", func(s acquisition.Status) bool {
		d := s.Devices[0]
		return d.Facts["device"] == "B" && d.Facts["imu_height_m"] == "0.2" && d.Received == 100
	})
}

func TestCounterThatStartsAboveZeroMakesNoMark(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	b.arm(t, s.device())
	conn := s.say("time [ms],force,marker\n" + steady(0, 50, "0,3") + steady(50, 100, "0,4"))
	_, recording := b.stop(t, 100)
	if want := []crutchlab.Marker{{Number: 4, TimeS: 0.5, Source: "device"}}; !slices.Equal(recording.Marks, want) {
		t.Errorf("marks %v, want %v", recording.Marks, want)
	}
	must(t, b.Capture(patient, 0))
	write(conn, steady(100, 150, "0,4"))
	_, recording = b.stop(t, 50)
	if len(recording.Marks) > 0 {
		t.Errorf("the next trial has the marks %v", recording.Marks)
	}
}
