package settings

import (
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// deletedCard lists the deleted trials, newest first, and brings them back.
type deletedCard struct {
	session *session.Session
	content fyne.CanvasObject
	list    *widget.List
	none    fyne.CanvasObject
	trials  []crutchlab.Trial
	cancel  func()
}

// deletedRow is one line of the list.
type deletedRow struct {
	widget.BaseWidget
	label  *look.Text
	button *look.Button
}

func newDeletedRow() fyne.CanvasObject {
	row := &deletedRow{label: look.NewText(""), button: look.Quiet("Bring back", theme.ContentUndoIcon(), nil)}
	row.label.Shrink = true
	row.ExtendBaseWidget(row)
	return row
}

func (r *deletedRow) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewBorder(nil, nil, nil, r.button, r.label))
}

func newDeletedCard(s *session.Session) *deletedCard {
	c := &deletedCard{session: s, cancel: func() {}}
	c.list = look.NewList(func() int { return len(c.trials) }, newDeletedRow, func(i int, object fyne.CanvasObject) {
		row, t := object.(*deletedRow), c.trials[i]
		row.label.SetText(fmt.Sprintf("%s · trial %d · %s · %s",
			t.Patient, t.Number, t.Started.Format("2 Jan 2006"), t.Test.Title()))
		row.button.OnTapped = func() { c.bringBack(t) }
	})
	c.list.OnSelected = c.list.Unselect
	c.none = look.Flush(look.Hint("None. A trial that you delete in Review waits here, and can be brought back."))
	c.content = look.Card("Deleted trials", look.AtLeast(fyne.NewSize(0, 100), container.NewStack(c.none, c.list)))
	return c
}

func (c *deletedCard) refresh() {
	c.cancel()
	c.cancel = session.Go(c.session, func(context.Context) ([]crutchlab.Trial, error) {
		return c.session.Library.Trials(storage.Filter{Deleted: true})
	}, func(trials []crutchlab.Trial, err error) { // the library's card shows an error
		slices.Reverse(trials)
		c.trials = trials
		look.SetVisible(c.none, len(trials) == 0 && err == nil)
		c.list.Refresh()
	})
}

func (c *deletedCard) bringBack(t crutchlab.Trial) {
	session.Change(c.session, "Bringing the trial back", func(context.Context) (app.Undo, error) {
		return c.session.Lab.Undelete(t.ID)
	}, nil)
}
