package acquisition_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/base/wire"
)

func TestBurstIsRecordedFromItsFirstSample(t *testing.T) {
	t.Parallel()
	s := newSocket(t)
	go s.say("# weight_kg: 77.8\n# device: Tip 7\n" + header + rows(0, 500) + rows(503, 3000))
	trial, recording := newBench(t).record(t, s.address, 20*time.Second)

	expectCounts(t, trial, 1997, 3, crutchlab.Complete)
	stream := recording.Streams[0]
	for i, force := range stream.Column("force") {
		if math.Abs(stream.TimeS[i]-force/100) > 1e-9 {
			t.Fatalf("sample %g is at %g s", force, stream.TimeS[i])
		}
	}
	if recording.Facts["weight_kg"] != "77.8" || stream.Facts["device"] != "Tip 7" || trial.Simulated ||
		len(faults(recording)) > 0 {
		t.Errorf("facts %v, warnings %v, simulated %v", recording.Facts, recording.Warnings, trial.Simulated)
	}
}

func TestFileThatJustFillsTheDurationIsComplete(t *testing.T) {
	t.Parallel()
	for _, closes := range []bool{true, false} {
		s := newSocket(t)
		go func() {
			if conn := s.say(header + rows(0, 300)); closes {
				hangUp(conn)
			}
		}()
		trial, recording := newBench(t).record(t, s.address, 3*time.Second)
		expectCounts(t, trial, 300, 0, crutchlab.Complete)
		if len(faults(recording)) > 0 {
			t.Errorf("warnings %v", recording.Warnings)
		}
	}
}

func TestFaultsBecomeWarnings(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	go s.say("0,12\nbooting, please wait\n" + header + rows(0, 100) + "100,6000,100*0000\n" + rows(101, 150) +
		rows(140, 200) +
		"200,7\n" + strings.Repeat("9", 100000) + "\n" + rows(202, 203) + rows(201, 202) + rows(203, 300) +
		"booting\n" + header + rows(0, 300))
	b.arm(t, s.device())
	trial, recording := b.stop(t, 598)

	expectCounts(t, trial, 598, 2, crutchlab.Complete)
	if !slices.IsSorted(recording.Streams[0].TimeS) {
		t.Error("time runs back")
	}
	got, want := faults(recording), []string{"restart", "damaged_data", "repeated_samples"}
	if !slices.Equal(got, want) {
		t.Errorf("warnings %v, want %v", recording.Warnings, want)
	}
}

func TestMarkerChannelAndKeyMakeMarks(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	must(t, b.Connect(s.device()))
	must(t, b.Capture(patient, 0))
	text := "# simulated: true\n# simulated: false\ntime,force,marker\n"
	for n := range 100 {
		text += fmt.Sprintf("%g,0,%d\n", float64(n)/100, map[int]int{10: 1, 11: 1, 50: 2}[n])
	}
	s.say(text)
	until(t, b.Recorder, "samples", received(100))
	third, err := b.Mark()
	must(t, err)
	b.ResetMarks()
	first, err := b.Mark()
	must(t, err)
	trial, recording := b.stop(t, 100)

	want := []crutchlab.Marker{
		{Number: 1, TimeS: 0.1, Source: "device"},
		{Number: 2, TimeS: 0.5, Source: "device"},
		third, first,
	}
	if !slices.Equal(recording.Marks, want) || third.Number != 3 || first.Number != 1 || third.TimeS < 0.99 {
		t.Errorf("marks %v, want %v", recording.Marks, want)
	}
	if !trial.Simulated {
		t.Error("a device that once said that it is simulated passed for a real one")
	}
}

func TestDeviceThatDoesNotStartLeavesNoTrial(t *testing.T) {
	t.Parallel()
	mute, nameless := newSocket(t), newSocket(t)
	go nameless.say(rows(0, 50))
	for address, want := range map[string]string{
		mute.address: "no sample within 5 s", nameless.address: "no header", deafAddress(t): "nothing answers",
		"serial:" + t.TempDir() + "/none": "no such port",
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			var store memory
			r := acquisition.NewRecorder(&store, nil)
			_, err := r.Record(t.Context(), patient, time.Second, acquisition.Device{Address: address})
			if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), address) {
				t.Errorf("got %v, want the address and %q", err, want)
			}
			if s := r.Status(); s.State != acquisition.Initializing || !noticed("no_device")(s) {
				t.Errorf("the status is %+v", s)
			}
			must(t, r.Close())
			if len(store.stored()) > 0 {
				t.Error("an empty trial was stored")
			}
		})
	}
}

func TestSlowBoardIsWaitedFor(t *testing.T) {
	t.Parallel()
	s := newSocket(t)
	go func() {
		conn := <-s.hosts
		<-s.commands // the first "?" finds it booting
		<-s.commands
		write(conn, header+rows(0, 200))
	}()
	trial, _ := newBench(t).record(t, s.address, time.Second)
	expectCounts(t, trial, 100, 0, crutchlab.Complete)
}

func TestDeviceThatDiesEndsATimedTrial(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	go s.say(header + rows(0, 100))
	trial, err := b.Record(t.Context(), patient, 2*time.Second, s.device())
	expectCounts(t, trial, 100, 0, crutchlab.Interrupted)
	if err == nil || !strings.Contains(err.Error(), "stopped after 1.0 s") {
		t.Errorf("got %v", err)
	}
	if got := codes(b.read(t, trial).Warnings); !slices.Contains(got, "silence") {
		t.Errorf("warnings %v", got)
	}
}

func TestClockThatStandsStillEndsATimedTrial(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	go func() {
		conn := s.say(header)
		for n := 0; t.Context().Err() == nil; n++ {
			write(conn, fmt.Sprintf("%d,0,1\n", n))
			time.Sleep(10 * time.Millisecond)
		}
	}()
	trial, err := b.Record(t.Context(), patient, time.Second, s.device())
	if err == nil || trial.Status != crutchlab.Interrupted {
		t.Errorf("got %+v, %v", trial, err)
	}
}

func TestEndOfTheContextCompletesTheTrial(t *testing.T) {
	t.Parallel()
	b := newBench(t)
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		for b.Status().Trial.Samples < 30 && ctx.Err() == nil {
			time.Sleep(10 * time.Millisecond)
		}
		cancel()
	}()
	trial, err := b.Record(ctx, patient, 0, acquisition.Device{Address: "sim"})
	if err != nil || trial.Status != crutchlab.Complete || !trial.Simulated || trial.Source != "sim" ||
		trial.Samples < 30 {
		t.Errorf("got %+v, %v", trial, err)
	}
}

func TestSilenceIsAnnouncedAndStopStillWorks(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	must(t, b.Connect(s.device()))
	must(t, b.Capture(patient, 0))
	s.say(header + rows(0, 100))
	until(t, b.Recorder, "the notice", func(s acquisition.Status) bool {
		return noticed("silence")(s) && s.Devices[0].Link == acquisition.Silent
	})
	trial, recording := b.stop(t, 100)
	expectCounts(t, trial, 100, 0, crutchlab.Complete)
	if !slices.Contains(codes(recording.Warnings), "silence") {
		t.Errorf("warnings %v", recording.Warnings)
	}
}

func TestReconnectionCarriesOnWithAGap(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	must(t, b.Connect(s.device()))
	must(t, b.Capture(patient, 0))
	hangUp(s.say(header + rows(0, 100) + "100,60"))
	until(t, b.Recorder, "the notice", noticed("disconnected"))
	s.say("0,399\n" + rows(400, 500)) // no header this time, and more than a turn of the counter later
	trial, recording := b.stop(t, 200)

	expectCounts(t, trial, 200, 300, crutchlab.Complete)
	timeS := recording.Streams[0].TimeS
	if math.Abs(timeS[100]-4) > 1e-9 || !slices.Contains(codes(recording.Warnings), "disconnected") {
		t.Errorf("the gap ends at %g s, with the warnings %v", timeS[100], recording.Warnings)
	}
}

func TestRateIsAskedForAndChecked(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	must(t, b.Connect(acquisition.Device{Address: s.address, RateHz: 25}))
	s.say(header + rows(0, 200))
	s.awaitCommand(t, "rate 25")
	if d := until(t, b.Recorder, "the notice", noticed("rate_ignored")).Devices[0]; math.Abs(d.RateHz-100) > 1e-6 {
		t.Errorf("the device's status is %+v", d)
	}

	must(t, b.Connect(acquisition.Device{Address: "sim", RateHz: 25}))
	status := until(t, b.Recorder, "samples", received(40))
	if d := status.Devices[0]; noticed("rate_ignored")(status) || math.Abs(d.RateHz-25) > 1 || d.Lost > 0 {
		t.Errorf("the simulator's status is %+v", d)
	}
}

func TestTwoDevicesShareOneTrial(t *testing.T) {
	t.Parallel()
	left, right, b := newSocket(t), newSocket(t), newBench(t)
	go left.say("# device: A\n# weight_kg: 70\n" + header + rows(0, 1000))
	go right.say("# device: B\n" + header + rows(7000, 8000))
	trial, err := b.Record(t.Context(), patient, 8*time.Second, acquisition.Device{Address: left.address, Site: "left"},
		acquisition.Device{Address: right.address, Site: "right"})
	must(t, err)

	recording := b.read(t, trial)
	sites := slices.Sorted(slices.Values(recording.Sites()))
	if !slices.Equal(sites, []string{"left", "right"}) || recording.Facts["weight_kg"] != "70" ||
		recording.Facts["device"] != "" {
		t.Fatalf("sites %v, facts %v", sites, recording.Facts)
	}
	for site, tip := range map[string]string{"left": "A", "right": "B"} {
		s, _ := recording.Site(site)
		if len(s.TimeS) != 800 || math.Abs(s.TimeS[799]-s.TimeS[0]-7.99) > 1e-6 || s.Facts["device"] != tip {
			t.Errorf("%s has %d samples from %g s, and the facts %v", site, len(s.TimeS), s.TimeS[0], s.Facts)
		}
	}
}

func TestSimulatedBodyBeginsEachTrialStanding(t *testing.T) {
	t.Parallel()
	b := newBench(t)
	must(t, b.Connect(acquisition.Device{Address: "sim:body"}))
	until(t, b.Recorder, "samples", received(50))
	must(t, b.Capture(patient, 0))
	trial, recording := b.stop(t, 10)
	fromS := recording.Streams[0].Column("time")[0]
	if fromS != 0 || trial.LostSamples > 0 || len(faults(recording)) > 0 {
		t.Errorf("%+v begins %g s into the scenario, with the warnings %v", trial, fromS, recording.Warnings)
	}
}

func TestDevicesWithoutSitesAreToldApart(t *testing.T) {
	t.Parallel()
	b := newBench(t)
	trial, err := b.Record(t.Context(), patient, time.Second, acquisition.Device{Address: "sim"},
		acquisition.Device{Address: "sim"})
	must(t, err)
	recording := b.read(t, trial)
	if len(recording.Sites()) != 2 || !slices.Contains(codes(recording.Warnings), "assumed_site") {
		t.Errorf("sites %v, warnings %v", recording.Sites(), recording.Warnings)
	}
}

// BenchmarkLoopback sends checksummed rows of 12 columns over loopback into a real library, as
// fast as they are taken. The rate is that of the whole path, sender included, with none lost.
func BenchmarkLoopback(b *testing.B) {
	const samples, rateHz = 400000, 20000
	names := slices.Concat([]string{"seq", "time", "force"}, crutchlab.Axes("acc"), crutchlab.Axes("gyr"),
		crutchlab.Axes("mag"))
	text, row := wire.AppendPreamble(nil, nil, crutchlab.Profile{}.Channels(names)), make([]float64, len(names))
	for n := range samples + 1 {
		for c := range row {
			row[c] = math.Round(1e4*math.Sin(float64(n*c))) / 1e3
		}
		row[0], row[1] = float64(n%65536), float64(n)/rateHz
		text = wire.AppendRow(text, row)
	}
	s, recorder := newSocket(b), newBench(b)
	for b.Loop() {
		go func() { _, _ = (<-s.hosts).Write(text) }()
		trial, err := recorder.Record(b.Context(), patient, samples/rateHz*time.Second, s.device())
		if err != nil || trial.Samples != samples || trial.LostSamples > 0 {
			b.Fatalf("got %+v, %v", trial, err)
		}
	}
	b.ReportMetric(float64(b.N*samples)/b.Elapsed().Seconds(), "samples/s")
}
