package calibrate

import (
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

func trialName(t crutchlab.Trial) string {
	return fmt.Sprintf("%s, trial %d, %s", t.Patient, t.Number, day(t.Started))
}

// showReprocess lists a tip's trials, each with a button that applies the latest calibration or
// takes that back.
func showReprocess(s *session.Session, tipName string) {
	session.Run(s, "Listing the trials", func(context.Context, session.Progress) ([]crutchlab.Trial, error) {
		return s.Library.Trials(storage.Filter{Tip: tipName})
	}, func(trials []crutchlab.Trial) {
		if len(trials) == 0 {
			s.Inform("No trials to reprocess", "No trial in the library was recorded with "+tipName+".")
			return
		}
		slices.Reverse(trials)
		var list *widget.List
		list = look.NewList(func() int { return len(trials) }, func() fyne.CanvasObject { return newTrialRow() },
			func(i widget.ListItemID, object fyne.CanvasObject) {
				object.(*trialRow).show(s, trials[i], tipName, list.Refresh)
			})
		list.OnSelected = list.Unselect
		var dialog *session.Dialog
		dialog = s.ShowDialog("Reprocess trials of "+tipName, 760, container.NewBorder(look.Flush(look.Paragraph(
			"A trial keeps the calibration that it was recorded with. Reprocessing works out its results with the latest one; "+
				"the samples do not change, and it can be undone.")), nil, nil, nil, look.AtLeast(fyne.NewSize(0, 320), list)),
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
	r := &trialRow{name: look.NewText(""), state: look.NewText(""), apply: look.NewButton("Reprocess", nil, nil), undo: look.NewButton("Undo", nil, nil)}
	r.name.Shrink = true
	r.ExtendBaseWidget(r)
	return r
}

func (r *trialRow) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(look.Inset(2, 4, container.New(columns{4, 2, 1.6, 1.2}, r.name, r.state, r.apply, r.undo)))
}

func (r *trialRow) show(s *session.Session, t crutchlab.Trial, tipName string, refresh func()) {
	reprocessed, _ := s.Library.Reprocessed(t.ID) // a damaged trial gives its error when a button is pressed
	r.name.SetText(trialName(t))
	r.state.SetText(map[bool]string{true: "Reprocessed", false: "As recorded"}[reprocessed])
	look.SetEnabled(r.undo, reprocessed)
	change := func(edit func() error) func() {
		return func() {
			session.Run(s, "Reprocessing", func(context.Context, session.Progress) (int64, error) { return t.ID, edit() }, func(int64) {
				s.LibraryChanged()
				refresh()
			})
		}
	}
	r.undo.OnTapped = change(func() error { return s.Library.UndoReprocess(t.ID) })
	r.apply.OnTapped = change(func() error {
		latest, err := s.Library.CalibrationInForce(tipName)
		if err != nil {
			return err
		}
		return s.Library.Reprocess(t.ID, tipName, latest)
	})
}
