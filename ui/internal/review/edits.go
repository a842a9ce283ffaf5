package review

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/storage"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

// change makes one change to the library off the UI thread.
func change(s *session.Session, work func() (app.Undo, error), done func(app.Undo)) {
	session.Change(s, "Saving", func(context.Context) (app.Undo, error) { return work() }, done)
}

// editVisit corrects the weight of all the day's trials, and the aid of those that share it.
func (r *Screen) editVisit() {
	if !r.walk.Stored() {
		r.editFileVisit()
		return
	}
	patients.EditDay(r.session, r.walk.Trial, r.session.OfferUndo("The visit was corrected."))
}

func (r *Screen) editNotes() {
	patients.EditNotes(r.session, r.walk.Trial, r.session.OfferUndo("The notes were saved."))
}

func (r *Screen) editTape() {
	patients.EditTape(r.session, r.walk.Trial, r.session.OfferUndo("The measured distance was saved."))
}

func (r *Screen) move() {
	s, w := r.session, r.walk
	patients.Choose(s, "Move "+w.Name()+" to…", func(code string) {
		if code == w.Trial.Patient {
			return
		}
		var moved crutchlab.Trial
		change(s, func() (undo app.Undo, err error) {
			moved, undo, err = s.Lab.FileUnder(w.Trial.ID, code, nil)
			return undo, err
		}, func(undo app.Undo) {
			text := fmt.Sprintf("%s is now %s. The first patient's weight, aid and scores stayed behind.",
				w.Name(), app.Walk{Trial: moved}.Name())
			weigh := func() { patients.EditTrialVisit(s, moved, s.OfferUndo("The visit was corrected.")) }
			s.Announce(look.Success, text,
				look.NewButton("Weight…", nil, weigh), look.NewButton("Undo", nil, func() { s.Undo(undo, nil) }))
		})
	})
}

// ToggleLeftOut asks why a trial should be left out of the means, or takes one back in.
func ToggleLeftOut(s *session.Session, trial crutchlab.Trial) { toggleLeftOut(s, trial, nil) }

func toggleLeftOut(s *session.Session, trial crutchlab.Trial, done func(app.Undo)) {
	if trial.Excluded != "" {
		change(s, func() (app.Undo, error) { return s.Lab.Exclude(trial.ID, "") }, done)
		return
	}
	reason := look.NewEntry("Choose one above, or type your own")
	usual := look.NewRadio([]string{
		"Stumbled or stopped", "Was helped or distracted", "Timing went wrong", "Equipment fault",
	}, reason.SetText)
	hint := look.Hint("The trial is kept, and the report names it with the reason, but it does not enter the mean.")
	content := look.Column(look.Flush(hint), usual, look.Field("Reason", reason))
	session.ShowSaveForm(s, "Leave this trial out", 440, content, "Leave out", func() (session.Work[app.Undo], error) {
		text := strings.TrimSpace(reason.Text)
		if text == "" {
			return nil, errors.New("give a reason, so that a reader knows why the trial does not count")
		}
		return func(context.Context) (app.Undo, error) { return s.Lab.Exclude(trial.ID, text) }, nil
	}, done).SubmitOnEnter(reason)
}

func (r *Screen) deleteTrial() {
	s, w := r.session, r.walk
	change(s, func() (app.Undo, error) { return s.Lab.Delete(w.Trial.ID) }, func(undo app.Undo) {
		if w.same(r.walk) {
			r.show(nil)
		}
		bringBack := func() { s.Undo(undo, func() { r.openTrial(w.Trial.ID) }) }
		s.Announce(look.Success, w.Name()+" was deleted. Settings lists the deleted trials.",
			look.NewButton("Undo", nil, bringBack))
	})
}

func (r *Screen) showChanges() {
	s, w := r.session, r.walk
	read := func(context.Context) ([]storage.Change, error) { return s.Library.Changes(w.Trial.ID) }
	session.Read(s, read, func(changes []storage.Change) {
		title := "Changes to " + w.Name()
		if len(changes) == 0 {
			s.Inform(title, "Nothing has been changed since the trial was stored.")
			return
		}
		column := container.NewVBox()
		for _, c := range slices.Backward(changes) {
			column.Add(look.Inset(0, 8, look.Caption(words.Dotted(c.Time.Format(dateAndTime), c.Account))))
			column.Add(look.Inset(-6, 0, look.Paragraph(describeChange(c))))
			column.Add(look.Inset(3, 0, widget.NewSeparator()))
		}
		r.showList(title, 600, column)
	})
}

func describeChange(c storage.Change) string {
	before, after := cmp.Or(c.Old, "none"), cmp.Or(c.New, "none")
	return fmt.Sprintf("%s before: %s\nAfter: %s", figure.SiteName(c.Field), before, after)
}
