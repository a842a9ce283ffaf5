package cli

import (
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/storage"
)

func TestVisitsListTheMeansOldestFirst(t *testing.T) {
	s := newShell(t)
	s.ok("enter --patient P1 --test 10mwt --date 2025-03-02 --seconds 8")
	s.ok("enter --patient P1 --test 10mwt --date 2025-03-02 --seconds 16")
	s.ok("enter --patient P1 --test 6mwt --date 2025-03-02 --metres 210")
	s.ok("enter --patient P1 --test 10mwt --date 2025-02-02 --seconds 16")
	var got []string
	for _, v := range result[[]visitJSON](s, "visits --patient P1") {
		for _, test := range v.Tests {
			speed := test.Indicators.Get(crutchlab.OutcomeSpeed).Text()
			got = append(got, fmt.Sprint(v.Date, " ", test.Test, " ", test.Pace, test.Trials, speed, " ", test.ByHand))
		}
	}
	want := "2025-02-02 10mwt comfortable[4]0.50 true; 2025-03-02 10mwt comfortable[1 2]0.67 true; " +
		"2025-03-02 6mwt fast[3]0.58 true"
	if strings.Join(got, "; ") != want {
		t.Errorf("%q, want %q", got, want)
	}
	summary := s.ok("visits --patient P1 --date 2025-03-02 --summary")
	if !strings.Contains(summary, "0.67 m/s, 34% faster than on 2 Feb") || strings.Contains(summary, "February") {
		t.Errorf("the summary reads:\n%s", summary)
	}
	s.ok("report --patient P1 -o visit.pdf")
	for command, status := range map[string]int{
		"visits --patient nobody": failed, "visits --patient P1 --date 2.3.25": wrongUsage, "cohort": failed,
		"report --patient P1 --date 2024-01-01 -o x.pdf": failed, "report -o x.pdf": wrongUsage,
		"table --set fmin=20 -o x.csv": wrongUsage,
	} {
		if got, _, stderr := s.run(command); got != status || stderr == "" {
			t.Errorf("%s: exit %d, want %d: %s", command, got, status, stderr)
		}
	}
}

func TestCohortRanksIndicatorsAgainstEDSS(t *testing.T) {
	s := newShell(t)
	for i, seconds := range []float64{8 / 0.9, 8 / 0.8, 8 / 0.7, 8 / 0.5} {
		s.ok(fmt.Sprintf("enter --patient P%d --test 10mwt --date 2025-03-02 --seconds %g", i, seconds))
		library, err := storage.Open("library")
		if err == nil {
			scored := crutchlab.Visit{EDSS: new(5 + float64(i)/2)}
			err = errors.Join(library.SetTrialVisit(int64(i+1), scored), library.Close())
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	best := result[[]cohortJSON](s, "cohort --test 10mwt")[0].Indicators[0]
	got := fmt.Sprint(best.Key, " ", best.N, " ", best.R2.Text(3), " ", best.P.Text(3), " ", best.Slope.Text(2))
	if want := "speed_m_s 4 0.966 0.017 -0.26"; got != want { // as scipy's linregress gives
		t.Errorf("%s, want %s", got, want)
	}
}

func TestTableFailsOnADamagedTrialAndKeepsTheRest(t *testing.T) {
	s := newShell(t)
	s.walk("a.csv", sim.Options{Seconds: 12, Seed: 1})
	s.walk("b.csv", sim.Options{Seconds: 12, Seed: 2})
	s.ok("import a.csv b.csv --patient P1")
	s.ok("visits --patient P1") // results that are kept must not hide the damage
	db, err := sql.Open("sqlite", filepath.Join("library", "library.db"))
	if err == nil {
		_, err = db.Exec(`UPDATE blocks SET data = zeroblob(length(data)) WHERE trial_id = 2 AND position = 0`)
		err = errors.Join(err, db.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	status, _, stderr := s.run("table -o table.csv")
	if status != failed || !strings.Contains(stderr, "P1 trial 2") || strings.Count(s.read("table.csv"), "\n") != 3 {
		t.Errorf("exit %d: %s", status, stderr)
	}
}
