package crutchlab

import (
	"testing"
	"time"
)

func TestStageOnCountsWholeWeeksFromTheOperation(t *testing.T) {
	p := &Prescription{Leg: "left", Operated: "2026-03-02", Stages: []Stage{
		{UntilWeek: 1}, {Limit: 20, InKg: true, UntilWeek: 4}, {Limit: 50, UntilWeek: 6},
	}}
	auckland := time.FixedZone("", 13*3600)
	for day, want := range map[string]string{
		"2026-03-01": "", "2026-03-02": "at least 100% of body weight on both crutches together",
		"2026-03-08": "at least 100% of body weight on both crutches together",
		"2026-03-09": "at most 25% of body weight on the leg, estimated",
		"2026-03-29": "at most 25% of body weight on the leg, estimated",
		"2026-03-30": "at most 50% of body weight on the leg, estimated", "2026-04-13": "",
	} {
		midnight, _ := time.ParseInLocation(time.DateOnly, day, auckland)
		got := ""
		if stage, ok := p.StageOn(midnight); ok {
			test, _ := stage.Target(Test{TargetLowPBW: 5}, 80)
			got = test.TargetText()
		}
		if got != want {
			t.Errorf("%s: the target is %q, want %q", day, got, want)
		}
	}
	if _, known := p.Stages[1].Target(Test{}, 0); known {
		t.Error("a limit in kg gave a target without the weight")
	}
	if _, ok := (*Prescription)(nil).StageOn(time.Now()); ok {
		t.Error("no prescription has a stage")
	}
}

func TestSameDayGoesByEachTimesOwnClock(t *testing.T) {
	late := time.Date(2026, 3, 2, 23, 30, 0, 0, time.FixedZone("", -8*3600))
	if !SameDay(late, time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)) || SameDay(late, late.UTC()) ||
		SameDay(late, late.AddDate(1, 0, 0)) {
		t.Error("a day was taken for another")
	}
}
