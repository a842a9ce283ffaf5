package review

import (
	"os"
	"path/filepath"
	"slices"
	"sort"
	"testing"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/session"
)

func TestFileIsWeighedAndAddedToTheLibrary(t *testing.T) {
	b := newBench(t)
	rec, _ := sim.Generate(sim.Options{Seconds: 10, RateHz: 50})
	delete(rec.Facts, crutchlab.FactWeight)
	delete(rec.Streams[0].Facts, crutchlab.FactWeight)
	path := filepath.Join(t.TempDir(), "walk.csv")
	if err := files.Export(t.Context(), path, rec, files.ExportOptions{}); err != nil {
		t.Fatal(err)
	}
	b.mount()
	b.openFile(path)
	b.wantText("walk.csv", "Simulated", "Needs the weight")
	b.Screenshot("review-file")
	b.Tap("Enter the weight…")
	b.Fill("Weight (kg)", "70")
	file := b.change(func() { b.Tap("Save") })

	b.Tap("Add to library…")
	b.Tap("New patient")
	b.Fill("Code", "P9")
	b.change(func() { b.Press(fyne.KeyReturn) })
	b.WaitText("P9 · Trial 1")
	load := func(w *walk) crutchlab.Value { return w.Analysis.Indicators.Get("peak_load_pbw").Value }
	if stored := b.screen.walk; load(stored) != load(file) || !stored.Trial.Simulated {
		t.Errorf("the trial's load is %g and the file's %g", load(stored), load(file))
	}
}

func TestValidationAsksForTheReference(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{Seconds: 3})
	b.change(b.mount)
	b.more("Validate against a reference…")
	b.WaitText("Validate P1 trial 1")
}

func TestUnreadableFileLeadsToAProfile(t *testing.T) {
	b := newBench(t)
	path := filepath.Join(t.TempDir(), "old.txt")
	if err := os.WriteFile(path, []byte("1\t2\t3\n4\t5\t6\n7\t8\t9\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	b.mount()
	b.screen.Open(session.Destination{Paths: []string{path}})
	b.WaitText("no time column")
	b.Screenshot("review-unreadable")
	b.Tap(describeColumns)
	b.WaitText("The columns of old.txt")
	b.Tap("Cancel")

	profile := crutchlab.Profile{Name: "old", Columns: []string{"time", "force", "battery"}}
	if err := files.SaveProfile(b.Library.Dir(), profile); err != nil {
		t.Fatal(err)
	}
	b.screen.Open(session.Destination{Paths: []string{path}})
	b.WaitText("no time column")
	if w := b.change(func() { b.Choose("old") }); w.Recording.DurationS() != 6 {
		t.Errorf("with the profile, the file lasts %g s", w.Recording.DurationS())
	}
}

func TestReportTakesTheVisitsTrialsAndExportTheTickedOnes(t *testing.T) {
	b := newBench(t)
	b.add("P2", sim.Options{Seconds: 3})
	cutOff := must(
		b.Library.BeginTrial(crutchlab.Trial{Patient: "P1", Started: visitDay, Test: tenMetres, Simulated: true}),
	)
	if err := cutOff.Finish(crutchlab.Interrupted); err != nil {
		t.Fatal(err)
	}
	b.add("P1", sim.Options{Seconds: 16})
	b.add("P1", sim.Options{Seconds: 16, Seed: 2})
	b.change(b.mount)
	folder := t.TempDir()
	b.Tap("Report")
	b.WaitText("Save the report of 3 trials (A4)")
	b.Fill("Folder", folder)
	b.Press(fyne.KeyReturn)
	b.WaitText("Open to print")
	b.Tap("Close")
	pdf := must(os.ReadFile(must(filepath.Glob(filepath.Join(folder, "P1_*simulated*.pdf")))[0]))
	if string(
		pdf[:4],
	) != "%PDF" {
		t.Errorf("the report begins with %q", pdf[:4])
	}

	b.Tap("Select")
	b.screen.browser.list.Select(0)
	b.wantText("3 trials ticked")
	b.Screenshot("review-select")
	b.Tap("Tick all")
	b.Tap("Report…")
	b.wantText("make a report for each patient")
	b.Tap("Close")
	b.Tap("Export…")
	b.wantText("Export 4 trials")
}

func TestRealRecordingsShowTheirStances(t *testing.T) {
	b := newBench(t)
	b.mount()
	for name, loadings := range map[string]int{"gm1/gait_swing.table.csv": 13, "bullet/walking_left.csv": 14} {
		b.openFile(fixture.Shared(t, "data/crutch/"+name))
		b.Tap("Signals")
		panel := b.chart().Figure().Panels[0]
		load := panel.Traces[0]
		loaded := slices.DeleteFunc(slices.Clone(panel.Spans), func(s figure.Span) bool {
			during := load.Y[sort.SearchFloat64s(load.X, s.From):sort.SearchFloat64s(load.X, s.To)]
			return s.Alert || slices.Max(during) < 0.4*slices.Max(load.Y)
		})
		if len(loaded) != loadings {
			t.Errorf("%s shades %d loadings, want %d", name, len(loaded), loadings)
		}
		b.Screenshot("review-" + filepath.Dir(name))
	}
}
