package clinical

import (
	"math"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/processing/gait"
)

// walkedDay is a recording that begins at an hour of a day of March and lasts some hours. It has level bouts
// of 10, 20, 40 and 120 s at 0.2, 0.5, 0.6 and 1 m/s, and one of 20 s with ten cycles up stairs.
func walkedDay(day, hour int, hours float64, change func(*gait.Analysis)) Day {
	a := &gait.Analysis{DurationS: hours * hourS}
	a.Indicators = TrialResult{Indicators: gait.Catalogue()}.with(loadKey, 20, 0).with(inTargetKey, 90, 0).Indicators
	for i, b := range [][2]float64{{10, 0.2}, {20, 0.5}, {40, 0.6}, {120, 1}, {20, 0.15}} {
		startS := 200 * float64(i)
		a.Bouts = append(a.Bouts, gait.Bout{
			Span: gait.Span{StartS: startS, EndS: startS + b[0]}, Cycles: int(b[0] / 2),
			DistanceM: crutchlab.Value(b[0] * b[1]), SpeedMS: crutchlab.Value(b[1]),
		})
	}
	for i := range 10 {
		startS := 800 + 2*float64(i)
		a.Cycles = append(a.Cycles, gait.Cycle{ICS: startS, EndS: startS + 2, Terrain: gait.StairsUp})
	}
	if change != nil {
		change(a)
	}
	return DayOf(crutchlab.Trial{Patient: "P1", Started: time.Date(2026, 3, day, hour, 0, 0, 0, time.UTC)}, a)
}

func TestADaysFigures(t *testing.T) {
	d := walkedDay(2, 8, 13, func(a *gait.Analysis) {
		a.Gaps = []gait.Gap{
			{Span: gait.Span{StartS: 5000, EndS: 6800}}, {Span: gait.Span{StartS: 9000, EndS: 9001}, Filled: true},
		}
	})
	expectValue(t, "outside without a prescription", d.Figures().Get(outsideKey).Value, math.NaN(), 0)
	d.Prescribed = "at most 20 kg"
	for key, want := range map[string]float64{
		walkingKey: 3.5, dayMetresKey: 159, "cycles": 105, usualSpeedKey: 0.7, bestSpeedKey: 1, "bouts": 5,
		"bouts_to_10_s": 1, "bouts_to_30_s": 2, "bouts_to_60_s": 1, "bouts_over_60_s": 1,
		"stairs_up_cycles": 10, "stairs_down_cycles": 0, loadKey: 20, outsideKey: 0.35, "recorded_h": 12.5,
	} {
		expectValue(t, key, d.Figures().Get(key).Value, want, 1e-9)
	}
	unmeasured := walkedDay(2, 8, 13, func(a *gait.Analysis) {
		a.Bouts[0].DistanceM, a.Bouts[0].ClimbM = crutchlab.Unknown(), crutchlab.Unknown()
	}).Figures()
	expectValue(t, "distance with a twentieth unmeasured", unmeasured.Get(dayMetresKey).Value, math.NaN(), 0)
	expectValue(t, "its stairs", unmeasured.Get("stairs_up_cycles").Value, math.NaN(), 0)
}

func TestAWholeDayHasOverTwelveHoursOfDaytime(t *testing.T) {
	for _, c := range []struct {
		hour  int
		hours float64
		whole bool
	}{{7, 12, false}, {7, 12.01, true}, {0, 19, false}, {0, 19.01, true}, {10, 14, false}, {9, 15, true}} {
		if got := walkedDay(2, c.hour, c.hours, nil).Whole(); got != c.whole {
			t.Errorf("%g h from %d:00: whole is %t", c.hours, c.hour, got)
		}
	}
}

func TestRecordingsOfOneDateAreJoinedButNeverCountedTwice(t *testing.T) {
	spoilt := walkedDay(3, 7, 15, func(a *gait.Analysis) {
		a.Warnings = []crutchlab.Warning{{Code: "x", Severity: crutchlab.Invalid}}
	})
	days := JoinDays([]Day{spoilt, walkedDay(2, 14, 7, nil), walkedDay(2, 7, 6, nil), walkedDay(2, 15, 2, nil)})
	if len(days) != 2 || !days[0].Whole() || days[1].Whole() || len(days[0].Warnings) != 1 {
		t.Fatalf("%d days: %+v", len(days), days)
	}
	expectValue(t, "the joined distance", days[0].Figures().Get(dayMetresKey).Value, 2*159, 1e-9)
	expectValue(t, "an invalid day's", days[1].Figures().Get(dayMetresKey).Value, math.NaN(), 0)
}

func TestAWeekIsTheMeanOfThreeWholeDaysOrMore(t *testing.T) {
	further := func(a *gait.Analysis) { a.Bouts[3].DistanceM += 300 }
	days := []Day{
		walkedDay(1, 7, 15, further), walkedDay(2, 7, 15, further), walkedDay(3, 7, 15, nil),
		walkedDay(7, 7, 2, further), walkedDay(8, 7, 15, nil),
	}
	week := WeekTo(days, days[4])
	want := "4 min and 259 m a day with the crutch, usually at 0.70 m/s and at best 1.00 m/s. Mean of 3 whole days."
	if got := week.Sentence(); got != want {
		t.Errorf("the sentence is %q", got)
	}
	got := WeekTo(days, days[1]).Sentence()
	if !strings.HasPrefix(got, "On 2 Mar, in 15.0 h recorded: 4 min and 459 m") {
		t.Errorf("of two days: %q", got)
	}

	h, visit := historyOf("", walkAt(1, 1.4, cane), walkAt(5, 1, cane), walkAt(20, 2, cane))
	if got := h.Findings(week)[0].Text; got != "1.00 m/s on 5 Mar 2026; the usual speed in daily life is 70% of that" {
		t.Errorf("beside the clinic: %q", got)
	}
	if near, found := WeekNear(days, visit); !found || near.Last.Day() != 8 {
		t.Errorf("the week near the last visit ends on %v", near.Last)
	}
	visit.Date = visit.Date.AddDate(1, 0, 0)
	if _, found := WeekNear(days, visit); found {
		t.Error("a week a year away was set beside a visit")
	}
}

func TestAWeekGivesEachCautionOnce(t *testing.T) {
	warned := func(day int, message string) Day {
		return walkedDay(day, 7, 15, func(a *gait.Analysis) {
			a.Warnings = []crutchlab.Warning{{Code: "a", Message: message}, {Code: "b", Severity: crutchlab.Note}}
		})
	}
	got := Week{Days: []Day{warned(1, "At 5 s."), warned(2, "At 9 s."), warned(3, "At 2 s.")}}.Warnings()
	if len(got) != 1 || got[0].Message != "1 Mar: At 5 s. Likewise on 2 Mar and 3 Mar." {
		t.Errorf("%+v", got)
	}
}
