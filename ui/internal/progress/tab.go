package progress

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab"
	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const (
	acrossVisits = "Across visits"
	overlaid     = "Two trials overlaid"
)

// Tab sets a trial beside the patient's other visits.
type Tab struct {
	*pane
	view      *look.Select
	indicator *indicatorChoice
	other     *look.Select
	second    *fyne.Container // holds the indicator or the other trial, whichever the view needs
	controls  *fyne.Container
	whole     *fyne.Container

	trial   crutchlab.Trial
	history clinical.History
	test    clinical.VisitResult // the trial's own
	others  []crutchlab.Trial    // as listed in other
}

// NewTab returns a tab that shows no trial yet.
func NewTab(s *session.Session) *Tab {
	t := &Tab{pane: newPane(s), second: container.NewStack()}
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
	t.trial, t.history = trial, clinical.History{}
	look.SetVisible(t.controls, trial.ID != 0)
	if trial.ID == 0 {
		t.showMessage("Progress needs a patient",
			"Import this recording into the library to compare it with the patient's other visits.")
		return
	}
	type loaded struct {
		history clinical.History
		visit   clinical.Visit
		trials  []crutchlab.Trial
	}
	lab := t.session.Lab
	load(t.pane, func(ctx context.Context, progress func(float64)) (l loaded, err error) {
		if l.history, l.visit, err = lab.HistoryOf(ctx, trial.ID, progress); err == nil {
			l.trials, err = overlayCandidates(lab.Library, trial)
		}
		return l, err
	}, func(l loaded) {
		t.history = l.history
		t.test, _ = l.visit.TestOf(trial.ID)
		t.indicator.offer(t.history, t.test)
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
	course := t.history.Progress(t.test, t.indicator.key())
	mean := look.NewNumber("", "")
	showMean(mean, t.test, course.Indicator)
	notes := []fyne.CanvasObject{container.NewVBox(mean, hint(describeBasis(t.test)))}
	notes = append(notes, t.drawCourse(t.history, t.test, course)...)
	t.showResults(append(notes, hint("Each whole trial is analysed with the default method."))...)
}
