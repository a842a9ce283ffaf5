package acquisition_test

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab/acquisition"
)

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

// stream writes a row every 10 ms until the test ends. The rows before the start are a backlog.
func stream(t *testing.T, to io.Writer, start time.Time, first int, row func(n int) string) {
	for n := first; t.Context().Err() == nil; n++ {
		time.Sleep(time.Until(start.Add(time.Duration(n) * 10 * time.Millisecond)))
		write(to, row(n))
	}
}

func TestWrongRateIsCorrected(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		header string
		tick   float64
	}{
		"rate_hz of 80":   {"# rate_hz: 80\nseq,force\n", 1},
		"clock that lags": {"time [ms],force\n", 8},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSocket(t)
			go func() {
				stream(t, s.say(c.header), time.Now(), 0, func(n int) string {
					return fmt.Sprintf("%g,1\n", c.tick*float64(n))
				})
			}()
			trial, recording := newBench(t).record(t, s.address, 5*time.Second)
			// On a busy computer the truth may be found too late, and then the trial must say so.
			got := faults(recording)
			right := near(float64(trial.Samples), 500, 26) && slices.Contains(got, "wrong_rate")
			if !right && !slices.Contains(got, "unsteady_clock") {
				t.Errorf("%d samples in 5 s at 100 Hz, with the warnings %v", trial.Samples, recording.Warnings)
			}
		})
	}
}

func TestBacklogLeavesTwoTipsInStep(t *testing.T) {
	t.Parallel()
	left, right, b := newSocket(t), newSocket(t), newBench(t)
	go func() {
		const columns = "time [ms],force\n"
		late, prompt, start := left.say(columns), right.say(columns), time.Now()
		row := func(n int) string { return fmt.Sprintf("%d,%d\n", 10*n+20000, n) } // the force tells the true time
		go stream(t, late, start, -1200, row)
		stream(t, prompt, start, 0, row)
	}()
	trial, err := b.Record(t.Context(), patient, 2*time.Second,
		acquisition.Device{Address: left.address, Site: "left"},
		acquisition.Device{Address: right.address, Site: "right"})
	must(t, err)
	recording := b.read(t, trial)
	zeroS := func(site string) float64 {
		s, _ := recording.Site(site)
		return s.TimeS[100] - s.Column("force")[100]/100
	}
	if !near(zeroS("left"), zeroS("right"), 0.5) || trial.DurationS > 4 {
		t.Errorf("they are %.2f s out of step, in a trial of %.1f s", zeroS("left")-zeroS("right"), trial.DurationS)
	}
}

func TestRateThatChangesUnseenSpoilsTheTrial(t *testing.T) {
	t.Parallel()
	s := newSocket(t)
	go func() {
		stream(t, s.say("force\n"), time.Now(), 0, func(n int) string {
			return strings.Repeat("1\n", 1+min(n/150, 1)) // it has no clock, and doubles its rate after 1.5 s
		})
	}()
	_, recording := newBench(t).record(t, s.address, 7*time.Second)
	if !slices.Contains(faults(recording), "unsteady_clock") {
		t.Errorf("warnings %v", recording.Warnings)
	}
}

func TestJitterIsNoLoss(t *testing.T) {
	t.Parallel()
	s, random := newSocket(t), rand.New(rand.NewPCG(1, 1))
	go s.say("time [us],force\n" + printRows(0, 2100, func(n int) string {
		return fmt.Sprintf("%d,1\n", 20000*n+random.IntN(16000))
	}))
	if trial, _ := newBench(t).record(t, s.address, 40*time.Second); trial.LostSamples > 0 {
		t.Errorf("%d samples are counted as lost", trial.LostSamples)
	}
}
