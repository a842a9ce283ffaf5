package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/history"
	"crutchlab/processing"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/review"
	"crutchlab/ui/internal/session"
)

// result is the card with the figures of the trial just recorded.
type result struct {
	screen  *Screen
	content fyne.CanvasObject
	loader  *history.Loader
	trial   crutchlab.Trial
	cancel  func()

	title, summary, caution *look.Text
	numbers                 [3]*look.Number
	leaveOut, move, report  *look.Button
}

// outcome is a trial's analysis and, for a guided test, the mean of today's trials.
type outcome struct {
	trial    crutchlab.Trial
	analysis *processing.Analysis
	visit    processing.VisitResult
}

func newResult(r *Screen) *result {
	s := r.session
	c := &result{
		screen: r, loader: history.New(s.Library), cancel: func() {},
		title: look.Heading(""), summary: look.Caption(""), caution: look.Caption(""),
	}
	c.title.Shrink, c.summary.Shrink, c.caution.Shrink = true, true, true
	c.leaveOut = look.NewButton("Leave out…", nil, func() { review.ToggleLeftOut(s, c.trial) })
	c.move = look.NewButton("File under…", theme.AccountIcon(), c.file)
	c.report = look.Primary("Report", theme.DocumentPrintIcon(), func() { review.PrintReport(s, c.trial.ID) })
	right := look.Row()
	for i := range c.numbers {
		c.numbers[i] = look.NewNumber("", "")
		right.Add(look.Inset(0, 6, c.numbers[i]))
	}
	right.Add(container.NewCenter(look.Row(c.move, c.leaveOut,
		look.NewButton("Open", theme.SearchIcon(), func() { s.ReviewTrial(c.trial.ID) }), c.report)))
	words := container.New(layout.NewCustomPaddedVBoxLayout(0), layout.NewSpacer(), c.title, c.summary, layout.NewSpacer())
	c.content = look.Card("", look.Inset(-4, 0, container.New(layout.NewCustomPaddedVBoxLayout(-3), look.Across(nil, words, right), c.caution)))
	c.content.Hide()
	s.OnLibraryChanged(c.load)
	return c
}

// show puts up the card at once; the figures follow the next change of the library.
func (c *result) show(trial crutchlab.Trial) {
	c.display(outcome{trial: trial})
	c.summary.SetText("Analysing…")
	c.content.Show()
	c.screen.session.Relayout()
}

func (c *result) hide() {
	c.cancel()
	if c.content.Visible() {
		c.content.Hide()
		c.screen.session.Relayout()
	}
}

func (c *result) load() {
	if c.cancel(); !c.content.Visible() {
		return
	}
	s, id := c.screen.session, c.trial.ID
	c.cancel = session.Go(s, func(ctx context.Context) (o outcome, err error) {
		if o.trial, err = s.Library.Trial(id); err != nil {
			return o, err
		}
		if o.analysis, err = c.loader.Analyze(ctx, id); err != nil || o.trial.Test.Protocol == "" {
			return o, err
		}
		h, err := c.loader.Of(ctx, id, nil)
		if err == nil {
			o.visit = h.Visit()
		}
		return o, err
	}, func(o outcome, err error) {
		switch {
		case errors.Is(err, storage.ErrNotFound):
			c.hide()
		case err != nil:
			c.summary.SetText("The samples are saved, but could not be analysed.")
			c.setCaution(look.Sentence(err), theme.ColorNameError)
		default:
			c.screen.plan.unusable = o.visit.LeftOut
			c.display(o)
		}
	})
}

func (c *result) display(o outcome) {
	c.trial = o.trial
	title := fmt.Sprintf("Saved as %s #%d", o.trial.Patient, o.trial.Number)
	if o.trial.Simulated {
		title += " · simulated"
	}
	c.title.SetText(title)
	c.leaveOut.SetLabel(map[bool]string{true: "Leave out…", false: "Take back in"}[o.trial.Excluded == ""])
	look.SetVisible(c.move, o.trial.Patient == unfiled)

	indicators, keys := processing.Catalogue(), [3]string{"speed_m_s", "peak_load_pbw", "cycles"}
	if o.analysis != nil {
		indicators = o.analysis.Indicators
		c.summary.SetText(o.summary())
	}
	if protocol, _ := crutchlab.FindProtocol(o.trial.Test.Protocol); protocol.DurationS > 0 {
		keys[0] = "test_distance_m"
	}
	if o.trial.Test.TargetHighPBW > 0 {
		keys[2] = "in_target_percent"
	}
	for i, number := range c.numbers {
		kind, value := processing.Catalogue().Get(keys[i]), indicators.Get(keys[i]).Value
		number.Caption.SetText(kind.Label)
		number.Unit.SetText(kind.Unit)
		number.Set(float64(value), kind.Decimals)
	}
	c.setCaution(o.caution(), theme.ColorNameWarning)
}

func (c *result) setCaution(text string, color fyne.ThemeColorName) {
	c.caution.Set(text, color)
	look.SetVisible(c.caution, text != "")
	c.screen.session.Relayout()
}

func (o outcome) summary() string {
	text := o.analysis.Timing.Source.Label()
	if speed := o.visit.Indicators.Get("speed_m_s"); len(o.visit.Trials) > 1 && speed.Value.Known() {
		text = fmt.Sprintf("Mean of %d trials: %s %s · %s", len(o.visit.Trials), speed.Text(), speed.Unit, text)
	}
	return text
}

func (o outcome) caution() string {
	switch i := slices.IndexFunc(o.visit.LeftOut, func(t crutchlab.Trial) bool { return t.ID == o.trial.ID }); {
	case i >= 0:
		return "Left out of the mean: " + o.visit.LeftOut[i].Excluded
	case o.trial.Excluded != "":
		return "Left out of the mean: " + o.trial.Excluded
	case o.analysis == nil || len(o.analysis.Warnings) == 0:
		return ""
	case len(o.analysis.Warnings) == 1:
		return "Warning: " + o.analysis.Warnings[0].Message
	}
	return fmt.Sprintf("%d warnings: %s", len(o.analysis.Warnings), o.analysis.Warnings[0].Message)
}

// file moves a trial that was recorded before anyone was chosen, and carries on with its patient.
func (c *result) file() {
	s, trial := c.screen.session, c.trial
	patients.ChooseToday(s, func(code string, today *crutchlab.Visit) {
		moved, err := s.Library.MoveTrial(trial.ID, code)
		if err == nil && today != nil {
			today.WeightKg = cmp.Or(today.WeightKg, moved.Visit.WeightKg)
			err = s.Library.SetTrialVisit(trial.ID, *today)
		}
		if err != nil {
			s.ShowError(err)
			return
		}
		c.screen.plan.setPatient(code, today)
		c.show(moved)
		s.LibraryChanged()
	})
}
