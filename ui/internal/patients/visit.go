package patients

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// EditVisit shows the form of a visit that is not in the library. Save runs on the UI thread; if it
// returns an error, the form stays open and shows it.
func EditVisit(s *session.Session, title string, visit crutchlab.Visit, save func(crutchlab.Visit) error) {
	form, answers := newVisitForm(visit), &answers{}
	s.ShowForm(title, wideForm, form.content(), "Save", func() error {
		visit := form.read(answers)
		if err := answers.verdict(); err != nil {
			return err
		}
		return save(visit)
	}).SubmitOnEnter(form.entries()...)
}

// EditDay corrects the visit of all a patient's trials on a trial's day: see [app.CorrectedVisit].
// Done may be nil.
func EditDay(s *session.Session, t crutchlab.Trial, done func(app.Undo)) {
	title := fmt.Sprintf("The visit of %s on %s", t.Patient, t.Started.Format(dayLayout))
	correctVisit(s, title, t.Visit, done, func(visit crutchlab.Visit) (app.Undo, error) {
		return s.Lab.CorrectDay(t.Patient, t.Started, t.Visit, visit)
	})
}

// EditTrialVisit corrects the visit of one trial alone. Done may be nil.
func EditTrialVisit(s *session.Session, t crutchlab.Trial, done func(app.Undo)) {
	correctVisit(s, "The visit of "+trialName(t), t.Visit, done, func(visit crutchlab.Visit) (app.Undo, error) {
		return s.Lab.CorrectVisit(t.ID, visit)
	})
}

func correctVisit(
	s *session.Session, title string, visit crutchlab.Visit, done func(app.Undo),
	save func(crutchlab.Visit) (app.Undo, error),
) {
	form, answers := newVisitForm(visit), &answers{}
	session.ShowSaveForm(s, title, wideForm, form.content(), "Save", func() (session.Work[app.Undo], error) {
		visit := form.read(answers)
		return func(context.Context) (app.Undo, error) { return save(visit) }, answers.verdict()
	}, done).SubmitOnEnter(form.entries()...)
}

// DescribeVisit gives a visit in one line, such as "77.8 kg · EDSS 6.5 · 1 forearm crutch, right hand".
func DescribeVisit(visit crutchlab.Visit) string {
	var parts []string
	if visit.WeightKg > 0 {
		parts = append(parts, wording.Weight(visit.WeightKg))
	}
	if visit.EDSS != nil {
		parts = append(parts, fmt.Sprintf("EDSS %.1f", *visit.EDSS))
	}
	parts = append(parts, words.Join(", ", clinical.AidName(visit), words.Sided(visit.Side, "hand")))
	if visit.Assistance != unassisted {
		parts = append(parts, visit.Assistance)
	}
	return words.Dotted(append(parts, visit.Orthosis)...)
}

const (
	noAid      = "no aid"
	unassisted = "independent"
)

// aidForm is the part of a visit that says what the patient walked with.
type aidForm struct{ aid, hand, crutches *look.Select }

func newAidForm(visit crutchlab.Visit) aidForm {
	f := aidForm{
		aid:      optional(visit.Aid, "forearm crutch", "underarm crutch", "platform crutch", "cane", "walker", noAid),
		hand:     optional(visit.Side, "left", "right", "both"),
		crutches: optional(strings.TrimPrefix(strconv.Itoa(visit.Crutches), "0"), "1", "2"),
	}
	f.hand.OnChanged = func(hand string) {
		switch {
		case hand == notGiven || f.aid.Selected == "walker" || f.aid.Selected == noAid:
		case hand == "both":
			f.crutches.Display("2")
		default:
			f.crutches.Display("1")
		}
	}
	f.aid.OnChanged = func(aid string) {
		if aid == noAid || aid == "walker" {
			f.hand.Display(notGiven)
			f.crutches.Display(notGiven)
		}
	}
	return f
}

func (f aidForm) fields() []fyne.CanvasObject {
	return []fyne.CanvasObject{
		look.Field("Aid", f.aid), look.Field("Held in which hand", f.hand),
		look.Field("Number of crutches", f.crutches),
	}
}

func (f aidForm) read() crutchlab.Visit {
	crutches, _ := strconv.Atoi(chosen(f.crutches)) // not given is 0
	return crutchlab.Visit{Aid: chosen(f.aid), Side: chosen(f.hand), Crutches: crutches}
}

type visitForm struct {
	aidForm
	weight, edss, pain, borg  *look.Entry
	orthosis, examiner, notes *look.Entry
	leg, assistance           *look.Select
}

func newVisitForm(visit crutchlab.Visit) *visitForm {
	f := &visitForm{
		aidForm:  newAidForm(visit),
		weight:   look.NewEntry("Needed for load in %"),
		edss:     scoreEntry("0 to 9.5, optional", visit.EDSS),
		pain:     scoreEntry("0 to 10, optional", visit.Pain),
		borg:     scoreEntry("0 to 10, optional", visit.Borg),
		orthosis: filled("Such as left AFO", visit.Orthosis),
		examiner: filled("Who signs the report", visit.Examiner),
		notes:    filled("Printed on the report", visit.Notes),
		leg:      optional(visit.AffectedLeg, "left", "right", "both"),
		assistance: optional(visit.Assistance, unassisted, "supervision", "contact guard",
			"minimal assistance", "moderate assistance", "maximal assistance"),
	}
	f.weight.SetNumber(visit.WeightKg)
	return f
}

func (f *visitForm) entries() []*look.Entry {
	return []*look.Entry{f.weight, f.edss, f.pain, f.borg, f.orthosis, f.examiner, f.notes}
}

func (f *visitForm) rows(last ...fyne.CanvasObject) *fyne.Container {
	return look.Column(
		look.Fields(look.Field("Weight (kg)", f.weight), look.Field("EDSS", f.edss),
			look.Field("Pain", f.pain), look.Field("Exertion (Borg CR10)", f.borg)),
		look.Fields(append(f.fields(), look.Field("Affected leg", f.leg))...),
		look.Fields(append([]fyne.CanvasObject{
			look.Field("Assistance", f.assistance), look.Field("Orthosis", f.orthosis),
			look.Field("Examiner", f.examiner),
		}, last...)...))
}

// compact lays the form out in three rows, to fit under a patient's.
func (f *visitForm) compact() fyne.CanvasObject {
	return f.rows(look.Field("Notes on the visit", f.notes))
}

func (f *visitForm) content() fyne.CanvasObject {
	roomy(f.notes)
	return look.Column(f.rows(), look.Field("Notes on the visit", f.notes))
}

func (f *visitForm) read(a *answers) crutchlab.Visit {
	v := f.aidForm.read()
	v.WeightKg, v.EDSS = parse(a, f.weight, storage.ParseWeight), parse(a, f.edss, storage.ParseEDSS)
	v.Pain, v.Borg = parse(a, f.pain, score("pain")), parse(a, f.borg, score("Borg CR10"))
	v.AffectedLeg, v.Assistance = chosen(f.leg), chosen(f.assistance)
	v.Orthosis, v.Examiner, v.Notes = typed(f.orthosis), typed(f.examiner), typed(f.notes)
	return v
}

func scoreEntry(placeholder string, score *float64) *look.Entry {
	if score == nil {
		return look.NewEntry(placeholder)
	}
	return filled(placeholder, fmt.Sprint(*score))
}

// score returns a parser of a scale from 0 to 10.
func score(name string) func(string) (*float64, string, error) {
	return func(text string) (*float64, string, error) {
		value, err := look.ParseNumber(text)
		if err != nil || value < 0 || value > 10 {
			return nil, "", fmt.Errorf("%q is not a %s score; give 0 to 10", text, name)
		}
		return &value, "", nil
	}
}
