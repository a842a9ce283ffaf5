package storage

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

func TestExportFHIR(t *testing.T) {
	path := filepath.Join(t.TempDir(), "walk.json")
	trial := crutchlab.Trial{
		Patient: "P012", Simulated: true, Started: time.Date(2026, 3, 2, 10, 0, 0, 0, time.UTC), Test: crutchlab.Test{Protocol: "6mwt"},
	}
	if err := ExportFHIR(path, trial, crutchlab.Outcome{SpeedMS: math.NaN(), DistanceM: math.NaN()}); err == nil {
		t.Error("a walk without figures was exported")
	}
	for _, c := range []struct {
		outcome crutchlab.Outcome
		entries int
		has     []string
		lacks   string
	}{
		{crutchlab.Outcome{SpeedMS: 0.6987, DistanceM: 251.5, WholeTest: true}, 2,
			[]string{`"724237005"`, `"value": 0.699`, `"code": "m/s"`, `"64098-7"`, `"HTEST"`, `"2026-03-02T10:00:00Z"`, `"P012"`}, "null"},
		{crutchlab.Outcome{SpeedMS: math.NaN(), DistanceM: 40}, 1, []string{`"165263003"`, `"value": 40`}, "64098-7"},
	} {
		if err := ExportFHIR(path, trial, c.outcome); err != nil {
			t.Fatal(err)
		}
		text, _ := os.ReadFile(path)
		var bundle struct{ Entry []json.RawMessage }
		if err := json.Unmarshal(text, &bundle); err != nil || len(bundle.Entry) != c.entries || strings.Contains(string(text), c.lacks) {
			t.Errorf("want %d entries and no %s (error: %v):\n%s", c.entries, c.lacks, err, text)
		}
		for _, part := range c.has {
			if !strings.Contains(string(text), part) {
				t.Errorf("no %s in\n%s", part, text)
			}
		}
	}
}
