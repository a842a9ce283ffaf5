package acquisition_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
)

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

// sender is a tip that takes a sample every 10 ms, with the link that carries its rows.
type sender struct {
	header  string
	row     func(n int) string
	backlog int                // the samples that it took before the link opened
	carries func(tick int) int // the most rows in each 10 ms; nil for any number
}

// recordInMadeUpTime records ten seconds, so that a busy computer does not change when rows arrive.
func recordInMadeUpTime(t *testing.T, senders ...sender) (trial crutchlab.Trial, recording crutchlab.Recording) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		var store memory
		r := acquisition.NewRecorder(&store, nil)
		time.Sleep(time.Second)
		devices := []acquisition.Device{{Address: "serial:A", Site: "left"}, {Address: "serial:B", Site: "right"}}
		arrive := r.ConnectByHand(t.Context(), devices[:len(senders)]...)
		must(t, r.Capture(patient, 10*time.Second))
		texts, sent := make([]string, len(senders)), make([]int, len(senders))
		for tick := 0; r.Status().State == acquisition.Capturing; tick++ {
			for i, s := range senders {
				due := s.backlog + tick + 1
				if s.carries != nil {
					due = min(due, sent[i]+s.carries(tick))
				}
				texts[i], sent[i] = printRows(sent[i]-s.backlog, due-s.backlog, s.row), due
				if tick == 0 {
					texts[i] = s.header + texts[i]
				}
			}
			arrive(texts...)
			time.Sleep(10 * time.Millisecond)
		}
		must(t, r.Close())
		trial, recording = store.stored()[0].trial, store.stored()[0].recording
	})
	return trial, recording
}

func counting(tick float64) func(int) string {
	return func(n int) string { return fmt.Sprintf("%g,%d\n", 20000+tick*float64(n), n) }
}

const counted, clocked = "# rate_hz: 80\nseq,force\n", "time [ms],force\n"

func TestWrongRateIsCorrected(t *testing.T) {
	for name, s := range map[string]sender{
		"rate_hz of 80":      {header: counted, row: counting(1)},
		"clock that lags":    {header: clocked, row: counting(8)},
		"clock that is fast": {header: clocked, row: counting(10.4)},
	} {
		trial, recording := recordInMadeUpTime(t, s)
		if !near(float64(trial.Samples), 1000, 8) || !slices.Equal(faults(recording), []string{"wrong_rate"}) {
			t.Errorf("%s: %d samples in 10 s at 100 Hz, with the warnings %v", name, trial.Samples, recording.Warnings)
		}
	}
}

func TestAClockFarTooFastIsNeverBelievedInSilence(t *testing.T) {
	for name, s := range map[string]sender{
		"twice":               {header: clocked, row: counting(20)},
		"tenths of ms for ms": {header: clocked, row: counting(100)},
		"us for ms":           {header: clocked, row: counting(10000)},
		"rate_hz of 10":       {header: "# rate_hz: 10\nseq,force\n", row: counting(1)},
	} {
		_, recording := recordInMadeUpTime(t, s)
		if got := faults(recording); !slices.Contains(got, "unsteady_clock") || !slices.Contains(got, "time_unit") {
			t.Errorf("%s: the warnings are %v", name, recording.Warnings)
		}
	}
}

func TestTheGyroscopeTellsAPlayedBackWalkFromAFastClock(t *testing.T) {
	// The tip rocks about y, and each row claims 25 ms though one comes every 10.
	rocking := func(truePeriodS float64) sender {
		return sender{
			header: "time [ms],acc_x [g],acc_y [g],acc_z [g],gyr_x [rad/s],gyr_y [rad/s],gyr_z [rad/s]\n",
			row: func(n int) string {
				sin, cos := math.Sincos(4 * truePeriodS * float64(n))
				return fmt.Sprintf("%d,%g,0,%g,0,%g,0\n", 25*n, -math.Sin(0.4*sin), math.Cos(0.4*sin), 1.6*cos)
			},
		}
	}
	for truePeriodS, withheld := range map[float64]bool{0.025: false, 0.01: true} {
		trial, recording := recordInMadeUpTime(t, rocking(truePeriodS))
		if trial.Samples != 400 || slices.Contains(faults(recording), "unsteady_clock") != withheld {
			t.Errorf("taken every %g s: %d samples, with %v", truePeriodS, trial.Samples, recording.Warnings)
		}
	}
}

func TestOnALinkThatStallsTimesAreRightOrWithheld(t *testing.T) {
	for seed := range uint64(12) {
		for _, tick := range []float64{8, 10, 12.5} {
			random, stalledUntil := rand.New(rand.NewPCG(seed, 1)), 0
			stalls := func(now int) int {
				if now >= stalledUntil && random.IntN(25) == 0 {
					stalledUntil = now + random.IntN(50)
				}
				if now < stalledUntil {
					return 0
				}
				return 4
			}
			trial, recording := recordInMadeUpTime(t, sender{header: clocked, row: counting(tick), carries: stalls})
			withheld := slices.Contains(faults(recording), "unsteady_clock")
			if tick == 10 && (trial.Samples != 1000 || len(faults(recording)) > 0) ||
				!withheld && !near(float64(trial.Samples), 1000, 30) {
				t.Errorf("seed %d, %g ms for 10: %d samples, with %v", seed, tick, trial.Samples, faults(recording))
			}
		}
	}
}

func TestBacklogLeavesTwoTipsInStep(t *testing.T) {
	prompt := sender{header: clocked, row: counting(10)}
	for name, carries := range map[string]func(int) int{
		"at once":         nil,
		"at thrice speed": func(int) int { return 3 },
		"seen too late":   func(tick int) int { return 100 * min(max(2-tick, 0)+tick/100, 1) },
	} {
		late := sender{header: clocked, row: counting(10), backlog: 1200, carries: carries}
		_, recording := recordInMadeUpTime(t, late, prompt)
		zeroS := func(site string) float64 { // the force tells the true time
			s, _ := recording.Site(site)
			return s.TimeS[100] - s.Column("force")[100]/100
		}
		withheld := slices.Contains(faults(recording), "unsteady_clock")
		inStep := near(zeroS("left"), zeroS("right"), 0.011)
		if inStep == withheld || withheld && name != "seen too late" {
			t.Errorf("%s: %.2f s out of step, with %v", name, zeroS("left")-zeroS("right"), recording.Warnings)
		}
	}
}

func TestRateThatChangesUnseenSpoilsTheTrial(t *testing.T) {
	doubling := func(n int) string { return strings.Repeat("1\n", 1+min(n/200, 1)) }
	_, recording := recordInMadeUpTime(t, sender{header: "force\n", row: doubling})
	if !slices.Contains(faults(recording), "unsteady_clock") {
		t.Errorf("warnings %v", recording.Warnings)
	}
}

func TestJitterIsNoLoss(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	trial, recording := recordInMadeUpTime(t, sender{header: "time [us],force\n", row: func(n int) string {
		return fmt.Sprintf("%d,1\n", 10000*n+random.IntN(8000))
	}})
	if trial.LostSamples > 0 || len(recording.Warnings) > 0 {
		t.Errorf("%d samples are counted as lost, with the warnings %v", trial.LostSamples, recording.Warnings)
	}
}
