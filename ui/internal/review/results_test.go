package review

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/sim"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/session/screentest"
)

func TestOneClickChoosesAnotherPairOfMarks(t *testing.T) {
	b := newBench(t)
	trial := b.add("P1", sim.Options{})
	marks := must(b.Library.Recording(trial.ID)).Marks
	stray := crutchlab.Marker{Number: 2, TimeS: marks[1].TimeS - 4, Source: crutchlab.MarkKey}
	marks[1].Number = 3
	must(b.Lab.SetMarks(trial.ID, slices.Insert(marks, 1, stray)))
	right := b.change(b.mount).Analysis.Indicators.Get("speed_m_s")
	b.wantText("Target: "+tenMetres.TargetText(), "Which marks time the walk?", "Speed "+right.Text()+" m/s")
	b.Screenshot("review-pairs")
	tabsAt := b.screen.tabs.content.Position()

	for _, button := range screentest.All[*look.Button](b.Harness) {
		if strings.HasPrefix(button.Text, "Marks 1 and 2") {
			b.change(button.OnTapped)
		}
	}
	if got := b.screen.walk.Recording.Marks; len(got) != 3 || got[0].Source != crutchlab.MarkEdited {
		t.Errorf("the marks are %v", got)
	}
	b.wantText("Speed – ") // the crutch contradicts this pair
	if at := b.screen.tabs.content.Position(); at != tabsAt {
		t.Errorf("the tabs moved from %v to %v", tabsAt, at)
	}
	b.Screenshot("review-invalid")
	b.change(func() { b.Tap("Undo") })
	b.wantText("Speed " + right.Text() + " m/s")
}

func TestATypedResultOpensWithoutSignals(t *testing.T) {
	b := newBench(t)
	b.add("P1", sim.Options{Seconds: 3})
	entry := crutchlab.Trial{
		Patient: "P1",
		Started: visitDay.AddDate(0, -1, 0),
		Test:    crutchlab.Test{Protocol: "10mwt"},
	}
	must(b.Lab.Enter(entry, app.Result{Seconds: 16}))
	if latest := b.change(b.mount); latest.Trial.Number != 1 {
		t.Errorf("Review opened on trial %d, which is not the latest walk", latest.Trial.Number)
	}
	b.change(func() { b.Press(fyne.KeyDown) })
	b.wantText("Typed in", "Speed 0.50 m/s 16.00 s typed in")
	b.WaitText("21 Nov 2026 0.50 m/s")
	b.Screenshot("review-typed")
	if b.Shows("Signals") {
		t.Error("a typed result has a Signals tab")
	}
}

func TestAWalkAgainstTheClockShowsItsMinutes(t *testing.T) {
	b := newBench(t)
	rec, _ := sim.Generate(sim.Options{Seconds: 123, RateHz: 25})
	must(b.Library.AddTrial(crutchlab.Trial{Patient: "P1", Test: crutchlab.Test{Protocol: "2mwt"}}, rec))
	a := b.change(b.mount).Analysis
	b.Tap("Minutes")
	b.wantText("No rests", "2 "+a.Minutes[1].DistanceM.Text(1))
	if bars := b.chart().Figure().Panels[0].Bands; len(bars) != 2 ||
		bars[1].High[0] != float64(a.Minutes[1].DistanceM) {
		t.Errorf("the bars are %v", bars)
	}
	b.Screenshot("review-minutes")
}

func TestTheFloorFollowsThePointer(t *testing.T) {
	b := newBench(t)
	rec, _ := sim.GenerateSteps(sim.StepOptions{Seconds: 16, Crutches: 1})
	must(b.Library.AddTrial(crutchlab.Trial{Patient: "P1"}, rec))
	b.change(b.mount)
	b.Tap("Steps")
	b.wantText("Step width", "Sideways margin with crutch", "do not read asymmetry")
	b.Screenshot("review-steps")
	charts := screentest.All[*chart.Chart](b.Harness)
	supportAt := func(timeS float64) float64 {
		charts[1].OnCursor(timeS)
		traces := charts[0].Figure().Panels[0].Traces
		return traces[slices.IndexFunc(traces, func(t figure.Trace) bool { return t.Name == "Support" })].X[0]
	}
	if moved := supportAt(6+4*1.45) - supportAt(6); math.Abs(moved-4*1.05) > 0.2 {
		t.Errorf("in four strides the support moved %.2f m", moved)
	}
}

func TestTheRangersAreCheckedOnABox(t *testing.T) {
	b := newBench(t)
	trial := must(b.Library.AddTrial(crutchlab.Trial{Patient: "BENCH"}, sim.GenerateBox(9, 1)))
	b.mount()
	b.change(func() { b.screen.Open(session.Destination{TrialID: trial.ID}) })
	b.more("Check the rangers on a box…")
	b.Fill("Length of the box (cm)", "30")
	b.Tap("Check")
	b.WaitText("right_foot.range_rear passed")
}

// addDay stores a walker who rests after every 14 strides, for some minutes from 09:00.
func (b *bench) addDay(minutes float64) crutchlab.Trial {
	rec, _ := sim.Generate(sim.Options{Seconds: 60 * minutes, RateHz: 50, Body: true})
	stream, _ := rec.Site("")
	rec.Streams = []crutchlab.Stream{stream}
	started := time.Date(2026, 12, 21, 9, 0, 0, 0, time.Local)
	test := crutchlab.Test{Protocol: crutchlab.DayProtocol}
	return must(b.Library.AddTrial(crutchlab.Trial{Patient: "P1", Started: started, Test: test}, rec))
}

func TestAClickOnTheDayOpensItsBout(t *testing.T) {
	b := newBench(t)
	b.addDay(1.2)
	a := b.change(b.mount).Analysis
	b.wantText("In 3 bouts", "Usual speed 0.75 m/s", "Bout 1 of 3 · 09:00:06 · Level walking")
	charts := screentest.All[*chart.Chart](b.Harness)
	timeline := slices.IndexFunc(charts, func(c *chart.Chart) bool { return c.OnTap != nil })
	charts[timeline].OnTap(9+(a.Bouts[2].StartS+1)/3600, -1)
	b.wantText("Bout 3 of 3")
	from, to := charts[1-timeline].View()
	from, to = (from-9)*3600, (to-9)*3600
	if from > a.Bouts[2].StartS || from < a.Bouts[1].EndS-1 || to < a.Bouts[2].EndS {
		t.Errorf("the signals show %g to %g s of the bout %v", from, to, a.Bouts[2].Span)
	}
	b.Screenshot("review-day")
	b.Tap("Report")
	b.WaitText("Save the week's report")
}
