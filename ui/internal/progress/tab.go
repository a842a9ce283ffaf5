package progress

import (
	"context"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab"
	"crutchlab/internal/history"
	"crutchlab/processing"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const (
	acrossVisits = "Across visits"
	overlaid     = "Two trials overlaid"
	dayLayout    = "2 Jan 2006"
)

// Tab sets a trial beside the patient's other visits.
type Tab struct {
	*pane
	loader    *history.Loader
	view      *look.Select
	indicator indicatorChoice
	other     *look.Select
	second    *fyne.Container // holds the indicator or the other trial, whichever the view needs
	controls  *fyne.Container
	whole     *fyne.Container

	trial   crutchlab.Trial
	history history.History
	others  []crutchlab.Trial // as listed in other
}

// NewTab returns a tab that shows no trial yet.
func NewTab(s *session.Session) *Tab {
	t := &Tab{pane: newPane(s), loader: history.New(s.Library), second: container.NewStack()}
	t.view = look.NewSelect([]string{acrossVisits, overlaid}, func(string) { t.draw() })
	t.view.Display(acrossVisits)
	t.indicator, t.other = newIndicatorChoice(t.draw), look.NewSelect(nil, func(string) { t.draw() })
	t.other.PlaceHolder = "No other trial"
	t.controls = look.Row(look.Width(200, t.view), look.Width(280, t.second))
	t.whole = look.Split(t.controls, t.content, nil)
	t.Show(crutchlab.Trial{})
	return t
}

// Content returns the tab's widgets.
func (t *Tab) Content() fyne.CanvasObject { return t.whole }

// Show loads a trial's history in the background. Call it again when the library has changed. A
// trial without an id is a file that is not in the library.
func (t *Tab) Show(trial crutchlab.Trial) {
	if trial.ID != t.trial.ID || trial.Patient != t.trial.Patient {
		t.other.Display("")
		t.show(container.NewStack()) // never another patient's figures under this one's name
	}
	t.trial, t.history = trial, history.History{}
	look.SetVisible(t.controls, trial.ID != 0)
	if trial.ID == 0 {
		t.showMessage("Progress needs a patient", "Import this recording into the library to compare it with the patient's other visits.")
		return
	}
	type loaded struct {
		history history.History
		trials  []crutchlab.Trial
	}
	load(t.pane, func(ctx context.Context, progress func(float64)) (l loaded, err error) {
		if l.history, err = t.loader.Of(ctx, trial.ID, progress); err == nil {
			l.trials, err = overlayCandidates(t.session.Library, trial)
		}
		return l, err
	}, func(l loaded) {
		t.history = l.history
		t.indicator.suit(l.history.Visits)
		t.offer(l.trials)
		t.draw()
	})
}

func (t *Tab) draw() {
	if len(t.history.Visits) == 0 {
		return // drawn once loaded
	}
	if t.view.Selected == overlaid {
		t.second.Objects = []fyne.CanvasObject{t.other}
		t.drawOverlay()
	} else {
		t.second.Objects = []fyne.CanvasObject{t.indicator.Select}
		t.drawVisits()
	}
	t.whole.Refresh()
}

func (t *Tab) drawVisits() {
	t.cancel()
	h, visit := t.history, t.history.Visit()
	p := h.Progress(t.indicator.key())
	t.chart.Name, t.chart.Empty = t.figureName("progress"), "No visit of this kind has a value for this indicator."
	t.chart.SetFigure(figure.Progress(p))

	own := visit.Indicators.Get(t.indicator.key())
	headline := look.NewNumber("This visit, "+visit.Date.Format(dayLayout), p.Indicator.Unit)
	headline.Set(float64(own.Value), own.Decimals)
	notes := []fyne.CanvasObject{container.NewVBox(headline, wrapped(look.Hint(describeAverage(visit))))}
	// The chart shows every visit, but the words are about this one, as in its report.
	if own.Value.Known() {
		notes = append(notes, notesOf(h.SoFar().Progress(t.indicator.key()).Findings)...)
	}
	if len(p.Visits) > 0 && p.Band == nil {
		notes = append(notes, note(processing.Finding{Label: "Detectable change", Text: whyNoBand(h.Patient)}))
	}
	notes = append(notes, notesOf(processing.Interpret(h.Patient, visit))...)
	t.showResults(append(notes, note(describeComparison(h)))...)
}

// figureName titles a saved figure, which must not pass for a patient's if it is simulated.
func (t *Tab) figureName(subject string) string {
	if t.trial.Simulated {
		subject += " (simulated)"
	}
	return t.trial.Patient + " " + subject
}

func describeAverage(v processing.VisitResult) string {
	lines := []string{"Mean of " + look.Count(len(v.Trials), "trial") + "."}
	switch len(v.Trials) {
	case 0:
		lines[0] = "No trial to average."
	case 1:
		lines[0] = "One trial."
	}
	if v.Simulated {
		lines[0] += " Simulated: no person walked."
	}
	for _, t := range v.LeftOut {
		lines = append(lines, fmt.Sprintf("Trial %d is left out: %s.", t.Number, strings.TrimSuffix(t.Excluded, ".")))
	}
	return strings.Join(lines, "\n")
}

func whyNoBand(p crutchlab.Patient) string {
	if p.Condition == "" {
		return "Give the patient's condition to see a published threshold, where there is one."
	}
	return fmt.Sprintf("CrutchLab has no confirmed threshold for this indicator and test in “%s”. The patient's form lists the conditions that have some.", p.Condition)
}

func describeComparison(h history.History) processing.Finding {
	visit := h.Visit()
	f := processing.Finding{Label: "Compared like with like", Text: processing.TestName(visit.Test)}
	if visit.Visit.Aid != "" {
		f.Text += ", " + visit.Visit.Aid
	}
	f.Text += ": " + look.Count(len(h.Visits), "visit") + "."
	f.Source = "Each whole trial is analysed with the default method."
	if h.Unlike > 0 {
		f.Source += fmt.Sprintf(" Not shown: %s of another test, pace or aid. Simulated and real trials never mix.", look.Count(h.Unlike, "trial"))
	}
	return f
}
