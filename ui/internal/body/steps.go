package body

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab/processing/gait"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// Steps shows a walk from above, at the time that the pointer picks on the plot beneath it.
type Steps struct {
	content, means *fyne.Container
	floor, signals *chart.Chart
}

const (
	meansWidth  = 340
	floorAheadM = 2.2 // how much of the floor is shown to each side of the step
)

// NewSteps returns an empty tab.
func NewSteps(s *session.Session) *Steps {
	t := &Steps{means: container.NewStack(), floor: chart.NewPlain(s), signals: chart.New(s)}
	t.floor.Empty = "The footprints could not be placed. Results says why."
	plots := container.NewGridWithRows(2, t.floor, t.signals)
	t.content = look.Across(look.Width(meansWidth, t.means), plots, nil)
	return t
}

// Content is the tab's place on the screen.
func (t *Steps) Content() fyne.CanvasObject { return t.content }

// Show fills the tab from an analysis that has steps. A saved plot is titled by plotName.
func (t *Steps) Show(a *gait.Analysis, plotName func(plot string) string) {
	means := newTable(table{"Steps", a.Body.StepRows()}, []string{"Mean ± SD"})
	note := look.Hint(figure.StepCaveat + " Point at the lower plot to follow the walk.")
	t.means.Objects = []fyne.CanvasObject{container.NewVScroll(container.NewVBox(means, note))}
	t.floor.Name, t.signals.Name = plotName("steps from above"), plotName("steps")
	t.signals.SetFigure(figure.StepSignals(a))
	t.signals.OnCursor = func(timeS float64) { t.floor.SetFigure(figure.FloorAround(a, timeS, floorAheadM)) }
	t.signals.OnCursor(figure.UsualStepS(a))
	t.content.Refresh()
}
