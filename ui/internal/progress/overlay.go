package progress

import (
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"crutchlab"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/storage"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

// overlayCandidates lists the patient's other trials, newest first. Any test may be laid over any
// other, as to compare two aids, but never a simulated walk over a real one.
func overlayCandidates(library *storage.Library, trial crutchlab.Trial) ([]crutchlab.Trial, error) {
	trials, err := library.Trials(storage.Filter{Patient: trial.Patient})
	slices.Reverse(trials)
	return slices.DeleteFunc(trials, func(other crutchlab.Trial) bool {
		return other.ID == trial.ID || other.Simulated != trial.Simulated || other.Status == crutchlab.Capturing ||
			other.Entered != ""
	}), err
}

func trialName(t crutchlab.Trial) string {
	return fmt.Sprintf("Trial %d, %s", t.Number, t.Started.Format(dayLayout))
}

// offer lists the trials to overlay, and chooses one of the previous visit unless the user has chosen.
func (t *Tab) offer(trials []crutchlab.Trial) {
	t.others, t.other.Options = trials, nil
	for _, other := range trials {
		t.other.Options = append(t.other.Options, trialName(other))
	}
	switch previous, ok := t.history.Before(t.test.Test, t.test.Date, t.test.Simulated); {
	case slices.Contains(t.other.Options, t.other.Selected):
	case ok:
		t.other.Display(trialName(previous.Trials[len(previous.Trials)-1]))
	case len(trials) > 0:
		t.other.Display(t.other.Options[0])
	default:
		t.other.Display("")
	}
}

func (t *Tab) drawOverlay() {
	if t.other.SelectedIndex() < 0 {
		t.showMessage("No other trial yet", "Record or import another trial of this patient to lay it over this one.")
		return
	}
	trials := [2]crutchlab.Trial{t.trial, t.others[t.other.SelectedIndex()]}
	load(t.pane, func(ctx context.Context, progress func(float64)) (pair [2]figure.NamedAnalysis, err error) {
		for i, trial := range trials {
			walk, err := t.session.Lab.Analyze(ctx, trial.ID, nil)
			if err != nil {
				return pair, err
			}
			pair[i] = figure.NamedAnalysis{Name: trialName(trial), Analysis: walk.Analysis}
			progress(float64(i+1) / 2)
		}
		return pair, nil
	}, func(pair [2]figure.NamedAnalysis) {
		t.chart.Name = figureName(t.trial.Patient, "trials overlaid", t.trial.Simulated)
		t.chart.Empty = "Neither trial has a whole cycle to draw."
		t.chart.SetFigure(figure.Overlay(pair[:]...))
		var notes []fyne.CanvasObject
		if !clinical.Comparable(trials[0], trials[1]) {
			notes = append(notes, caution("These trials differ in test, pace or aid, "+
				"so a difference need not be a change in the patient."))
		}
		legend := hint("Lines are means over the cycles; each band is one standard deviation either way.")
		t.showResults(append(notes, sideBySide(trials, pair), legend)...)
	})
}

// sideBySide is a table of the main indicators of two trials.
func sideBySide(trials [2]crutchlab.Trial, pair [2]figure.NamedAnalysis) fyne.CanvasObject {
	table := container.New(layout.NewCustomPaddedVBoxLayout(6))
	addRow := func(label string, cells [2]*look.Text) {
		cells[0].Align, cells[1].Align = fyne.TextAlignTrailing, fyne.TextAlignTrailing
		name := look.Caption(label)
		name.Shrink = true
		table.Add(look.Across(nil, name, container.NewHBox(look.Width(46, cells[0]), look.Width(46, cells[1]))))
	}
	heading := func(t crutchlab.Trial) *look.Text { return look.Caption(fmt.Sprint("Trial ", t.Number)) }
	addRow("", [2]*look.Text{heading(trials[0]), heading(trials[1])})
	for _, key := range []string{
		"speed_m_s", "stride_m", "cycle_s", "stance_percent", loadKey, "mean_load_pbw", "ap_amplitude_deg",
	} {
		var cells [2]*look.Text
		for i, a := range pair {
			indicator := a.Indicators.Get(key)
			if own := clinical.ResultOf(trials[i], a.Analysis).Outcome(); own.Key == key {
				indicator = own // which an invalid trial withholds
			}
			cells[i] = look.NewText(look.Format(float64(indicator.Value), indicator.Decimals))
		}
		about := gait.Catalogue().Get(key)
		addRow(about.Label+" ("+about.Unit+")", cells)
	}
	return table
}
