package patients

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// EnterResult asks for the results of one test that were taken with a stopwatch or a tape, and files
// each as a trial. Done, which may be nil, gets the last.
func EnterResult(s *session.Session, code string, done func(crutchlab.Trial)) {
	session.Prepare(s, func(context.Context) ([]crutchlab.Test, error) {
		return s.Lab.EnterableTests()
	}, func(tests []crutchlab.Test) {
		f, answers := newResultForm(tests, s.Preferences().Protocol), &answers{}
		read := func() (session.Work[crutchlab.Trial], error) {
			t, results := f.read(answers)
			t.Patient = code
			return func(context.Context) (crutchlab.Trial, error) {
				return s.Lab.Enter(t, results...)
			}, answers.verdict()
		}
		saved := func(t crutchlab.Trial) {
			s.Announce(look.Success, "The result of "+t.Started.Format(dayLayout)+" is saved.")
			if done != nil {
				done(t)
			}
		}
		session.ShowSaveForm(s, "Type in a result for "+code, wideForm, f.content(), "Save", read, saved).
			SubmitOnEnter(f.date, f.results, f.edss, f.notes)
	})
}

type resultForm struct {
	aidForm
	tests                      []crutchlab.Test
	test, pace                 *look.Select
	date, results, edss, notes *look.Entry
	caption                    *look.Text
}

func newResultForm(tests []crutchlab.Test, lastProtocol string) *resultForm {
	f := &resultForm{
		aidForm: newAidForm(crutchlab.Visit{}), tests: tests, caption: look.Caption(""),
		date: look.NewEntry("Such as 2 Feb 2026"), results: look.NewEntry(""),
		edss: look.NewEntry("0 to 9.5, optional"), notes: look.NewEntry("Optional"),
		pace: look.NewSelect([]string{string(crutchlab.Comfortable), string(crutchlab.Fast)}, nil),
	}
	names := make([]string, len(tests))
	for i, t := range tests {
		_, protocol := t.Completed()
		names[i] = protocol.Name
	}
	f.test = look.NewSelect(names, func(string) { f.suitTest() })
	last := slices.IndexFunc(tests, func(t crutchlab.Test) bool { return t.Protocol == lastProtocol })
	f.test.SetSelectedIndex(max(last, 0))
	return f
}

// suitTest asks for what the chosen test measures, and fixes the pace where the test does.
func (f *resultForm) suitTest() {
	test, protocol := f.tests[f.test.SelectedIndex()].Completed()
	f.pace.Display(string(cmp.Or(test.Pace, crutchlab.Comfortable)))
	look.SetEnabled(f.pace, test.Pace == "")
	caption, example := "Time of each trial (s)", "Such as 11.4 11.9"
	if protocol.DurationS > 0 {
		caption, example = "Distance (m)", "Such as 92"
	}
	f.caption.SetText(caption)
	f.results.SetPlaceHolder(example)
}

func (f *resultForm) content() fyne.CanvasObject {
	results := container.New(layout.NewCustomPaddedVBoxLayout(3), f.caption, f.results)
	return look.Column(
		look.Fields(look.Field("Date of the test", f.date), look.Field("Test", f.test), look.Field("Pace", f.pace)),
		look.Fields(results, look.Field("EDSS", f.edss), look.Field("Notes", f.notes)),
		look.Fields(f.fields()...),
		hint("The result joins the patient's chart and reports, marked as typed in."))
}

func (f *resultForm) read(a *answers) (t crutchlab.Trial, results []app.Result) {
	if typed(f.date) == "" || typed(f.results) == "" {
		a.refuse(errors.New("give the date of the test and its result"))
	}
	t.Started = parse(a, f.date, parseDate)
	t.Test, t.Visit, t.Notes = f.tests[f.test.SelectedIndex()], f.aidForm.read(), typed(f.notes)
	t.Test.Pace = crutchlab.Pace(f.pace.Selected)
	t.Visit.EDSS = parse(a, f.edss, storage.ParseEDSS)
	_, protocol := t.Test.Completed()
	// A comma inside a number is its decimal mark, and one after it a separator.
	for _, word := range strings.Fields(strings.ReplaceAll(f.results.Text, ";", " ")) {
		value, err := look.ParseNumber(strings.TrimSuffix(word, ","))
		a.refuse(err)
		if protocol.DurationS > 0 {
			results = append(results, app.Result{Metres: value})
		} else {
			results = append(results, app.Result{Seconds: value})
		}
	}
	return t, results
}

func parseDate(text string) (date time.Time, doubt string, err error) {
	date, err = app.ParseDate(text)
	return date, "", err
}
