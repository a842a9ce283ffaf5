package acquisition_test

import (
	"context"
	"errors"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing"
	"crutchlab/storage"
)

// eachLink runs a test against a server on a loopback port and on a pseudo-terminal.
func eachLink(
	t *testing.T, serve func(context.Context, *acquisition.Server) error, test func(t *testing.T, address string),
) {
	t.Parallel()
	for _, where := range []string{"tcp:127.0.0.1:0", "pty"} {
		t.Run(where, func(t *testing.T) {
			t.Parallel()
			if where == "pty" && runtime.GOOS != "linux" {
				t.Skip("a pseudo-terminal is served only on Linux")
			}
			server, err := acquisition.Listen(where)
			must(t, err)
			served := make(chan error)
			go func() { served <- serve(t.Context(), server) }()
			t.Cleanup(func() { must(t, errors.Join(<-served, server.Close())) })
			test(t, server.Device())
		})
	}
}

func TestSimulatorIsServedToOneHostAfterAnother(t *testing.T) {
	serve := func(ctx context.Context, s *acquisition.Server) error { return s.Simulate(ctx, "") }
	eachLink(t, serve, func(t *testing.T, address string) {
		for range 2 {
			b := newBench(t)
			trial, recording := b.record(t, address, 500*time.Millisecond)
			if trial.Samples == 0 || !trial.Simulated || recording.Facts["weight_kg"] != "75" {
				t.Errorf("the trial is %+v, with the facts %v", trial, recording.Facts)
			}
			must(t, b.Close())
		}
	})
}

func expectSame(t *testing.T, got, want crutchlab.Recording) {
	t.Helper()
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
	for _, site := range want.Sites() {
		g, _ := got.Site(site)
		w, _ := want.Site(site)
		if !slices.EqualFunc(g.TimeS, w.TimeS, near) {
			t.Fatalf("site %q has %d times, want the same %d", site, len(g.TimeS), len(w.TimeS))
		}
		for i, c := range w.Channels {
			if c.Name != "time" && c.Name != "seq" && c.Name != "marker" &&
				!slices.Equal(g.Column(c.Name), w.Columns[i]) {
				t.Errorf("%v of site %q differs", c, site)
			}
		}
	}
	if !slices.EqualFunc(got.Marks, want.Marks, func(a, b crutchlab.Marker) bool {
		return a.Number == b.Number && near(a.TimeS, b.TimeS)
	}) {
		t.Errorf("marks %v, want %v", got.Marks, want.Marks)
	}
}

func TestReplayGivesTheWholeRecordingToEachTrial(t *testing.T) {
	walk, _ := sim.Generate(sim.Options{Seconds: 1.5, FromS: 3})
	walk.Marks = []crutchlab.Marker{{Number: 1, TimeS: 0.25, Source: crutchlab.MarkKey}}
	walk.Facts = crutchlab.Facts{"timed_distance_m": "8"}
	serve := func(ctx context.Context, s *acquisition.Server) error { return s.Replay(ctx, walk) }
	eachLink(t, serve, func(t *testing.T, address string) {
		b := newBench(t)
		trial, recording := b.record(t, address, 0)
		expectSame(t, recording, walk)
		if !trial.Simulated || recording.Facts["timed_distance_m"] != "8" || recording.Facts["replay"] != "" {
			t.Errorf("the trial is %+v, with the facts %v", trial, recording.Facts)
		}
		for _, inMidPlay := range []bool{false, true} { // as in a window, where it has been playing for a while
			if inMidPlay {
				must(t, b.Reset())
				must(t, b.WaitReady(t.Context()))
			}
			must(t, b.Capture(patient, 0))
			_, recording = b.stop(t, walk.Samples())
			expectSame(t, recording, walk)
		}
	})
}

func TestReplayOfTwoDevices(t *testing.T) {
	stream := func(site string, fromS float64) crutchlab.Stream {
		s := crutchlab.Stream{Table: crutchlab.Table{
			Channels: []crutchlab.Channel{{Name: site + ".force", Unit: "N"}},
			Columns:  make([][]float64, 1),
		}}
		for n := range 50 {
			s.TimeS, s.Columns[0] = append(s.TimeS, fromS+float64(n)/100), append(s.Columns[0], float64(n))
		}
		return s
	}
	pair := crutchlab.Recording{Streams: []crutchlab.Stream{stream("left", 0), stream("right", 0.001)}}
	serve := func(ctx context.Context, s *acquisition.Server) error { return s.Replay(ctx, pair) }
	eachLink(t, serve, func(t *testing.T, address string) {
		trial, recording := newBench(t).record(t, address, 0)
		expectCounts(t, trial, 100, 0, crutchlab.Complete)
		expectSame(t, recording, pair)
	})
}

func TestServerStaysOnThisComputer(t *testing.T) {
	for _, where := range []string{"tcp:0.0.0.0:0", "tcp::0", "udp:127.0.0.1:0", "tcp:127.0.0.1"} {
		if _, err := acquisition.Listen(where); err == nil || !strings.Contains(err.Error(), "tcp:127.0.0.1") {
			t.Errorf("%s gives %v", where, err)
		}
	}
}

// A file poured down a link must be analysed just as the file itself is.
func TestRealFilesOverALink(t *testing.T) {
	t.Parallel()
	for _, name := range []string{
		"crutch/gm1/gait_swing.table.csv", "crutch/bullet/walking_left.csv",
		"walks/lossy-link.csv", "walks/10mwt-mild.csv",
	} {
		path := fixture.Shared(t, "data/"+name)
		text, err := os.ReadFile(path)
		must(t, err)
		file, err := storage.ReadRecording(t.Context(), path, crutchlab.Profile{})
		must(t, err)
		s, b := newSocket(t), newBench(t)
		must(t, b.Connect(s.device()))
		must(t, b.Capture(patient, 0))
		s.say(string(text) + "\n")
		trial, recorded := b.stop(t, file.Samples())

		analyse := func(recording crutchlab.Recording) *processing.Analysis {
			analysis, err := processing.Analyze(t.Context(), recording, processing.Options{})
			must(t, err)
			return analysis
		}
		got, want := analyse(recorded), analyse(file)
		expectSame(t, recorded, file)
		expectCounts(t, trial, file.Samples(), want.MissingSamples, crutchlab.Complete)
		if len(got.Cycles) != len(want.Cycles) || math.Abs(float64(got.DistanceM-want.DistanceM)) > 0 {
			t.Errorf("%s: %d cycles over %v m, want %d over %v", name, len(got.Cycles), got.DistanceM, len(want.Cycles),
				want.DistanceM)
		}
	}
}
