package settings

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/repair"
	"crutchlab/ui/internal/session"
)

// contentsCard holds what can be done to whole patients, and to many trials at once.
type contentsCard struct {
	session  *session.Session
	content  fyne.CanvasObject
	undo     *look.Button
	repaired []crutchlab.Trial // by the last repair, which may have come with a patient who was taken in
	cancel   func()
}

func newContentsCard(s *session.Session) *contentsCard {
	c := &contentsCard{session: s, cancel: func() {}}
	c.undo = look.NewButton("Undo the last repair", theme.ContentUndoIcon(), c.undoRepair)
	c.undo.Disable()
	repairTrials := look.NewButton("Repair trials…", theme.SettingsIcon(), func() { repair.Show(s, nil, "", nil) })
	c.content = look.Card("Patients and trials", look.Column(
		look.Row(
			look.NewButton("Hand over…", theme.MailSendIcon(), func() {
				patients.ChooseKnown(s, "Hand over which patient?", func(code string) { patients.Pack(s, code) })
			}),
			look.NewButton("Take in a patient…", theme.DownloadIcon(), func() { patients.Unpack(s, "", nil) }),
			look.NewButton("Erase a patient…", theme.DeleteIcon(), func() {
				patients.ChooseKnown(s, "Erase which patient?", func(code string) { Erase(s, code) })
			})),
		hint("Hand over writes one patient, with every trial, to a file that a colleague takes in."),
		look.Row(repairTrials, c.undo),
		hint("Repair changes the profile, units, mounting or calibration of many trials at once.")))
	return c
}

func (c *contentsCard) refresh() {
	c.cancel()
	c.cancel = session.Go(c.session, func(context.Context) ([]crutchlab.Trial, error) {
		return c.session.Library.LastRepair()
	}, func(trials []crutchlab.Trial, _ error) { // the library's card shows an error
		c.repaired = trials
		look.SetEnabled(c.undo, len(trials) > 0)
	})
}

func (c *contentsCard) undoRepair() {
	s, count := c.session, words.Count(len(c.repaired), "trial")
	text := "It changed " + repair.Describe(c.repaired) + ". Undoing it brings back how they were read before."
	s.Confirm("Undo the last repair?", text, "Undo it", func() {
		session.Change(s, "Undoing the repair", func(context.Context) ([]crutchlab.Trial, error) {
			return s.Lab.UndoLastRepair()
		}, func([]crutchlab.Trial) { s.Announce(look.Success, "Took back the repair of "+count+".") })
	})
}
