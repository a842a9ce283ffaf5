package review

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/history"
	"crutchlab/storage"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

// edited takes the outcome of a change to the library, and has every screen catch up with it.
func (r *Screen) edited(err error) error {
	if err == nil {
		r.session.LibraryChanged()
	}
	return err
}

func (r *Screen) offerUndo(done string, undo func() error) {
	r.announce(done, look.NewButton("Undo", theme.ContentUndoIcon(), func() { r.session.ShowError(undo()) }))
}

// editVisit corrects the weight of all the day's trials, and the aid of those that share it.
func (r *Screen) editVisit() {
	w := r.walk
	if !w.stored() {
		r.editFileVisit()
		return
	}
	t := w.trial
	title := fmt.Sprintf("The visit of %s on %s", t.Patient, t.Started.Format("2 Jan 2006"))
	patients.EditVisit(r.session, title, t.Visit, func(visit crutchlab.Visit) error {
		return r.edited(history.CorrectDay(r.session.Library, t.Patient, t.Started, t.Visit, visit))
	})
}

// editTest corrects a trial that was recorded, or imported, under the wrong test.
func (r *Screen) editTest() {
	t, protocols := r.walk.trial, crutchlab.Protocols()
	var names []string
	for _, p := range protocols {
		names = append(names, p.Name)
	}
	paces := []string{"not given", string(crutchlab.Comfortable), string(crutchlab.Fast)}
	distance, low, high := look.NewEntry("None"), look.NewEntry("None"), look.NewEntry("None")
	pace, chosen := look.NewSelect(paces, nil), t.Test.Protocol
	test := look.NewSelect(names, func(name string) {
		p := protocols[slices.Index(names, name)]
		chosen = p.ID
		distance.SetNumber(p.TimedM)
	})
	current, _ := crutchlab.FindProtocol(chosen)
	test.Display(current.Name)
	pace.Display(paces[max(slices.Index(paces, string(t.Test.Pace)), 0)])
	distance.SetNumber(t.Test.TimedDistanceM)
	low.SetNumber(t.Test.TargetLowPBW)
	high.SetNumber(t.Test.TargetHighPBW)
	form := look.Column(look.Field("Test", test),
		look.Fields(look.Field("Pace", pace), look.Field("Timed distance (m)", distance)),
		look.Fields(look.Field("Target crutch load from (% BW)", low), look.Field("Up to (% BW)", high)))
	r.session.ShowForm("The test of "+r.walk.name(), 460, form, "Save", func() error {
		next, errs := crutchlab.Test{Protocol: chosen}, make([]error, 3)
		if pace.Selected != paces[0] {
			next.Pace = crutchlab.Pace(pace.Selected)
		}
		next.TimedDistanceM, errs[0] = distance.Number()
		next.TargetLowPBW, errs[1] = low.Number()
		next.TargetHighPBW, errs[2] = high.Number()
		if err := cmp.Or(errs...); err != nil {
			return err
		}
		return r.edited(r.session.Library.SetTest(t.ID, next))
	}).SubmitOnEnter(distance, low, high)
}

func (r *Screen) move() {
	w := r.walk
	patients.Choose(r.session, "Move "+w.name()+" to…", func(code string) {
		if code == w.trial.Patient {
			return
		}
		moved, err := r.session.Library.MoveTrial(w.trial.ID, code)
		if r.session.ShowError(r.edited(err)); err == nil {
			r.announce(fmt.Sprintf("%s is now %s trial %d. Check that the weight is this patient's.", w.name(), moved.Patient, moved.Number),
				look.NewButton("Weight…", nil, func() {
					patients.EditVisit(r.session, "Weight and visit", moved.Visit, func(visit crutchlab.Visit) error {
						return r.edited(r.session.Library.SetTrialVisit(moved.ID, visit))
					})
				}))
		}
	})
}

// ToggleLeftOut asks why a trial should be left out of the means, or takes one back in.
func ToggleLeftOut(s *session.Session, trial crutchlab.Trial) {
	exclude := func(reason string) error {
		defer s.LibraryChanged()
		return s.Library.ExcludeTrial(trial.ID, reason)
	}
	if trial.Excluded != "" {
		s.ShowError(exclude(""))
		return
	}
	reason := look.NewEntry("Choose one above, or type your own")
	usual := widget.NewRadioGroup([]string{
		"Stumbled or stopped", "Was helped or distracted", "Timing went wrong", "Equipment fault",
	}, reason.SetText)
	content := look.Column(look.Flush(look.Hint("The trial is kept, and the report names it with the reason, but it does not enter the mean.")),
		usual, look.Field("Reason", reason))
	s.ShowForm("Leave this trial out", 440, content, "Leave out", func() error {
		text := strings.TrimSpace(reason.Text)
		if text == "" {
			return errors.New("give a reason, so that a reader knows why the trial does not count")
		}
		return exclude(text)
	}).SubmitOnEnter(reason)
}

func (r *Screen) deleteTrial() {
	w := r.walk
	err := r.session.Library.DeleteTrial(w.trial.ID)
	if r.session.ShowError(r.edited(err)); err == nil {
		r.show(nil)
		r.offerUndo(w.name()+" was deleted. Settings lists the deleted trials.", func() error { return r.undelete(w.trial.ID) })
	}
}

func (r *Screen) undelete(id int64) error {
	err := r.edited(r.session.Library.UndeleteTrial(id))
	if err == nil {
		r.openTrial(id)
	}
	return err
}

func (r *Screen) showChanges() {
	changes, err := r.session.Library.Changes(r.walk.trial.ID)
	if r.session.ShowError(err); err != nil {
		return
	}
	title := "Changes to " + r.walk.name()
	if len(changes) == 0 {
		r.session.Inform(title, "Nothing has been changed since the trial was stored.")
		return
	}
	column := container.NewVBox()
	for _, c := range slices.Backward(changes) {
		column.Add(look.Inset(0, 8, look.Caption(dotted(c.Time.Format(dateAndTime), c.Account))))
		column.Add(look.Inset(-6, 0, look.Paragraph(describeChange(c))))
		column.Add(look.Inset(3, 0, widget.NewSeparator()))
	}
	r.showList(title, 600, column)
}

func describeChange(c storage.Change) string {
	return fmt.Sprintf("%s before: %s\nAfter: %s", figure.SiteName(c.Field), cmp.Or(c.Old, "none"), cmp.Or(c.New, "none"))
}
