package acquisition_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
)

func printRows(from, to int, row func(n int) string) string {
	var text strings.Builder
	for n := from; n < to; n++ {
		text.WriteString(row(n))
	}
	return text.String()
}

func TestSketchesConnectAsTheyPrint(t *testing.T) {
	t.Parallel()
	const boot = "rst:0x1 (POWERON_RESET)\nload:0x3fff0030,len:1184\nStarting in 3\nStarting in 2\nStarting in 1\n"
	for format, header := range map[string]string{
		"millis:%d,force:%d\n": "", ">millis:%d\n>force:%d\n": "", `{"t": %d, "force": %d}` + "\n": "",
		"Time: %d ms  Reading: %d N\n": "", "%d %d\n": "millis force\n", "/*%d000,%d*/\n": "/*timestamp,force*/\n",
	} {
		s := newSocket(t)
		go s.say(boot + header + printRows(0, 101, func(n int) string { return fmt.Sprintf(format, 1500+10*n, n) }))
		trial, recording := newBench(t).record(t, s.address, time.Second)
		got := forces(recording, "")
		if len(got) != 100 || got[99] != 99 || !near(trial.DurationS, 0.99, 1e-9) ||
			slices.Contains(faults(recording), "damaged_data") {
			t.Errorf("%q gives %d samples in %g s, with %v", format, len(got), trial.DurationS, recording.Warnings)
		}
	}
}

func TestUnitsFoundLateApplyToTheWholeTrial(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	tilting := func(n int) string { // still for a second, and then at 30 degrees a second
		rate := 30 * float64(min(n/100, 1))
		angle := rate * float64(n-100) / 100 * math.Pi / 180
		return fmt.Sprintf("%d,%.4f,0,%.4f,0,%g,0\n", 10*n, -math.Sin(angle), math.Cos(angle), rate)
	}
	b.arm(t, s.device())
	conn := s.say("millis,ax,ay,az,gx,gy,gz\n" + printRows(0, 100, tilting))
	until(t, b.Recorder, "the first commit", func(s acquisition.Status) bool { return s.Trial.ID > 0 })
	write(conn, printRows(100, 400, tilting))
	until(t, b.Recorder, "the unit", func(s acquisition.Status) bool {
		return s.Devices[0].Channels[4].Unit == "deg/s"
	})
	_, recording := b.stop(t, 400)
	channels := recording.Streams[0].Channels
	if len(recording.Streams) != 1 || channels[1].Unit != "g" || channels[6].Unit != "deg/s" ||
		!slices.Equal(faults(recording), []string{"assumed_unit"}) {
		t.Errorf("channels %v, warnings %v", channels, recording.Warnings)
	}
}

func TestOneBareNumberIsAForceInCounts(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	b.arm(t, s.device())
	s.say(strings.Repeat("8123\n", 50))
	_, recording := b.stop(t, 50)
	if got := recording.Streams[0].Channels[0].String(); got != "force [counts]" ||
		!slices.Contains(faults(recording), "assumed_channel") || !b.Status().Devices[0].Unplaced {
		t.Errorf("it is %s, with the warnings %v", got, recording.Warnings)
	}
}

func TestRowsWithoutNamesAreSetUpWithoutReconnecting(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	b.calibrate(t, "Bench tip", 200)
	must(t, b.Connect(s.device()))
	conn := s.say("0 0,5\n10 0,5\n20 0,5\n")
	until(t, b.Recorder, "the need for a profile", func(s acquisition.Status) bool { return s.Devices[0].Unplaced })
	if text, _ := b.Rows(0); string(text) != "0,0.5\n10,0.5\n20,0.5\n" {
		t.Errorf("the rows are %q", text)
	}
	must(t, b.SetProfile(0, crutchlab.Profile{Tip: "Bench tip", Columns: []string{"time [ms]", "force [V]"}}))
	must(t, b.Capture(patient, 0))
	sent := 0
	until(t, b.Recorder, "the profile to be used", func(s acquisition.Status) bool {
		write(conn, steady(sent, sent+20, "0.5"))
		sent += 20
		return s.Devices[0].Received > 0
	})
	trial, recording := b.stop(t, 20)
	expectForces(t, forces(recording, ""), trial.Samples, 100)
	if d := b.Status().Devices[0]; d.Unplaced || recording.Facts["device"] != "Bench tip" {
		t.Errorf("the device is %+v, and the facts %v", d, recording.Facts)
	}
}

func TestSavedProfileIsChosenByTheHeader(t *testing.T) {
	t.Parallel()
	saved := map[string]crutchlab.Profile{
		"a,b": {Name: "named", Rename: map[string]string{"a": "time [ms]", "b": "force [kN]"}},
		",":   {Name: "nameless", Columns: []string{"time [ms]", "force [kN]"}},
	}
	for format, header := range map[string]string{"%d,2\n": "a,b\n", "a=%d b=2\n": "", "%d;2\n": ""} {
		s, b := newSocket(t), newBench(t)
		b.ChooseProfiles(func(header []string) (crutchlab.Profile, bool) {
			profile, found := saved[strings.Join(header, ",")]
			return profile, found
		})
		go s.say(header + printRows(0, 101, func(n int) string { return fmt.Sprintf(format, 10*n) }))
		_, recording := b.record(t, s.address, time.Second)
		expectForces(t, forces(recording, ""), 100, 2000)
		if !slices.Equal(faults(recording), []string{"assumed_profile"}) {
			t.Errorf("%q gives the warnings %v", format, recording.Warnings)
		}
	}
}

func TestBinaryFrames(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	go s.say(printRows(0, 102, func(n int) string {
		frame, _ := binary.Append([]byte{0, 0, 0, 16}, binary.BigEndian, []float64{float64(n) / 100, 75})
		return string(frame)
	})[5:])
	device := s.device()
	device.Profile = crutchlab.Profile{Binary: "float64", Columns: []string{"time", "force"}}
	trial, err := b.Record(t.Context(), patient, time.Second, device)
	must(t, err)
	expectForces(t, forces(b.read(t, trial), ""), 100, 75)
}
