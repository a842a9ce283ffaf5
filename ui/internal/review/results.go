package review

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/look"
)

const resultsTab = "Results"

// newResults builds the tab on which a walk opens: its warnings, the choice of marks, its notes,
// and its figures by subject.
func newResults(r *Screen) (fyne.CanvasObject, func(*walk)) {
	column := container.NewVBox()
	scroll := container.NewVScroll(look.Inset(6, 4, column))
	return scroll, func(w *walk) {
		column.Objects = nil
		all := w.warnings()
		for i, warning := range all {
			remedies := r.remedies(w, warning)
			if i > 0 || len(remedies) > 0 || len(warning.Message) > statusLetters {
				column.Add(look.NewNotice(levelOf(warning), warning.Message, remedies...))
			}
		}
		if len(w.Analysis.MarkPairs) > 1 {
			column.Add(r.markChoice(w))
		}
		if w.Trial.Notes != "" {
			column.Add(look.NewNotice(look.Info, "Notes: "+w.Trial.Notes, look.NewButton("Edit…", nil, r.editNotes)))
		}
		column.Add(figureColumns(w))
		if text := targetText(w); text != "" {
			column.Add(look.Hint(text))
		}
		if text := trustText(w.shown()); text != "" {
			column.Add(look.Hint(text))
		}
		scroll.ScrollToTop()
	}
}

// targetText words the load target as the report does, with the caveat of one on the leg.
func targetText(w *walk) string {
	trial := crutchlab.Trial{Test: w.Recording.Facts.Test(), Visit: w.Trial.Visit}
	if !trial.Test.HasTarget() {
		return ""
	}
	test := clinical.AverageVisits([]clinical.TrialResult{clinical.ResultOf(trial, w.Analysis)})[0]
	return words.Join(" ", "Target: "+test.Targets()+".", wording.LegCaveat(test))
}

// trustText tells how far the angles can be trusted, and what the walk showed of the crutch.
func trustText(a *gait.Analysis) string {
	var sentences, found []string
	if u := a.Uncertainty; a.DistanceM.Known() && (u.PitchDeg + u.RollDeg).Known() {
		const trust = "Each ± holds 19 times in 20. So do pitch within %s° and roll within %s°."
		sentences = append(sentences, fmt.Sprintf(trust, u.PitchDeg.Text(1), u.RollDeg.Text(1)))
	}
	if b := a.Build; b != nil {
		const cmPerM = 100
		for _, part := range []struct {
			words  string
			metres crutchlab.Value
		}{
			{"the IMU %s cm above the tip", b.IMUHeightM},
			{"%s cm ahead of the shaft", b.IMUForwardM},
			{"%s cm to its left", b.IMULeftM},
			{"a ferrule that rolls on %s cm", b.FerruleRadiusM},
		} {
			if part.metres.Known() {
				found = append(found, fmt.Sprintf(part.words, (cmPerM*part.metres).Text(1)))
			}
		}
	}
	if len(found) > 0 {
		sentences = append(sentences, "The walk showed "+words.List(found)+".")
	}
	return strings.Join(sentences, " ")
}

// statusLetters is how long a warning can be for the line above the tabs to hold all of it.
const statusLetters = 105

// mostPairs is how many pairs of marks are offered.
const mostPairs = 6

// markChoice offers each pair of marks that could have timed the walk.
func (r *Screen) markChoice(w *walk) fyne.CanvasObject {
	pairs := container.NewGridWithColumns(3)
	for i, pair := range w.Analysis.MarkPairs {
		if i >= mostPairs && !pair.Chosen {
			continue
		}
		name := fmt.Sprintf("Marks %d and %d", pair.First.Number, pair.Second.Number)
		label := fmt.Sprintf("%s: %.2f s", name, pair.Second.TimeS-pair.First.TimeS)
		if pair.EstimatedM.Known() {
			label += ", " + pair.EstimatedM.Text(1) + " m"
		}
		choose := func() { r.changeMarks(w, gait.ChooseMarks(w.Recording.Marks, pair), name+" now time the walk.") }
		button := look.NewButton("", nil, choose)
		if pair.Chosen {
			button = look.Primary("", look.Success.Icon(), choose)
		}
		button.Shrink = true
		button.SetLabel(label)
		pairs.Add(button)
	}
	const question = "Which marks time the walk? One click keeps a pair. The distances are the tip's estimates."
	return look.Inset(4, 0, look.Field(question, pairs))
}

const figureColumnCount = 3

// figureColumns sets the known figures out by subject, each subject in the column that is shortest so far.
func figureColumns(w *walk) fyne.CanvasObject {
	known := slices.DeleteFunc(slices.Clone(w.shown().Indicators), func(i gait.Indicator) bool {
		return !indicator(w.shown(), i.Key).Value.Known()
	})
	if len(known) == 0 {
		return look.Hint("There are no figures of a crutch to list.")
	}
	grid, heights := container.NewGridWithColumns(figureColumnCount), make([]int, figureColumnCount)
	var columns []*fyne.Container
	for range figureColumnCount {
		column := container.New(layout.NewCustomPaddedVBoxLayout(1))
		columns = append(columns, column)
		grid.Add(look.Inset(0, 8, column))
	}
	for len(known) > 0 {
		subject, at := known[0].Group, slices.Index(heights, slices.Min(heights))
		title := look.Caption(string(subject))
		title.Bold = true
		columns[at].Add(look.Inset(5, 0, container.NewVBox(title, widget.NewSeparator())))
		own := slices.DeleteFunc(slices.Clone(known), func(i gait.Indicator) bool { return i.Group != subject })
		unitWidth := float32(0)
		for _, i := range own {
			unitWidth = max(unitWidth, look.Caption(i.Unit).MinSize().Width)
		}
		for _, i := range own {
			columns[at].Add(figureLine(i, unitWidth))
		}
		heights[at] = len(columns[at].Objects)
		known = slices.DeleteFunc(known, func(i gait.Indicator) bool { return i.Group == subject })
	}
	return grid
}

func figureLine(i gait.Indicator, unitWidth float32) fyne.CanvasObject {
	label, unit := look.NewText(i.Label), look.Caption(i.Unit)
	value := look.NewText(look.Format(float64(i.Value), i.Decimals))
	label.Shrink, value.Bold = true, true
	return container.NewBorder(nil, nil, nil, container.NewHBox(value, look.Width(unitWidth, unit)), label)
}
