package acquisition_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
)

func TestPullGivesEachSampleOnce(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	must(t, b.Connect(s.device()))
	conn := s.say(header + rows(0, 100))
	must(t, b.WaitReady(t.Context()))
	var cursor acquisition.Cursor
	pull := func(total int, fresh bool, first, last float64) {
		t.Helper()
		until(t, b.Recorder, "samples", received(total))
		batch := b.Pull(&cursor)[0]
		force := batch.Raw.Column("force")
		if batch.Fresh != fresh || force[0] != first || force[len(force)-1] != last || len(b.Pull(&cursor)) > 0 {
			t.Errorf("got samples %g to %g, fresh %v", force[0], force[len(force)-1], batch.Fresh)
		}
	}
	pull(100, true, 0, 99)
	write(conn, rows(100, 150))
	pull(150, false, 100, 149)
	write(conn, rows(150, 10000))
	pull(10000, true, 10000-8192, 9999)

	must(t, b.Reset())
	if status := b.Status(); status.State != acquisition.Initializing || status.Devices[0].Received != 0 {
		t.Errorf("after Reset the status is %+v", status)
	}
	s.awaitCommand(t, "reset")
	write(conn, header+rows(0, 20))
	pull(20, true, 0, 19)
}

func TestCalibrationAndZeroGoWithTheTrialAndLeaveItRaw(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	must(t, b.Connect(s.device()))
	volts := func(from, to int) (text string) {
		for n := from; n < to; n++ {
			text += strconv.Itoa(10*n) + ",0.5\n"
		}
		return text
	}
	conn := s.say("# device: Tip 7\ntime [ms],force [V]\n" + volts(0, 100))
	until(t, b.Recorder, "samples", received(100))
	if err := b.Zero(); err == nil || !strings.Contains(err.Error(), "calibrate") {
		t.Errorf("zeroing volts gives %v", err)
	}

	curve := &crutchlab.Curve{Points: [][2]float64{{0, 0}, {1, 40}}}
	_, err := b.library.AddCalibration(crutchlab.CalibrationRecord{
		Tip: "Tip 7", Sensor: crutchlab.SensorForce, Date: time.Now(), Result: crutchlab.Calibration{Force: curve},
	})
	must(t, err)
	b.ReloadCalibration()
	if force := b.Pull(new(acquisition.Cursor))[0].Calibrated.Column("force"); force[0] != 20 {
		t.Errorf("0.5 V is shown as %g N, want 20", force[0])
	}
	n := 100
	for ; b.Zero() != nil; n += 10 { // it refuses a tip that has fallen silent
		write(conn, volts(n, n+10))
		until(t, b.Recorder, "samples", received(n+10))
	}
	must(t, b.Capture(patient, 0))
	write(conn, volts(n, n+50))
	_, recording := b.stop(t, 50)
	stream := recording.Streams[0]
	raw, force := stream.Column("force")[0], stream.Calibrated().Column("force")[0]
	if raw != 0.5 || force != 0 || stream.TimeS[0] != 0 {
		t.Errorf("the trial holds %g V, or %g N, from %g s", raw, force, stream.TimeS[0])
	}
}

func TestConsole(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	must(t, b.Connect(s.device()))
	s.say(header + rows(0, 1000) + "odd \x1b[2J\xff\n" + rows(1000, 1001))
	until(t, b.Recorder, "samples", received(1001))
	must(t, b.Send(0, "led on"))
	s.awaitCommand(t, "led on")
	lines := b.Console()
	for _, want := range []string{strings.TrimSpace(header), "odd \ufffd[2J\ufffd", "> led on"} {
		if len(lines) > 220 || !slices.Contains(lines, acquisition.ConsoleLine{Text: want}) {
			t.Errorf("%d lines, ending in %v; want %q among them", len(lines), lines[len(lines)-4:], want)
		}
	}
}

func TestBadDevicesAreRefusedWithARemedy(t *testing.T) {
	for text, want := range map[string]string{
		"COM4": "serial:PORT", "serial:": "serial:COM4", "tcp:host": "host and a port",
		"tcp:host:99999": "host and a port",
		"sim:moon":       "two-crutches", "a b=sim": "left_foot", "ble:": "ble:CrutchTip",
	} {
		if _, err := acquisition.ParseDevice(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q in it", text, err, want)
		}
	}
	r := acquisition.NewRecorder(nil, nil)
	for want, devices := range map[string][]acquisition.Device{
		"from 10 to 100":    {{Address: "sim", RateHz: 500}},
		"20, 25, 50 or 100": {{Address: "xsens:COM4", RateHz: 30}},
		"given twice":       {{Address: "serial:COM4"}, {Address: "serial:COM4"}},
		"two devices":       {{Address: "sim", Site: "left"}, {Address: "sim", Site: "left"}},
	} {
		if err := r.Connect(devices...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %q in it", devices, err, want)
		}
	}
	d, err := acquisition.ParseDevice("Left=ble:a=b")
	if err != nil || d.Site != "left" || d.String() != "left=ble:a=b" {
		t.Errorf("got %+v, %v", d, err)
	}
}
