package fhir

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"crutchlab"
)

func TestObservations(t *testing.T) {
	path, none := filepath.Join(t.TempDir(), "walk.json"), math.NaN()
	trial := crutchlab.Trial{Patient: "P012", Simulated: true, Started: time.Date(2026, 3, 2, 10, 0, 0, 0, time.UTC)}
	nothing := Result{Trial: trial, Outcome: crutchlab.Outcome{SpeedMS: none, DistanceM: none}}
	if err := NewBundle("", "P012", nothing).Write(path); err == nil {
		t.Error("a walk without figures was exported")
	}
	invalid := []crutchlab.Warning{{Code: "x", Message: "A mark is early.", Severity: crutchlab.Invalid}}
	for _, c := range []struct {
		protocol, excluded string
		outcome            crutchlab.Outcome
		entries            int
		has, lacks         string // parts with spaces between them
	}{
		{
			"6mwt", "",
			crutchlab.Outcome{SpeedMS: 0.6987, DistanceM: 251.5, WholeTest: true},
			2,
			`"724237005" "value":0.699 "code":"m/s" "64098-7" "HTEST" "2026-03-02T10:00:00Z" "P012" "final"`, "null",
		},
		{"6mwt", "", crutchlab.Outcome{SpeedMS: none, DistanceM: 40}, 1, `"165263003" "value":40`, "64098-7"},
		{"tug", "", crutchlab.Outcome{SpeedMS: 0.4, DistanceM: 6}, 1, `"89423-8" "value":15.2 "code":"s"`, "m/s"},
		{"10mwt", "stumbled", crutchlab.Outcome{SpeedMS: 0.5, DistanceM: none}, 1, `"entered-in-error"`, "final"},
		{
			"10mwt", "",
			crutchlab.Outcome{SpeedMS: 2.9, DistanceM: 10, Warnings: invalid},
			1,
			`"cancelled" "dataAbsentReason" early`, "final valueQuantity",
		},
	} {
		trial.Test.Protocol, trial.Excluded = c.protocol, c.excluded
		result := Result{Trial: trial, Outcome: c.outcome, TimeS: 15.2}
		if err := NewBundle("", "P012", result).Write(path); err != nil {
			t.Fatal(err)
		}
		data, _ := os.ReadFile(path)
		var bundle struct{ Entry []json.RawMessage }
		if err := json.Unmarshal(data, &bundle); err != nil || len(bundle.Entry) != c.entries {
			t.Errorf("want %d entries (error: %v):\n%s", c.entries, err, data)
		}
		text := strings.ReplaceAll(string(data), " ", "")
		for part := range strings.FieldsSeq(c.has + " " + c.lacks) {
			if strings.Contains(text, part) == strings.Contains(c.lacks, part) {
				t.Errorf("%s should be there only if it is among %s:\n%s", part, c.has, data)
			}
		}
	}
}
