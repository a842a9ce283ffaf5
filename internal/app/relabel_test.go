package app

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"crutchlab"
)

func TestRelabelGivesWhatAnImportWithTheNewProfileWould(t *testing.T) {
	type table = map[string]string
	header := []string{"time", "Load", "acc_x", "gyr_x [deg/s]", "Battery"}
	for name, c := range map[string]struct{ old, next crutchlab.Profile }{
		"a unit is added":   {crutchlab.Profile{}, crutchlab.Profile{Units: table{"acc": "g", "time": "ms"}}},
		"a unit is dropped": {crutchlab.Profile{Units: table{"acc": "g"}}, crutchlab.Profile{}},
		"a column is named": {crutchlab.Profile{}, crutchlab.Profile{Rename: table{"battery": "pressure [hPa]"}}},
		"it is named anew": {
			crutchlab.Profile{Rename: table{"Battery": "acc_y [g]"}},
			crutchlab.Profile{Rename: table{"Battery": "acc_z"}},
		},
	} {
		s := crutchlab.Stream{Profile: c.old}
		s.Channels = c.old.Channels(header)
		got, err := relabel(s, Repair{Profile: &c.next})
		if want := c.next.Channels(header); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s: got %v (%v), want %v", name, got, err, want)
		}
	}
	for rename, refusal := range map[string]string{"seq": "the rows' times", "acc_x": "two columns"} {
		s := crutchlab.Stream{Table: crutchlab.Table{Channels: crutchlab.Profile{}.Channels(header)}}
		_, err := relabel(s, Repair{Profile: &crutchlab.Profile{Rename: table{"Battery": rename}}})
		if err == nil || !strings.Contains(err.Error(), refusal) {
			t.Errorf("renaming to %s gave %v", rename, err)
		}
	}
}

func TestParseDateNeverGuessesBetweenDayAndMonth(t *testing.T) {
	for text, want := range map[string]string{
		"2026-03-02": "2026-03-02", " 2 mar 2026": "2026-03-02", "March 2, 2026": "2026-03-02",
		"2.3.2026":  "2026-03-02",
		"13/3/2026": "2026-03-13", "3/13/2026": "2026-03-13", "3/3/2026": "2026-03-03",
		"2/3/2026": "", "2026-02-30": "", "2.3.26": "", "": "",
	} {
		date, err := ParseDate(text)
		if (err != nil) != (want == "") || err == nil && date.Format(time.DateOnly) != want {
			t.Errorf("%q is %v (%v), want %q", text, date, err, want)
		}
	}
}

func TestCorrectedVisitSparesAnotherAid(t *testing.T) {
	before := crutchlab.Visit{WeightKg: 778, Aid: "cane", Orthosis: "AFO"}
	after := crutchlab.Visit{WeightKg: 77.8, Aid: "walker", Orthosis: "left AFO", Notes: "tired"}
	for visit, want := range map[crutchlab.Visit]crutchlab.Visit{
		before:                           after,
		{Aid: "crutch", Orthosis: "AFO"}: {WeightKg: 77.8, Aid: "crutch", Orthosis: "AFO", Notes: "tired"},
		{Aid: "cane"}:                    {WeightKg: 77.8, Aid: "walker", Notes: "tired"},
	} {
		if got := CorrectedVisit(visit, before, after); got != want {
			t.Errorf("%+v became %+v, want %+v", visit, got, want)
		}
	}
}
