package record

import (
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

const headlinePoints = 60

// headline is the test's mean as the largest result, with what else is known of today and of the last visit.
func (c *results) headline() []fyne.CanvasObject {
	if c.failure != nil {
		return []fyne.CanvasObject{look.NewNotice(look.Error, "The results cannot be read. "+look.Sentence(c.failure))}
	}
	caption, shown := c.headlineFigures()
	numbers := look.Row()
	for _, s := range shown.main() {
		number := look.NewNumber(s.side, "")
		number.Value.Points, number.Unit.Points, number.Caption.Hidden = headlinePoints, 20, s.side == ""
		number.SetText(s.Text())
		if s.Value.Known() {
			number.Unit.SetText(words.Join(" ", shown.plusMinus, s.Unit))
		}
		top := float32(0)
		if s.side == "" {
			top = -7 // the line above the digits
		}
		numbers.Add(container.New(layout.NewCustomPaddedLayout(top, -5, 0, 2*look.Gap), number))
	}
	column := container.New(layout.NewCustomPaddedVBoxLayout(1), line(caption, look.Heading), numbers)
	numbers.Hidden = len(c.today.Results) == 0
	for _, text := range shown.others() {
		column.Add(line(text, look.NewText))
	}
	for _, text := range append(c.lastVisit(), c.earlierToday()...) {
		before := line(text, look.NewText)
		before.Color = look.ColorMuted
		column.Add(before)
	}
	return []fyne.CanvasObject{column, look.Inset(3, 0, widget.NewSeparator())}
}

func line(text string, style func(string) *look.Text) *look.Text {
	t := style(text)
	t.Shrink = true
	return t
}

// headlineFigures gives the mean, or the open trial where a mean would mix unlike walks.
func (c *results) headlineFigures() (caption string, shown figures) {
	if len(c.today.Results) == 0 && c.visitTrial() != 0 {
		return "No trial of this test yet", figures{}
	}
	if len(c.today.Results) == 0 {
		return "No trial yet today", figures{}
	}
	shown, caption = meanFigures(c.today), "mean of "+words.Count(len(c.today.Trials), "trial")
	switch {
	case c.patient == app.Unfiled:
		result := c.selectedResult()
		shown, caption = trialFigures(result), "at "+result.Trial.Started.Format("15:04")
	case c.today.Test.Protocol == "":
		result := c.selectedResult()
		shown, caption = trialFigures(result), strings.ToLower(result.Name())
	case len(c.today.Trials) == 0 || c.done() == 0 && !shown.outcome.Value.Known():
		return "No trial counts yet", figures{outcome: shown.outcome}
	case len(c.today.Trials) == 1:
		caption = "one trial"
	}
	return shown.outcome.Label + ", " + caption, shown
}

func (c *results) selectedResult() clinical.TrialResult {
	for _, r := range c.today.Results {
		if r.Trial.ID == c.selected {
			return r
		}
	}
	return c.today.Results[len(c.today.Results)-1]
}

// lastVisit gives the result to compare with, and under it the aid if that was another.
func (c *results) lastVisit() []string {
	plan := c.screen.plan
	test := plan.fullTest()
	before, found := c.history.Before(test, time.Now(), c.basis.simulated)
	if !found || test.Protocol == "" || c.patient == app.Unfiled {
		return nil
	}
	day := "2 Jan 2006"
	if before.Date.Year() == time.Now().Year() {
		day = "2 Jan"
	}
	lines := []string{fmt.Sprintf("Last visit, %s: %s", before.Date.Format(day), before.Text(before.Outcome().Key))}
	if clinical.AidChanged(before.Visit, plan.visit) {
		lines = append(lines, "with "+clinical.AidName(before.Visit))
	}
	return lines
}

// earlierToday lists the visit's other results until this test has a trial, so that none seems lost
// when the test or the aid is changed.
func (c *results) earlierToday() (lines []string) {
	if len(c.today.Results) > 0 || c.visitTrial() == 0 {
		return nil
	}
	visit, _ := c.visitOn(time.Now())
	for _, test := range visit.Tests {
		text := "Today, " + figure.ShortTitle(test.Test) + ": " + test.Text(test.Outcome().Key)
		if clinical.AidChanged(test.Visit, c.screen.plan.visit) {
			text += " with " + clinical.AidName(test.Visit)
		}
		lines = append(lines, text)
	}
	return lines
}
