package wording

import (
	"fmt"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
)

func march(day int) time.Time { return time.Date(2026, 3, day, 10, 0, 0, 0, time.UTC) }

// timedWalk is a comfortable walk over 8 m with a cane.
func timedWalk(day int, timeS crutchlab.Value) clinical.TrialResult {
	return clinical.TrialResult{
		Trial: crutchlab.Trial{
			ID: 1, Number: day, Patient: "P1", Status: crutchlab.Complete, Started: march(day),
			Test: crutchlab.Test{Protocol: "10mwt", Pace: crutchlab.Comfortable},
			Visit: crutchlab.Visit{
				Aid: "cane", Crutches: 1, Side: "right", WeightKg: 77.8, EDSS: new(6.0), Examiner: "AB",
			},
		},
		Timing:     gait.Timing{Source: gait.TimingPhotocells, EndS: timeS, DistanceM: 8},
		Indicators: gait.Indicators{{Key: "speed_m_s", Value: 8 / timeS}, {Key: loadKey, Value: 14}},
	}
}

func TestSummaryIsPlainAndWhole(t *testing.T) {
	byHand, slip := timedWalk(3, 12), timedWalk(3, 2.75)
	byHand.Trial.Entered = crutchlab.Stopwatch
	slip.Warnings = []crutchlab.Warning{{Code: "a", Message: "A mark is early.", Severity: crutchlab.Invalid}}
	h := clinical.NewHistory(crutchlab.Patient{Code: "P1", Condition: crutchlab.MultipleSclerosis},
		[]clinical.TrialResult{timedWalk(1, 16), timedWalk(2, 12.9), timedWalk(3, 10), byHand, slip})
	want := fmt.Sprintf(`Walking assessment of 3 March 2026, P1
77.8 kg; EDSS 6.0

10 m walk, 8 m timed, comfortable pace; 1 cane, right hand
  0.73 m/s, 18%% faster than on 2 Mar: within measurement error.
  Mean of 2 trials, partly by stopwatch: 10.00 s, 12.00 s.
  Peak crutch load: 14.0%% of body weight.
  Since the first visit, 1 Mar 2026: Up by 0.23 m/s (46%%): reaches the minimal detectable change of 31%%.
  Ambulation category: Limited community (0.4 to 0.8 m/s).
  Trial 3 is left out: A mark is early.

Examiner: AB
Measured with CrutchLab %s, which is not a certified medical device.
`, crutchlab.Version)
	if got := Summary(h, h.Visits[2]); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestDatesNameWhatTheirEndsDoNotShare(t *testing.T) {
	for last, want := range map[int]string{
		8: "2 to 8 Mar 2026", 3: "25 Feb to 3 Mar 2026", -57: "27 Dec 2025 to 2 Jan 2026",
	} {
		if got := Dates(clinical.Week{First: march(last - 6), Last: march(last)}); got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

func TestLegCaveatOutlastsAChangeOfTarget(t *testing.T) {
	onLeg, onCrutch := timedWalk(1, 10), timedWalk(1, 10)
	onLeg.Trial.Test = crutchlab.Test{TargetHighPBW: 50, TargetOn: crutchlab.OnLeg}
	onCrutch.Trial.Test = crutchlab.Test{TargetHighPBW: 20}
	if got := LegCaveat(clinical.AverageVisits([]clinical.TrialResult{onLeg, onCrutch})[0]); got != gait.LegLoadCaveat {
		t.Errorf("the caveat is %q", got)
	}
}
