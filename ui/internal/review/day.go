package review

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

const dayTab = "Day"

// day is the tab that shows a recording of daily life as a timeline, with one bout's signals beneath.
type day struct {
	timeline, signals *chart.Chart
	caption           *look.Text
	walk              *walk
	whole             figure.Figure // the timeline, without the mark of the open bout
	bout              int
}

// boutMarginS is shown before and after a bout.
const boutMarginS = 3

func newDay(r *Screen) (fyne.CanvasObject, func(*walk)) {
	d := &day{timeline: chart.New(r.session), signals: chart.New(r.session), caption: look.NewText("")}
	d.caption.Shrink, d.signals.Empty = true, "No walking with the crutch was found."
	d.timeline.OnTap = func(hour float64, _ int) {
		d.openNearest((hour - figure.StartHour(d.walk.Trial.Started)) * figure.SecondsPerHour)
	}
	buttons := look.Row(
		look.Quiet("Earlier", theme.NavigateBackIcon(), func() { d.open(d.bout - 1) }),
		look.Quiet("Later", theme.NavigateNextIcon(), func() { d.open(d.bout + 1) }))
	bout := container.NewBorder(container.NewBorder(nil, nil, nil, buttons, d.caption), nil, nil, nil, d.signals)
	const timelineHeight = 170
	return container.NewBorder(look.AtLeast(fyne.NewSize(0, timelineHeight), d.timeline), nil, nil, nil, bout), d.show
}

func (d *day) show(w *walk) {
	d.walk = w
	d.timeline.Name, d.signals.Name = w.plotName("day"), w.plotName("bout")
	d.whole = figure.Timeline(w.shown(), w.Trial.Started)
	d.timeline.SetFigure(d.whole)
	d.caption.SetText("")
	d.signals.SetFigure(figure.Figure{})
	d.open(0)
}

func (d *day) openNearest(timeS float64) {
	bouts := d.walk.shown().Bouts
	if len(bouts) == 0 {
		return
	}
	awayS := func(b gait.Bout) float64 { return max(b.StartS-timeS, timeS-b.EndS) }
	nearest := slices.MinFunc(bouts, func(a, b gait.Bout) int { return cmp.Compare(awayS(a), awayS(b)) })
	d.open(slices.IndexFunc(bouts, func(b gait.Bout) bool { return b.Span == nearest.Span }))
}

func (d *day) open(index int) {
	a, started := d.walk.shown(), d.walk.Trial.Started
	if index < 0 || index >= len(a.Bouts) {
		return
	}
	d.bout = index
	bout := a.Bouts[index]
	activity, _ := figure.Activity(bout)
	began := started.Add(time.Duration(bout.StartS * float64(time.Second)))
	d.caption.SetText(words.Dotted(fmt.Sprintf("Bout %d of %d", index+1, len(a.Bouts)),
		began.Format(time.TimeOnly), activity,
		fmt.Sprintf("%.0f s", bout.EndS-bout.StartS), words.Count(bout.Cycles, "cycle"),
		withUnit(gait.Indicator{Value: bout.DistanceM, Decimals: 1, Unit: "m"}),
		withUnit(gait.Indicator{Value: bout.SpeedMS, Decimals: 2, Unit: "m/s"}), string(bout.Pattern)))
	around := gait.Span{StartS: bout.StartS - boutMarginS, EndS: bout.EndS + boutMarginS}
	d.signals.SetFigure(figure.Excerpt(a, around, started))

	timeline := d.whole
	timeline.Marks = []figure.Mark{{At: timeline.X.Min + (bout.StartS+bout.EndS)/2/figure.SecondsPerHour}}
	d.timeline.UpdateFigure(timeline)
}

// dayResults is the headline of a recording of daily life, with the figures that Patients gives for its day.
func dayResults(trial crutchlab.Trial, a *gait.Analysis) (list []result) {
	figures := clinical.JoinDays([]clinical.Day{clinical.DayOf(trial, a)})[0].Figures()
	for _, shown := range []struct{ key, note string }{
		{"walking_min", "In " + words.Count(len(a.Bouts), "bout")},
		{"cycles", fmt.Sprintf("Of up to %g s", a.BoutRule.LongestCycleS)},
		{distanceKey, "In the bouts"},
		{"usual_speed_m_s", "Level bouts over 10 s"},
		{"peak_load_pbw", "Mean of the cycles"},
	} {
		i := figures.Get(shown.key)
		i.Key, i.Why = "", "Not supported by the data" // a day's distance is in whole metres, without a bound
		list = append(list, result{i, shown.note})
	}
	return list
}
