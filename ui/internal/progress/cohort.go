package progress

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// cohortView ranks the indicators against EDSS across patients, and plots the one chosen.
type cohortView struct {
	*pane
	test    *look.Select
	ranking *grid

	groups []app.Group
	ranked []clinical.Cohort
}

// showCohort opens the comparison of all patients in a dialog.
func showCohort(s *session.Session) {
	c := &cohortView{pane: newPane(s)}
	c.test = look.NewSelect(nil, func(string) { c.loadGroup() })
	c.ranking = newGrid(c.draw)
	c.results = look.Across(look.Width(350, c.ranking.content), c.results, nil)
	controls := look.Row(look.Width(460, c.test))
	controls.Hide()
	whole := look.Split(controls, c.content, nil)
	c.showDialog("Indicators against EDSS", whole)

	lab := s.Lab
	read := func(context.Context, func(float64)) ([]app.Group, error) { return lab.Groups() }
	load(c.pane, read, func(groups []app.Group) {
		c.groups = groups
		if len(groups) == 0 {
			c.showMessage("No patient has an EDSS score yet",
				"Give the EDSS score with each visit, and the patients appear here. Simulated trials never count.")
			return
		}
		for _, g := range groups {
			option := fmt.Sprintf("%s (%s)", clinical.Title(g.Test), words.Count(g.Patients(), "patient"))
			c.test.Options = append(c.test.Options, option)
		}
		controls.Show()
		whole.Refresh()
		c.test.SetSelectedIndex(0)
	})
}

func (c *cohortView) loadGroup() {
	group, lab := c.groups[c.test.SelectedIndex()], c.session.Lab
	load(c.pane, func(ctx context.Context, progress func(float64)) ([]clinical.Cohort, error) {
		visits, err := lab.Cohort(ctx, group, progress)
		return clinical.RankIndicators(visits), err
	}, func(ranked []clinical.Cohort) {
		c.ranked = ranked
		if len(ranked) == 0 {
			c.showMessage("No trial of this test counts", "Choose another test.")
			return
		}
		columns := []gridColumn{{title: "Indicator"}, {"n", 34, true}, {"R²", 36, true}, {"p", 58, true}}
		c.ranking.set(columns, len(ranked), func(i int) []gridCell {
			r := ranked[i]
			return []gridCell{
				{text: r.Indicator.Label},
				{text: strconv.Itoa(len(r.Points))},
				{text: r.R2.Text(2)},
				{text: wording.P(r)},
			}
		})
		c.draw(0)
	})
}

func (c *cohortView) draw(rank int) {
	cohort := c.ranked[rank]
	c.ranking.highlight(rank)
	c.chart.Name = cohort.Indicator.Label + " against EDSS"
	c.chart.SetFigure(figure.Cohort(cohort))
	number := func(caption, value string) *look.Number {
		n := look.NewNumber(caption, "")
		n.SetText(value)
		return n
	}
	notes := []fyne.CanvasObject{
		container.NewGridWithColumns(2, number("R²", cohort.R2.Text(2)), number("p, two-sided", wording.P(cohort))),
	}
	if cohort.Slope.Known() {
		slope := strings.Replace(wording.Slope(cohort), "-", "–", 1) + " for each point of EDSS"
		notes = append(notes, note(clinical.Finding{Label: "Slope", Text: slope}))
	}
	c.showResults(append(notes, caution(cohort.Caution), hint(wording.RankingCaution),
		hint("Each point is one patient's latest visit with an EDSS score, whatever the aid."))...)
}
