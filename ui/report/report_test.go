package report

import (
	"cmp"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
	"crutchlab/storage"
)

// pagesOf reads a PDF back as a viewer would, and returns the words of each page.
func pagesOf(t *testing.T, path string) []string {
	t.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("needs pdftotext, from poppler-utils")
	}
	text, err := exec.Command("pdftotext", "-layout", path, "-").Output()
	if err != nil {
		t.Fatal(err)
	}
	pages := strings.Split(strings.TrimSuffix(string(text), "\f"), "\f")
	for i, page := range pages {
		pages[i] = strings.Join(strings.Fields(page), " ")
	}
	return pages
}

func wantWords(t *testing.T, pages []string, wanted ...string) {
	t.Helper()
	all := strings.Join(pages, " ")
	for _, words := range wanted {
		if !strings.Contains(all, words) {
			t.Errorf("the report lacks %q:\n%s", words, all)
		}
	}
}

// patientWalk files a generated walk as a real one, which only a test may do.
func patientWalk(t *testing.T, library *storage.Library, code string, day int, options sim.Options) Walk {
	t.Helper()
	options.Seconds, options.TimedM, options.RateHz = 22, 8, cmp.Or(options.RateHz, 25)
	rec, _ := sim.Generate(options)
	delete(rec.Facts, crutchlab.FactSimulated)
	for _, stream := range rec.Streams {
		delete(stream.Facts, crutchlab.FactSimulated)
	}
	edss := 6.0
	trial, err := library.AddTrial(crutchlab.Trial{
		Patient: code, Started: time.Date(2026, 3, day, 10, int(options.Seed), 0, 0, time.Local),
		Visit: crutchlab.Visit{WeightKg: 77.8, EDSS: &edss, Aid: "forearm crutch"},
		Test: crutchlab.Test{
			Protocol: "10mwt", Pace: crutchlab.Comfortable, TimedDistanceM: 8, TargetLowPBW: 10, TargetHighPBW: 20,
		},
	}, rec)
	if err != nil {
		t.Fatal(err)
	}
	if rec, err = library.Recording(trial.ID); err != nil {
		t.Fatal(err)
	}
	return Walk{Trial: trial, Recording: rec}
}

func emptyLibrary(t *testing.T) *storage.Library {
	t.Helper()
	library, err := storage.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = library.Close() })
	return library
}

func TestATroubledVisitsFirstPageStandsAlone(t *testing.T) {
	t.Parallel()
	const name = "Íñigo Παπαδόπουλος-Жуков (Jr.)"
	library := emptyLibrary(t)
	patient := crutchlab.Patient{
		Code: "P012", Name: name, BirthYear: 1961, Sex: "male", HeightCm: 174, Condition: crutchlab.ChronicStroke,
	}
	if err := library.AddPatient(patient); err != nil {
		t.Fatal(err)
	}
	patientWalk(t, library, "P012", 2, sim.Options{Seed: 1, TwoCrutches: true})
	patientWalk(t, library, "P012", 30, sim.Options{Seed: 2})
	var walks []Walk
	for _, options := range []sim.Options{{Seed: 3}, {Seed: 4}, {Seed: 5}} {
		options.TwoCrutches = true
		walks = append(walks, patientWalk(t, library, "P012", 16, options))
	}
	walks[2].Trial.Excluded = "stumbled"
	for i := range 20 {
		message := fmt.Sprint("Trouble ", i, strings.Repeat(" and so on", 20))
		walks[0].Recording.Warnings = append(walks[0].Recording.Warnings,
			crutchlab.Warning{Code: fmt.Sprint("w", i), Message: message})
	}
	seconds := 0.0
	for _, w := range walks[:2] {
		seconds += (w.Recording.Marks[1].TimeS - w.Recording.Marks[0].TimeS) / 2
	}
	for _, paper := range []Paper{A4, Letter} {
		path := filepath.Join(t.ArtifactDir(), string(paper)+".pdf")
		if err := Write(t.Context(), path, paper, library, append(walks, walks[0])...); err != nil {
			t.Fatal(err)
		}
		pages := pagesOf(t, path)
		wantWords(t, pages[:1], "Tests", "Progress", "Signature")
		if len(pages) > 3 { // the third is for the twenty warnings
			t.Errorf("%s: %d pages", paper, len(pages))
		}
		wantWords(t, pages, "10-metre walk test", "P012 · "+name, "16 March 2026", "2 Mar 2026",
			"Trial 5 is left out: stumbled",
			fmt.Sprintf("%.2f m/s", 8/seconds), fmt.Sprintf("mean of 2 trials %.2f s", seconds),
			"Trial 3: Trouble 0", "Lewek", "version "+gait.MethodVersion, "not a certified medical device")
		for _, indicator := range gait.Catalogue()[:13] {
			wantWords(t, pages, indicator.Label)
		}
		if all := strings.Join(pages, " "); strings.Contains(all, "30 Mar") || strings.Contains(all, "SIMULATED") {
			t.Errorf("%s shows a later visit, or calls a real one simulated", paper)
		}
	}
}

func TestEveryPageOfASimulatedFileSaysSo(t *testing.T) {
	t.Parallel()
	for _, seconds := range []float64{0.03, 12} {
		rec, _ := sim.Generate(sim.Options{Seconds: seconds})
		path := filepath.Join(t.ArtifactDir(), "file.pdf")
		file := Walk{Trial: rec.Facts.Trial("walk 步.csv"), Recording: rec}
		if err := Write(t.Context(), path, A4, nil, file); err != nil {
			t.Fatal(err)
		}
		pages := pagesOf(t, path)
		for i := range pages {
			wantWords(t, pages[i:i+1], "SIMULATED · walk □.csv")
		}
		if seconds < 1 {
			wantWords(t, pages, "No speed")
		}
	}
}

func TestChangeAddsUpAsPrinted(t *testing.T) {
	if got := change(0.694, 0.706, 2); got != "+0.02" {
		t.Errorf("0.69 to 0.71 gave %s", got)
	}
}

func TestAnotherAnalysisThanTheEarlierVisitsIsOwnedUpTo(t *testing.T) {
	t.Parallel()
	library := emptyLibrary(t)
	patientWalk(t, library, "P1", 2, sim.Options{Seed: 1})
	whole := patientWalk(t, library, "P1", 9, sim.Options{Seed: 2})
	part := patientWalk(t, library, "P1", 9, sim.Options{Seed: 3})
	var err error
	if part.Analysis, err = gait.Analyze(t.Context(), part.Recording, gait.Options{ToS: 20}); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.ArtifactDir(), "part.pdf")
	if err := Write(t.Context(), path, A4, library, whole, part); err != nil {
		t.Fatal(err)
	}
	wantWords(t, pagesOf(t, path), "only 0.0 to 20.0 s", "a change may come from that")
}
