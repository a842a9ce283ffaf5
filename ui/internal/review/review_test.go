package review

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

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
	want := must(gait.Analyze(t.Context(), must(b.Library.Recording(trial.ID)), gait.Options{}))
	speed := want.Indicators.Get("speed_m_s")
	if !speed.Value.Known() {
		t.Fatal("the walk has no speed")
	}
	b.wantText("P012 · Trial 1", "Simulated", "Speed "+speed.Text()+" m/s", "s by photocells", "Cycles in target")
	b.wantText("Timing of the crutch", "Distance "+want.DistanceM.PlusMinus(want.Uncertainty.DistanceM, 2)+" m")
	b.WaitText("21 Dec 2026 " + speed.Text() + " m/s")
	b.Screenshot("review-results")
	b.Tap("Signals")
	f := b.chart().Figure()
	if len(f.Panels) != 2 || len(f.Marks) != 2 || len(f.Panels[0].Spans) != len(want.Stances) ||
		len(f.Panels[0].Levels) != 2 {
		t.Errorf(
			"the signals have %d panels, %d marks and %d stances",
			len(f.Panels),
			len(f.Marks),
			len(f.Panels[0].Spans),
		)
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
	b.wantText("distance " + want.DistanceM.PlusMinus(want.Uncertainty.DistanceM, 2) + " m")
	b.Screenshot("review-path")
	b.Tap("Cycles")
	b.wantText(look.Format(want.Cycles[2].ICS, 2), "Outside the timing")
	b.Screenshot("review-cycles")
}

func TestStandingStillShowsNoZeros(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{Seconds: 4, StandS: 10})
	b.change(b.mount)
	b.wantText(
		"Speed – Not enough steps",
		"Cycles – Not enough steps",
		"Peak crutch load – Not enough steps",
		"Distance – Not enough steps",
	)
	b.Screenshot("review-still")
	b.Tap("Cycles")
	b.wantText("none was found")
}

func TestDragChoosesTheSection(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{})
	whole := b.change(b.mount)
	b.Tap("Signals")
	part := b.change(func() { b.dragTime(6, 11) })
	if o := part.options; math.Abs(o.FromS-6) > 0.05 || math.Abs(o.ToS-11) > 0.05 ||
		!(part.Analysis.DistanceM < whole.Analysis.DistanceM/2) {
		t.Errorf("%g to %g s gives %g of %g m", o.FromS, o.ToS, part.Analysis.DistanceM, whole.Analysis.DistanceM)
	}
	b.wantText("Analysing 6.0 to 11.0 s")
	b.Screenshot("review-section")
	if again := b.change(func() { b.Tap("Use the whole walk") }); again.Analysis.DistanceM != whole.Analysis.DistanceM {
		t.Errorf("the whole walk is now %g m", again.Analysis.DistanceM)
	}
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
	if a := b.change(func() { b.Tap("Analyse") }).Analysis; a.Method != gait.CAHRS || a.Parameters["tmin"] != 0.3 {
		t.Errorf("analysed by %s with %v", a.Method, a.Parameters)
	}
	b.Tap("Signals")
	b.Choose(compareMethods)
	b.WaitText(compareMethods) // the list shows it once every method has run
	got := traceNames(b.chart().Figure().Panels[0])
	if !slices.Contains(got, "Smoother") ||
		!slices.Contains(got, "CAHRS") {
		t.Errorf("the overlay has %v", got)
	}
	b.Screenshot("review-methods")
}

func TestTwoCrutchesShowTogetherAndApart(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{TwoCrutches: true})
	a := b.change(b.mount).Analysis
	b.Tap("Signals")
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

func TestSearchNarrowsTheList(t *testing.T) {
	b := newBench(t)
	rec, _ := sim.Generate(sim.Options{Seconds: 0.2})
	for i := range 20 {
		trial := crutchlab.Trial{Patient: fmt.Sprintf("P%03d", i), Started: visitDay.AddDate(0, 0, -i)}
		must(b.Library.AddTrial(trial, rec))
	}
	if err := b.Library.SavePatient(crutchlab.Patient{Code: "P017", Name: "Muñoz"}); err != nil {
		t.Fatal(err)
	}
	b.change(b.mount)
	browser := b.screen.browser
	browser.search.SetText("munoz")
	b.Wait("one patient, visit and trial", func() bool { return len(browser.items) == 3 })
	if w := b.change(func() { browser.list.Select(2) }); w.Trial.Patient != "P017" {
		t.Errorf("opened a trial of %s", w.Trial.Patient)
	}
	browser.search.SetText("20 Dec")
	b.Wait("that day alone", func() bool { return len(browser.items) == 3 && browser.groups[0].patient.Code == "P001" })
	browser.search.SetText("nobody")
	b.WaitText("Nothing matches")
}

func TestTrialsThatCannotBeAnalysedStillOpen(t *testing.T) {
	b := newBench(t)
	empty := must(b.Library.BeginTrial(crutchlab.Trial{Patient: "P1"}))
	if err := empty.Finish(crutchlab.Interrupted); err != nil {
		t.Fatal(err)
	}
	time := []float64{0, 1, 2}
	must(
		b.Library.AddTrial(
			crutchlab.Trial{Patient: "P1"},
			crutchlab.Recording{Streams: []crutchlab.Stream{{TimeS: time, Table: crutchlab.Table{
				Channels: []crutchlab.Channel{
					{Name: "time", Unit: "s"},
					{Name: "Battery", Unit: "V"},
				},
				Columns: [][]float64{time, {4, 3, 2}},
			}}}},
		),
	)
	b.change(b.mount)
	b.Tap("Signals")
	b.wantText("Speed – Not analysed", "Battery (V)")
	b.Screenshot("review-refused")
	b.change(func() { b.screen.Open(session.Destination{TrialID: empty.Trial().ID}) })
	b.wantText("Interrupted", "Speed – Not analysed")
	b.Answer(filepath.Join(t.TempDir(), "report.pdf"))
	b.Tap("Report")
	b.WaitText("Open to print")
	b.Tap("Close")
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
