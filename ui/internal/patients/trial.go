package patients

import (
	"context"
	"fmt"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

func trialName(t crutchlab.Trial) string { return fmt.Sprintf("%s trial %d", t.Patient, t.Number) }

// EditNotes asks for the notes on one trial. Done may be nil.
func EditNotes(s *session.Session, t crutchlab.Trial, done func(app.Undo)) {
	notes := filled("Printed on the report, beside the trial", t.Notes)
	roomy(notes)
	session.ShowSaveForm(s, "Notes on "+trialName(t), narrowForm, look.Field("Notes", notes), "Save",
		func() (session.Work[app.Undo], error) {
			text := typed(notes)
			return func(context.Context) (app.Undo, error) { return s.Lab.SetNotes(t.ID, text) }, nil
		}, done).SubmitOnEnter(notes)
}

// EditTape asks for the distance that was measured on the floor in a test against the clock. Done may be nil.
func EditTape(s *session.Session, t crutchlab.Trial, done func(app.Undo)) {
	metres := look.NewEntry("Empty for none")
	metres.SetNumber(t.Test.TapeDistanceM)
	form := look.Column(look.Field("Measured distance (m)", metres),
		hint("It stands as the test's result. The tip's estimate is kept beside it."))
	session.ShowSaveForm(s, "The distance of "+trialName(t), narrowForm, form, "Save",
		func() (session.Work[app.Undo], error) {
			value, err := metres.Number()
			return func(context.Context) (app.Undo, error) { return s.Lab.SetTapeDistance(t.ID, value) }, err
		}, done).SubmitOnEnter(metres)
}
