package review

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/internal/fixture"
	"crutchlab/internal/sim"
	"crutchlab/processing"
	"crutchlab/storage"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/session/screentest"
)

// bench is the screen in a test window.
type bench struct {
	*screentest.Harness
	screen *Screen
	t      testing.TB
}

func newBench(t testing.TB) *bench { return &bench{Harness: screentest.New(t), t: t} }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var visitDay = time.Date(2026, 12, 21, 10, 32, 0, 0, time.UTC)

// add stores a simulated 10-metre walk.
func (b *bench) add(patient string, options sim.Options) crutchlab.Trial {
	options.RateHz, options.TimedM = 50, 8
	rec, _ := sim.Generate(options)
	return must(b.Library.AddTrial(crutchlab.Trial{
		Patient: patient, Started: visitDay, Visit: crutchlab.Visit{WeightKg: 77.8},
		Test: crutchlab.Test{Protocol: "10mwt", Pace: crutchlab.Comfortable, TimedDistanceM: 8, TargetLowPBW: 10, TargetHighPBW: 20},
	}, rec))
}

func (b *bench) mount() {
	b.screen = New(b.Session)
	b.Mount(b.screen)
}

// change does something and waits for the walk on show to be replaced.
func (b *bench) change(act func()) *walk {
	b.t.Helper()
	var before *walk
	if b.screen != nil {
		before = b.screen.walk
	}
	act()
	b.Wait("another analysis", func() bool {
		return b.screen.walk != nil && b.screen.walk != before && b.screen.stopLoad == nil && b.screen.browser.then == nil
	})
	return b.screen.walk
}

func (b *bench) openFile(path string) *walk {
	return b.change(func() { b.screen.Open(session.Destination{Paths: []string{path}}) })
}

func (b *bench) more(label string) {
	b.Tap("More")
	b.Tap(label)
}

func (b *bench) chart() *chart.Chart { return screentest.All[*chart.Chart](b.Harness)[0] }

func (b *bench) wantText(words ...string) {
	b.t.Helper()
	for _, w := range words {
		if !b.Shows(w) {
			b.t.Errorf("%q is missing from:\n%s", w, b.Text())
		}
	}
}

// dragTime drags across the chart from one time to another.
func (b *bench) dragTime(fromS, toS float64) {
	c := b.chart()
	start, end := c.View()
	x := func(timeS float64) float32 { return 50 + (c.Size().Width-64)*float32((timeS-start)/(end-start)) }
	c.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(x(toS), 80)}, Dragged: fyne.NewDelta(x(toS)-x(fromS), 0)})
	c.DragEnd()
}

func traceNames(p figure.Panel) (names []string) {
	for _, trace := range p.Traces {
		names = append(names, trace.Name)
	}
	return names
}

func TestEmptyLibrarySaysWhatToDo(t *testing.T) {
	b := newBench(t)
	b.mount()
	b.WaitText("The library is empty")
	b.Screenshot("review-empty")
	b.Tap("Record a walk")
	if len(b.Visited) != 1 || b.Visited[0].Screen != session.Record {
		t.Errorf("went to %v", b.Visited)
	}
}

func TestNewestTrialOpensWithTheFiguresOfItsAnalysis(t *testing.T) {
	b := newBench(t)
	b.add("P007", sim.Options{Seconds: 3})
	trial := b.add("P012", sim.Options{})
	b.change(b.mount)
	want := must(processing.Analyze(t.Context(), must(b.Library.Recording(trial.ID)), processing.Options{}))
	speed := want.Indicators.Get("speed_m_s")
	if !speed.Value.Known() {
		t.Fatal("the walk has no speed")
	}
	b.wantText("P012 · Trial 1", "Simulated", "Speed "+speed.Text()+" m/s Timed by photocells", "Cycles in target")
	f := b.chart().Figure()
	if len(f.Panels) != 2 || len(f.Marks) != 2 || len(f.Panels[0].Spans) != len(want.Stances) || len(f.Panels[0].Levels) != 2 {
		t.Errorf("the signals have %d panels, %d marks and %d stances", len(f.Panels), len(f.Marks), len(f.Panels[0].Spans))
	}
	b.Choose("Acceleration (m/s²)")
	if got := traceNames(b.chart().Figure().Panels[2]); !slices.Equal(got, []string{"x", "y", "z"}) {
		t.Errorf("the acceleration has %v", got)
	}
	b.Screenshot("review-signals")

	b.Tap("Indicators")
	b.wantText(speed.Explanation, "± "+want.Indicators.Get("cycle_s").SD.Text(2))
	b.Screenshot("review-indicators")
	b.Tap("Path")
	b.wantText("distance " + want.DistanceM.Text(2) + " m")
	b.Screenshot("review-path")
	b.Tap("Cycles")
	b.wantText(look.Format(want.Cycles[2].ICS, 2), "Left out")
	b.Screenshot("review-cycles")
}

func TestStandingStillShowsNoZeros(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{Seconds: 4, StandS: 10})
	b.change(b.mount)
	b.wantText("Speed – Not enough steps", "Cycles – Not enough steps", "Peak crutch load – Not enough steps", "Distance – Not enough steps")
	b.Screenshot("review-still")
	b.Tap("Cycles")
	b.wantText("none was found")
}

func TestDragChoosesTheSection(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{})
	whole := b.change(b.mount)
	part := b.change(func() { b.dragTime(6, 11) })
	if o := part.options; math.Abs(o.FromS-6) > 0.05 || math.Abs(o.ToS-11) > 0.05 || !(part.analysis.DistanceM < whole.analysis.DistanceM/2) {
		t.Errorf("%g to %g s gives %g of %g m", o.FromS, o.ToS, part.analysis.DistanceM, whole.analysis.DistanceM)
	}
	b.wantText("Analysing 6.0 to 11.0 s")
	b.Screenshot("review-section")
	if again := b.change(func() { b.Tap("Use the whole walk") }); again.analysis.DistanceM != whole.analysis.DistanceM {
		t.Errorf("the whole walk is now %g m", again.analysis.DistanceM)
	}
}

func TestMarksAreCorrectedAndRestored(t *testing.T) {
	b := newBench(t)
	trial := b.add("P1", sim.Options{})
	original := b.change(b.mount).recording.Marks
	moved := b.change(func() { b.dragTime(original[1].TimeS, 17) })
	if m := must(b.Library.Recording(trial.ID)).Marks[1]; math.Abs(m.TimeS-17) > 0.05 || moved.analysis.Timing.Source != processing.TimingEdited {
		t.Errorf("the stored mark is %v, and the timing %s", m, moved.analysis.Timing.Source)
	}
	if back := b.change(func() { b.Tap("Undo") }); !slices.Equal(back.recording.Marks, original) {
		t.Errorf("after Undo the marks are %v, want %v", back.recording.Marks, original)
	}

	b.Tap("Marks…")
	b.Tap("Remove")
	b.Tap("Add a mark")
	b.Fill("New mark", "99")
	b.Tap("Save")
	b.wantText("lies outside the walk")
	b.Screenshot("review-marks")
	b.Fill("New mark", "1,5")
	marks := b.change(func() { b.Tap("Save") }).recording.Marks
	if len(marks) != 2 || marks[0].TimeS != 1.5 || marks[0].Number != 1 || marks[1].TimeS != original[0].TimeS {
		t.Errorf("the marks are %v", marks)
	}
	b.more("Change log")
	b.wantText("Marks before: 1 at")
	b.Screenshot("review-log")
}

func TestMethodsAreChosenAdjustedAndOverlaid(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{Seconds: 12})
	b.change(b.mount)
	b.change(func() { b.Choose("Method: CAHRS") })
	b.Tap("Adjust…")
	b.Fill("Shortest stance (s)", "70")
	b.Tap("Analyse")
	b.wantText("give a value from 0.02 to 5")
	b.Screenshot("review-parameters")
	b.Fill("Shortest stance (s)", "0,3")
	if a := b.change(func() { b.Tap("Analyse") }).analysis; a.Method != processing.CAHRS || a.Parameters["tmin"] != 0.3 {
		t.Errorf("analysed by %s with %v", a.Method, a.Parameters)
	}
	b.Choose(compareMethods)
	b.Wait("the overlay", func() bool { return b.chart().Figure().Panels[0].Y.Label == "Pitch (°)" })
	if got := traceNames(b.chart().Figure().Panels[0]); !slices.Contains(got, "Smoother") || !slices.Contains(got, "CAHRS") {
		t.Errorf("the overlay has %v", got)
	}
	b.Screenshot("review-methods")
}

func TestTwoCrutchesShowTogetherAndApart(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{TwoCrutches: true})
	a := b.change(b.mount).analysis
	if got := traceNames(b.chart().Figure().Panels[0]); !slices.Equal(got, []string{"Both", "Left", "Right"}) {
		t.Errorf("the load has %v", got)
	}
	b.Screenshot("review-two")
	b.Tap("Indicators")
	b.wantText("Left ± SD", "Right ± SD")
	b.Screenshot("review-two-indicators")
	b.Tap("Symmetry")
	b.wantText("Combined peak load " + a.Symmetry.CombinedPeakPBW.Text(1))
	b.Screenshot("review-symmetry")
	b.Choose("Right crutch")
	b.wantText("Peak crutch load " + a.Sides["right"].Indicators.Get("peak_load_pbw").Text())

	b.change(func() { b.Choose("Method: CAHRS") })
	for i, tab := range b.screen.tabs.all {
		if !tab.label.Visible() {
			continue
		}
		b.screen.tabs.choose(i)
		if size := b.Window.Content().MinSize(); size.Width > 1280-look.NavigationWidth || size.Height > 690 {
			t.Errorf("%s needs %v, more than a small laptop has", tab.name, size)
		}
	}
}

func TestTrialIsLeftOutReweighedMovedAndDeleted(t *testing.T) {
	b := newBench(t)
	b.add("P2", sim.Options{Seconds: 3})
	trial := b.add("P1", sim.Options{Seconds: 8})
	b.change(b.mount)

	b.more("Leave out of averages…")
	b.Tap("Leave out")
	b.wantText("Say why")
	b.Fill("Reason", "stumbled")
	b.change(func() { b.Tap("Leave out") })
	b.wantText("Left out", "left out of averages: stumbled")

	b.more("Weight and visit…")
	b.Fill("Weight (kg)", "60,5")
	if a := b.change(func() { b.Tap("Save") }).analysis; a.WeightKg != 60.5 {
		t.Errorf("analysed with %g kg", a.WeightKg)
	}
	b.more("Test and target…")
	b.Choose("Timed 25-Foot Walk")
	if test := b.change(func() { b.Tap("Save") }).trial.Test; test.Protocol != "t25fw" || test.TimedDistanceM != 7.62 || test.TargetHighPBW != 20 {
		t.Errorf("the test is %+v", test)
	}

	b.more("Move to another patient…")
	screentest.All[*look.Entry](b.Harness)[0].SetText("P2")
	b.change(func() { b.Press(fyne.KeyReturn) })
	b.wantText("P2 · Trial 2")

	b.more("Delete the trial")
	b.WaitText("No walk is open")
	if back := b.change(func() { b.Tap("Undo") }); back.trial.ID != trial.ID {
		t.Errorf("trial %d came back", back.trial.ID)
	}
}

func TestReprocessingIsAskedForAndUndone(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{Seconds: 10})
	before := b.change(b.mount)
	b.more("Reprocess with the newer calibration…")
	b.wantText("no newer calibration")
	b.Tap("Close")

	must(b.Library.AddCalibration(crutchlab.CalibrationRecord{
		Tip: before.recording.Streams[0].Facts[crutchlab.FactDevice], Sensor: crutchlab.SensorForce, Operator: "test",
		Result: crutchlab.Calibration{Force: &crutchlab.Curve{Points: [][2]float64{{0, 0}, {1, 2}}}},
	}))
	b.more("Reprocess with the newer calibration…")
	peak := func(w *walk) float64 { return float64(w.analysis.Cycles[1].PeakForceN) }
	if after := b.change(func() { b.Tap("Reprocess") }); math.Abs(peak(after)/peak(before)-2) > 0.05 {
		t.Errorf("the peak went from %g to %g N", peak(before), peak(after))
	}
	if undone := b.change(func() { b.more("Undo the reprocessing") }); peak(undone) != peak(before) {
		t.Errorf("after undoing, the peak is %g N", peak(undone))
	}
}

func TestErasingThePatientClearsTheScreen(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{Seconds: 3})
	b.change(b.mount)
	b.more("Erase the patient…")
	b.Fill("Type the patient's code to confirm", "P1")
	b.Press(fyne.KeyReturn)
	b.WaitText("No walk is open")
	b.WaitText("The library is empty")
}

func TestSearchNarrowsTheList(t *testing.T) {
	b := newBench(t)
	for i := range 30 {
		b.add(fmt.Sprintf("P%03d", i), sim.Options{Seconds: 1})
	}
	if err := b.Library.SavePatient(crutchlab.Patient{Code: "P017", Name: "Muñoz"}); err != nil {
		t.Fatal(err)
	}
	b.change(b.mount)
	browser := b.screen.browser
	browser.search.SetText("munoz")
	b.Wait("one patient and their trial", func() bool { return len(browser.items) == 2 })
	if w := b.change(func() { browser.list.Select(1) }); w.trial.Patient != "P017" {
		t.Errorf("opened a trial of %s", w.trial.Patient)
	}
	browser.search.SetText("nobody")
	b.WaitText("Nothing matches")
}

func TestFileIsWeighedAndAddedToTheLibrary(t *testing.T) {
	b := newBench(t)
	rec, _ := sim.Generate(sim.Options{Seconds: 10, RateHz: 50})
	delete(rec.Facts, crutchlab.FactWeight)
	delete(rec.Streams[0].Facts, crutchlab.FactWeight)
	path := filepath.Join(t.TempDir(), "walk.csv")
	if err := storage.Export(t.Context(), path, rec, storage.ExportOptions{}); err != nil {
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
	load := func(w *walk) processing.Value { return w.analysis.Indicators.Get("peak_load_pbw").Value }
	if stored := b.screen.walk; load(stored) != load(file) || !stored.trial.Simulated {
		t.Errorf("the trial's load is %g and the file's %g", load(stored), load(file))
	}
}

func TestValidationAsksForTheReference(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{Seconds: 3})
	b.change(b.mount)
	var asked string
	b.Pick = func(request session.PathRequest, _ func(string)) { asked = request.Title }
	if b.more("Validate against a reference…"); !strings.Contains(asked, "P1 trial 1") {
		t.Errorf("asked %q", asked)
	}
}

func TestTrialsThatCannotBeAnalysedStillOpen(t *testing.T) {
	b := newBench(t)
	empty := must(b.Library.BeginTrial(crutchlab.Trial{Patient: "P1"}))
	if err := empty.Finish(crutchlab.Interrupted); err != nil {
		t.Fatal(err)
	}
	time := []float64{0, 1, 2}
	must(b.Library.AddTrial(crutchlab.Trial{Patient: "P1"}, crutchlab.Recording{Streams: []crutchlab.Stream{{TimeS: time, Table: crutchlab.Table{
		Channels: []crutchlab.Channel{{Name: "time", Unit: "s"}, {Name: "Battery", Unit: "V"}}, Columns: [][]float64{time, {4, 3, 2}},
	}}}}))
	b.change(b.mount)
	b.wantText("Speed – Not analysed", "Battery (V)")
	b.Screenshot("review-refused")
	b.change(func() { b.screen.Open(session.Destination{TrialID: empty.Trial().ID}) })
	b.wantText("Interrupted", "Speed – Not analysed")
	b.more("Delete the trial")
	b.WaitText("No walk is open")
}

func TestCancelKeepsTheOpenWalk(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{Seconds: 3})
	open := b.change(b.mount)
	b.screen.load("Opening", walk{}, func(ctx context.Context, _ *walk) error {
		<-ctx.Done()
		return ctx.Err()
	}, b.ShowError)
	b.Tap("Cancel")
	b.Wait("the dialog to go", func() bool { return b.Window.Canvas().Overlays().Top() == nil })
	if b.screen.walk != open {
		t.Error("the walk on show changed")
	}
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
	if err := storage.SaveProfile(b.Library.Dir(), profile); err != nil {
		t.Fatal(err)
	}
	b.screen.Open(session.Destination{Paths: []string{path}})
	b.WaitText("no time column")
	if w := b.change(func() { b.Choose("old") }); w.recording.DurationS() != 6 {
		t.Errorf("with the profile, the file lasts %g s", w.recording.DurationS())
	}
}

func TestReportTakesTheVisitsTrialsAndExportTheTickedOnes(t *testing.T) {
	b := newBench(t)
	b.add("P2", sim.Options{Seconds: 3})
	b.add("P1", sim.Options{Seconds: 16})
	b.add("P1", sim.Options{Seconds: 16, Seed: 2})
	b.change(b.mount)
	folder := t.TempDir()
	b.Tap("Report")
	b.wantText("Save the report of 2 trials (A4)")
	b.Fill("Folder", folder)
	b.Press(fyne.KeyReturn)
	b.WaitText("Open to print")
	b.Tap("Close")
	if pdf := must(os.ReadFile(must(filepath.Glob(filepath.Join(folder, "P1_*simulated*.pdf")))[0])); string(pdf[:4]) != "%PDF" {
		t.Errorf("the report begins with %q", pdf[:4])
	}

	b.Tap("Select")
	b.screen.browser.list.Select(0)
	b.wantText("2 trials ticked")
	b.Screenshot("review-select")
	b.Tap("Tick all")
	b.Tap("Report…")
	b.wantText("make a report for each patient")
	b.Tap("Close")
	b.Tap("Export…")
	b.wantText("Export 3 trials")
}

func TestRealRecordingsShowTheirStances(t *testing.T) {
	b := newBench(t)
	b.mount()
	for name, loadings := range map[string]int{"gm1/gait_swing.table.csv": 13, "bullet/walking_left.csv": 14} {
		b.openFile(fixture.Shared(t, "data/crutch/"+name))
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
