package progress

import (
	"context"
	"fmt"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab/internal/history"
	"crutchlab/processing"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// cohortView plots an indicator against EDSS across patients.
type cohortView struct {
	*pane
	loader    *history.Loader
	test      *look.Select
	indicator indicatorChoice
	controls  *fyne.Container

	groups []history.Group
	visits []processing.VisitResult // of the chosen group; nil while they load
}

// ShowCohort opens the comparison of all patients in a dialog.
func ShowCohort(s *session.Session) {
	c := &cohortView{pane: newPane(s), loader: history.New(s.Library)}
	c.test, c.indicator = look.NewSelect(nil, func(string) { c.loadGroup() }), newIndicatorChoice(c.draw)
	c.controls = look.Row(look.Field("Indicator", look.Width(230, c.indicator.Select)), look.Field("Test", look.Width(440, c.test)))
	c.controls.Hide()
	whole := look.Split(c.controls, c.content, nil)
	size := s.Window.Canvas().Size().SubtractWidthHeight(120, 190).Min(fyne.NewSize(1040, 540))
	var d *session.Dialog
	d = s.ShowDialog("Patients compared by EDSS", size.Width, look.AtLeast(size, whole), look.Primary("Close", nil, func() { d.Close() }))
	d.OnClosed = func() { c.cancel() }

	load(c.pane, func(context.Context, func(float64)) ([]history.Group, error) { return c.loader.Groups() }, func(groups []history.Group) {
		if c.groups = groups; len(groups) == 0 {
			c.showMessage("No patient has an EDSS score yet",
				"Give the EDSS score with each visit, and the patients appear here. Simulated trials are never counted.")
			return
		}
		for _, g := range groups {
			c.test.Options = append(c.test.Options, fmt.Sprintf("%s (%s)", g.Test, look.Count(g.Patients, "patient")))
		}
		c.controls.Show()
		whole.Refresh()
		c.test.SetSelectedIndex(0)
	})
}

func (c *cohortView) loadGroup() {
	group := c.groups[c.test.SelectedIndex()]
	c.visits = nil
	load(c.pane, func(ctx context.Context, progress func(float64)) ([]processing.VisitResult, error) {
		return c.loader.Cohort(ctx, group, progress)
	}, func(visits []processing.VisitResult) {
		c.visits = visits
		c.indicator.suit(visits)
		c.draw()
	})
}

func (c *cohortView) draw() {
	if c.visits == nil {
		return
	}
	cohort := processing.CompareCohort(c.visits, c.indicator.key())
	c.chart.Name, c.chart.Empty = cohort.Indicator.Label+" against EDSS", "None of these patients has a value for this indicator."
	c.chart.SetFigure(figure.Cohort(cohort))
	number := func(caption, value string) *look.Number {
		n := look.NewNumber(caption, "")
		n.SetText(value)
		return n
	}
	notes := []fyne.CanvasObject{
		container.NewGridWithColumns(2, number("Patients, n", strconv.Itoa(len(cohort.Points))), number("R²", cohort.R2.Text(2))),
		number("p of the slope, two-sided", formatP(cohort.P)),
		warning(cohort.Caution),
	}
	if cohort.Slope.Known() {
		notes = append(notes, note(processing.Finding{Label: "Slope", Text: fmt.Sprintf("%s %s for each point of EDSS",
			look.Format(float64(cohort.Slope), cohort.Indicator.Decimals+1), cohort.Indicator.Unit)}))
	}
	c.showResults(append(notes, wrapped(look.Hint("Each point is one patient's latest visit with an EDSS score, whatever the aid.")))...)
}

func formatP(p processing.Value) string {
	if p < 0.001 {
		return "< 0.001"
	}
	return p.Text(3)
}
