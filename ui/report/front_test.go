package report

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
	"crutchlab/storage"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func printed(t *testing.T, options Options, library *storage.Library, walks ...Walk) (path string, pages []string) {
	t.Helper()
	path = filepath.Join(t.ArtifactDir(), "report.pdf")
	check(t, WriteWith(t.Context(), path, options, library, walks...))
	return path, pagesOf(t, path)
}

func wantNoWords(t *testing.T, pages []string, unwanted ...string) {
	t.Helper()
	all := strings.Join(pages, " ")
	for _, words := range unwanted {
		if strings.Contains(all, words) {
			t.Errorf("the report has %q:\n%s", words, all)
		}
	}
}

func TestOneVisitIsOneReport(t *testing.T) {
	t.Parallel()
	library := emptyLibrary(t)
	var logo bytes.Buffer
	check(t, png.Encode(&logo, image.NewGray(image.Rect(0, 0, 40, 20))))
	check(t, library.ChangeClinic(func(c *crutchlab.Clinic) error {
		c.Name, c.Logo = "Riverside Clinic", logo.Bytes()
		return nil
	}))
	check(t, library.AddPatient(crutchlab.Patient{Code: "P1", BirthDate: "1950-03-02"}))
	walks := []Walk{
		patientWalk(t, library, "P1", 9, sim.Options{Seed: 1}), patientWalk(t, library, "P1", 9, sim.Options{}),
	}
	walks[1].Trial.Test.Pace = crutchlab.Fast
	timed, err := app.New(library).Enter(crutchlab.Trial{
		Patient: "P1", Started: time.Date(2026, 3, 9, 11, 0, 0, 0, time.Local), Entered: crutchlab.Stopwatch,
		Test:  crutchlab.Test{Protocol: "tug", Pace: crutchlab.Comfortable},
		Visit: crutchlab.Visit{Examiner: "M. Ruiz", Notes: "Tired today."},
	}, app.Result{Seconds: 15.2})
	check(t, err)
	rec, err := library.Recording(timed.ID)
	check(t, err)
	walks = append(walks, Walk{Trial: timed, Recording: rec})

	path, pages := printed(t, Options{}, library, walks...)
	wantWords(t, pages[:1], "Riverside Clinic", "Walking assessment", "2 Mar 1950", "comfortable pace", "fast pace",
		"Trial 3: 15.20 s · by stopwatch", "12 s or more", "Tired today.", "M. Ruiz", "Signature", "Page 1 of 2")
	wantWords(t, pages[1:], "Timing of the crutch", "Sweep along the path", "Distance, whole walk", " ± 0.")
	wantNoWords(t, pages, "Previous", "Change", "imu_height_m", "Appendix", "part of a visit")
	if data, _ := os.ReadFile(path); !bytes.Contains(data, []byte("/Subtype /Image")) {
		t.Error("the logo is missing")
	}
	_, pages = printed(t, Options{Signals: true}, library, walks[0])
	wantWords(t, pages, "it leaves aside 2 other trials", "Appendix: signals")
}

func TestAnInvalidTrialIsInNoHeadlineAndCautionsGoFirst(t *testing.T) {
	t.Parallel()
	library := emptyLibrary(t)
	good := patientWalk(t, library, "P1", 9, sim.Options{Seed: 1})
	slip := patientWalk(t, library, "P1", 9, sim.Options{Seed: 2})
	good.Recording.Warnings = []crutchlab.Warning{
		{Code: "a", Message: "A mere note.", Severity: crutchlab.Note},
		{Code: "b", Message: "A coarse figure.", Severity: crutchlab.Caution},
	}
	var err error
	slip.Analysis, err = gait.Analyze(t.Context(), slip.Recording, gait.Options{})
	check(t, err)
	slip.Analysis.Timing.EndS, slip.Analysis.Indicators[0].Value = slip.Analysis.Timing.StartS+2.76, 2.9
	slip.Analysis.Warnings = []crutchlab.Warning{{Code: "c", Message: "A mark is early.", Severity: crutchlab.Invalid}}

	_, pages := printed(t, Options{}, library, good, slip)
	speed := crutchlab.Value(8 / (good.Recording.Marks[1].TimeS - good.Recording.Marks[0].TimeS))
	wantWords(t, pages[:1], speed.Text(2)+" m/s.", "Trial 2 is left out: A mark is early.", "A coarse figure.")
	wantWords(t, pages[1:], "A mere note.")
	wantNoWords(t, pages[:1], "2.90", "2.76", "A mere note.")
	_, pages = printed(t, Options{}, library, slip)
	wantWords(t, pages, "No result")
	wantNoWords(t, pages, "2.90", "2.76", "ommunity")
}

func TestTrainingLeadsWithTheTargetAndBothSides(t *testing.T) {
	t.Parallel()
	rec, _ := sim.Generate(sim.Options{Seconds: 15, RateHz: 50, TwoCrutches: true})
	trial := rec.Facts.Trial("training.csv")
	trial.Test = crutchlab.Test{TargetLowPBW: 18.2, TargetHighPBW: 25} // the simulator's right crutch carries more
	rec.Facts = trial.Facts(rec.Facts)
	_, pages := printed(t, Options{}, nil, Walk{Trial: trial, Recording: rec})
	lead, _, _ := strings.Cut(pages[0], "Tests")
	wantWords(t, []string{lead}, "Weight-bearing training", "Target: 18.2 to 25%", "left 0%, right 100%", "100% under")
}

func TestAWalkAgainstTheClockHasItsMinutes(t *testing.T) {
	t.Parallel()
	rec, _ := sim.Generate(sim.Options{Seconds: 122, RateHz: 25})
	trial := rec.Facts.Trial("walk.csv")
	trial.Test = crutchlab.Test{Protocol: "2mwt"}
	rec.Facts = trial.Facts(rec.Facts)
	_, pages := printed(t, Options{}, nil, Walk{Trial: trial, Recording: rec})
	wantWords(t, pages, "2-minute walk", "estimated by the crutch", "Minute by minute")
}
