package review

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab/processing/gait"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

// cycleRow is a cycle of one of the crutches on show.
type cycleRow struct {
	gait.Cycle
	name string
}

// newCycles builds the tab with the mean curves and the table. Tapping a row shows that cycle's signals.
func newCycles(r *Screen, signals *signals) (fyne.CanvasObject, func(*walk)) {
	curves, list := chart.New(r.session), newTable()
	curves.Empty = "No cycle counts, so there is no mean curve."
	none := look.Empty(nil, "Not enough steps", "A cycle runs from one landing of the tip to the next, "+
		"and none was found here. Signals shows what was recorded.")
	hint := look.Inset(4, 5, look.Caption("Click a cycle to see its signals. Those in grey do not enter the means."))
	beside := look.Width(510, container.NewBorder(nil, hint, nil, nil, list.content))
	both := container.NewBorder(nil, nil, nil, beside, curves)
	return container.NewStack(both, none), func(w *walk) {
		rows := cycleRows(w.shown())
		look.SetVisible(none, len(rows) == 0)
		look.SetVisible(both, len(rows) > 0)
		curves.Name = w.plotName("cycles")
		curves.SetFigure(figure.CycleCurves(w.shown()))
		peakUnit, inPBW := "N", w.Analysis.WeightKg.Known()
		if inPBW {
			peakUnit = "% BW"
		}
		list.set([]column{
			{title: "Cycle", width: 44, bold: true},
			{title: "Lands", unit: "s", width: 48, number: true},
			{title: "Lasts", unit: "s", width: 38, number: true},
			{title: "Stance", unit: "s", width: 42, number: true},
			{title: "Peak", unit: peakUnit, width: 42, number: true},
			{title: "Stride", unit: "m", width: 40, number: true},
			{title: "Sweep", unit: "°", width: 42, number: true},
			{width: 1},
			{title: "Notes", quiet: true},
		}, len(rows), func(i int) ([]string, bool) { return rows[i].cells(inPBW), !rows[i].Counted })
		list.tapped = func(i int) {
			r.tabs.open(signalsTab)
			margin := rows[i].DurationS() / 2
			signals.chart.SetView(rows[i].ICS-margin, rows[i].EndS+margin)
		}
	}
}

func cycleRows(a *gait.Analysis) []cycleRow {
	var rows []cycleRow
	for _, side := range figure.Crutches(a) {
		initial := figure.SiteName(side.Site[:min(len(side.Site), 1)])
		for i, c := range side.Cycles {
			rows = append(rows, cycleRow{c, initial + strconv.Itoa(i+1)})
		}
	}
	slices.SortStableFunc(rows, func(a, b cycleRow) int { return cmp.Compare(a.ICS, b.ICS) })
	return rows
}

func (c cycleRow) cells(inPBW bool) []string {
	peak := c.PeakForceN.Text(0)
	if inPBW {
		peak = c.PeakLoadPBW.Text(1)
	}
	var notes []string
	if c.Terrain != "" && c.Terrain != gait.Level {
		notes = append(notes, string(c.Terrain))
	}
	for _, flag := range c.Flags {
		if flag != gait.FlagStairs {
			notes = append(notes, string(flag))
		}
	}
	if !c.Counted && len(notes) == 0 {
		notes = []string{"outside the timing"}
	} else if !c.Counted {
		notes = append(notes, "left out")
	}
	return []string{
		c.name, look.Format(c.ICS, 2), look.Format(c.DurationS(), 2), look.Format(c.StanceS(), 2), peak,
		c.StrideM.Text(2), look.Format(float64(c.PitchAtTCDeg-c.PitchAtICDeg), 1),
		"", figure.SiteName(strings.Join(notes, ", ")),
	}
}
