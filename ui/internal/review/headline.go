package review

import (
	"cmp"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

// headline is the few figures that sum a walk up, each with a line on where it came from or why
// it is missing.
type headline struct {
	content fyne.CanvasObject
	row     *fyne.Container
	tiles   []tile
}

type tile struct {
	content fyne.CanvasObject
	number  *look.Number
	note    *look.Text
}

// result is what a tile shows.
type result struct {
	processing.Indicator
	note string
}

func newHeadline() *headline {
	h := &headline{row: container.New(layout.NewGridLayoutWithRows(1))}
	h.content = container.NewStack(look.NewSurface(look.ColorSurface), look.Inset(8, 16, h.row))
	return h
}

func (h *headline) show(w *walk) {
	h.row.Objects = nil
	for i, r := range results(w) {
		if i == len(h.tiles) {
			t := tile{number: look.NewNumber("", ""), note: look.Caption("")}
			t.note.Shrink = true
			t.content = container.New(layout.NewCustomPaddedVBoxLayout(-3), t.number, t.note)
			h.tiles = append(h.tiles, t)
		}
		t := h.tiles[i]
		if !r.Value.Known() {
			r.Unit, r.note = "", w.whyUnknown(r.Key)
		}
		t.number.Caption.SetText(r.Label)
		t.number.SetIn(float64(r.Value), r.Decimals, r.Unit)
		t.note.SetText(r.note)
		h.row.Objects = append(h.row.Objects, t.content)
	}
}

// indicator is [processing.Indicators.Get], but a count of no cycles is not shown as a result.
func indicator(a *processing.Analysis, key string) processing.Indicator {
	i := a.Indicators.Get(key)
	if key == "cycles" && i.Value == 0 {
		i.Value = processing.Unknown()
	}
	return i
}

func results(w *walk) []result {
	if w.legsAlone() {
		return footResults(w.analysis)
	}
	a := w.shown()
	list := []result{
		{indicator(a, "speed_m_s"), timingNote(a.Timing)},
		{indicator(a, "cycles"), cyclesNote(a)},
		spread(a, "peak_load_pbw"),
		spread(a, "pitch_amplitude_deg"),
		{processing.Indicator{Key: "distance_m", Label: "Distance", Unit: "m", Decimals: 1, Value: a.DistanceM}, "Estimated, whole walk"},
	}
	if w.hasSteps() && !w.measures(crutchlab.Gyr) && !list[3].Value.Known() { // force alone still gives the rhythm
		list[3], list[4] = spread(a, "cycle_s"), spread(a, "stance_percent")
	} else if test := indicator(a, "test_distance_m"); test.Value.Known() {
		list[4] = result{test, "Estimated, in the set time"}
	} else if w.options.ToS != 0 {
		list[4].note = "Estimated, in the section"
	}
	low, _ := w.recording.Facts.Number(crutchlab.FactTargetLow)
	if high, _ := w.recording.Facts.Number(crutchlab.FactTargetHigh); high > 0 {
		list = append(list, result{indicator(a, "in_target_percent"), fmt.Sprintf("Peak of %.0f to %.0f %% BW", low, high)})
	} else if low > 0 {
		list = append(list, result{indicator(a, "in_target_percent"), fmt.Sprintf("Peak over %.0f %% BW", low)})
	}
	return list
}

// timingNote is [processing.TimingSource.Label], shortened where that would not fit.
func timingNote(t processing.Timing) string {
	return cmp.Or(map[processing.TimingSource]string{
		processing.TimingCycles: "Untimed, from strides", processing.TimingDistance: "Timed by distance",
		processing.TimingEdited: "Timed by edited marks", processing.TimingClock: "Timed by the clock",
	}[t.Source], t.Source.Label())
}

func cyclesNote(a *processing.Analysis) string {
	if len(a.Sides) > 0 {
		return bySide(a, "cycles")
	}
	inSection, inMeans := int(a.Indicators.Get("cycles").Value), 0
	for _, c := range a.Cycles {
		if c.Counted {
			inMeans++
		}
	}
	switch {
	case inMeans < inSection:
		return fmt.Sprintf("%d in the means", inMeans)
	case inSection < len(a.Cycles):
		return fmt.Sprintf("Timed, out of %d", len(a.Cycles))
	default:
		return "All in the means"
	}
}

func spread(a *processing.Analysis, key string) result {
	switch i := indicator(a, key); {
	case len(a.Sides) > 0:
		return result{i, bySide(a, key)}
	case i.SD.Known():
		return result{i, "SD " + i.SD.Text(i.Decimals)}
	default:
		return result{i, ""}
	}
}

func bySide(a *processing.Analysis, key string) string {
	var parts []string
	for _, side := range figure.Crutches(a) {
		parts = append(parts, figure.SiteName(side.Site)+" "+indicator(side, key).Text())
	}
	return dotted(parts...)
}
