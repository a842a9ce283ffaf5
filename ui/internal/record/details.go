package record

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/record/internal/meter"
	"crutchlab/ui/internal/review"
	"crutchlab/ui/internal/session"
)

// trialDetails is what the card says of the open trial: every warning, and what can be done about it.
type trialDetails struct {
	results *results
	id      int64    // of the trial whose walk was asked for
	walk    app.Walk // has no analysis until that is done
	cancel  func()
}

func (d *trialDetails) forget() {
	d.cancel()
	d.id, d.walk = 0, app.Walk{}
}

// load fetches what a result leaves out: the minutes, and the other ways to pair the marks.
func (d *trialDetails) load(trial crutchlab.Trial) {
	if trial.ID == d.id || trial.Test.Protocol == "" {
		return
	}
	d.forget()
	d.id = trial.ID
	s := d.results.screen.session
	d.cancel = session.Go(s, func(ctx context.Context) (app.Walk, error) { return s.Lab.Analyze(ctx, trial.ID, nil) },
		func(walk app.Walk, err error) {
			if err == nil { // or else the result's own warning says why
				d.walk, d.results.stale = walk, true
			}
		})
}

// minutes gives the bars of the open trial.
func (c *results) minutes() []meter.Minute {
	walk := c.details.walk
	if walk.Analysis == nil || !c.today.Has(walk.Trial.ID) {
		return nil
	}
	var bars []meter.Minute
	for _, minute := range walk.Analysis.Minutes {
		bars = append(bars, metresBar(minute.DistanceM))
	}
	return bars
}

func (d *trialDetails) build(result clinical.TrialResult) fyne.CanvasObject {
	trial := result.Trial
	d.load(trial)
	saved := savedAs(trial)
	if how := measuredBy(result); how != "" {
		saved += " · " + how
	}
	column := container.New(layout.NewCustomPaddedVBoxLayout(4))
	warnings := result.Warnings
	if result.Invalid() { // why there is no result comes first, where it needs no scrolling
		column.Add(remark(look.Error, warnings[0].Message))
		warnings = warnings[1:]
	}
	column.Objects = append(column.Objects, line(saved, look.Caption), d.actions(result))
	if trial.Excluded != "" && !result.Invalid() {
		column.Add(remark(look.Info, "Left out of the mean: "+trial.Excluded))
	}
	levels := map[crutchlab.Severity]look.Level{crutchlab.Invalid: look.Error, crutchlab.Caution: look.Warning}
	for _, w := range warnings {
		column.Add(remark(levels[w.Severity], w.Message))
	}
	column.Objects = append(column.Objects, d.otherPairs(trial)...)
	if trialFigures(result).legLoad().Known() {
		column.Add(remark(look.Info, gait.LegLoadCaveat))
	}
	if trial.Notes != "" {
		column.Add(remark(look.Info, "Note: "+trial.Notes))
	}
	return look.Inset(2, 0, column)
}

// measuredBy says where a test's result comes from.
func measuredBy(result clinical.TrialResult) string {
	switch timing := result.Timing; {
	case result.Trial.Test.Protocol == "" || !result.Outcome().Value.Known():
		return ""
	case timing.ByTape && timing.EstimatedM.Known():
		return "By tape; the tip estimated " + timing.EstimatedM.Text(1) + " m"
	case timing.ByTape:
		return "By tape"
	case timing.Source == gait.TimingClock:
		return "The distance is the tip's estimate"
	}
	return result.Timing.Source.Label()
}

func remark(level look.Level, text string) fyne.CanvasObject {
	words := look.Paragraph(text)
	words.SizeName = look.SizeSmall
	icon := container.NewVBox(widget.NewIcon(level.Icon()))
	return look.Inset(2, 0, look.Across(icon, look.Inset(-theme.InnerPadding()+1, -4, words), nil))
}

func (d *trialDetails) actions(result clinical.TrialResult) fyne.CanvasObject {
	r, trial := d.results.screen, result.Trial
	s, row := r.session, look.Row()
	add := func(label string, tapped func()) { row.Add(look.NewButton(label, nil, tapped)) }
	if trial.Patient == app.Unfiled {
		row.Add(look.Primary("File under…", theme.AccountIcon(), func() { r.fileUnder(trial) }))
	} else if _, protocol := trial.Test.Completed(); protocol.DurationS > 0 {
		add("Tape…", func() { r.askTape(trial) })
	}
	// The reason in a result may be the analysis's, which the clinician cannot take back.
	switch i := slices.IndexFunc(d.results.stored, func(t crutchlab.Trial) bool { return t.ID == trial.ID }); {
	case i < 0:
	case d.results.stored[i].Excluded != "":
		add("Take back in", func() { review.ToggleLeftOut(s, d.results.stored[i]) })
	case trial.Excluded == "":
		add("Leave out…", func() { review.ToggleLeftOut(s, trial) })
	}
	add("Note…", func() { patients.EditNotes(s, trial, nil) })
	add("Open", func() { s.ReviewTrial(trial.ID) })
	return row
}

// otherPairs lets one click time the walk by another two of its marks.
func (d *trialDetails) otherPairs(trial crutchlab.Trial) []fyne.CanvasObject {
	const most = 3
	s, walk := d.results.screen.session, d.walk
	if walk.Analysis == nil || walk.Trial.ID != trial.ID {
		return nil
	}
	var buttons []fyne.CanvasObject
	for _, pair := range walk.Analysis.MarkPairs {
		if pair.Chosen || len(buttons) == most {
			continue
		}
		label := fmt.Sprintf("Use marks %d and %d: %.2f s",
			pair.First.Number, pair.Second.Number, pair.Second.TimeS-pair.First.TimeS)
		choose := func(context.Context) (app.Undo, error) {
			return s.Lab.SetMarks(trial.ID, gait.ChooseMarks(walk.Recording.Marks, pair))
		}
		tapped := func() { session.Change(s, "Timing the walk", choose, nil) }
		buttons = append(buttons, look.NewButton(label, nil, tapped))
	}
	return buttons
}

// fileUnder moves a trial that was recorded before anyone was chosen, and carries on with its patient.
func (r *Screen) fileUnder(trial crutchlab.Trial) {
	s := r.session
	patients.ChooseToday(s, func(code string, today *crutchlab.Visit) {
		if today == nil && trial.Visit != (crutchlab.Visit{}) {
			today = &trial.Visit // it was typed in for whoever walked
		} else if today != nil {
			today.WeightKg = cmp.Or(today.WeightKg, trial.Visit.WeightKg)
		}
		session.Change(s, "Filing the trial", func(context.Context) (crutchlab.Trial, error) {
			moved, _, err := s.Lab.FileUnder(trial.ID, code, today)
			return moved, err
		}, func(crutchlab.Trial) { r.plan.setPatient(code, today) })
	})
}
