package review

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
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
	gait.Indicator
	note string
}

// boundOf is the error that a figure stays within 19 times in 20; unknown for most.
func boundOf(a *gait.Analysis, key string) crutchlab.Value {
	switch {
	case key == distanceKey:
		return a.Uncertainty.DistanceM
	case key == crutchlab.OutcomeDistance && !a.Timing.ByTape:
		return a.Uncertainty.TimedDistanceM
	}
	return crutchlab.Unknown()
}

const distanceKey = "distance_m"

func newHeadline() *headline {
	h := &headline{row: container.New(tilesLayout{})}
	h.content = container.NewStack(look.NewSurface(look.ColorSurface), look.Inset(8, 16, h.row))
	return h
}

// tilesLayout gives the tiles equal widths or, if one needs more, each its own and an equal share of the rest.
type tilesLayout struct{}

func (l tilesLayout) Layout(tiles []fyne.CanvasObject, size fyne.Size) {
	const gap = 6
	count := float32(len(tiles))
	tooWide := func(t fyne.CanvasObject) bool { return t.MinSize().Width+gap > size.Width/count }
	crowded := slices.ContainsFunc(tiles, tooWide)
	x, spare := float32(0), (size.Width-l.MinSize(tiles).Width)/count
	for _, t := range tiles {
		width := size.Width / count
		if crowded {
			width = t.MinSize().Width + spare
		}
		t.Move(fyne.NewPos(x, 0))
		t.Resize(fyne.NewSize(width-gap, size.Height))
		x += width
	}
}

func (tilesLayout) MinSize(tiles []fyne.CanvasObject) (all fyne.Size) {
	for _, t := range tiles {
		all = fyne.NewSize(all.Width+t.MinSize().Width, max(all.Height, t.MinSize().Height))
	}
	return all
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
			r.Unit, r.note = "", r.Why
		}
		t.number.Caption.SetText(r.Label)
		t.number.SetIn(float64(r.Value), r.Decimals, r.Unit)
		if bound := boundOf(w.shown(), r.Key); bound.Known() && r.Value.Known() {
			value, plusMinus, _ := strings.Cut(r.Value.PlusMinus(bound, 2), " ")
			t.number.SetText(value)
			t.number.Unit.SetText(plusMinus + " " + r.Unit)
		}
		t.note.SetText(r.note)
		h.row.Objects = append(h.row.Objects, t.content)
	}
}

// indicator is [gait.Indicators.Get], but a count of no cycles is not shown as a result.
func indicator(a *gait.Analysis, key string) gait.Indicator {
	i := a.Indicators.Get(key)
	if key == "cycles" && i.Value == 0 {
		i.Value, i.Why = crutchlab.Unknown(), a.Indicators.Get("cycle_s").Why
	}
	return i
}

// results begins with the test's outcome, which an invalid trial does not have.
func results(w *walk) []result {
	if w.legsAlone() {
		return footResults(w.Analysis)
	}
	a := w.shown()
	if w.daily() {
		return dayResults(w.Trial, a)
	}
	test, protocol := w.Recording.Facts.Test().Completed()
	outcome := result{indicator(a, protocol.Outcome()), timingNote(a.Timing)}
	if _, invalid := warning.Invalidating(a.Warnings); invalid && outcome.Value.Known() {
		outcome.Value, outcome.Why = crutchlab.Unknown(), "Not valid"
	}
	if w.Trial.Entered == crutchlab.Typed {
		outcome.note = strings.Replace(outcome.note, "by stopwatch", "typed in", 1)
	}
	if !w.hasSamples() {
		return []result{outcome}
	}
	list := []result{
		outcome,
		{indicator(a, "cycles"), cyclesNote(a)},
		spread(a, "peak_load_pbw"),
		spread(a, "ap_amplitude_deg"),
		distance(a, "Estimated, whole walk"),
	}
	if !list[3].Value.Known() {
		list[3] = spread(a, "pitch_amplitude_deg")
	}
	switch {
	case !list[3].Value.Known() && !a.DistanceM.Known() && indicator(a, "cycle_s").Value.Known():
		list[3], list[4] = spread(a, "cycle_s"), spread(a, "stance_percent") // force alone still gives the rhythm
	case protocol.DurationS > 0:
		list[4] = result{indicator(a, crutchlab.OutcomeSpeed), "Over the whole time"}
	case w.options.ToS != 0:
		list[4].note = "Estimated, in the section"
	}
	switch {
	case clinical.Training(test):
		return slices.Insert(list, 0, inTarget(a, test))
	case test.HasTarget():
		return append(list, inTarget(a, test))
	}
	return list
}

func distance(a *gait.Analysis, note string) result {
	i := gait.Indicator{Key: distanceKey, Label: "Distance", Unit: "m", Decimals: 1}
	i.Value, i.Why = a.DistanceM, a.DistanceWhy
	return result{i, note}
}

// inTarget gives both sides' shares, since one figure would hide a side that misses.
func inTarget(a *gait.Analysis, test crutchlab.Test) result {
	r := result{indicator(a, "in_target_percent"), figure.SiteName(test.TargetText())}
	if clinical.Training(test) { // which may have been standing
		r.Indicator = clinical.ResultOf(crutchlab.Trial{Test: test}, a).Outcome()
	}
	left, right := indicator(a, "in_target_left_percent"), indicator(a, "in_target_right_percent")
	if left.Value.Known() || right.Value.Known() {
		r.note = words.Dotted("Left "+left.Text(), "Right "+right.Text())
	}
	return r
}

// timingNote gives the timed seconds, or else where the timing came from.
func timingNote(t gait.Timing) string {
	source := t.Source.Label()
	switch t.Source {
	case gait.TimingCycles:
		return "Untimed, from strides"
	case gait.TimingClock:
		if t.ByTape && t.EstimatedM.Known() {
			return "By tape; estimated " + t.EstimatedM.Text(0) + " m"
		}
		if t.ByTape {
			return "By tape"
		}
		return "Estimated, in the set time"
	case gait.TimingDistance:
		source = "Timed by distance"
	case gait.TimingEdited:
		source = "Timed by edited marks"
	}
	if seconds := t.EndS - t.StartS; seconds.Known() && t.DistanceM.Known() {
		return seconds.Text(2) + " s" + strings.TrimPrefix(source, "Timed")
	}
	return source
}

func cyclesNote(a *gait.Analysis) string {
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

func spread(a *gait.Analysis, key string) result {
	switch i := indicator(a, key); {
	case len(a.Sides) > 0:
		return result{i, bySide(a, key)}
	case i.SD.Known():
		return result{i, "SD " + i.SD.Text(i.Decimals)}
	default:
		return result{i, ""}
	}
}

func bySide(a *gait.Analysis, key string) string {
	var parts []string
	for _, side := range figure.Crutches(a) {
		parts = append(parts, figure.SiteName(side.Site)+" "+indicator(side, key).Text())
	}
	return words.Dotted(parts...)
}
