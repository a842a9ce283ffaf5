package progress

import (
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// overlay lays the mean cycles of two of a patient's trials over each other.
type overlay struct {
	*pane
	trials  []crutchlab.Trial
	choices [2]*look.Select
}

// overlayCandidates lists the trials that a tip recorded, newest first. Any test may be laid over any
// other, as to compare two aids, but never a simulated walk over a real one.
func overlayCandidates(h clinical.History, simulated bool) (trials []crutchlab.Trial) {
	for _, v := range h.Visits {
		for _, test := range v.Tests {
			for _, r := range test.Results {
				if t := r.Trial; v.Simulated == simulated && t.Samples > 0 && t.Status != crutchlab.Capturing {
					trials = append(trials, t)
				}
			}
		}
	}
	slices.SortStableFunc(trials, func(a, b crutchlab.Trial) int { return b.Started.Compare(a.Started) })
	return trials
}

func trialName(t crutchlab.Trial) string {
	return fmt.Sprintf("Trial %d, %s", t.Number, t.Started.Format(dayLayout))
}

// showOverlay begins with a trial of a test, and one of the same test at the visit before.
func showOverlay(s *session.Session, h clinical.History, test clinical.VisitResult) {
	o := &overlay{pane: newPane(s), trials: overlayCandidates(h, test.Simulated)}
	if len(o.trials) < 2 {
		s.Inform("No two trials yet", "Record or import another trial of this patient to lay one over the other.")
		return
	}
	var names []string
	for _, t := range o.trials {
		names = append(names, words.Dotted(trialName(t), figure.ShortTitle(t.Test), clinical.AidName(t.Visit)))
	}
	before, _ := h.Before(test.Test, test.Date, test.Simulated)
	taken := -1
	for i, from := range []clinical.VisitResult{test, before} {
		at := slices.IndexFunc(o.trials, func(t crutchlab.Trial) bool { return from.Has(t.ID) && t.Excluded == "" })
		if at < 0 || at == taken {
			at = (taken + 1) % len(o.trials)
		}
		o.choices[i], taken = look.NewSelect(names, func(string) { o.draw() }), at
		o.choices[i].Display(names[at])
	}
	o.showDialog("Two trials overlaid", look.Split(look.Fields(o.choices[0], o.choices[1]), o.content, nil))
	o.draw()
}

func (o *overlay) draw() {
	trials := [2]crutchlab.Trial{o.trials[o.choices[0].SelectedIndex()], o.trials[o.choices[1].SelectedIndex()]}
	lab := o.session.Lab
	load(o.pane, func(ctx context.Context, progress func(float64)) (pair [2]figure.NamedAnalysis, err error) {
		for i, trial := range trials {
			walk, err := lab.Analyze(ctx, trial.ID, nil)
			if err != nil {
				return pair, err
			}
			pair[i] = figure.NamedAnalysis{Name: trialName(trial), Analysis: walk.Analysis}
			progress(float64(i+1) / 2)
		}
		return pair, nil
	}, func(pair [2]figure.NamedAnalysis) {
		o.chart.Name = figureName(trials[0].Patient, "trials overlaid", trials[0].Simulated)
		o.chart.Empty = "Neither trial has a whole cycle to draw."
		o.chart.SetFigure(figure.Overlay(pair[:]...))
		var notes []fyne.CanvasObject
		if !clinical.Comparable(trials[0], trials[1]) {
			notes = append(notes, caution("These trials differ in test, pace or aid, "+
				"so a difference need not be a change in the patient."))
		}
		legend := hint("Lines are means over the cycles; each band is one standard deviation either way.")
		o.showResults(append(notes, sideBySide(trials, pair), legend)...)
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
