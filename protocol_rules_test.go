package crutchlab

import (
	"math"
	"slices"
	"testing"
	"time"
)

func TestEachTestsRules(t *testing.T) {
	for _, c := range []struct {
		test    Test
		outcome string
		capture time.Duration
		marked  bool
	}{
		{Test{}, OutcomeSpeed, 0, false},
		{Test{Protocol: "10mwt"}, OutcomeSpeed, 0, true},
		{Test{Protocol: "t25fw"}, OutcomeSpeed, 240 * time.Second, true},
		{Test{Protocol: "2mwt"}, OutcomeDistance, 122 * time.Second, false},
		{Test{Protocol: "tug"}, OutcomeTime, 0, true},
		{Test{Protocol: OwnProtocol, Name: "Ward", TimedDistanceM: 20}, OutcomeSpeed, 0, true},
		{Test{Protocol: OwnProtocol, Name: "Ward", DurationS: 60}, OutcomeDistance, 62 * time.Second, false},
	} {
		_, p := c.test.Completed()
		if p.Outcome() != c.outcome || p.CaptureFor() != c.capture || p.Marked() != c.marked {
			t.Errorf("%s: %s, %v, marked %v", p.Name, p.Outcome(), p.CaptureFor(), p.Marked())
		}
	}
	feet, _ := FindProtocol("t25fw")
	minutes, _ := FindProtocol("2mwt")
	if feet.OverLimit(180) || !feet.OverLimit(180.1) || minutes.OverLimit(999) {
		t.Error("only the 25-foot walk has a limit, of 180 s")
	}
	if !minutes.Lasted(119) || minutes.Lasted(118.9) {
		t.Error("a 2-minute walk is whole from 119 s")
	}
}

func TestWhichTestsAreValid(t *testing.T) {
	for test, valid := range map[Test]bool{
		{}:                                    true,
		{TargetLowPBW: 60}:                    true,
		{TargetHighPBW: 20, TargetOn: OnLeg}:  true,
		{TargetLowPBW: 20, TargetHighPBW: 20}: false,
		{TargetHighPBW: 101}:                  false,
		{TargetLowPBW: -1}:                    false,
		{TargetLowPBW: math.NaN()}:            false,
		{TargetOn: "arm"}:                     false,
		{Pace: "brisk"}:                       false,
		{TapeDistanceM: -3}:                   false,

		{Protocol: OwnProtocol, Name: "Ward", DurationS: 60}:                    true,
		{Protocol: OwnProtocol, DurationS: 60}:                                  false,
		{Protocol: OwnProtocol, Name: "Ward"}:                                   false,
		{Protocol: OwnProtocol, Name: "Ward", DurationS: 60, TimedDistanceM: 5}: false,
	} {
		if err := test.Validate(); (err == nil) != valid {
			t.Errorf("%+v: %v", test, err)
		}
	}
}

func TestFactsCarryATestWhole(t *testing.T) {
	test := Test{
		Protocol: OwnProtocol, Name: "Ward", DurationS: 60, Trials: 3, Pace: Fast,
		TargetLowPBW: 60, TargetOn: OnBothCrutches, TapeDistanceM: 41.5, LapM: 15,
	}
	if got := (Trial{Test: test}).Facts(Facts{FactTargetHigh: "20"}).Test(); got != test {
		t.Errorf("got %+v, want %+v", got, test)
	}
	if got, want := test.TargetText(), "at least 60% of body weight on both crutches together"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestBouncesMerge(t *testing.T) {
	marks := []Marker{{4, 9, MarkKey}, {1, 2, MarkKey}, {2, 2.16, MarkKey}, {3, 2.6, MarkKey}, {5, 9.1, MarkEdited}}
	if got, want := DistinctMarks(marks), []Marker{marks[1], marks[3], marks[4]}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
