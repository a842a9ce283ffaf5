package app_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/fixture"
	"crutchlab/storage"
)

func TestAFolderOfLoggersGivesEachPatientsDaysOnce(t *testing.T) {
	lab, dir := emptyLab(t), t.TempDir()
	started := time.Date(2026, 3, 2, 23, 59, 59, 0, time.Local).Format(time.RFC3339)
	for name, text := range map[string]string{
		"P1_1.csv": "# started: " + started + "\ntime [s],force\n0,1\n0.5,2\n1,3\n",
		"P1_2.csv": "time [s],force\n1.5,4\n2,5\n",
		"P2_1.csv": "# started: " + started + "\ntime [s],force\n0,1\n0.5,2\n",
	} {
		fixture.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	found, err := app.ListStudy(t.Context(), dir, "{patient}_{trial}")
	fixture.Must(t, err)
	options := storage.ImportOptions{
		Test: crutchlab.Test{Protocol: crutchlab.DayProtocol}, WeightsKg: map[string]float64{"P2": 90},
	}
	for _, tally := range []string{"3 days imported.", "0 days imported, 3 already in the library."} {
		results, err := lab.ImportStudy(t.Context(), found, options)
		fixture.Must(t, err)
		var days []string
		for _, trial := range results.Trials() {
			days = append(days, fmt.Sprint(trial.Patient, " ", trial.Day(), " ", trial.Samples, trial.Visit.WeightKg))
		}
		const want = "[P1 2026-03-02 2 0 P1 2026-03-03 3 0 P2 2026-03-02 2 90]"
		if fmt.Sprint(days) != want || results.Tally() != tally {
			t.Errorf("got %v and %q", days, results.Tally())
		}
	}
	options.WeightsKg["p1"] = 60
	if _, err := lab.ImportStudy(t.Context(), found, options); err == nil {
		t.Error("a weight for a code that no file has was accepted")
	}
}
