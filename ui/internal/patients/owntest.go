package patients

import (
	"context"
	"strconv"

	"crutchlab"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// NewOwnTest asks for a test of the clinic's own, and stores it. Done may be nil.
func NewOwnTest(s *session.Session, done func(crutchlab.Test)) {
	const anyPace = "chosen each time"
	name := look.NewEntry("Such as Corridor walk")
	distance, duration := look.NewEntry("The result is a speed"), look.NewEntry("The result is a distance")
	trials := look.NewSelect([]string{"1", "2", "3", "4", "5"}, nil)
	trials.Display("1")
	pace := look.NewSelect([]string{anyPace, string(crutchlab.Comfortable), string(crutchlab.Fast)}, nil)
	pace.Display(anyPace)
	form := look.Column(look.Field("Name", name),
		look.Fields(look.Field("Timed distance (m)", distance), look.Field("Or duration (s)", duration)),
		look.Fields(look.Field("Trials to average", trials), look.Field("Pace", pace)))
	session.ShowSaveForm(s, "A test of your own", narrowForm, form, "Save",
		func() (session.Work[crutchlab.Test], error) {
			var a answers
			test := crutchlab.Test{Name: typed(name), TimedDistanceM: a.number(distance), DurationS: a.number(duration)}
			test.Trials, _ = strconv.Atoi(trials.Selected) // the list holds only numbers
			if pace.Selected != anyPace {
				test.Pace = crutchlab.Pace(pace.Selected)
			}
			return func(context.Context) (crutchlab.Test, error) { return s.Lab.AddOwnTest(test) }, a.verdict()
		}, done).SubmitOnEnter(name, distance, duration)
}
