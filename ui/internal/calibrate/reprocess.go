package calibrate

import (
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

func trialName(t crutchlab.Trial) string {
	return fmt.Sprintf("%s, trial %d, %s", t.Patient, t.Number, day(t.Started))
}

// tipTrial is a trial that was recorded with a tip.
type tipTrial struct {
	crutchlab.Trial
	tip         string // as the trial names it
	reprocessed bool
}

// trialsOf lists a tip's trials, the latest first. Those of one of two crutches on a link go by the link's name.
func trialsOf(s *session.Session, tipName string) ([]tipTrial, error) {
	var all []tipTrial
	for _, name := range slices.Compact([]string{tipName, app.DeviceOf(tipName)}) {
		trials, err := s.Library.Trials(storage.Filter{Tip: name})
		if err != nil {
			return nil, err
		}
		for _, t := range slices.Backward(trials) {
			reprocessed, _ := s.Library.Reprocessed(t.ID) // a damaged trial gives its error when a button is pressed
			all = append(all, tipTrial{t, name, reprocessed})
		}
	}
	return all, nil
}

// showReprocess lists a tip's trials, each with a button that applies the latest calibration or
// takes that back.
func showReprocess(s *session.Session, tipName string) {
	session.Run(s, "Listing the trials", func(context.Context, session.Progress) ([]tipTrial, error) {
		return trialsOf(s, tipName)
	}, func(trials []tipTrial) {
		if len(trials) == 0 {
			s.Inform("No trials to reprocess", "No trial in the library was recorded with "+tipName+".")
			return
		}
		var list *widget.List
		list = look.NewList(func() int { return len(trials) }, func() fyne.CanvasObject { return newTrialRow() },
			func(i widget.ListItemID, object fyne.CanvasObject) {
				object.(*trialRow).show(s, &trials[i], list.Refresh)
			})
		list.OnSelected = list.Unselect
		about := look.Flush(look.Paragraph("A trial keeps the calibration that it was recorded with. Reprocessing " +
			"works out its results with the latest one; the samples do not change, and it can be undone."))
		var dialog *session.Dialog
		dialog = s.ShowDialog("Reprocess trials of "+tipName, 760,
			container.NewBorder(about, nil, nil, nil, look.AtLeast(fyne.NewSize(0, 320), list)),
			look.NewButton("Close", nil, func() { dialog.Close() }))
	})
}

// trialRow is one line of that list.
type trialRow struct {
	widget.BaseWidget
	name, state *look.Text
	apply, undo *look.Button
}

func newTrialRow() *trialRow {
	r := &trialRow{
		name: look.NewText(""), state: look.NewText(""),
		apply: look.NewButton("Reprocess", nil, nil), undo: look.NewButton("Undo", nil, nil),
	}
	r.name.Shrink = true
	r.ExtendBaseWidget(r)
	return r
}

func (r *trialRow) CreateRenderer() fyne.WidgetRenderer {
	row := container.New(columns{4, 2, 1.6, 1.2}, r.name, r.state, r.apply, r.undo)
	return widget.NewSimpleRenderer(look.Inset(2, 4, row))
}

func (r *trialRow) show(s *session.Session, t *tipTrial, refresh func()) {
	state := "As recorded"
	if t.reprocessed {
		state = "Reprocessed"
	}
	r.name.SetText(trialName(t.Trial))
	r.state.SetText(state)
	look.SetEnabled(r.undo, t.reprocessed)
	change := func(edit func() (app.Undo, error)) func() {
		return func() {
			session.Change(s, "Reprocessing", func(context.Context) (bool, error) {
				if _, err := edit(); err != nil {
					return false, err
				}
				return s.Library.Reprocessed(t.ID)
			}, func(reprocessed bool) {
				t.reprocessed = reprocessed
				refresh()
			})
		}
	}
	r.undo.OnTapped = change(func() (app.Undo, error) { return s.Lab.UndoReprocess(t.ID) })
	r.apply.OnTapped = change(func() (app.Undo, error) { return s.Lab.Reprocess(t.ID, t.tip) })
}
