package progress

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

// indicatorChoice lists the indicators that a test has had at any visit, its main outcome first.
type indicatorChoice struct {
	*look.Select
	keys []string
}

func newIndicatorChoice(changed func()) *indicatorChoice {
	return &indicatorChoice{Select: look.NewSelect(nil, func(string) { changed() })}
}

func (c *indicatorChoice) key() string { return c.keys[max(c.SelectedIndex(), 0)] }

func (c *indicatorChoice) offer(h clinical.History, test clinical.VisitResult) {
	title, known := clinical.Title(test.Test), map[string]bool{}
	for _, v := range h.Visits {
		for _, other := range v.Tests {
			if clinical.Title(other.Test) != title {
				continue
			}
			for _, i := range other.Indicators {
				known[i.Key] = known[i.Key] || i.Value.Known()
			}
		}
	}
	outcome := test.Outcome()
	offered := gait.Indicators{outcome}
	for _, i := range gait.Catalogue() {
		if known[i.Key] && i.Key != outcome.Key {
			offered = append(offered, i)
		}
	}
	c.list(offered)
}

// list keeps the user's choice if it is still there. A choice of the first moves to the new first.
func (c *indicatorChoice) list(offered gait.Indicators) {
	chosen := ""
	if c.SelectedIndex() > 0 {
		chosen = c.Selected
	}
	c.keys, c.Options = nil, nil
	for _, i := range offered {
		c.keys, c.Options = append(c.keys, i.Key), append(c.Options, i.Label)
	}
	if !slices.Contains(c.Options, chosen) {
		chosen = offered[0].Label
	}
	c.Display(chosen)
}

// drawCourse charts every visit's value of an indicator, and returns the notes on one test of one visit.
// Those beside go after its changes.
func (p *pane) drawCourse(h clinical.History, test clinical.VisitResult, course clinical.Progress,
	beside ...fyne.CanvasObject,
) []fyne.CanvasObject {
	p.chart.Name = figureName(h.Patient.Code, "progress", test.Simulated)
	p.chart.Empty = "No visit has a value to draw for this test."
	p.chart.SetFigure(figure.Progress(course))

	var notes []fyne.CanvasObject
	for _, w := range test.Warnings() {
		if w.Severity != crutchlab.Note {
			notes = append(notes, caution(w.Message))
		}
	}
	if target := test.Targets(); target != "" {
		f := clinical.Finding{Label: "Target", Text: words.Capital(target), Source: wording.LegCaveat(test)}
		notes = append(notes, note(f))
	}
	changes := slices.IndexFunc(course.Findings, func(f clinical.Finding) bool {
		return !strings.HasPrefix(f.Label, "Since")
	})
	if changes < 0 {
		changes = len(course.Findings)
	}
	notes = append(notes, slices.Insert(notesOf(course.Findings), changes, beside...)...)
	if remarks := wording.Remarks(test); len(remarks) > 0 {
		notes = append(notes, note(clinical.Finding{Label: "Trials", Text: strings.Join(remarks, "\n")}))
	}
	notes = append(notes, notesOf(clinical.Interpret(h.Patient, test))...)
	judged := course.Indicator.Key == test.Outcome().Key && !clinical.Training(test.Test)
	if judged && course.Indicator.Value.Known() && course.Band == nil {
		notes = append(notes, hint(whyNoBand(h.Patient)))
	}
	return notes
}

// figureName titles a saved figure, which must not pass for a patient's if it is simulated.
func figureName(code, subject string, simulated bool) string {
	if simulated {
		subject += " (simulated)"
	}
	return code + " " + subject
}

func whyNoBand(p crutchlab.Patient) string {
	if p.Condition == "" {
		return "Give the patient's condition to see a published threshold of change, where there is one."
	}
	return fmt.Sprintf("CrutchLab has no confirmed threshold of change for this test in “%s”.", p.Condition)
}

// describeBasis says when a result was measured, and how.
func describeBasis(test clinical.VisitResult) string {
	simulated := ""
	if test.Simulated {
		simulated = "simulated: no person walked"
	}
	return words.Dotted(test.Date.Format(dayLayout), simulated, test.Basis(), wording.Support(test.Visit))
}

// showMean writes a test's mean of an indicator as a large figure.
func showMean(n *look.Number, test clinical.VisitResult, indicator gait.Indicator) {
	n.Caption.SetText(indicator.Label)
	if text := test.Text(indicator.Key); strings.Contains(text, ",") { // a figure for each crutch
		n.SetText(words.Capital(text))
		n.Unit.SetText("")
		return
	}
	n.SetIn(indicator.Value.Rounded(indicator.Decimals), indicator.Decimals, indicator.Unit)
	if indicator.Key == crutchlab.OutcomeDistance {
		n.SetText(test.Figure(indicator.Key))
	}
}
