package record

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/guide"
)

// mostRows keeps a day of practice from filling the card. Review lists every trial.
const mostRows = 12

// rows gives each of today's trials a line, and the open one its details.
func (c *results) rows() []fyne.CanvasObject {
	if len(c.today.Results) == 0 {
		return []fyne.CanvasObject{look.Flush(look.Hint("Each trial appears here with its result as soon as it ends."))}
	}
	var rows []fyne.CanvasObject
	for _, result := range c.today.Results[max(len(c.today.Results)-mostRows, 0):] {
		rows = append(rows, c.row(result))
	}
	if !c.screen.running() {
		rows = append(rows, c.details.build(c.selectedResult()))
	}
	return rows
}

func (c *results) row(result clinical.TrialResult) fyne.CanvasObject {
	shown := trialFigures(result)
	name, seconds := result.Name(), shown.timeS.Text(2)+" s"
	if c.patient == app.Unfiled { // whoever walked is known by the time of day
		name = result.Trial.Started.Format("15:04")
	}
	switch {
	case result.Trial.Excluded != "":
		seconds = "left out"
	case result.Trial.Test.Protocol == "":
		seconds = guide.Minutes(result.Trial.DurationS)
	case !counts(result):
		seconds = "incomplete"
	case !shown.timeS.Known() || shown.outcome.Key != crutchlab.OutcomeSpeed:
		seconds = ""
	}
	var texts []string
	for _, s := range shown.main() {
		texts = append(texts, s.text())
	}
	cells := container.NewGridWithColumns(3)
	for i, text := range []string{name, seconds, strings.Join(texts, " | ")} {
		cell := line(text, look.Heading)
		cell.Bold = i == 2
		if i > 0 {
			cell.Align = fyne.TextAlignTrailing
		}
		if result.Trial.Excluded != "" {
			cell.Color, cell.Bold = look.ColorMuted, false
		}
		cells.Add(cell)
	}
	ground := look.NewSurface(theme.ColorNamePrimary)
	ground.Alpha, ground.Hidden = 0x1c, result.Trial.ID != c.selectedResult().Trial.ID || c.screen.running()
	open := look.Quiet("", nil, func() {
		c.selected, c.stale = result.Trial.ID, true
		c.screen.refresh()
	})
	face := look.Across(nil, look.Inset(0, 4, cells), widget.NewIcon(standing(result)))
	return container.NewStack(ground, open, look.Inset(4, 6, face))
}

// standing is the sign of how far a trial can be trusted.
func standing(result clinical.TrialResult) fyne.Resource {
	isCaution := func(w crutchlab.Warning) bool { return w.Severity == crutchlab.Caution }
	switch {
	case result.Invalid():
		return look.Error.Icon()
	case result.Trial.Excluded != "":
		return theme.NewColoredResource(theme.CancelIcon(), look.ColorMuted)
	case slices.ContainsFunc(result.Warnings, isCaution):
		return look.Warning.Icon()
	case clinical.Training(result.Trial.Test): // a tick beside its score would read as "target met"
		return nil
	}
	return look.Success.Icon()
}
