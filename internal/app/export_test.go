package app_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/internal/base/warning"
	"crutchlab/storage"
)

func emptyLab(t *testing.T) *app.App {
	t.Helper()
	library, err := storage.Open(t.TempDir())
	fixture.Must(t, err)
	t.Cleanup(func() { fixture.Must(t, library.Close()) })
	return app.New(library)
}

// detailedWalk stores a trial with everything that one can state.
func detailedWalk(t *testing.T, lab *app.App) app.Walk {
	t.Helper()
	rec, _ := sim.Generate(sim.Options{Seconds: 3, RateHz: 50, Seed: 1})
	rec.Facts, rec.Streams[0].Facts = nil, nil // a simulated trial takes no weight from a file
	rec.Streams[0].Profile = crutchlab.Profile{
		Mounting: "-x,-y,+z", IMUHeightM: 0.2, IMULeftM: -0.02,
		FerruleRadiusM: 0.018,
	}
	rec.Warnings = []crutchlab.Warning{{
		Code: "restart", Message: `It said "boot",=1+1; C:\2C.`,
		Severity: crutchlab.Caution,
	}}
	fixture.Must(t, lab.Library.SavePatient(crutchlab.Patient{
		Code: "P1", Name: "Muñoz, Ana", BirthYear: 1970,
		Notes: "one\ntwo",
	}))
	test, _ := crutchlab.Test{Protocol: "10mwt", Pace: crutchlab.Fast}.Completed()
	trial, err := lab.Library.AddTrial(crutchlab.Trial{
		Patient: "P1", Status: crutchlab.Interrupted, Excluded: "tripped", Notes: "Ana was tired", Test: test,
		Started: time.Date(2026, 3, 2, 10, 0, 0, 123e6, time.Local),
		Visit: crutchlab.Visit{
			WeightKg: 61.5, EDSS: new(0.0), Aid: "crutch", Crutches: 1, Borg: new(3.0),
			Examiner: "Ruiz",
		},
	}, rec)
	fixture.Must(t, err)
	w, err := lab.OpenTrial(trial.ID)
	fixture.Must(t, err)
	return w
}

func TestAnExportImportsAsTheSameTrial(t *testing.T) {
	here := emptyLab(t)
	sent := detailedWalk(t, here)
	for _, format := range app.RawSamples.Formats() {
		there, path := emptyLab(t), filepath.Join(t.TempDir(), "walk."+string(format))
		fixture.Must(t, app.Export(t.Context(), here, path, sent, app.ExportRequest{Content: app.RawSamples}))
		results, err := there.Import(t.Context(), []string{path}, storage.ImportOptions{Patient: "P1"})
		fixture.Must(t, err)
		got, err := there.OpenTrial(results[0].Trial.ID)
		fixture.Must(t, err)
		if !got.Trial.Started.Equal(sent.Trial.Started) {
			t.Errorf("%s starts at %v, want %v", format, got.Trial.Started, sent.Trial.Started)
		}
		got.Trial.Source, got.Trial.Started, got.Trial.Revision = sent.Trial.Source, sent.Trial.Started,
			sent.Trial.Revision
		for _, pair := range [][2]any{
			{got.Trial, sent.Trial},
			{got.Patient, sent.Patient},
			{warning.Ranked(got.Recording.Warnings), warning.Ranked(sent.Recording.Warnings)},
			{got.Recording.Streams[0].Profile, sent.Recording.Streams[0].Profile},
		} {
			if !reflect.DeepEqual(pair[0], pair[1]) {
				t.Errorf("%s:\ngot  %+v\nwant %+v", format, pair[0], pair[1])
			}
		}
	}
}

func TestAnExportsJSONIsJSONAndAnAnonymousOneNamesNobody(t *testing.T) {
	lab, path := emptyLab(t), filepath.Join(t.TempDir(), "walk.csv")
	request := app.ExportRequest{Content: app.RawSamples, Anonymous: true}
	fixture.Must(t, app.Export(t.Context(), lab, path, detailedWalk(t, lab), request))
	content, err := os.ReadFile(path)
	fixture.Must(t, err)
	text, facts := string(content), 0
	for line := range strings.Lines(text) {
		if key, value, ok := crutchlab.ParseFact(line); ok && strings.HasPrefix(key, "crutchlab_") {
			facts++
			if !json.Valid([]byte(value)) || strings.Contains(value, ",=") || strings.Contains(value, `,"`) {
				t.Errorf("%s is %s", key, value)
			}
		}
	}
	named := slices.ContainsFunc([]string{"P1", "Ana", "Ruiz", "1970"}, func(word string) bool {
		return strings.Contains(text[:strings.Index(text, "\ntime")], word)
	})
	if facts < 2 || named || !strings.Contains(text, "tripped") {
		t.Errorf("the file begins %.900s", text)
	}
}

func TestAWarningOfManyFilesIsShownOnce(t *testing.T) {
	var results app.Imports
	for i := range 50 {
		results = append(results, storage.Imported{Path: fmt.Sprint(i, ".csv"), Warnings: []crutchlab.Warning{
			warning.BadRows.New(i, 2*i), warning.AssumedUnit.New("acc", []string{"g", "mg"}[i/49]),
		}})
	}
	var got []string
	for _, w := range results.Warnings() {
		got = append(got, w.Where())
	}
	if want := []string{"0.csv and 49 other files", "0.csv and 48 other files", "49.csv"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
